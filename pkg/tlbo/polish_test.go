package tlbo_test

import (
	"context"
	"errors"
	"math"
	"testing"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

func polishing(evaluations int64) tlbo.Options {
	return tlbo.Options{Settings: tlbo.Settings{Algorithm: tlbo.SPG, Population: 20, MaxEvaluations: evaluations, Polish: true}}
}

func TestPolishFinishesWhatTheSearchLeaves(t *testing.T) {
	p, o := builtin(t, "rosenbrock", 30), polishing(150_000)
	polished := solve(t, p, o)
	if polished.Cost > 1e-6 || polished.Evaluations > o.MaxEvaluations || polished.Stop != tlbo.StopMaxEvaluations {
		t.Errorf("got %v after %d evaluations, by %s", polished.Cost, polished.Evaluations, polished.Stop)
	}
	if again := solve(t, pointwise(p), o); bits(again) != bits(polished) {
		t.Errorf("point by point it gives\n%s, not\n%s", bits(again), bits(polished))
	}
	if o.Polish = false; solve(t, p, o).Cost < 1e-3 {
		t.Error("the search alone solves this, so it tests nothing")
	}
	o.Polish, o.Target = true, new(1e-2)
	if r := solve(t, p, o); r.Stop != tlbo.StopTarget || r.Evaluations >= polished.Evaluations {
		t.Errorf("with a target it stops by %s after %d evaluations", r.Stop, r.Evaluations)
	}
}

func TestPolishKeepsToBoundsKindsConstraintsAndBudget(t *testing.T) {
	var calls int64
	p := &tlbo.Problem{Constraints: make([]tlbo.Constraint, 1),
		Variables: append(tlbo.Box(3, -2, 2), tlbo.Variable{Min: -50, Max: 50, Integer: true}, tlbo.Variable{Min: 4, Max: 4}),
		Objective: tlbo.ConstrainedFunc(func(x, g []float64) float64 {
			if calls++; max(math.Abs(x[0]), math.Abs(x[1]), math.Abs(x[2])) > 2 || x[3] != math.Floor(x[3]) || x[4] != 4 {
				t.Errorf("saw %v", x)
			}
			g[0] = sphere(x[:2]) - 2
			return math.Abs(x[3]-7.2) - x[0] - x[1] - x[2]
		})}
	o := polishing(0)
	o.Iterations = 150
	if r := solve(t, p, o); !r.Feasible || math.Abs(r.Cost+3.8) > 1e-6 || r.Evaluations != calls || r.Iterations != 150 {
		t.Errorf("want -3.8 at (1, 1, 2, 7, 4), got %+v after %d calls", r, calls)
	}
	for _, limit := range []int64{1, 4, 5, 26, 99, 503} {
		calls = 0
		if r := solve(t, p, polishing(limit)); calls > limit || r.Evaluations != calls {
			t.Errorf("limit %d: %d calls, %d counted", limit, calls, r.Evaluations)
		}
	}
}

func TestARunCancelledInItsPolishResumesWithTheSameBits(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	calls, o := 0, polishing(1000)
	o.Checkpoint, o.CheckpointEvery = func(state []byte) { o.Resume = state }, time.Hour
	p := &tlbo.Problem{Variables: tlbo.Box(5, -1, 2), Objective: tlbo.Func(func(x []float64) float64 {
		if calls++; calls == 850 {
			cancel()
		}
		return sphere(x) + math.Abs(x[0]-1)
	})}
	if _, err := tlbo.Solve(ctx, p, o); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	resumed := solve(t, p, o)
	if calls > 850+64+200 { // the batch in flight, and the polish
		t.Errorf("%d calls in all: the search was repeated", calls)
	}
	if whole := solve(t, p, polishing(1000)); bits(resumed) != bits(whole) {
		t.Errorf("got %s\nwant %s", bits(resumed), bits(whole))
	}
}
