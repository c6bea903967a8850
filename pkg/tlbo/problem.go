package tlbo

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
)

// MaxVariables is the largest number of variables that a problem may have.
const MaxVariables = 100_000

const defaultEqualityTolerance = 1e-4

// A Problem is an objective and the space in which to search it.
type Problem struct {
	Name      string
	Variables []Variable
	Objective Objective
	// Constraints describes the outputs of the objective that follow its cost.
	Constraints []Constraint
	// Outputs names further outputs, which follow those. They are recorded, and shown with the best point.
	Outputs []string
	// EqualityTolerance is how far from 0 an equality may be. Zero means 1e-4.
	EqualityTolerance float64
	// Maximize seeks the highest cost. Costs and targets stay in the objective's own sign.
	Maximize bool
	// Start, if set, is the first learner of every run. A NaN in it is drawn at random.
	Start []float64
	// MoreStarts are the learners after it.
	MoreStarts [][]float64
	// Optimum is the best possible cost, if known. Settings.Tolerance measures against it.
	Optimum *float64
}

// A Variable is real within [Min, Max], unless one of Integer, Step, Values and Choices makes it discrete.
// Equal bounds fix it.
type Variable struct {
	Name    string  `json:"name"` // empty means x1, x2, ...
	Min     float64 `json:"min"`
	Max     float64 `json:"max"`
	Integer bool    `json:"integer,omitempty"`
	// Step allows only Min, Min+Step, ... up to Max.
	Step float64 `json:"step,omitempty"`
	// Values allows only the listed values. Min and Max are then ignored.
	Values []float64 `json:"values,omitempty"`
	// Log searches each decade alike. Min must then be above 0.
	Log bool `json:"log,omitempty"`
	// Choices are alternatives with no order among them. The objective sees the number of one, from 1. Min
	// and Max are ignored.
	Choices []string `json:"choices,omitempty"`
}

// A Constraint is met when its value is at most 0 or, for an equality, within the problem's
// tolerance of 0.
type Constraint struct {
	Name     string `json:"name"` // empty means g1, g2, ...
	Equality bool   `json:"equality,omitempty"`
}

// Box returns n real variables that share the bounds [lower, upper].
func Box(n int, lower, upper float64) []Variable {
	variables := make([]Variable, max(n, 0))
	for j := range variables {
		variables[j] = Variable{Min: lower, Max: upper}
	}
	return variables
}

// VariableName returns the name of variable j, counted from 0.
func (p *Problem) VariableName(j int) string {
	if name := p.Variables[j].Name; name != "" {
		return name
	}
	return "x" + strconv.Itoa(j+1)
}

// ConstraintName returns the name of constraint k, counted from 0.
func (p *Problem) ConstraintName(k int) string {
	if name := p.Constraints[k].Name; name != "" {
		return name
	}
	return "g" + strconv.Itoa(k+1)
}

// Violation returns by how much a value breaks constraint k: 0 if it is met, NaN for NaN.
func (p *Problem) Violation(k int, value float64) float64 {
	return search.Violation(value, p.Constraints[k].Equality, p.equalityTolerance())
}

func (p *Problem) constraints() search.Constraints {
	c := search.Constraints{Equality: make([]bool, len(p.Constraints)), Tolerance: p.equalityTolerance()}
	for k, constraint := range p.Constraints {
		c.Equality[k] = constraint.Equality
	}
	return c
}

func (p *Problem) starts() [][]float64 {
	if p.Start == nil {
		return p.MoreStarts
	}
	return append([][]float64{p.Start}, p.MoreStarts...)
}

// axes returns those of a valid problem.
func (p *Problem) axes() []search.Axis {
	axes := make([]search.Axis, len(p.Variables))
	for j, v := range p.Variables {
		axes[j], _ = search.NewAxis(search.Variable(v))
	}
	return axes
}

func (p *Problem) equalityTolerance() float64 {
	if p.EqualityTolerance == 0 {
		return defaultEqualityTolerance
	}
	return p.EqualityTolerance
}

// Validate reports the first thing that keeps the problem from being solved.
func (p *Problem) Validate() error {
	switch n := len(p.Variables); {
	case p.Objective == nil:
		return errors.New("the problem has no objective")
	case n == 0:
		return errors.New("the problem has no variables")
	case n > MaxVariables:
		return fmt.Errorf("the problem has %d variables; the limit is %d", n, MaxVariables)
	case !search.Finite(p.EqualityTolerance) || p.EqualityTolerance < 0:
		return fmt.Errorf("the equality tolerance is %v; it must be a positive number", p.EqualityTolerance)
	}
	if m, isModel := p.Objective.(model); isModel && (m.Named != len(p.Outputs) || m.Named < 1) {
		return fmt.Errorf("the model has %d outputs, and the problem names %d; both need at least one", m.Named, len(p.Outputs))
	}
	starts := p.starts()
	for _, start := range starts {
		if len(start) != len(p.Variables) {
			return fmt.Errorf("the start has %d values for %d variables", len(start), len(p.Variables))
		}
	}
	for j, variable := range p.Variables {
		axis, err := search.NewAxis(search.Variable(variable))
		for _, start := range starts {
			if err == nil && !math.IsNaN(start[j]) {
				_, err = axis.Locate(start[j])
			}
		}
		if err != nil {
			return fmt.Errorf("variable %s: %w", p.VariableName(j), err)
		}
	}
	return nil
}
