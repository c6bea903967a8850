package report

import (
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/chart"
	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
)

// busyColours shade the shares 0/4 to 4/4. The first is for a share that only rounds to 0.
var busyColours = [...]uint32{0xebebeb, 0xdce9f7, 0x9dc1e6, 0x5b93cf, 0x2468b0}

// addShares has the timeline show how busy each row was in each slice of time.
func addShares(f *chart.Figure, rows [][]*rank) {
	if len(rows) <= mostRowLabels {
		addHeights(f, rows)
	} else {
		addShades(f, rows)
	}
}

// addHeights fills each row as high as it was busy.
func addHeights(f *chart.Figure, rows [][]*rank) {
	const gap, steps = 0.08, 100
	var busy, capacity []chart.Box
	for i, row := range rows {
		// A row is blank in a launch that did not have its ranks.
		present := func(k int) int {
			return int(math.Ceil(min(total(row, func(r *rank) float64 { return r.capacityWhen.busy[k] }), 1)))
		}
		stretches(present, func(left, right float64, level int) {
			if level > 0 {
				capacity = append(capacity, rowBox(i, len(rows), left, right, gap))
			}
		})
		shares := busyShares(row)
		stretches(func(k int) int { return int(math.Round(shares[k] * steps)) }, func(left, right float64, level int) {
			if box := rowBox(i, len(rows), left, right, gap); level > 0 {
				box.Top = box.Bottom + (box.Top-box.Bottom)*float64(level)/steps
				busy = append(busy, box)
			}
		})
	}
	busyPen, idlePen := chart.Pen{Colour: busyColours[3]}, chart.Pen{Colour: busyColours[0]}
	f.Legend = []chart.Key{key("idle", idlePen), key("busy, as a share of the row's height", busyPen)}
	f.Draw = func(area chart.Area) {
		area.Boxes(idlePen, capacity...)
		area.Boxes(busyPen, busy...)
	}
}

// addShades shades each row by how busy it was.
func addShades(f *chart.Figure, rows [][]*rank) {
	const steps, idle = float64(len(busyColours) - 1), -1
	var boxes [len(busyColours)][]chart.Box
	for i, row := range rows {
		shares := busyShares(row)
		shade := func(k int) int {
			if shares[k] < 1e-9 {
				return idle
			}
			return int(math.Round(shares[k] * steps))
		}
		stretches(shade, func(left, right float64, level int) {
			if level != idle {
				boxes[level] = append(boxes[level], rowBox(i, len(rows), left, right, 0.06))
			}
		})
	}
	f.Legend = []chart.Key{key("barely busy", chart.Pen{Colour: busyColours[0]})}
	for level := 1; level < len(busyColours); level++ {
		share := display.Percent(float64(level) / steps)
		f.Legend = append(f.Legend, key("about "+share+" busy", chart.Pen{Colour: busyColours[level]}))
	}
	f.Draw = func(area chart.Area) {
		for level, colour := range busyColours {
			area.Boxes(chart.Pen{Colour: colour}, boxes[level]...)
		}
	}
}

// stretches joins neighbouring slices of time that have one level, and visits them by shares of the time.
func stretches(level func(slice int) int, visit func(left, right float64, level int)) {
	start := 0
	for k := 1; k <= timeSlices; k++ {
		if k == timeSlices || level(k) != level(start) {
			visit(float64(start)/timeSlices, float64(k)/timeSlices, level(start))
			start = k
		}
	}
}
