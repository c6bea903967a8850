package chart

import (
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
)

const (
	titleSize = 10.5
	labelSize = 9
	smallSize = 8.5
	tinySize  = 7
)

var (
	loadOnce sync.Once
	sans     font.Face
	handler  text.Handler
)

// loadFont parses the one font that figures use, at its first use.
func loadFont() {
	loadOnce.Do(func() {
		face, err := sfnt.Parse(liberationsansregular.TTF)
		if err != nil {
			panic("the built-in font is damaged: " + err.Error())
		}
		sans = font.Face{Font: font.Font{Typeface: "Liberation", Variant: "Sans"}, Face: face}
		handler = text.Plain{Fonts: font.NewCache(font.Collection{sans})}
	})
}

func textStyle(size vg.Length, colour uint32) text.Style {
	loadFont()
	return text.Style{Color: Hex(colour), Font: font.From(sans.Font, size), Handler: handler}
}

// write draws one line of text with the middle of its digits at height y.
func write(c draw.Canvas, style text.Style, x, y vg.Length, line string) {
	const halfDigit = 0.35
	face := font.Face{Font: style.Font, Face: sans.Face}
	c.SetColor(style.Color)
	x += vg.Length(style.XAlign) * textWidth(style, line)
	c.FillString(face, vg.Point{X: x, Y: y - halfDigit*style.Font.Size}, line)
}

func inFont(r rune) bool {
	loadFont()
	index, err := sans.Face.GlyphIndex(nil, r)
	return err == nil && index != 0
}

// textWidth allows for the wider characters that a viewer takes from its own fonts.
func textWidth(style text.Style, line string) vg.Length {
	face := font.Face{Font: style.Font, Face: sans.Face}
	width := face.Width(line)
	for _, r := range line {
		if !inFont(r) {
			width += 0.3 * style.Font.Size
		}
	}
	return width
}

// fit shortens a line until it is no wider than width.
func fit(style text.Style, line string, width vg.Length) string {
	const mostColumns = 120
	for columns := min(display.Width(line), mostColumns); ; columns-- {
		if line = display.Shorten(line, columns); columns <= 1 || textWidth(style, line) <= width {
			return line
		}
	}
}

// minus sets the hyphens in a number as minus signs.
func minus(number string) string { return strings.ReplaceAll(number, "-", "−") }
