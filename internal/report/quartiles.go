package report

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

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
