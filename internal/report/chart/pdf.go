package chart

import (
	"cmp"
	"io"
	"math"
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
)

// WritePDF writes the figure as a PDF of one page that needs no fonts.
func (f *Figure) WritePDF(w io.Writer) error {
	canvas := render(f, func(w, h vg.Length) *outlineCanvas { return &outlineCanvas{Canvas: vgpdf.New(w, h)} }, drawable)
	if canvas.err != nil {
		return canvas.err
	}
	_, err := canvas.WriteTo(w)
	return err
}

// drawable returns the name's text, unless the font lacks a character or it runs right to left.
func drawable(n Name) string {
	text := display.Text(n.Text)
	if strings.ContainsFunc(text, func(r rune) bool { return !inFont(r) || unicode.Is(unicode.Hebrew, r) }) {
		return n.Fallback
	}
	return text
}

// An outlineCanvas draws text as shapes. vgpdf's own text garbles everything but ASCII, minus signs
// included, and puts a whole font in each file.
type outlineCanvas struct {
	*vgpdf.Canvas
	err error
}

func (c *outlineCanvas) FillString(face font.Face, at vg.Point, text string) {
	units := fixed.Int26_6(face.Face.UnitsPerEm())
	var path vg.Path
	for i, r := range text {
		index, indexErr := face.Face.GlyphIndex(nil, r)
		segments, err := face.Face.LoadGlyph(nil, index, units, nil)
		c.err = cmp.Or(c.err, indexErr, err)
		// Measuring through this character takes in its kerning with the one before.
		offset := face.Width(text[:i]+string(r)) - face.Width(string(r))
		path = appendGlyph(path, segments, at.Add(vg.Point{X: offset}), face.Font.Size/vg.Length(units))
	}
	if len(path) > 0 {
		c.Canvas.Fill(path)
	}
}

// Fill turns a whole circle into a polygon, as vgpdf paints an arc in the middle of its path, which
// leaves the PDF malformed.
func (c *outlineCanvas) Fill(path vg.Path) {
	const sides = 24
	var plain vg.Path
	for _, part := range path {
		if part.Type != vg.ArcComp {
			plain = append(plain, part)
			continue
		}
		for i := range sides + 1 {
			sin, cos := math.Sincos(part.Start + part.Angle*float64(i)/sides)
			plain.Line(part.Pos.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(part.Radius)))
		}
	}
	c.Canvas.Fill(plain)
}

func appendGlyph(path vg.Path, segments sfnt.Segments, origin vg.Point, scale vg.Length) vg.Path {
	for _, s := range segments {
		var p [3]vg.Point
		for i, arg := range s.Args {
			p[i] = origin.Add(vg.Point{X: vg.Length(arg.X), Y: -vg.Length(arg.Y)}.Scale(scale))
		}
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(p[0])
		case sfnt.SegmentOpLineTo:
			path.Line(p[0])
		case sfnt.SegmentOpQuadTo: // PDF has only cubic curves
			from, pull := path[len(path)-1].Pos, p[0].Scale(2)
			path.CubeTo(from.Add(pull).Scale(1.0/3), p[1].Add(pull).Scale(1.0/3), p[1])
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(p[0], p[1], p[2])
		}
	}
	return path
}
