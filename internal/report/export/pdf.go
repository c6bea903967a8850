package export

import (
	"cmp"
	"io"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/chart"
)

// writePDF writes a figure as a PDF of one page that needs no fonts.
func writePDF(w io.Writer, f *chart.Figure) error {
	var c pdfCanvas
	f.Render(func(width, height float64) chart.Canvas {
		c.pdf, c.height = fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width, Ht: height}}), height
		c.pdf.AddPage()
		return &c
	}, drawable)
	return c.pdf.Output(w)
}

type pdfCanvas struct {
	pdf    *fpdf.Fpdf
	height float64 // fpdf measures from the top
}

func (c *pdfCanvas) Fill(colour uint32, polygons ...[]chart.Point) {
	c.pdf.SetFillColor(channels(colour))
	c.trace(polygons)
	c.pdf.DrawPath("F")
}

func (c *pdfCanvas) Stroke(style chart.LineStyle, lines ...[]chart.Point) {
	c.pdf.SetDrawColor(channels(style.Colour))
	c.pdf.SetLineWidth(style.Width)
	c.pdf.SetDashPattern(style.Dashes, 0)
	c.trace(lines)
	c.pdf.DrawPath("D")
}

func (c *pdfCanvas) Discs(colour uint32, radius float64, centres ...chart.Point) {
	c.pdf.SetFillColor(channels(colour))
	for _, p := range centres {
		c.pdf.Circle(p.X, c.height-p.Y, radius, "F")
	}
}

// Write draws text as shapes, so that no file has to hold a font.
func (c *pdfCanvas) Write(style chart.TextStyle, start chart.Point, text string) {
	c.pdf.SetFillColor(channels(style.Colour))
	var (
		offset   fixed.Int26_6
		previous sfnt.GlyphIndex
		drawn    bool
	)
	place := func(p fixed.Point26_6) fpdf.PointType {
		along, down := float64(offset+p.X)*style.Size/chart.UnitsPerEm, float64(p.Y)*style.Size/chart.UnitsPerEm
		if style.Upwards {
			along, down = down, -along
		}
		return fpdf.PointType{X: start.X + along, Y: c.height - start.Y + down}
	}
	for _, r := range text {
		index := glyph(r)
		if kerning, err := sans().Kern(nil, previous, index, chart.UnitsPerEm, font.HintingNone); err == nil {
			offset += kerning
		}
		outline, outlineErr := sans().LoadGlyph(nil, index, chart.UnitsPerEm, nil)
		advance, err := sans().GlyphAdvance(nil, index, chart.UnitsPerEm, font.HintingNone)
		c.pdf.SetError(cmp.Or(outlineErr, err))
		c.traceGlyph(outline, place)
		offset, previous, drawn = offset+advance, index, drawn || len(outline) > 0
	}
	if drawn {
		c.pdf.DrawPath("F")
	}
}

func (c *pdfCanvas) traceGlyph(outline sfnt.Segments, place func(fixed.Point26_6) fpdf.PointType) {
	for _, s := range outline {
		p, q, r := place(s.Args[0]), place(s.Args[1]), place(s.Args[2])
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			c.pdf.MoveTo(p.X, p.Y)
		case sfnt.SegmentOpLineTo:
			c.pdf.LineTo(p.X, p.Y)
		case sfnt.SegmentOpQuadTo: // PDF has only cubic curves
			x, y := c.pdf.GetXY()
			c.pdf.CurveBezierCubicTo((x+2*p.X)/3, (y+2*p.Y)/3, (q.X+2*p.X)/3, (q.Y+2*p.Y)/3, q.X, q.Y)
		case sfnt.SegmentOpCubeTo:
			c.pdf.CurveBezierCubicTo(p.X, p.Y, q.X, q.Y, r.X, r.Y)
		}
	}
}

func (c *pdfCanvas) trace(lines [][]chart.Point) {
	for _, line := range lines {
		c.pdf.MoveTo(line[0].X, c.height-line[0].Y)
		for _, p := range line[1:] {
			c.pdf.LineTo(p.X, c.height-p.Y)
		}
	}
}

func channels(colour uint32) (red, green, blue int) {
	return int(colour >> 16), int(colour >> 8 & 0xff), int(colour & 0xff)
}
