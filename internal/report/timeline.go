package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/chart"
	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

const (
	// Past these, bars would be too thin to see, and the timeline shades how busy the ranks were.
	mostRows, mostBars = 100, 5000

	mostRowLabels = 25
	timeSlices    = 160
)

var (
	problemColours = [...]uint32{
		0x8fb8e3, 0xf4b678, 0x93cf9a, 0xe99a9c, 0xbba7dc, 0xe3d470, 0x7fd0d0, 0xeeb0d5, 0xc4a58c, 0xb8bec7,
	}
	// busyColours shade the shares 1/4 to 4/4.
	busyColours = [...]uint32{0xdce9f7, 0x9dc1e6, 0x5b93cf, 0x2468b0}
)

// timeline draws a row for each rank, or for each group of ranks if they are many.
func timeline(s *results.Summary, plan schedule) Figure {
	const width, frame, rowHeight, least, most = 2 * figureWidth, 78, 16, 60, 400
	rows := slices.Collect(slices.Chunk(plan.ranks, (len(plan.ranks)+mostRows-1)/mostRows))
	unit, length := display.TimeUnit(plan.seconds)
	f := &chart.Figure{
		Title:  chart.Name{Text: "Timeline: utilisation " + display.Percent(plan.utilisation(plan.ranks...))},
		X:      chart.Linear("time ("+unit+")", 0, plan.seconds/length),
		Y:      rankAxis(plan, rows),
		Width:  width,
		Height: float64(frame + min(max(rowHeight*len(rows), least), most)),
	}
	if len(plan.ranks) <= mostRows && plan.runs <= mostBars {
		for i := range s.Problems {
			if len(s.Problems[i].Runs) > 0 {
				f.Legend = append(f.Legend, chart.Key{Name: problemName(s, i), Pen: problemPen(i)})
			}
		}
		f.Draw = func(area chart.Area) { drawBars(area, s, plan) }
	} else {
		for level, colour := range busyColours {
			share := display.Percent(float64(level+1) / float64(len(busyColours)))
			f.Legend = append(f.Legend, key("about "+share+" busy", chart.Pen{Colour: colour}))
		}
		f.Draw = func(area chart.Area) { drawShades(area, plan, rows) }
	}
	return Figure{f, "timeline"}
}

func problemPen(i int) chart.Pen { return chart.Pen{Colour: problemColours[i%len(problemColours)]} }

// rowBox returns the part of row i of n between two shares of the time, less a gap above and below.
func rowBox(i, n int, left, right, gap float64) chart.Box {
	top, height := 1-float64(i)/float64(n), 1/float64(n)
	return chart.Box{Left: left, Right: right, Bottom: top - height*(1-gap), Top: top - height*gap}
}

func rankAxis(plan schedule, rows [][]rank) chart.Axis {
	axis := chart.Axis{Label: "rank (busy)"}
	for i := 0; i < len(rows); i += (len(rows) + mostRowLabels - 1) / mostRowLabels {
		row := rows[i]
		label := strconv.Itoa(row[0].number)
		if len(row) > 1 {
			label += "–" + strconv.Itoa(row[len(row)-1].number)
		}
		label += " (" + display.Percent(plan.utilisation(row...)) + ")"
		axis.Ticks = append(axis.Ticks, chart.Tick{At: rowBox(i, len(rows), 0, 0, 0.5).Top, Label: label})
	}
	return axis
}

// drawBars draws a bar for each run, with its problem and number where they fit.
func drawBars(area chart.Area, s *results.Summary, plan schedule) {
	const seam, thinnest = 0.0008, 0.0004
	bars := make([][]chart.Box, len(s.Problems))
	numbers := make([][]int, len(s.Problems))
	for i, r := range plan.ranks {
		for _, t := range r.stints {
			left, right := t.start/plan.seconds, t.end/plan.seconds
			if right-left > 4*seam {
				right -= seam
			}
			bars[t.problem] = append(bars[t.problem], rowBox(i, len(plan.ranks), left, max(right, left+thinnest), 0.1))
			numbers[t.problem] = append(numbers[t.problem], t.run)
		}
	}
	for i := range bars {
		area.Boxes(problemPen(i), bars[i]...)
		var name chart.Name
		if len(bars) > 1 {
			name = problemName(s, i)
		}
		for k, bar := range bars[i] {
			run := fmt.Sprint(" run ", numbers[i][k])
			area.Label(bar, chart.Name{Text: strings.TrimSpace(name.Text + run), Fallback: name.Fallback + run},
				chart.Name{Text: strconv.Itoa(numbers[i][k])})
		}
	}
}

// drawShades shades each slice of time in each row by how busy its ranks were.
func drawShades(area chart.Area, plan schedule, rows [][]rank) {
	var boxes [len(busyColours) + 1][]chart.Box
	for i, row := range rows {
		previous := -1
		for k, share := range busyShares(plan, row) {
			level := int(math.Round(share * float64(len(busyColours))))
			if level != previous {
				boxes[level] = append(boxes[level], rowBox(i, len(rows), float64(k)/timeSlices, 0, 0.06))
			}
			boxes[level][len(boxes[level])-1].Right, previous = float64(k+1)/timeSlices, level
		}
	}
	for level, colour := range busyColours {
		area.Boxes(chart.Pen{Colour: colour}, boxes[level+1]...)
	}
}

func busyShares(plan schedule, ranks []rank) (shares [timeSlices]float64) {
	for _, r := range ranks {
		for _, b := range r.busy {
			start, end := b.start/plan.seconds*timeSlices, b.end/plan.seconds*timeSlices
			for k := math.Floor(start); k < end; k++ {
				shares[int(k)] += (min(end, k+1) - max(start, k)) / float64(len(ranks))
			}
		}
	}
	return shares
}
