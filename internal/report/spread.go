package report

import (
	"cmp"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/chart"
	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// mostMarks is how many marks of one kind a figure holds. More would only cover each other.
const mostMarks = 200

// spread draws the runs' final costs from best to worst, with the infeasible ones last. It is nil
// without runs.
func spread(p *results.Problem) *chart.Figure {
	n := len(p.Runs)
	if n == 0 {
		return nil
	}
	costs := rankedCosts(p)
	feasible := p.FeasibleRuns
	// Beside feasible runs, the costs of the others mean little and would only stretch the scale.
	scaled := cmp.Or(feasible, n)
	x := chart.Counting("runs, from best to worst", 1, float64(n)).Within(axisMargin, 1-axisMargin)
	y, worse := costAxis(&p.Description, costs[:scaled])
	var row float64
	if scaled < n {
		row = addInfeasibleRow(&y, worse)
	}
	points := make([]chart.Point, n)
	for i, cost := range costs {
		if points[i] = (chart.Point{X: x.Place(float64(i + 1)), Y: row}); i < scaled {
			points[i].Y = y.Place(cost)
		}
	}
	f := &chart.Figure{X: x, Y: y}

	dot := chart.Pen{Shape: chart.Dot, Colour: feasibleShades.strong}
	cross := chart.Pen{Shape: chart.Cross, Colour: infeasibleShades.strong}
	dashes := chart.Pen{Shape: chart.Dashed, Colour: feasibleShades.strong}
	f.Legend = []chart.Key{key(display.Plural(n, "run"), dot)}
	if feasible < n {
		f.Legend = []chart.Key{
			key(display.Count(feasible)+" feasible", dot), key(display.Count(n-feasible)+" infeasible", cross),
		}
	}
	if feasible > 1 {
		f.Legend = append(f.Legend, key("median cost "+display.Number(p.Median), dashes))
	}
	f.Draw = func(area chart.Area) {
		if feasible > 1 {
			// The median lies between two marks, and may itself be off a logarithmic scale.
			a, b := points[(feasible-1)/2].Y, points[feasible/2].Y
			median := min(max(y.Place(float64(p.Median)), min(a, b)), max(a, b))
			area.Line(dashes, chart.Point{Y: median}, chart.Point{X: 1, Y: median})
		}
		area.Marks(dot, thin(points[:feasible])...)
		area.Marks(cross, thin(points[feasible:])...)
	}
	return f
}

func rankedCosts(p *results.Problem) []float64 {
	solutions := make([]*results.Solution, len(p.Runs))
	for i := range p.Runs {
		solutions[i] = &p.Runs[i].Solution
	}
	slices.SortFunc(solutions, func(a, b *results.Solution) int { return a.Compare(*b, p.Maximize) })
	costs := make([]float64, len(solutions))
	for i, s := range solutions {
		costs[i] = float64(s.Cost)
	}
	return costs
}

// thin keeps evenly spaced points, the first and the last among them.
func thin(points []chart.Point) []chart.Point {
	if len(points) <= mostMarks {
		return points
	}
	kept := make([]chart.Point, mostMarks)
	for i := range kept {
		kept[i] = points[i*(len(points)-1)/(mostMarks-1)]
	}
	return kept
}
