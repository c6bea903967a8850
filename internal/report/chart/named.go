package chart

// Named returns a horizontal axis with an equal stretch for each name. Their middles are the values 1, 2 and so on.
func Named(label string, names []Name) Axis {
	return Axis{Label: label, Names: names, Place: proportion(0.5, float64(len(names))+0.5)}
}

// drawNames divides the area among the names of an axis. Names that are too wide for their stretch take
// turns on two lines, and if even that leaves too little room, only some are written.
func (a Area) drawNames(names []Name) {
	const gap, leastRoom, secondLine = 3, 24, 8
	stretch := a.box.width() / float64(len(names))
	style, lines := smallText, 1
	for _, name := range names {
		if smallText.width(a.spell(name))+gap > stretch {
			style, lines = tinyText, 2
		}
	}
	stride := 1
	for lines > 1 && float64(stride*lines)*stretch < leastRoom {
		stride++
	}
	for k := 0; k < len(names); k += stride {
		if edge := float64(k) / float64(len(names)); k > 0 && stride == 1 {
			a.canvas.Stroke(LineStyle{Colour: faint, Width: 0.5}, []Point{a.box.at(edge, 0), a.box.at(edge, 1)})
		}
		at := a.box.at((float64(k)+0.5)/float64(len(names)), 0)
		a.canvas.Stroke(axisLine, []Point{{at.X, at.Y - tickLength/2.0}, at})
		room := min(float64(stride*lines)*stretch-gap, 2*(a.box.Right+margin-at.X))
		at.Y -= lineHeight/2 + float64(k/stride%lines*secondLine)
		writeCentred(a.canvas, style, at, style.fit(a.spell(names[k]), room))
	}
}
