package report

import (
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/chart"
	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// mostMarks is how many marks of one kind a figure holds. More would only cover each other.
const mostMarks = 200

// spread draws the runs' final costs from best to worst, with the infeasible ones and those without a
// value last. It is nil unless there are two runs to compare and one has a cost.
func spread(p *results.Problem) *chart.Figure {
	n, counts := len(p.Runs), countOutcomes(p)
	solutions := rankedSolutions(p)
	// Beside feasible runs, the costs of the others mean little and would only stretch the scale.
	onScale := func(s *results.Solution) bool {
		return s.Feasible || counts[feasible] == 0 && !lacksCost(s) && solutionOutcome(&p.Description, s) == infeasible
	}
	var costs []float64
	var offScale [outcomes]bool
	for _, s := range solutions {
		if onScale(s) {
			costs = append(costs, float64(s.Cost))
		} else {
			offScale[solutionOutcome(&p.Description, s)] = true
		}
	}
	if n < 2 || costs == nil {
		return nil
	}
	x := chart.Counting("runs, from best to worst", 1, float64(n)).Within(axisMargin, 1-axisMargin)
	y, worse := costAxis(&p.Description, costs)
	rows := [outcomes]string{infeasible: "infeasible", failed: "no value"}
	if counts[feasible] == 0 {
		rows[infeasible] = notEvaluated
	}
	for result, label := range rows {
		if offScale[result] {
			addRow(&y, worse, label)
		}
	}
	var points [outcomes][]chart.Point
	for i, s := range solutions {
		result := solutionOutcome(&p.Description, s)
		point := chart.Point{X: x.Place(float64(i + 1)), Y: rowAt(y, rows[result])}
		if onScale(s) {
			point.Y = y.Place(float64(s.Cost))
		}
		points[result] = append(points[result], point)
	}
	f := &chart.Figure{X: x, Y: y, Legend: spreadLegend(counts)}
	dashes := chart.Pen{Shape: chart.Dashed, Colour: feasibleShades.strong}
	if counts[feasible] > 1 {
		f.Legend = append(f.Legend, key("median cost "+display.Number(p.Median), dashes))
	}
	f.Draw = func(area chart.Area) {
		if dots := points[feasible]; len(dots) > 1 {
			// The median lies between two marks, and may itself be off a logarithmic scale.
			a, b := dots[(len(dots)-1)/2].Y, dots[len(dots)/2].Y
			median := min(max(y.Place(float64(p.Median)), min(a, b)), max(a, b))
			area.Line(dashes, chart.Point{Y: median}, chart.Point{X: 1, Y: median})
		}
		for result, pen := range outcomePens {
			area.Marks(pen, thinEvenly(points[result], mostMarks)...)
		}
	}
	return f
}

func spreadLegend(counts [outcomes]int) []chart.Key {
	legend := []chart.Key{key(display.Plural(counts[feasible], "run"), outcomePens[feasible])}
	if counts[infeasible] > 0 {
		legend = []chart.Key{
			key(display.Count(counts[feasible])+" feasible", outcomePens[feasible]),
			key(display.Count(counts[infeasible])+" infeasible", outcomePens[infeasible]),
		}
	}
	if counts[failed] > 0 {
		legend = append(legend, key(display.Count(counts[failed])+" found no value", outcomePens[failed]))
	}
	return legend
}

func rankedSolutions(p *results.Problem) []*results.Solution {
	solutions := make([]*results.Solution, len(p.Runs))
	for i := range p.Runs {
		solutions[i] = &p.Runs[i].Solution
	}
	slices.SortFunc(solutions, func(a, b *results.Solution) int { return a.Compare(*b, p.Maximize) })
	return solutions
}
