package tlbo

import (
	"context"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
)

// An Objective gives the cost and the constraint values of points.
type Objective interface {
	// Evaluate fills in batch.Outputs. A run calls it from all of its threads at once, each with a
	// batch of its own. A NaN output marks a failed evaluation, which ranks last; an error or a
	// panic ends the run. Once calls take about a millisecond, a run makes none twice at one point.
	Evaluate(ctx context.Context, batch *Batch) error
}

// A Batch is a set of points to evaluate. Its slices are reused after the call.
type Batch struct {
	Points [][]float64
	// Outputs has a row for each point: the cost, then a value for each constraint.
	Outputs [][]float64
	// Retries is raised by an objective for each failed attempt that it repeated. They count as
	// failures, but not as evaluations.
	Retries int
}

// Func is the objective of a problem without constraints.
type Func func(x []float64) float64

// Evaluate calls f on each point.
func (f Func) Evaluate(_ context.Context, batch *Batch) error {
	for i, x := range batch.Points {
		batch.Outputs[i][0] = f(x)
	}
	return nil
}

// ConstrainedFunc is an objective that returns the cost and puts the constraint values in g.
type ConstrainedFunc func(x, g []float64) float64

// Evaluate calls f on each point.
func (f ConstrainedFunc) Evaluate(_ context.Context, batch *Batch) error {
	for i, x := range batch.Points {
		batch.Outputs[i][0] = f(x, batch.Outputs[i][1:])
	}
	return nil
}

// describe returns how a run is to evaluate an objective.
func describe(objective Objective) evaluate.Objective {
	o := evaluate.Declared(objective)
	o.Batch = func(ctx context.Context, b *evaluate.Batch) error { return objective.Evaluate(ctx, (*Batch)(b)) }
	switch f := objective.(type) {
	case Func:
		o.Point = func(_ context.Context, a *evaluate.Attempt) (*evaluate.Failure, error) {
			a.Outputs[0] = f(a.X)
			return nil, nil
		}
	case ConstrainedFunc:
		o.Point = func(_ context.Context, a *evaluate.Attempt) (*evaluate.Failure, error) {
			a.Outputs[0] = f(a.X, a.Outputs[1:])
			return nil, nil
		}
	}
	return o
}
