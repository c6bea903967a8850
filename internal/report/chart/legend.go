package chart

// A Key is an entry of the legend.
type Key struct {
	Name Name
	Pen  Pen
}

const (
	swatchWidth = 12
	swatchGap   = 3
	keyGap      = 9
	longestKey  = 140
)

type placedKey struct {
	x    float64
	text string
	pen  Pen
}

type legendLine []placedKey

// widerFont leaves room for a browser that draws the names in a wider font than ours.
const widerFont = 1.12

// layOutLegend breaks the keys into lines of a given width.
func layOutLegend(keys []Key, width float64, spell func(Name) string) []legendLine {
	var lines []legendLine
	x := width
	for _, key := range keys {
		text := smallText.fit(spell(key.Name), longestKey)
		length := swatchWidth + swatchGap + smallText.width(text)
		if x+length > width {
			lines, x = append(lines, nil), 0
		}
		lines[len(lines)-1] = append(lines[len(lines)-1], placedKey{x, text, key.Pen})
		x += length*widerFont + keyGap
	}
	return lines
}

// draw puts the line at the top of the box.
func (line legendLine) draw(c Canvas, box Box) {
	y := box.Top - lineHeight/2
	for _, key := range line {
		x := box.Left + key.x
		swatch := Area{canvas: c, box: Box{Left: x, Right: x + swatchWidth, Bottom: y - 3.5, Top: y + 3.5}}
		switch key.pen.Shape {
		case Fill:
			swatch.Boxes(key.pen, Box{Right: 1, Top: 1})
		case Solid, Dashed:
			swatch.Line(key.pen, Point{0, 0.5}, Point{1, 0.5})
		default:
			swatch.Marks(key.pen, Point{0.5, 0.5})
		}
		write(c, smallText, Point{x + swatchWidth + swatchGap, y}, key.text)
	}
}
