package export

import (
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/sfnt"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/chart"
	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
)

// sans parses the one font that figures use, at its first use.
var sans = sync.OnceValue(func() *sfnt.Font {
	font, err := sfnt.Parse(liberationsansregular.TTF)
	if err != nil {
		panic("the built-in font is damaged: " + err.Error())
	}
	return font
})

// glyph returns 0 for a character that the font lacks.
func glyph(r rune) sfnt.GlyphIndex {
	index, _ := sans().GlyphIndex(nil, r)
	return index
}

// drawable returns the name's text, unless the font lacks a character or it runs right to left.
func drawable(n chart.Name) string {
	text := display.Text(n.Text)
	if strings.ContainsFunc(text, func(r rune) bool { return glyph(r) == 0 || unicode.Is(unicode.Hebrew, r) }) {
		return n.Fallback
	}
	return text
}
