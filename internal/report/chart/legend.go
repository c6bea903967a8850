package chart

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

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
	x    vg.Length
	text string
	pen  Pen
}

type legendLine []placedKey

// layOutLegend breaks the keys into lines of a given width.
func layOutLegend(keys []Key, width vg.Length, spell func(Name) string) []legendLine {
	var lines []legendLine
	style := textStyle(smallSize, ink)
	x := width
	for _, key := range keys {
		text := fit(style, spell(key.Name), longestKey)
		length := swatchWidth + swatchGap + textWidth(style, text)
		if x+length > width {
			lines, x = append(lines, nil), 0
		}
		lines[len(lines)-1] = append(lines[len(lines)-1], placedKey{x, text, key.Pen})
		x += length + keyGap
	}
	return lines
}

// draw puts the line at the top of the canvas.
func (line legendLine) draw(c draw.Canvas) {
	y := c.Max.Y - lineHeight/2
	for _, key := range line {
		x := c.Min.X + key.x
		swatch := Area{canvas: c}
		swatch.canvas.Rectangle = vg.Rectangle{Min: vg.Point{X: x, Y: y - 3.5}, Max: vg.Point{X: x + swatchWidth, Y: y + 3.5}}
		switch key.pen.Shape {
		case Fill:
			swatch.Boxes(key.pen, Box{Right: 1, Top: 1})
		case Solid, Dashed:
			swatch.Line(key.pen, Point{0, 0.5}, Point{1, 0.5})
		default:
			swatch.Marks(key.pen, Point{0.5, 0.5})
		}
		write(c, textStyle(smallSize, ink), x+swatchWidth+swatchGap, y, key.text)
	}
}
