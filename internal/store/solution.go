package store

import (
	"math"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// SolutionOf returns what a call found.
func SolutionOf(d *results.Description, call *evaluate.Call) results.Solution {
	values := call.Outputs[1:]
	s := results.Solution{Cost: results.Float(call.Outputs[0]), X: convert[results.Float](call.X),
		Constraints: convert[results.Float](values[:len(d.Constraints)]),
		Outputs:     results.Outputs{Values: convert[results.Float](values[len(d.Constraints):])}}
	for k, c := range d.Constraints {
		s.Violation += results.Float(search.Violation(values[k], c.Equality, d.EqualityTolerance))
	}
	s.Feasible = s.Violation == 0 && !math.IsNaN(call.Outputs[0])
	return s
}

// RowOf returns the point of a solution, and its outputs as a call has them.
func RowOf(s *results.Solution) (x, outputs []float64) {
	return convert[float64](s.X), convert[float64](slices.Concat([]results.Float{s.Cost}, s.Constraints, s.Outputs.Values))
}

// Label gives a solution the names of its choices and outputs, and the sides of its constraints if there are any.
func Label(d *results.Description, s *results.Solution, sides []float64) {
	if len(s.X) == 0 {
		return
	}
	s.Outputs.Names, s.Choices, s.Sides = d.Outputs, nil, nil
	for j := 0; j < len(s.X) && d.Choices != nil; j++ {
		if name, known := results.Choice(d.Choices[d.Variables[j]], float64(s.X[j])); known {
			if s.Choices == nil {
				s.Choices = map[string]string{}
			}
			s.Choices[d.Variables[j]] = name
		}
	}
	for pair := range slices.Chunk(convert[results.Float](sides), 2) {
		s.Sides = append(s.Sides, [2]results.Float(pair))
	}
}

// Advance takes a call into the account of an unfinished run, ahead of the run's own next word.
func Advance(r *results.Run, d *results.Description, call *evaluate.Call) {
	if r.Ended = max(r.Ended, call.Ended); call.Status != evaluate.OK || call.Evaluation == 0 {
		return
	}
	r.Evaluations = max(r.Evaluations, call.Evaluation)
	s := SolutionOf(d, call)
	if HasValue(&s) && (len(r.X) == 0 || s.Compare(r.Solution, d.Maximize) < 0) {
		Label(d, &s, call.Sides)
		r.Solution = s
	}
}

// HasValue reports whether a solution has a cost and a violation.
func HasValue(s *results.Solution) bool {
	return !math.IsNaN(float64(s.Cost)) && !math.IsNaN(float64(s.Violation))
}
