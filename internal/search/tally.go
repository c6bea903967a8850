package search

import (
	"math"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// The reasons to stop that a tally or a method knows.
const (
	StopIterations     = "iterations"
	StopMaxEvaluations = "max-evals"
	StopTarget         = "target"
	StopTolerance      = "tolerance"
	StopStall          = "stall"
	StopTimeLimit      = "time-limit"
)

// Limits bound the length of a run. Zero means no limit.
type Limits struct{ Iterations, Evaluations int64 }

// Covers reports whether neither limit is below the other's.
func (l Limits) Covers(other Limits) bool {
	l, other = l.orEndless(), other.orEndless()
	return l.Iterations >= other.Iterations && l.Evaluations >= other.Evaluations
}

func (l Limits) orEndless() Limits { return Limits{orEndless(l.Iterations), orEndless(l.Evaluations)} }

func orEndless(limit int64) int64 {
	if limit == 0 {
		return math.MaxInt64
	}
	return limit
}

// Rules say when a run stops. Their costs are to be minimised.
type Rules struct {
	Limits
	Stall             int64
	Target, Tolerable float64 // NaN if not set
}

// A Tally counts a run's work, keeps its best point and applies the stop rules.
type Tally struct {
	Iterations, Evaluations, Failures int64
	Best                              Best
	Stop                              string  // empty while the run goes on
	Sign                              float64 // turns the objective's cost into one to minimise

	space      *Space
	improvedAt int64 // the iteration
	history    history
	rules      Rules
	// planned are the limits that the method paces itself by. After a limit is raised they stay as they were
	// until they are used up, so that the run asks again for the points that it has already paid for.
	planned Limits
}

// Best is the first of the best points that a run has evaluated.
type Best struct {
	Score  simd.Score
	X      []float64 // coordinates
	Values []float64 // as in a Batch
	IsNew  bool      // in this iteration
}

// NewTally returns the tally of a run that has yet to begin.
func NewTally(space *Space, width int, sign float64, rules Rules) *Tally {
	rules.Limits, rules.Stall = rules.orEndless(), orEndless(rules.Stall)
	t := &simd.Isolated[Tally](1)[0]
	*t = Tally{Sign: sign, space: space, rules: rules, planned: rules.Limits,
		Best:    Best{Score: Failed, X: simd.Isolated[float64](len(space.Axes)), Values: make([]float64, width)},
		history: history{samples: simd.Isolated[Sample](historyLength)[:0]}}
	return t
}

// Follow makes t a copy that reaches the same decisions as leader, for another thread, and keeps no points.
func (t *Tally) Follow(leader *Tally) {
	*t = *leader
	t.space, t.Best.X, t.Best.Values, t.history = &Space{}, nil, nil, history{due: math.MaxInt64}
}

// Clone returns a tally that can go on without changing t.
func (t *Tally) Clone() *Tally {
	c := *t
	c.Best.X, c.Best.Values = slices.Clone(t.Best.X), slices.Clone(t.Best.Values)
	c.history.samples = slices.Clone(t.history.samples)
	return &c
}

// Continue takes over the counts and the history of an earlier run.
func (t *Tally) Continue(iterations, evaluations, failures int64, samples []Sample) {
	t.Iterations, t.improvedAt, t.Evaluations, t.Failures = iterations, iterations, evaluations, failures
	for _, s := range samples {
		t.history.add(s)
	}
}

// Plan sets the limits that the method paces itself by.
func (t *Tally) Plan(limits Limits) { t.planned = limits.orEndless() }

// Allow lets the run make n more evaluations, and no others.
func (t *Tally) Allow(n int64) { t.rules.Evaluations = t.Evaluations + n }

// Left returns the evaluations that the run may still make.
func (t *Tally) Left() int64 { return t.rules.Evaluations - t.Evaluations }

// Done returns the share of the planned iterations or evaluations that is used.
func (t *Tally) Done() float64 { return t.share(t.planned) }

// Progress is Done, for the limits in force.
func (t *Tally) Progress() float64 { return t.share(t.rules.Limits) }

func (t *Tally) share(l Limits) float64 {
	return max(float64(t.Iterations)/float64(l.Iterations), float64(t.Evaluations)/float64(l.Evaluations))
}

// Budget returns the planned evaluations, where an iteration counts as so many.
func (t *Tally) Budget(perIteration int) float64 {
	return min(float64(t.planned.Evaluations), float64(t.planned.Iterations)*float64(perIteration))
}

// Cut shortens spans to the evaluations that are left, and reports whether they are still whole.
func (t *Tally) Cut(spans []Span) (whole bool) {
	whole, left := true, t.Left()
	for i := range spans {
		if s := &spans[i]; int64(s.N) > left {
			s.N, whole = int(left), false
		}
		left -= int64(spans[i].N)
	}
	return whole
}

// Count takes in one evaluation: point i of some blocks, which gets its score.
func (t *Tally) Count(blocks []simd.Vector, i int, score simd.Score, values []float64) {
	t.space.Kernels.SetScore(blocks, i, score)
	if t.Evaluations++; score == Failed {
		t.Failures++
	} else if score.Better(t.Best.Score, 0) {
		t.Offer(blocks, i, score, values)
	}
}

// Offer makes point i of some blocks the best, if its score beats that one's.
func (t *Tally) Offer(blocks []simd.Vector, i int, score simd.Score, values []float64) {
	if t.takes(score) {
		t.space.Kernels.Point(t.Best.X, blocks, i)
		t.OfferPoint(t.Best.X, score, values)
	}
}

// OfferPoint is Offer for the coordinates x.
func (t *Tally) OfferPoint(x []float64, score simd.Score, values []float64) {
	if !t.takes(score) {
		return
	}
	b := &t.Best
	b.Score, b.IsNew = score, true
	copy(b.X, x)
	copy(b.Values, values)
	for _, j := range t.space.Discrete {
		b.X[j] = t.space.Axes[j].Level(b.X[j])
	}
}

func (t *Tally) takes(score simd.Score) bool {
	best, v := t.Best.Score, score.Violation
	// A point a hair inside a bound can round to the violation of the one on it, and cost a hair less.
	return score.Better(best, 0) &&
		!(v > 0 && v == best.Violation && best.Cost-score.Cost < RoundingNoise*max(math.Abs(score.Cost), v))
}

// EndIteration closes an iteration. The first population, and an iteration that ran out of
// evaluations, do not count as one.
func (t *Tally) EndIteration(counts bool) {
	if counts {
		t.Iterations++
	}
	if t.Best.IsNew {
		t.Best.IsNew, t.improvedAt = false, t.Iterations
	}
	if t.Evaluations >= t.history.due {
		t.history.add(t.sample())
	}
	t.Decide()
}

// Decide applies the stop rules.
func (t *Tally) Decide() {
	feasible, cost := t.Best.Score.Violation == 0, t.Best.Score.Cost
	switch {
	case feasible && cost <= t.rules.Target:
		t.Stop = StopTarget
	case feasible && cost <= t.rules.Tolerable:
		t.Stop = StopTolerance
	case t.Left() <= 0:
		t.Stop = StopMaxEvaluations
	case t.Iterations >= t.rules.Iterations:
		t.Stop = StopIterations
	case t.Iterations-t.improvedAt >= t.rules.Stall:
		t.Stop = StopStall
	}
}

// HasCost reports whether the objective has given a value at the best point.
func (t *Tally) HasCost() bool { return t.Best.Score != Failed && !IsRuledOut(t.Best.Score) }

// Cost returns the best cost in the objective's own sign, or NaN if there is none.
func (t *Tally) Cost() float64 {
	if !t.HasCost() {
		return math.NaN()
	}
	return t.Sign * t.Best.Score.Cost
}

func (t *Tally) sample() Sample { return Sample{t.Evaluations, t.Cost(), t.Best.Score.Violation == 0} }

// History returns samples of the best cost up to now. They are valid until the next iteration ends.
func (t *Tally) History() []Sample { return t.history.ending(t.sample()) }

// Transfer saves or restores the counts, the best point and the history.
func (t *Tally) Transfer(c *codec.Codec) {
	codec.Int(c, &t.Iterations, &t.Evaluations, &t.Failures, &t.improvedAt)
	codec.Float(c, &t.Best.Score.Cost, &t.Best.Score.Violation)
	codec.Fixed(c, t.Best.X)
	codec.Fixed(c, t.Best.Values)
	t.history.transfer(c)
}
