package chart

import (
	"fmt"
	"html"
	"io"
	"math"
	"strconv"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
)

// Arial and Helvetica have the widths of Liberation Sans, for viewers that lack it.
const svgStart = `<?xml version="1.0"?>
<svg xmlns="http://www.w3.org/2000/svg" width="%[1]gpt" height="%[2]gpt" viewBox="0 0 %[1]g %[2]g"
 font-family="Liberation Sans,Arial,Helvetica,sans-serif">
`

// WriteSVG writes the figure as SVG. Its text stays text, which the viewer draws in any script.
func (f *Figure) WriteSVG(w io.Writer) error {
	var svg svgCanvas
	f.Render(func(width, height float64) Canvas {
		svg.height = height
		svg.printf(svgStart, width, height)
		return &svg
	}, func(n Name) string { return display.Text(n.Text) })
	svg.printf("</svg>\n")
	_, err := w.Write(svg.text)
	return err
}

type svgCanvas struct {
	text   []byte
	height float64
}

func (c *svgCanvas) Fill(colour uint32, polygons ...[]Point) {
	c.path(polygons, "Z")
	c.printf(` fill="#%06x"/>`+"\n", colour)
}

func (c *svgCanvas) Stroke(style LineStyle, lines ...[]Point) {
	c.path(lines, "")
	if style.Dashes != nil {
		c.printf(` stroke-dasharray="%g,%g"`, style.Dashes[0], style.Dashes[1])
	}
	c.printf(` fill="none" stroke="#%06x" stroke-width="%.3g"/>`+"\n", style.Colour, style.Width)
}

// Discs draws very short lines with round ends, which take a third of the bytes of circles.
func (c *svgCanvas) Discs(colour uint32, radius float64, centres ...Point) {
	lines := make([][]Point, len(centres))
	for i := range centres {
		lines[i] = centres[i : i+1]
	}
	c.path(lines, "h.01")
	c.printf(` stroke="#%06x" stroke-width="%.3g" stroke-linecap="round"/>`+"\n", colour, 2*radius)
}

func (c *svgCanvas) Write(style TextStyle, start Point, text string) {
	c.printf(`<text transform="translate(`)
	c.point(start)
	if style.Upwards {
		c.printf(") rotate(-90")
	}
	c.printf(`)" font-size="%g" fill="#%06x">%s</text>`+"\n", style.Size, style.Colour, html.EscapeString(text))
}

// path opens a path element with a part for each line, which the command end finishes.
func (c *svgCanvas) path(lines [][]Point, end string) {
	c.printf(`<path d="`)
	for _, line := range lines {
		command := byte('M')
		for _, p := range line {
			c.text, command = append(c.text, command), 'L'
			c.point(p)
		}
		c.text = append(c.text, end...)
	}
	c.printf(`"`)
}

func (c *svgCanvas) point(p Point) {
	c.text = strconv.AppendFloat(c.text, math.Round(100*p.X)/100, 'f', -1, 64)
	c.text = strconv.AppendFloat(append(c.text, ','), math.Round(100*(c.height-p.Y))/100, 'f', -1, 64)
}

func (c *svgCanvas) printf(format string, values ...any) {
	c.text = fmt.Appendf(c.text, format, values...)
}
