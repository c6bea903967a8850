// Package chart draws figures with axes and a legend on any Canvas, and writes them as SVG. It needs
// no font, so programs that only write a report's page stay small.
package chart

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
	Width, Height float64
	// Draw fills the area between the axes.
	Draw func(Area)
}

// A Name is text that comes from a user.
type Name struct {
	Text string
	// Fallback takes its place in a PDF if the built-in font cannot draw it.
	Fallback string
}

// The colours of text, of the frame and of a Note.
const (
	Ink     = 0x1c2430
	grey    = 0x6b7480
	faint   = 0xe6e9ed
	white   = 0xffffff
	Warning = 0xb84a00
)

var axisLine = LineStyle{Colour: grey, Width: 0.6}

// Render draws the figure on a canvas that it has create make. Spell chooses the text for a name.
func (f *Figure) Render(create func(width, height float64) Canvas, spell func(Name) string) {
	legend := layOutLegend(f.Legend, f.Width-2*margin, spell)
	height := f.Height + lineHeight*float64(max(len(legend)-1, 0))
	c := create(f.Width, height)
	c.Fill(white, Box{Right: f.Width, Top: height}.corners())
	box := Box{Left: margin, Right: f.Width - margin, Bottom: margin, Top: height - margin}

	write(c, titleText, Point{box.Left, box.Top - lineHeight/2}, titleText.fit(spell(f.Title), box.width()))
	box.Top -= lineHeight + 2
	for _, line := range legend {
		line.draw(c, box)
		box.Top -= lineHeight
	}
	if f.Note != "" {
		write(c, noteText, Point{box.Left, box.Top - lineHeight/2}, f.Note)
		box.Top -= lineHeight
	}
	box.Left += lineHeight + margin + f.Y.labelWidth() + 2*tickLength
	box.Right -= f.X.labelWidth() / 2
	box.Bottom += 2*lineHeight + tickLength
	box.Top -= margin
	area := Area{canvas: c, box: box, spell: spell}
	area.drawVerticalAxis(f.Y)
	area.drawHorizontalAxis(f.X)
	f.Draw(area)
}

func (a Area) drawVerticalAxis(axis Axis) {
	const labelBaseline = 15.2
	for _, t := range axis.Ticks {
		at := a.box.at(0, t.At)
		grid := LineStyle{Colour: faint, Width: 0.5}
		if t.Apart {
			grid = LineStyle{Colour: grey, Width: 0.5, Dashes: []float64{1, 2}}
		}
		a.canvas.Stroke(grid, []Point{at, a.box.at(1, t.At)})
		a.canvas.Stroke(axisLine, []Point{{at.X - tickLength, at.Y}, at})
		t.draw(a.canvas, Point{at.X - 2*tickLength - t.width(), at.Y})
	}
	a.canvas.Stroke(axisLine, []Point{a.box.at(0, 0), a.box.at(0, 1)})
	style, label := labelText, minus(axis.Label)
	style.Upwards = true
	a.canvas.Write(style, Point{labelBaseline, a.box.at(0, 0.5).Y - style.width(label)/2}, label)
}

func (a Area) drawHorizontalAxis(axis Axis) {
	if len(axis.Names) > 0 {
		a.drawNames(axis.Names)
	}
	stride := axis.labelStride(a.box.width())
	for i, t := range axis.Ticks {
		at := a.box.at(t.At, 0)
		a.canvas.Stroke(axisLine, []Point{{at.X, at.Y - tickLength}, at})
		if i%stride == 0 {
			t.draw(a.canvas, Point{at.X - t.width()/2, at.Y - tickLength - lineHeight/2 - 1})
		}
	}
	a.canvas.Stroke(axisLine, []Point{a.box.at(0, 0), a.box.at(1, 0)})
	label := labelText.fit(a.spell(Name{Text: axis.Label, Fallback: axis.Fallback}), a.box.width())
	writeCentred(a.canvas, labelText, Point{a.box.at(0.5, 0).X, margin + lineHeight/2 - 1}, label)
}
