package evaluate

import (
	"context"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/program"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/team"
)

// Once fills in the outputs at one point as a run would, but calls the objective even if a formula rules
// the point out. If a library or a program gives no value, its account of that is the error.
func Once(ctx context.Context, o Objective, x, outputs []float64, level simd.Level) error {
	if o.Formula != nil {
		program.NewRunner(o.Formula, level).RunPoint(outputs, x)
		return nil
	}
	q := NewQueue(ctx, Config{Objective: o, Host: Host{Epoch: time.Now()}, Dim: len(x), Threads: 1, Team: team.New(),
		Constraints: search.Constraints{Equality: make([]bool, len(outputs)-1)}, Plain: true})
	defer q.Close()
	q.Begin(1, 1, func(_ int, point []float64) { copy(point, x) })
	err := q.Evaluate(1)
	if copy(outputs, q.Outputs[0]); err == nil && hasNaN(q.ownOutputs(0)) {
		return q.Host.Evidence.FirstFailure()
	}
	return err
}
