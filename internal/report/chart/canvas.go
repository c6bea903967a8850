package chart

// A Canvas is a page in some file format. Its coordinates are in points, from the bottom left corner.
// Colours are 0xRRGGBB.
type Canvas interface {
	// Fill paints the inside of the polygons.
	Fill(colour uint32, polygons ...[]Point)
	// Stroke joins the points of each line.
	Stroke(style LineStyle, lines ...[]Point)
	// Discs paints a disc around each centre.
	Discs(colour uint32, radius float64, centres ...Point)
	// Write draws a line of text in Liberation Sans, from the left end of its baseline.
	Write(style TextStyle, start Point, text string)
}

// A LineStyle says how a line looks.
type LineStyle struct {
	Colour uint32
	Width  float64
	Dashes []float64 // the lengths of a dash and a gap, or nil
}

// A TextStyle says how text looks.
type TextStyle struct {
	Colour  uint32
	Size    float64
	Upwards bool // turned by a quarter, to be read from the right
}

// A Point is a place on a Canvas or in an Area.
type Point struct{ X, Y float64 }

// A Box is a rectangle on a Canvas or in an Area.
type Box struct{ Left, Right, Bottom, Top float64 }

func (b Box) width() float64 { return b.Right - b.Left }

// at returns the point that lies the given shares of the way across and up the box.
func (b Box) at(across, up float64) Point {
	return Point{b.Left + across*b.width(), b.Bottom + up*(b.Top-b.Bottom)}
}

func (b Box) corners() []Point {
	return []Point{{b.Left, b.Bottom}, {b.Right, b.Bottom}, {b.Right, b.Top}, {b.Left, b.Top}}
}
