package tlbo

import (
	"context"
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
)

// throughSpread returns an objective that hands whole batches to Options.Spread. What that passes back for
// the run's own threads goes through a second queue, which only calls.
func (r *run) throughSpread(c evaluate.Config) evaluate.Objective {
	outer := c.Objective
	c.Plain, c.Host = true, evaluate.Host{Epoch: c.Host.Epoch}
	r.spread = evaluate.NewQueue(r.ctx, c)
	local := func(part *Batch) error {
		q := r.spread
		q.Begin(len(part.Points), 1, func(i int, x []float64) { copy(x, part.Points[i]) })
		err := q.Evaluate(r.spreadThreads)
		for i, row := range part.Outputs {
			if copy(row, q.Outputs[i]); q.States[i] != evaluate.Answered {
				row[0] = math.NaN()
			}
			part.Retries += q.Retries[i]
		}
		return err
	}
	outer.Point, outer.WholeBatches, outer.Retries = nil, true, 0
	outer.Batch = func(ctx context.Context, b *evaluate.Batch) error { return r.Spread(ctx, (*Batch)(b), local) }
	return outer
}
