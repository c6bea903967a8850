// Package local has the methods that finish a run around its best point: the polish, and the repeated
// measuring of a noisy objective.
package local

import (
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

const (
	polishPerVariable = 1000 // evaluations, at most
	polishShare       = 5    // it gets one part in this many of a run's evaluations
	polishBatch       = 64   // points
)

// PolishReserve returns how many of a run's evaluations the search must leave for the polish.
func PolishReserve(evaluations int64, dim int) int64 {
	return min(evaluations/polishShare, polishPerVariable*int64(dim))
}

// A polisher searches around the tally's best point, and so can only improve it.
type polisher struct {
	*search.Run
	*Script
	free   []int // the real variables that are not fixed
	trials []simd.Vector
	x      []float64
	scores []simd.Score
}

// NewPolish returns the polish of a search that has stopped, or nil if that leaves nothing to do. It
// makes at most so many evaluations.
func NewPolish(r *search.Run, most int64) *Script {
	t, dim := r.Tally, int64(len(r.Variables))
	if t.Best.Score == search.Failed || final(t.Stop) {
		return nil
	}
	t.Allow(min(max(t.Evaluations/(polishShare-1), 50*dim), polishPerVariable*dim, most))
	p := &polisher{Run: r, trials: r.Kernels.NewBlocks(r.Arena, polishBatch), x: make([]float64, len(r.Axes))}
	for j, a := range r.Axes {
		if !a.Discrete && !a.IsKey && a.Lower < a.Upper {
			p.free = append(p.free, j)
		}
	}
	p.Script = newScript(p.polish)
	return p.Script
}

// polish takes turns at three local searches, until none of them finds anything.
func (p *polisher) polish() {
	t, searched := p.Tally, p.Tally.Stop
	for size, fruitless := 0x1p-6, 0; !p.over() && fruitless < 3; {
		before := t.Best.Score
		p.tryNeighbours()
		p.tryChoices()
		p.descend()
		if p.simplexSearch(size); !t.Best.Score.Better(before, 0) {
			size, fruitless = size*0x1p-8, fruitless+1
		}
	}
	if !final(t.Stop) {
		t.Stop = searched
	}
}

// final reports whether a reason to stop the search holds for the polish too.
func final(reason string) bool {
	return reason == search.StopTarget || reason == search.StopTolerance || reason == search.StopTimeLimit
}

func (p *polisher) over() bool { return p.closed || p.Tally.Left() <= 0 || final(p.Tally.Stop) }

// try scores n points, each of which is origin as changed by move and then clamped. The scores last until
// the next call. Points that there were no evaluations left for have failed.
func (p *polisher) try(origin []float64, n int, move func(i int, x []float64)) []simd.Score {
	p.scores = p.scores[:0]
	for first := 0; first < n && !p.over(); first += polishBatch {
		size := min(polishBatch, n-first)
		for i := range size {
			copy(p.x, origin)
			move(first+i, p.x)
			for j, a := range p.Axes {
				p.x[j] = min(max(p.x[j], a.Lower), a.Upper)
			}
			p.Kernels.SetPoint(p.trials, i, p.x)
		}
		for i := range p.score(search.Span{Blocks: p.trials, N: size}) {
			p.scores = append(p.scores, p.Kernels.ScoreOf(p.trials, i))
		}
		if p.Tally.Stop != search.StopTimeLimit {
			p.Tally.Decide()
		}
	}
	for len(p.scores) < n {
		p.scores = append(p.scores, search.Failed)
	}
	return p.scores
}

// tryNeighbours moves each discrete variable one value down and one up.
func (p *polisher) tryNeighbours() {
	origin := slices.Clone(p.Tally.Best.X)
	p.try(origin, 2*len(p.Discrete), func(i int, x []float64) {
		j := p.Discrete[i/2]
		x[j] = p.Axes[j].Level(x[j]) + float64(2*(i%2)-1)
	})
}

// tryChoices gives each variable with keys each of its choices.
func (p *polisher) tryChoices() {
	for _, place := range p.Variables {
		if place.Keys > 0 {
			p.try(slices.Clone(p.Tally.Best.X), place.Keys, func(i int, x []float64) { search.Choose(x[place.First:][:place.Keys], i) })
		}
	}
}

// width returns the range of variable j. The polish measures its steps in these.
func (p *polisher) width(j int) float64 { return p.Axes[j].Upper - p.Axes[j].Lower }
