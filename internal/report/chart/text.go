package chart

import (
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
)

var (
	titleText = TextStyle{Colour: Ink, Size: 10.5}
	labelText = TextStyle{Colour: Ink, Size: 9}
	smallText = TextStyle{Colour: Ink, Size: 8.5}
	noteText  = TextStyle{Colour: Warning, Size: 8.5}
	tinyText  = TextStyle{Colour: Ink, Size: 7}
)

// write draws one line of text from a point rightwards, with the middle of its digits at that height.
func write(c Canvas, style TextStyle, at Point, line string) {
	const halfDigit = 0.35
	c.Write(style, Point{at.X, at.Y - halfDigit*style.Size}, line)
}

func writeCentred(c Canvas, style TextStyle, at Point, line string) {
	write(c, style, Point{at.X - style.width(line)/2, at.Y}, line)
}

// width allows for the wider characters that a viewer takes from its own fonts.
func (s TextStyle) width(line string) float64 {
	const unknownWidth = 1.05
	ems := 0.0
	for _, r := range line {
		if units, known := GlyphWidth(r); known {
			ems += float64(units) / UnitsPerEm
		} else {
			ems += unknownWidth
		}
	}
	return ems * s.Size
}

// fit shortens a line until it is no wider than width.
func (s TextStyle) fit(line string, width float64) string {
	const mostColumns = 120
	for columns := min(display.Width(line), mostColumns); ; columns-- {
		if line = display.Shorten(line, columns); columns <= 1 || s.width(line) <= width {
			return line
		}
	}
}

// minus sets the hyphens in a number as minus signs.
func minus(number string) string { return strings.ReplaceAll(number, "-", "−") }
