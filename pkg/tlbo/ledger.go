package tlbo

import (
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// hopeless is how many evaluations may all fail before the run gives up.
const hopeless = 20_000

// A ledger counts a run's work, keeps its best point and applies the stop rules.
type ledger struct {
	iterations, evaluations, failures int64
	best                              incumbent
	improvedAt                        int64 // the iteration
	history                           history
	stop                              StopReason

	sign                            float64 // of costs
	maxIterations, maxEvaluations   int64
	stall                           int64
	targetCost, costWithinTolerance float64 // NaN if not set
}

// An incumbent is the first of the best points that a run has evaluated.
type incumbent struct {
	score       simd.Score
	x           []float64 // coordinates
	constraints []float64
	isNew       bool // in this iteration
}

func newLedger(p *Problem, s Settings) *ledger {
	unlimited := func(limit int64) int64 {
		if limit == 0 {
			return math.MaxInt64
		}
		return limit
	}
	l := &simd.Isolated[ledger](1)[0]
	*l = ledger{
		best: incumbent{score: failed, x: simd.Isolated[float64](len(p.Variables)),
			constraints: make([]float64, len(p.Constraints))},
		history:       history{samples: simd.Isolated[Sample](historyLength)[:0]},
		sign:          costSign(p.Maximize),
		maxIterations: unlimited(s.Iterations), maxEvaluations: unlimited(s.MaxEvaluations),
		stall: unlimited(s.Stall), targetCost: math.NaN(), costWithinTolerance: math.NaN(),
	}
	if s.Target != nil {
		l.targetCost = l.sign * *s.Target
	}
	if s.Tolerance != nil {
		l.costWithinTolerance = float64(l.sign**p.Optimum) + *s.Tolerance
	}
	return l
}

// shadow returns a copy that reaches the same decisions, for another thread, and records nothing.
func (l *ledger) shadow() ledger {
	shadow := *l
	shadow.best.x, shadow.best.constraints, shadow.history = nil, nil, history{due: math.MaxInt64}
	return shadow
}

// left returns the evaluations that the run may still make.
func (l *ledger) left() int64 { return l.maxEvaluations - l.evaluations }

// done returns the share of the iterations or evaluations that is used.
func (l *ledger) done() float64 {
	return max(float64(l.iterations)/float64(l.maxIterations), float64(l.evaluations)/float64(l.maxEvaluations))
}

// offer takes a score that beats the best, and then reports true: the caller fills in the point.
func (b *incumbent) offer(score simd.Score) bool {
	if !score.Better(b.score, 0) {
		return false
	}
	// A point a hair inside a bound can round to the violation of the one on it, and cost a hair less.
	if v := score.Violation; v > 0 && v == b.score.Violation &&
		b.score.Cost-score.Cost < roundingNoise*max(math.Abs(score.Cost), v) {
		return false
	}
	b.score, b.isNew = score, true
	return true
}

// endIteration closes an iteration. The first population, and an iteration that ran out of
// evaluations, do not count as one.
func (l *ledger) endIteration(counts bool) {
	if counts {
		l.iterations++
	}
	if l.best.isNew {
		l.best.isNew, l.improvedAt = false, l.iterations
	}
	if l.evaluations >= l.history.due {
		l.history.add(l.sample())
	}
	l.decide()
}

// decide applies the stop rules.
func (l *ledger) decide() {
	feasible, cost := l.best.score.Violation == 0, l.best.score.Cost
	switch {
	case feasible && cost <= l.targetCost:
		l.stop = StopTarget
	case feasible && cost <= l.costWithinTolerance:
		l.stop = StopTolerance
	case l.left() <= 0:
		l.stop = StopMaxEvaluations
	case l.iterations >= l.maxIterations:
		l.stop = StopIterations
	case l.iterations-l.improvedAt >= l.stall:
		l.stop = StopStall
	case l.evaluations >= hopeless && l.best.score == failed:
		l.stop = StopFailures
	}
}

// cost returns a score's cost in the objective's own sign.
func (l *ledger) cost(s simd.Score) float64 {
	if s == failed {
		return math.NaN()
	}
	return l.sign * s.Cost
}

func (l *ledger) sample() Sample {
	return Sample{l.evaluations, l.cost(l.best.score), l.best.score.Violation == 0}
}

func (l *ledger) transfer(c *codec.Codec) {
	codec.Int(c, &l.iterations, &l.evaluations, &l.failures, &l.improvedAt)
	codec.Float(c, &l.best.score.Cost, &l.best.score.Violation)
	codec.Fixed(c, l.best.x)
	codec.Fixed(c, l.best.constraints)
	l.history.transfer(c)
}
