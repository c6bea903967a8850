package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/chart"
	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

const (
	// Past these, bars would be too thin to see, and the timeline shows how busy the ranks were.
	mostRows, mostBars, mostBarsInLane = 100, 5000, 200

	// So many rows are tall enough for a label each, and to be filled as high as they were busy.
	mostRowLabels = 25
	timeSlices    = 160
	// Less than this share of the busy time may be missing from the journal without a word.
	negligible = 0.02
)

var problemColours = [...]uint32{
	0x8fb8e3, 0xf4b678, 0x93cf9a, 0xe99a9c, 0xbba7dc, 0xe3d470, 0x7fd0d0, 0xeeb0d5, 0xc4a58c, 0xb8bec7,
}

// timeline draws a row for each rank, or for each group of ranks if they are many.
func timeline(s *results.Summary, plan schedule) Figure {
	const width, frame, rowHeight, laneHeight, least, most = 2 * figureWidth, 78, 16, 6, 60, 400
	rows := slices.Collect(slices.Chunk(plan.ranks, (len(plan.ranks)+mostRows-1)/mostRows))
	unit, length := display.TimeUnit(plan.seconds)
	f := &chart.Figure{
		Title: chart.Name{Text: "Timeline: utilisation " + display.Percent(utilisation(plan.ranks...))},
		X:     chart.Linear("time ("+unit+")", 0, plan.seconds/length),
		Y:     rankAxis(rows),
		Width: width,
	}
	height := rowHeight * len(rows)
	switch {
	case showsCalls(plan):
		addCallBars(f, s, plan)
		height = max(height, laneHeight*lanes(plan))
	case showsRuns(plan):
		for i := range s.Problems {
			if len(s.Problems[i].Runs)+len(s.Problems[i].Unfinished) > 0 {
				f.Legend = append(f.Legend, chart.Key{Name: problemName(s, i), Pen: problemPen(i)})
			}
		}
		f.Draw = func(area chart.Area) { drawRunBars(area, s, plan) }
		if plan.byCalls {
			f.Note = "The bars are runs. The percentages count only the time in calls, also for other ranks' runs."
		}
	default:
		if addShares(f, rows); plan.unrecordedShare() > negligible {
			f.Note = "Calls that were not recorded are spread evenly over their launch."
		}
	}
	f.Height = float64(frame + min(max(height, least), most))
	return Figure{f, "timeline"}
}

// showsRuns reports whether bars of runs fit, and are the best account of what the ranks did.
func showsRuns(plan schedule) bool {
	onlyLent := slices.ContainsFunc(plan.ranks, func(r *rank) bool { return r.calls > 0 && len(r.stints) == 0 })
	fewRecorded := plan.recorded == 0 || plan.unrecordedShare() > 0.5
	return len(plan.ranks) <= mostRows && plan.runs <= mostBars && fewRecorded && !onlyLent
}

func problemPen(i int) chart.Pen { return chart.Pen{Colour: problemColours[i%len(problemColours)]} }

// rowBox returns the part of row i of n between two shares of the time, less a gap above and below.
func rowBox(i, n int, left, right, gap float64) chart.Box {
	top, height := 1-float64(i)/float64(n), 1/float64(n)
	return chart.Box{Left: left, Right: right, Bottom: top - height*(1-gap), Top: top - height*gap}
}

func rankAxis(rows [][]*rank) chart.Axis {
	axis := chart.Axis{Label: "rank (busy)"}
	for i := 0; i < len(rows); i += (len(rows) + mostRowLabels - 1) / mostRowLabels {
		row := rows[i]
		label := strconv.Itoa(row[0].number)
		if len(row) > 1 {
			label += "–" + strconv.Itoa(row[len(row)-1].number)
		}
		label += " (" + display.Percent(utilisation(row...)) + ")"
		axis.Ticks = append(axis.Ticks, chart.Tick{At: rowBox(i, len(rows), 0, 0, 0.5).Top, Label: label})
	}
	return axis
}

// bar returns the box of an interval in a rank's row, less a gap above and below. A seam parts it from the next.
func bar(when interval, plan schedule, row int, gap float64) chart.Box {
	const seam, thinnest = 0.0008, 0.0004
	left, right := when.start/plan.seconds, when.end/plan.seconds
	if right-left > 4*seam {
		right -= seam
	}
	return rowBox(row, len(plan.ranks), left, max(right, left+thinnest), gap)
}

// drawRunBars draws a bar for each run, with its problem and number where they fit.
func drawRunBars(area chart.Area, s *results.Summary, plan schedule) {
	bars := make([][]chart.Box, len(s.Problems))
	numbers := make([][]int, len(s.Problems))
	for i, r := range plan.ranks {
		for _, t := range r.stints {
			bars[t.problem] = append(bars[t.problem], bar(t.interval, plan, i, 0.1))
			numbers[t.problem] = append(numbers[t.problem], t.run)
		}
	}
	for i := range bars {
		area.Boxes(problemPen(i), bars[i]...)
		var name chart.Name
		if len(bars) > 1 {
			name = problemName(s, i)
		}
		for k, box := range bars[i] {
			run := fmt.Sprint(" run ", numbers[i][k])
			area.Label(box, chart.Name{Text: strings.TrimSpace(name.Text + run), Fallback: name.Fallback + run},
				chart.Name{Text: strconv.Itoa(numbers[i][k])})
		}
	}
}
