package search

import (
	"math"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// RoundingNoise is how far rounding may move a score, relative to its size.
const RoundingNoise = 1e-14

// Failed is the score of an evaluation that gave NaN.
var Failed = simd.Failed()

// Constraints say how the outputs that follow the cost are judged.
type Constraints struct {
	Equality  []bool // for each
	Tolerance float64
}

// Violation returns by how much a value breaks a constraint: 0 if it is met, NaN for NaN.
func Violation(value float64, equality bool, tolerance float64) float64 {
	if equality {
		value = math.Abs(value) - tolerance
	}
	return max(value, 0)
}

// Violation returns by how much a value breaks constraint k.
func (c *Constraints) Violation(k int, value float64) float64 {
	return Violation(value, c.Equality[k], c.Tolerance)
}

// Total adds up the violations among a point's values.
func (c *Constraints) Total(values []float64) (sum float64) {
	for k := range c.Equality {
		sum += c.Violation(k, values[k])
	}
	return sum
}

// KnownTotal is Total for a point that was ruled out, where NaN stands for what only a call could tell.
func (c *Constraints) KnownTotal(values []float64) (sum float64) {
	for k := range c.Equality {
		if !math.IsNaN(values[k]) {
			sum += c.Violation(k, values[k])
		}
	}
	return sum
}

// A point that a formula has ruled out has no cost, and may break other constraints unseen. Its violation
// is magnified, so that it ranks behind the points that were called, and still leads the search to them.
const (
	ruledOutCost      = 0x1.fedcba9876543p1023
	ruledOutMagnifier = 1e200
	leastRuledOut     = 1e150
)

// RuledOut returns the score of a point at which the objective was not called, for this violation.
func RuledOut(violation float64) simd.Score {
	return simd.NewScore(ruledOutCost, max(violation*ruledOutMagnifier, leastRuledOut))
}

// IsRuledOut reports whether RuledOut made a score.
func IsRuledOut(s simd.Score) bool { return s.Cost == ruledOutCost }

// A Relaxation lets a search meet equalities, which random points never do. It forgives a violation
// that shrinks to nothing over the run: the epsilon-constraint method of Takahama and Sakai.
type Relaxation struct{ Initial float64 }

// NewRelaxation starts by forgiving the best fifth of a first population.
func (r *Run) NewRelaxation(population []Span) Relaxation {
	if !slices.Contains(r.Constraints.Equality, true) {
		return Relaxation{}
	}
	var violations []float64
	for _, s := range population {
		for i := range s.N {
			if score := r.Kernels.ScoreOf(s.Blocks, i); IsRuledOut(score) {
				violations = append(violations, score.Violation/ruledOutMagnifier)
			} else if score.Violation < maxBound {
				violations = append(violations, score.Violation)
			}
		}
	}
	if len(violations) == 0 {
		return Relaxation{}
	}
	slices.Sort(violations)
	return Relaxation{violations[len(violations)/5]}
}

// Slack returns the violation that is forgiven when a share of the search is done.
func (r Relaxation) Slack(done float64) float64 {
	const strictFrom = 0.8
	rest := max(1-done/strictFrom, 0)
	square := rest * rest
	return r.Initial * square * square * square
}

// Finite reports whether v is neither NaN nor infinite.
func Finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
