package evaluate

import (
	"context"
	"math"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/program"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/team"
)

// Once fills in the row of one point as a run would, but calls the objective even if a formula rules the
// point out. If a library or a program gives no value, its account of that is the error.
func Once(ctx context.Context, o Objective, host Host, x, outputs []float64, level simd.Level) error {
	if o.Formula != nil {
		program.NewRunner(o.Formula, level).RunPoint(outputs, x)
		return nil
	}
	host.Epoch = time.Now()
	q := NewQueue(ctx, Config{Objective: o, Host: host, Dim: len(x), Threads: 1, Team: team.New(),
		Constraints: search.Constraints{Equality: make([]bool, len(outputs)-1-o.Named)}, Plain: true})
	defer q.Close()
	q.Begin(1, 1, func(_ int, point []float64) { copy(point, x) })
	err := q.Evaluate(1)
	if copy(outputs, q.Outputs[0]); err == nil && math.IsNaN(outputs[0]) {
		return q.Host.Evidence.FirstFailure()
	}
	return err
}

// Each is Once for the points of a batch, which lets a declared objective be used outside a run.
func Each(ctx context.Context, o Objective, b *Batch) error {
	for i, x := range b.Points {
		if err := Once(ctx, o, Host{}, x, b.Outputs[i], simd.Off); err != nil {
			return err
		}
	}
	return nil
}
