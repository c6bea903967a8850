// Package chart draws figures with axes and a legend on gonum/plot's canvases, as SVG or PDF.
//
// It lays out the axes itself, because importing gonum/plot's root package parses twelve fonts at
// every start of the program.
package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Lengths are in points.
const (
	margin     = 6
	lineHeight = 13
	tickLength = 3
)

// A Figure is one plot.
type Figure struct {
	Title  Name
	Legend []Key
	// Note is a line of warning under the legend.
	Note string
	X, Y Axis
	// Width and Height are the whole figure's. It grows if its legend needs several lines.
	Width, Height vg.Length
	// Draw fills the area between the axes.
	Draw func(Area)
}

// A Name is text that comes from a user.
type Name struct {
	Text string
	// Fallback takes its place in a PDF if the built-in font cannot draw it.
	Fallback string
}

// Hex returns the colour 0xRRGGBB.
func Hex(rgb uint32) color.Color {
	return color.RGBA{R: uint8(rgb >> 16), G: uint8(rgb >> 8), B: uint8(rgb), A: 255}
}

// The colours of the frame and of a Note.
const (
	ink     = 0x1c2430
	grey    = 0x6b7480
	faint   = 0xe6e9ed
	Warning = 0xb84a00
)

// render draws the figure on a new canvas. Spell chooses the text for a name.
func render[C vg.CanvasSizer](f *Figure, create func(w, h vg.Length) C, spell func(Name) string) C {
	legend := layOutLegend(f.Legend, f.Width-2*margin, spell)
	canvas := create(f.Width, f.Height+lineHeight*vg.Length(max(len(legend)-1, 0)))
	c := draw.New(canvas)
	c.SetColor(color.White)
	c.Fill(c.Path())
	c = draw.Crop(c, margin, -margin, margin, -margin)

	title := textStyle(titleSize, ink)
	write(c, title, c.Min.X, c.Max.Y-lineHeight/2, fit(title, spell(f.Title), c.Size().X))
	c.Max.Y -= lineHeight + 2
	for _, line := range legend {
		line.draw(c)
		c.Max.Y -= lineHeight
	}
	if f.Note != "" {
		write(c, textStyle(smallSize, Warning), c.Min.X, c.Max.Y-lineHeight/2, f.Note)
		c.Max.Y -= lineHeight
	}
	left := lineHeight + margin + f.Y.labelWidth() + 2*tickLength
	c = draw.Crop(c, left, -f.X.labelWidth()/2, 2*lineHeight+tickLength, -margin)
	f.drawVerticalAxis(c)
	f.drawHorizontalAxis(c)
	f.Draw(Area{canvas: c, spell: spell})
	return canvas
}

func (f *Figure) drawVerticalAxis(c draw.Canvas) {
	for _, t := range f.Y.Ticks {
		y := c.Y(t.At)
		grid := draw.LineStyle{Color: Hex(faint), Width: 0.5}
		if t.Apart {
			grid = draw.LineStyle{Color: Hex(grey), Width: 0.5, Dashes: []vg.Length{1, 2}}
		}
		c.StrokeLine2(grid, c.Min.X, y, c.Max.X, y)
		c.StrokeLine2(axisLine(), c.Min.X-tickLength, y, c.Min.X, y)
		t.draw(c, c.Min.X-2*tickLength-t.width(), y)
	}
	c.StrokeLine2(axisLine(), c.Min.X, c.Min.Y, c.Min.X, c.Max.Y)
	label := textStyle(labelSize, ink)
	label.XAlign, label.YAlign, label.Rotation = draw.XCenter, draw.YTop, math.Pi/2
	c.FillText(label, vg.Point{X: margin, Y: c.Center().Y}, minus(f.Y.Label))
}

func (f *Figure) drawHorizontalAxis(c draw.Canvas) {
	for _, t := range f.X.Ticks {
		x := c.X(t.At)
		c.StrokeLine2(axisLine(), x, c.Min.Y-tickLength, x, c.Min.Y)
		t.draw(c, x-t.width()/2, c.Min.Y-tickLength-lineHeight/2-1)
	}
	c.StrokeLine2(axisLine(), c.Min.X, c.Min.Y, c.Max.X, c.Min.Y)
	label := textStyle(labelSize, ink)
	label.XAlign = draw.XCenter
	write(c, label, c.Center().X, margin+lineHeight/2-1, f.X.Label)
}

func axisLine() draw.LineStyle { return draw.LineStyle{Color: Hex(grey), Width: 0.6} }
