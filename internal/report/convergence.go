package report

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/chart"
	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// convergence draws the best cost so far against evaluations. Like the statistics, it covers the
// runs that ended feasible. If none did it shows the others, and says so. It is nil without histories.
func convergence(p *results.Problem) *chart.Figure {
	feasible := p.FeasibleRuns > 0
	histories, costs := historiesOf(p, feasible)
	if len(histories) == 0 {
		return nil
	}
	y, worse := costAxis(&p.Description, costs)
	var row float64
	if feasible && slices.ContainsFunc(histories, func(h []tlbo.Sample) bool { return !h[0].Feasible }) {
		row = addInfeasibleRow(&y, worse)
	}
	grid := evaluationGrid(histories)
	q := quartiles(histories, grid, func(s tlbo.Sample) float64 {
		if feasible && !s.Feasible {
			return worse
		}
		return y.Place(s.Cost)
	})
	for _, heights := range q {
		for i := range heights {
			if heights[i] == worse {
				heights[i] = row
			}
		}
	}
	f := &chart.Figure{X: chart.Counting("evaluations", 0, grid[len(grid)-1]), Y: y}
	shades := feasibleShades
	if left := len(p.Runs) - p.FeasibleRuns; !feasible {
		shades, f.Note = infeasibleShades, "No run ended feasible: these costs break constraints."
	} else if left > 0 {
		f.Note = "Left out: " + display.Plural(left, "run") + " that ended infeasible."
	}
	addBands(f, shades, len(histories), grid, q)
	return f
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

// historiesOf returns the histories of the runs that ended feasible, or of those that did not, and
// the costs in them that a figure shows.
func historiesOf(p *results.Problem, feasible bool) (histories [][]tlbo.Sample, costs []float64) {
	for _, r := range p.Runs {
		if r.Feasible != feasible || len(r.History) == 0 {
			continue
		}
		histories = append(histories, r.History)
		for _, s := range r.History {
			if s.Feasible == feasible {
				costs = append(costs, s.Cost)
			}
		}
	}
	return histories, costs
}

// evaluationGrid returns the counts at which runs are compared: those of the longest run's samples,
// and evenly spaced ones, from where every run has begun.
func evaluationGrid(histories [][]tlbo.Sample) []float64 {
	const even = 33
	var first int64
	for _, h := range histories {
		first = max(first, h[0].Evaluations)
	}
	longest := slices.MaxFunc(histories, func(a, b []tlbo.Sample) int {
		return cmp.Compare(a[len(a)-1].Evaluations, b[len(b)-1].Evaluations)
	})
	grid := floats.Span(make([]float64, even), float64(first), float64(longest[len(longest)-1].Evaluations))
	for _, s := range longest {
		if s.Evaluations > first {
			grid = append(grid, float64(s.Evaluations))
		}
	}
	slices.Sort(grid)
	return slices.Compact(grid)
}

// quartiles returns the lowest, the three quartiles and the highest of the runs' heights at each
// point of the grid.
func quartiles(histories [][]tlbo.Sample, grid []float64, height func(tlbo.Sample) float64) (q [5][]float64) {
	n := len(histories)
	walkers := make([]walker, n)
	for i, h := range histories {
		walkers[i] = walker{ahead: h, next: height(h[0])}
	}
	heights := make([]float64, n)
	for _, evaluations := range grid {
		for i := range walkers {
			heights[i] = walkers[i].advance(evaluations, height)
		}
		slices.Sort(heights)
		for k, v := range [...]float64{
			heights[0],
			heights[(n-1)/4],
			(heights[(n-1)/2] + heights[n/2]) / 2,
			heights[n-1-(n-1)/4],
			heights[n-1],
		} {
			q[k] = append(q[k], v)
		}
	}
	return q
}

// A walker follows one run along the straight lines between its samples. A run that has stopped
// stays where it ended, and one at an infinite height stays there until its next sample.
type walker struct {
	ahead       []tlbo.Sample
	evaluations float64 // of the sample last passed
	last, next  float64 // the heights of that sample and of the one ahead
}

func (w *walker) advance(evaluations float64, height func(tlbo.Sample) float64) float64 {
	for len(w.ahead) > 0 && float64(w.ahead[0].Evaluations) <= evaluations {
		w.evaluations, w.last, w.ahead = float64(w.ahead[0].Evaluations), w.next, w.ahead[1:]
		if len(w.ahead) > 0 {
			w.next = height(w.ahead[0])
		}
	}
	if len(w.ahead) == 0 || math.IsInf(w.last, 0) || math.IsInf(w.next, 0) {
		return w.last
	}
	return w.last + (w.next-w.last)*(evaluations-w.evaluations)/(float64(w.ahead[0].Evaluations)-w.evaluations)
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
