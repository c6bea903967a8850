package simd

import "math"

// A Score is what learners are ranked by. It is never NaN, so plain comparisons order it.
type Score struct{ Cost, Violation float64 }

// Failed is the score of an evaluation that gave NaN. Every other score is better.
func Failed() Score { return Score{math.Inf(1), math.Inf(1)} }

// NewScore scores a cost to minimise and a total violation.
func NewScore(cost, violation float64) Score {
	if math.IsNaN(cost) || math.IsNaN(violation) {
		return Failed()
	}
	return Score{cost, min(violation, math.MaxFloat64)}
}

// Better is the one ordering of results: by violation, then by cost. Violations up to slack are
// forgiven, which lets a search close in on an equality.
func (s Score) Better(other Score, slack float64) bool {
	if s.Violation != other.Violation && (s.Violation > slack || other.Violation > slack) {
		return s.Violation < other.Violation
	}
	return s.Cost < other.Cost
}
