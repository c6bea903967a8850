package results

import (
	"cmp"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// defaultEqualityTolerance is what 0 means in a tlbo.Problem. A document spells it out.
const defaultEqualityTolerance = 1e-4

// Describe returns the description of a problem under its resolved settings, with every variable and
// constraint named. The equality tolerance is set only if the problem has an equality. Objective and
// Bounds are left to the caller.
func Describe(p *tlbo.Problem, resolved tlbo.Settings) Description {
	d := Description{
		Name:           p.Name,
		Variables:      make([]string, len(p.Variables)),
		Outputs:        p.Outputs,
		Maximize:       p.Maximize,
		Optimum:        p.Optimum,
		Population:     resolved.Population,
		MaxEvaluations: resolved.MaxEvaluations,
	}
	for j, v := range p.Variables {
		if d.Variables[j] = p.VariableName(j); v.Log {
			d.Log = append(d.Log, d.Variables[j])
		}
		if v.Choices != nil {
			if d.Choices == nil {
				d.Choices = map[string][]string{}
			}
			d.Choices[d.Variables[j]] = v.Choices
		}
	}
	for k, constraint := range p.Constraints {
		constraint.Name = p.ConstraintName(k)
		d.Constraints = append(d.Constraints, constraint)
		if constraint.Equality {
			d.EqualityTolerance = cmp.Or(p.EqualityTolerance, defaultEqualityTolerance)
		}
	}
	return d
}

// NewRun records the result of a run, given its problem's index from 0 and its own number from 1.
// The names of its choices and outputs, Sides, CostError, Rank, Started and Ended are left to whoever handed
// the run out.
func NewRun(problem, run int, r tlbo.Result) Run {
	return Run{
		Problem: problem,
		Run:     run,
		Solution: Solution{
			Cost:        Float(r.Cost),
			X:           floats(r.X),
			Feasible:    r.Feasible,
			Constraints: floats(r.Constraints),
			Violation:   Float(r.Violation),
			Outputs:     Outputs{Values: floats(r.Outputs)},
		},
		Iterations:  r.Iterations,
		Evaluations: r.Evaluations,
		Calls:       r.Calls,
		Failures:    r.Failures,
		Stop:        r.Stop,
		Seconds:     r.Elapsed.Seconds(),
		History:     r.History,
	}
}

func floats(values []float64) []Float {
	if len(values) == 0 {
		return nil
	}
	converted := make([]Float, len(values))
	for i, v := range values {
		converted[i] = Float(v)
	}
	return converted
}
