package chart

import "math"

// An Area is the part of a figure between its axes. Its coordinates go from 0 to 1, rightwards and
// upwards, and anything beyond them is drawn at the edge.
type Area struct {
	canvas Canvas
	box    Box
	spell  func(Name) string
}

// A Pen is a way to draw, in the colour 0xRRGGBB.
type Pen struct {
	Shape  Shape
	Colour uint32
	// Small makes marks smaller, for a plot that has many.
	Small bool
}

// A Shape is what a Pen leaves.
type Shape int

// Fill is for Polygon and Boxes, Solid and Dashed for Line, and the others for Marks.
const (
	Fill Shape = iota
	Solid
	Dashed
	Dot
	Cross
	Triangle
	Diamond // large enough to surround another mark
)

// markLines has the lines of each mark but the dot, around its centre.
var markLines = [...][][]Point{
	Cross:    {{{-2.2, -2.2}, {2.2, 2.2}}, {{-2.2, 2.2}, {2.2, -2.2}}},
	Triangle: {{{-2.4, -1.8}, {2.4, -1.8}, {0, 2.4}, {-2.4, -1.8}}},
	Diamond:  {{{-4.5, 0}, {0, -4.5}, {4.5, 0}, {0, 4.5}, {-4.5, 0}}},
}

// Line joins the points.
func (a Area) Line(pen Pen, points ...Point) {
	style := LineStyle{Colour: pen.Colour, Width: 1.4}
	if pen.Shape == Dashed {
		style.Width, style.Dashes = 0.9, []float64{3, 2}
	}
	if len(points) > 1 {
		a.canvas.Stroke(style, a.locate(points...))
	}
}

// Polygon fills the outline through the points.
func (a Area) Polygon(pen Pen, points ...Point) {
	a.canvas.Fill(pen.Colour, a.locate(points...))
}

// Marks draws a mark at each point.
func (a Area) Marks(pen Pen, points ...Point) {
	if len(points) == 0 {
		return
	}
	scale := 1.0
	if pen.Small {
		scale = 0.6
	}
	if pen.Shape == Dot {
		a.canvas.Discs(pen.Colour, 2*scale, a.locate(points...)...)
		return
	}
	var lines [][]Point
	for _, centre := range a.locate(points...) {
		for _, offsets := range markLines[pen.Shape] {
			line := make([]Point, len(offsets))
			for i, offset := range offsets {
				line[i] = Point{centre.X + scale*offset.X, centre.Y + scale*offset.Y}
			}
			lines = append(lines, line)
		}
	}
	a.canvas.Stroke(LineStyle{Colour: pen.Colour, Width: 0.9 * scale}, lines...)
}

// Boxes fills the boxes as one path, which keeps a file small.
func (a Area) Boxes(pen Pen, boxes ...Box) {
	if len(boxes) == 0 {
		return
	}
	polygons := make([][]Point, len(boxes))
	for i, b := range boxes {
		polygons[i] = a.locate(b.corners()...)
	}
	a.canvas.Fill(pen.Colour, polygons...)
}

// Label writes in a box the first of the names that fits it, if any does.
func (a Area) Label(b Box, names ...Name) {
	corners := a.locate(Point{b.Left, b.Bottom}, Point{b.Right, b.Top})
	b = Box{Left: corners[0].X, Right: corners[1].X, Bottom: corners[0].Y, Top: corners[1].Y}
	if b.Top-b.Bottom < tinyText.Size {
		return
	}
	for _, name := range names {
		if text := a.spell(name); tinyText.width(text)+2 <= b.width() {
			writeCentred(a.canvas, tinyText, b.at(0.5, 0.5), text)
			return
		}
	}
}

func (a Area) locate(points ...Point) []Point {
	located := make([]Point, len(points))
	for i, p := range points {
		located[i] = a.box.at(clamp(p.X), clamp(p.Y))
	}
	return located
}

func clamp(v float64) float64 { return math.Min(math.Max(v, 0), 1) }
