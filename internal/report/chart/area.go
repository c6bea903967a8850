package chart

import (
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// An Area is the part of a figure between its axes. Its coordinates go from 0 to 1, rightwards and
// upwards, and anything beyond them is drawn at the edge.
type Area struct {
	canvas draw.Canvas
	spell  func(Name) string
}

// A Point is a place in an Area.
type Point struct{ X, Y float64 }

// A Box is a rectangle in an Area.
type Box struct{ Left, Right, Bottom, Top float64 }

// A Pen is a way to draw, in the colour 0xRRGGBB.
type Pen struct {
	Shape  Shape
	Colour uint32
}

// A Shape is what a Pen leaves.
type Shape int

// Fill is for Polygon and Boxes, Solid and Dashed for Line, and Dot and Cross for Marks.
const (
	Fill Shape = iota
	Solid
	Dashed
	Dot
	Cross
)

// Line joins the points.
func (a Area) Line(pen Pen, points ...Point) {
	style := draw.LineStyle{Color: Hex(pen.Colour), Width: 1.4}
	if pen.Shape == Dashed {
		style.Width, style.Dashes = 0.9, []vg.Length{3, 2}
	}
	a.canvas.StrokeLines(style, a.locate(points...))
}

// Polygon fills the outline through the points.
func (a Area) Polygon(pen Pen, points ...Point) {
	a.canvas.FillPolygon(Hex(pen.Colour), a.locate(points...))
}

// Marks draws a mark at each point.
func (a Area) Marks(pen Pen, points ...Point) {
	const arm = 2.2
	for _, p := range a.locate(points...) {
		if pen.Shape == Cross {
			style := draw.LineStyle{Color: Hex(pen.Colour), Width: 0.9}
			a.canvas.StrokeLine2(style, p.X-arm, p.Y-arm, p.X+arm, p.Y+arm)
			a.canvas.StrokeLine2(style, p.X-arm, p.Y+arm, p.X+arm, p.Y-arm)
			continue
		}
		a.canvas.DrawGlyph(draw.GlyphStyle{Color: Hex(pen.Colour), Radius: 2, Shape: draw.CircleGlyph{}}, p)
	}
}

// Boxes fills the boxes as one path, which keeps a file small.
func (a Area) Boxes(pen Pen, boxes ...Box) {
	if len(boxes) == 0 {
		return
	}
	var path vg.Path
	for _, b := range boxes {
		path = append(path, a.rectangle(b).Path()...)
	}
	a.canvas.SetColor(Hex(pen.Colour))
	a.canvas.Fill(path)
}

// Label writes in a box the first of the names that fits it, if any does.
func (a Area) Label(b Box, names ...Name) {
	r := a.rectangle(b)
	style := textStyle(tinySize, ink)
	style.XAlign = draw.XCenter
	if r.Size().Y < tinySize {
		return
	}
	for _, name := range names {
		if text := a.spell(name); textWidth(style, text)+2 <= r.Size().X {
			write(a.canvas, style, (r.Min.X+r.Max.X)/2, (r.Min.Y+r.Max.Y)/2, text)
			return
		}
	}
}

func (a Area) rectangle(b Box) vg.Rectangle {
	corners := a.locate(Point{b.Left, b.Bottom}, Point{b.Right, b.Top})
	return vg.Rectangle{Min: corners[0], Max: corners[1]}
}

func (a Area) locate(points ...Point) []vg.Point {
	located := make([]vg.Point, len(points))
	for i, p := range points {
		located[i] = vg.Point{X: a.canvas.X(clamp(p.X)), Y: a.canvas.Y(clamp(p.Y))}
	}
	return located
}

func clamp(v float64) float64 { return math.Min(math.Max(v, 0), 1) }
