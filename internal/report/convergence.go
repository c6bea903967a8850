package report

import (
	"math"
	"slices"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/chart"
	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// mostUnfinished is how many unfinished runs a figure draws.
const mostUnfinished = 32

// convergence draws the best cost so far against evaluations: bands for the finished runs, and a line
// for each unfinished one. Like the statistics, the bands cover the runs that ended feasible. If no run
// is feasible it shows the others, and says so. It is nil without a cost to show.
func convergence(p *results.Problem) *chart.Figure {
	shown := infeasible
	if p.Best != nil && p.Best.Feasible {
		shown = feasible
	}
	onScale := func(s tlbo.Sample) bool {
		return s.Feasible || shown == infeasible && len(p.Constraints) > 0 && !math.IsNaN(s.Cost)
	}
	finished := historiesOf(p.Runs, func(r *results.Run) bool {
		return solutionOutcome(&p.Description, &r.Solution) == shown
	})
	begun := historiesOf(p.Unfinished, func(*results.Run) bool { return true })
	unfinished := thinEvenly(begun, mostUnfinished)
	y, worse, row, last := convergenceAxis(p, slices.Concat(finished, unfinished), shown, onScale)
	if last == 0 {
		return nil
	}
	height := func(s tlbo.Sample) float64 {
		if !onScale(s) {
			return worse
		}
		return y.Place(s.Cost)
	}
	curves := func(histories ...[]tlbo.Sample) ([]float64, [5][]float64) {
		grid := evaluationGrid(histories)
		q := quartiles(histories, grid, height)
		for _, heights := range q {
			for i := range heights {
				if heights[i] == worse {
					heights[i] = row
				}
			}
		}
		return grid, q
	}
	f := &chart.Figure{X: chart.Counting("evaluations", 0, float64(last)), Y: y, Draw: func(chart.Area) {}}
	shades := feasibleShades
	if f.Note = leftOut(p); shown == infeasible {
		shades, f.Note = infeasibleShades, "No run ended feasible: these costs break constraints."
		if len(begun) > 0 {
			f.Note = "No run is feasible yet: these costs break constraints."
		}
	}
	if len(finished) > 0 {
		grid, q := curves(finished...)
		addBands(f, shades, len(finished), grid, q)
	}
	var lines [][]chart.Point
	for _, h := range unfinished {
		grid, q := curves(h)
		lines = append(lines, curve(f.X, grid, q[2]))
	}
	addUnfinished(f, shades, lines, len(begun))
	if len(p.Runs) == 1 && len(begun) == 0 {
		f.Legend = nil
	}
	return f
}

// convergenceAxis returns the cost axis with its worse end, the height of its row for the samples that
// are off the scale, and the most evaluations of a run. That is 0 if no sample is on the scale.
func convergenceAxis(
	p *results.Problem, histories [][]tlbo.Sample, shown outcome, onScale func(tlbo.Sample) bool,
) (y chart.Axis, worse, row float64, last int64) {
	var costs []float64
	offScale := false
	for _, h := range histories {
		last = max(last, h[len(h)-1].Evaluations)
		for _, s := range h {
			if onScale(s) {
				costs = append(costs, s.Cost)
			} else {
				offScale = true
			}
		}
	}
	if costs == nil {
		return y, 0, 0, 0
	}
	y, worse = costAxis(&p.Description, costs)
	label := "no value"
	if shown == feasible && len(p.Constraints) > 0 {
		label = "infeasible"
	}
	if offScale {
		addRow(&y, worse, label)
	}
	return y, worse, rowAt(y, label), last
}

// leftOut names the finished runs that did not end feasible.
func leftOut(p *results.Problem) string {
	var parts []string
	counts := countOutcomes(p)
	for result, ending := range [outcomes]string{infeasible: " that ended infeasible", failed: " that found no value"} {
		if ending != "" && counts[result] > 0 {
			parts = append(parts, display.Plural(counts[result], "run")+ending)
		}
	}
	if parts == nil {
		return ""
	}
	return "Left out: " + strings.Join(parts, ", ") + "."
}

// addUnfinished draws the lines of some of the unfinished runs over what the figure has.
func addUnfinished(f *chart.Figure, shades palette, lines [][]chart.Point, runs int) {
	if runs == 0 {
		return
	}
	dashes, name := chart.Pen{Shape: chart.Dashed, Colour: shades.strong}, display.Plural(runs, "unfinished run")
	if len(lines) < runs {
		name = display.Count(len(lines)) + " of " + name
	}
	f.Legend = append(f.Legend, key(name, dashes))
	drawFinished := f.Draw
	f.Draw = func(area chart.Area) {
		drawFinished(area)
		for _, line := range lines {
			area.Line(dashes, line...)
			area.Marks(chart.Pen{Shape: chart.Dot, Colour: shades.strong, Small: true}, line[len(line)-1])
		}
	}
}

// addBands gives the figure its legend and its curves.
func addBands(f *chart.Figure, shades palette, runs int, grid []float64, q [5][]float64) {
	whole, half := chart.Pen{Colour: shades.pale}, chart.Pen{Colour: shades.medium}
	median := chart.Pen{Shape: chart.Solid, Colour: shades.strong}
	f.Legend = []chart.Key{key("1 run", median)}
	if runs > 1 {
		f.Legend = []chart.Key{
			key("median of "+display.Plural(runs, "run"), median), key("middle half", half), key("best to worst", whole),
		}
	}
	f.Draw = func(area chart.Area) {
		if runs > 1 {
			area.Polygon(whole, band(f.X, grid, q[0], q[4])...)
			area.Polygon(half, band(f.X, grid, q[1], q[3])...)
		}
		line := curve(f.X, grid, q[2])
		area.Line(median, line...)
		area.Marks(chart.Pen{Shape: chart.Dot, Colour: shades.strong}, line[len(line)-1])
	}
}

func historiesOf(runs []results.Run, wanted func(*results.Run) bool) (histories [][]tlbo.Sample) {
	for i := range runs {
		if r := &runs[i]; len(r.History) > 0 && wanted(r) {
			histories = append(histories, r.History)
		}
	}
	return histories
}

func curve(x chart.Axis, grid, heights []float64) []chart.Point {
	points := make([]chart.Point, len(grid))
	for i, evaluations := range grid {
		points[i] = chart.Point{X: x.Place(evaluations), Y: heights[i]}
	}
	return points
}

func band(x chart.Axis, grid, lower, upper []float64) []chart.Point {
	back := curve(x, grid, upper)
	slices.Reverse(back)
	return append(curve(x, grid, lower), back...)
}
