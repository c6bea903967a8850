package tlbo

import (
	"context"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

const (
	polishPerVariable = 1000 // evaluations, at most
	polishShare       = 5    // it gets one part in this many of a run's evaluations
	polishBatch       = 64   // points
)

// polishReserve returns the evaluations that the search must leave for the polish.
func (r *run) polishReserve() int64 {
	if !r.Polish {
		return 0
	}
	return min(r.MaxEvaluations/polishShare, polishPerVariable*int64(len(r.axes)))
}

// A polisher searches around the ledger's best point. Everything that it tries goes through the
// evaluator and the ledger, so it can only improve that point.
type polisher struct {
	*evaluator
	free   []int // the real variables that are not fixed
	trials []simd.Vector
	x      []float64
	scores []simd.Score
	err    error
}

// polish takes turns at three local searches, until none of them finds anything.
func (r *run) polish() error {
	l, searched := r.ledger, r.ledger.stop
	if l.best.score == failed || final(searched) {
		return nil
	}
	dim := int64(len(r.axes))
	allowance := min(max(l.evaluations/(polishShare-1), 50*dim), polishPerVariable*dim)
	if r.MaxEvaluations > 0 {
		allowance = min(allowance, r.MaxEvaluations-l.evaluations)
	}
	l.maxEvaluations = l.evaluations + allowance

	p := &polisher{evaluator: newEvaluator(r, l), trials: r.kernels.NewBlocks(&r.arena, polishBatch),
		x: make([]float64, dim)}
	if !r.costly() {
		p.threads = 1
	}
	for j, a := range r.axes {
		if !a.discrete && a.lower < a.upper {
			p.free = append(p.free, j)
		}
	}
	for size, fruitless := 0x1p-6, 0; !p.over() && fruitless < 3; {
		before := l.best.score
		p.tryNeighbours()
		p.descend()
		if p.simplexSearch(size); !l.best.score.Better(before, 0) {
			size, fruitless = size*0x1p-8, fruitless+1
		}
	}
	if !final(l.stop) {
		l.stop = searched
	}
	return p.err
}

// final reports whether a reason to stop the search holds for the polish too.
func final(reason StopReason) bool {
	return reason == StopTarget || reason == StopTolerance || reason == StopTimeLimit
}

func (p *polisher) over() bool { return p.err != nil || p.ledger.left() <= 0 || final(p.ledger.stop) }

// try scores n points, each of which is origin as changed by move and then clamped. The scores last until
// the next call. Points that there were no evaluations left for have failed.
func (p *polisher) try(origin []float64, n int, move func(i int, x []float64)) []simd.Score {
	k, l := p.kernels, p.ledger
	p.scores = p.scores[:0]
	for first := 0; first < n && !p.over(); first += polishBatch {
		batch := []span{{p.trials, min(polishBatch, n-first)}}
		for i := range batch[0].n {
			copy(p.x, origin)
			move(first+i, p.x)
			for j, a := range p.axes {
				p.x[j] = min(max(p.x[j], a.lower), a.upper)
			}
			k.SetPoint(p.trials, i, p.x)
		}
		if _, p.err = p.evaluate(batch); p.err != nil {
			break
		}
		for i := range batch[0].n {
			if p.scores = append(p.scores, k.ScoreOf(p.trials, i)); l.best.offer(k.ScoreOf(p.trials, i)) {
				k.Point(l.best.x, p.trials, i)
			}
		}
		if l.decide(); p.outOfTime() {
			l.stop = StopTimeLimit
		}
		p.err = context.Cause(p.ctx)
	}
	for len(p.scores) < n {
		p.scores = append(p.scores, failed)
	}
	return p.scores
}

// tryNeighbours moves each discrete variable one value down and one up.
func (p *polisher) tryNeighbours() {
	origin := slices.Clone(p.ledger.best.x)
	p.try(origin, 2*len(p.discrete), func(i int, x []float64) {
		j := p.discrete[i/2]
		x[j] = p.axes[j].level(x[j]) + float64(2*(i%2)-1)
	})
}

// width returns the range of variable j. The polish measures its steps in these.
func (p *polisher) width(j int) float64 { return p.axes[j].upper - p.axes[j].lower }
