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
	// Outputs has a row for each point: the cost, then a value for each constraint, and then one
	// for each of Problem.Outputs.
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

// NewModel returns the objective of a costly simulation with so many outputs, which Problem.Outputs names.
// An error from simulate ends the run, and a NaN fails the point if it reaches the cost or a constraint.
// The cheap judge returns the cost, and puts the constraint values in g; if it is nil, the first output is the
// cost. A job that reuses another's points judges their outputs anew, so a changed cost needs no call.
func NewModel(outputs int, simulate func(ctx context.Context, x, outputs []float64) error,
	judge func(x, outputs, g []float64) float64) Objective {
	return model{Named: outputs,
		Point: func(ctx context.Context, a *evaluate.Attempt) (*evaluate.Failure, error) {
			return nil, simulate(ctx, a.X, a.Outputs)
		},
		Judge: func(x, row []float64) {
			first := len(row) - outputs
			if row[0] = row[first]; judge != nil {
				row[0] = judge(x, row[first:], row[1:first:first])
			}
		}}
}

type model evaluate.Objective

func (m model) Declare() evaluate.Objective { return evaluate.Objective(m) }

func (m model) Evaluate(ctx context.Context, batch *Batch) error {
	return evaluate.Each(ctx, m.Declare(), (*evaluate.Batch)(batch))
}

// describe returns how a run is to evaluate a problem's objective.
func describe(p *Problem) evaluate.Objective {
	o := evaluate.Declared(p.Objective)
	o.Named = len(p.Outputs)
	o.Batch = func(ctx context.Context, b *evaluate.Batch) error { return p.Objective.Evaluate(ctx, (*Batch)(b)) }
	switch f := p.Objective.(type) {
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
