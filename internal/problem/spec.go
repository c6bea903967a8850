// Package problem turns a user's flags or problem file into specs, which can be stored and sent to
// workers, and specs into problems.
package problem

import (
	"errors"
	"fmt"
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/objective"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/benchmark"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// A Spec is all that it takes to build a problem on any rank. Its JSON is stored with jobs, so the
// tags never change.
type Spec struct {
	Name string `json:"name"`

	// The objective is one of these three, or a formula over the named outputs of a program.
	Function string          `json:"function,omitempty"` // a built-in function's id
	Formula  string          `json:"formula,omitempty"`
	Program  *objective.Spec `json:"external,omitempty"`

	// ShiftSeed, if set, picks the place that a built-in function's optimum is moved to.
	ShiftSeed *uint64 `json:"shift_seed,omitempty"`
	Maximize  bool    `json:"maximize,omitempty"`

	Dim int `json:"dim"`
	// Variables is empty for a built-in function over its own domain. An array w has the names w[1],
	// w[2] and so on.
	Variables []tlbo.Variable `json:"variables,omitempty"`
	// Start is empty or has Dim values, with nil for those drawn at random.
	Start      []*float64  `json:"start,omitempty"`
	MoreStarts [][]float64 `json:"more_starts,omitempty"`

	// Properties has those of the choices of each variable, or array of them, that has any.
	Properties map[string]map[string]Property `json:"properties,omitempty"`

	Definitions       map[string]string `json:"define,omitempty"`
	Constraints       []string          `json:"constraints,omitempty"`
	EqualityTolerance float64           `json:"equality_tolerance,omitempty"`
}

// A Property has a value for each choice: numbers for formulas and templates, or texts for templates.
type Property struct {
	Numbers []float64 `json:"numbers,omitempty"`
	Texts   []string  `json:"texts,omitempty"`
}

// hasNamedOutputs reports whether the objective is a library or a program whose outputs formulas may use.
func (s Spec) hasNamedOutputs() bool { return s.External() && len(s.Program.Named) > 0 }

// Builtin reports whether the objective is one of the 30 functions.
func (s Spec) Builtin() bool { return s.Function != "" }

// External reports whether the objective is a library or a program.
func (s Spec) External() bool { return s.Program != nil }

// Describe returns the objective's formula, command or library, or a built-in function's id.
func (s Spec) Describe() string {
	switch {
	case s.External():
		return s.Program.String()
	case s.ShiftSeed != nil:
		return fmt.Sprintf("%s shifted with seed %d", s.Function, *s.ShiftSeed)
	case s.Builtin():
		return s.Function
	}
	return s.Formula
}

// Build returns the problem, and a function that ends the programs which evaluating it starts. It
// validates everything, but starts none. Advice for the user goes to hint, which may be nil.
func (s Spec) Build(hint func(string)) (p *tlbo.Problem, close func() error, err error) {
	if s.Builtin() && s.Formula != "" || s.External() && (s.Builtin() || s.Formula != "" && !s.hasNamedOutputs()) {
		return nil, nil, errors.New("the problem has more than one objective")
	}
	if p, err = s.space(); err != nil {
		return nil, nil, err
	}
	close = func() error { return nil }
	switch {
	case s.Builtin():
		err = s.attachBuiltin(p)
	case s.External():
		close, err = s.attachExternal(p, hint)
	default:
		err = s.attachFormula(p)
	}
	if err != nil {
		return nil, nil, err
	}
	return p, close, nil
}

// space returns the problem with valid variables, and an objective that only holds its place.
func (s Spec) space() (*tlbo.Problem, error) {
	p := &tlbo.Problem{
		Name: s.Name, Variables: s.Variables, Objective: tlbo.Func(nil),
		Maximize: s.Maximize, EqualityTolerance: s.EqualityTolerance, MoreStarts: s.MoreStarts,
	}
	if s.Builtin() && len(s.Variables) == 0 {
		f, err := benchmark.Lookup(s.Function)
		if err != nil {
			return nil, err
		}
		p.Variables = f.Domain(s.Dim)
	}
	if len(p.Variables) != s.Dim {
		return nil, fmt.Errorf("%s has %d variables, but its dimension is %d", s.Name, len(p.Variables), s.Dim)
	}
	for _, value := range s.Start {
		if value == nil {
			p.Start = append(p.Start, math.NaN())
		} else {
			p.Start = append(p.Start, *value)
		}
	}
	return p, p.Validate()
}
