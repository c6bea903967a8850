package tlbo_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"sync"
	"testing"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// A slowFunction takes long enough for its results to be kept, and counts its calls at each point.
type slowFunction struct {
	mutex  sync.Mutex
	calls  int
	points map[[2]float64]int
	visit  func(call int, repeat bool) (fail bool)
}

func (f *slowFunction) problem(variables []tlbo.Variable) *tlbo.Problem {
	f.points = map[[2]float64]int{}
	return &tlbo.Problem{Variables: variables, Objective: tlbo.Func(func(x []float64) float64 {
		time.Sleep(1100 * time.Microsecond)
		f.mutex.Lock()
		defer f.mutex.Unlock()
		if f.calls++; f.visit != nil && f.visit(f.calls, f.points[[2]float64(x)] > 0) {
			return math.NaN()
		}
		f.points[[2]float64(x)]++
		defer clear(x) // must do no harm
		return distanceTo(1.3)(x)
	})}
}

func quick(variables []tlbo.Variable) *tlbo.Problem {
	return &tlbo.Problem{Variables: variables, Objective: distanceTo(1.3)}
}

func TestASlowFunctionIsCalledOnceAtAPointAndChangesNoBit(t *testing.T) {
	eachAlgorithm(t, func(t *testing.T, o tlbo.Options) {
		grid := []tlbo.Variable{{Max: 3, Integer: true}, {Max: 3, Integer: true}}
		var f slowFunction
		o.Threads = 4
		if r := solve(t, f.problem(grid), o); f.calls != 16 || r.Calls != 16 || bits(r) != bits(solve(t, quick(grid), o)) {
			t.Errorf("%d calls gave %+v", f.calls, r)
		}
	})
}

func TestACancelledRunCountsItsCallsAndRepeatsNone(t *testing.T) {
	eachAlgorithm(t, func(t *testing.T, o tlbo.Options) {
		o.MaxEvaluations, o.Polish = 250, true
		want := solve(t, quick(tlbo.Box(2, 0, 2)), o)
		var f slowFunction
		p := f.problem(tlbo.Box(2, 0, 2))
		o.Checkpoint, o.CheckpointEvery = func(state []byte) { o.Resume = state }, time.Hour
		for _, last := range []int{7, 55, 99, 205} {
			ctx, cancel := context.WithCancel(t.Context())
			f.visit = func(call int, _ bool) bool {
				if call == last {
					cancel()
				}
				return false
			}
			r, err := tlbo.Solve(ctx, p, o)
			if cancel(); !errors.Is(err, context.Canceled) || r.Calls != int64(last) || r.Evaluations < r.Calls || r.X == nil {
				t.Fatalf("cancelled in call %d: %+v, %v", last, r, err)
			}
		}
		if r := solve(t, p, o); bits(r) != bits(want) || len(f.points) != f.calls || int(r.Calls) != f.calls {
			t.Errorf("%d calls at %d points\n got %s\nwant %s", f.calls, len(f.points), bits(r), bits(want))
		}
	})
}

func TestACheckpointOfAnotherRunIsAlwaysRefused(t *testing.T) {
	problem := func() *tlbo.Problem {
		return quick([]tlbo.Variable{{Min: math.Inf(-1), Max: math.NaN(), Values: []float64{1, 2}}, {Max: 1}})
	}
	o := budget(100)
	o.Checkpoint = func(state []byte) { o.Resume = state }
	solve(t, problem(), o)
	o.Checkpoint = nil
	solve(t, problem(), o)
	for name, spoil := range map[string]func(*tlbo.Problem, *tlbo.Options){
		"seed":          func(_ *tlbo.Problem, o *tlbo.Options) { o.Seed++ },
		"run":           func(_ *tlbo.Problem, o *tlbo.Options) { o.Run = 2 },
		"smaller limit": func(_ *tlbo.Problem, o *tlbo.Options) { o.MaxEvaluations-- },
		"noise":         func(_ *tlbo.Problem, o *tlbo.Options) { o.Noisy = true },
		"bound":         func(p *tlbo.Problem, _ *tlbo.Options) { p.Variables[1].Max = 2 },
		"values":        func(p *tlbo.Problem, _ *tlbo.Options) { p.Variables[0].Values[1] = 3 },
		"name":          func(p *tlbo.Problem, _ *tlbo.Options) { p.Name = "other" },
	} {
		p, spoilt := problem(), o
		spoil(p, &spoilt)
		if _, err := tlbo.Solve(t.Context(), p, spoilt); !errors.Is(err, tlbo.ErrCheckpoint) {
			t.Errorf("another %s: got %v", name, err)
		}
	}
}

func shortOutages(t *testing.T) {
	before := evaluate.OutageSeconds
	evaluate.OutageSeconds = 0.2
	t.Cleanup(func() { evaluate.OutageSeconds = before })
}

func TestAnOutageLeavesNoMarkOnARun(t *testing.T) {
	shortOutages(t)
	eachAlgorithm(t, func(t *testing.T, o tlbo.Options) {
		o.MaxEvaluations, o.Threads = 160, 3
		want := bits(solve(t, quick(tlbo.Box(2, 0, 2)), o))
		// They begin within a batch, just before the end of one, and just before the end of the run.
		for _, from := range []int{20, 76, 152} {
			for _, passes := range []bool{true, false} {
				o, f := o, slowFunction{}
				o.Checkpoint = func(state []byte) { o.Resume = state }
				p := f.problem(tlbo.Box(2, 0, 2))
				over := false
				f.visit = func(call int, repeat bool) bool {
					fail := call >= from && !over
					over = over || passes && fail && repeat // once a check has failed
					return fail
				}
				r, err := tlbo.Solve(t.Context(), p, o)
				if !passes {
					if !errors.Is(err, tlbo.ErrOutage) || r.Failures > 0 || r.X == nil {
						t.Fatalf("from call %d: %+v, %v", from, r, err)
					}
					f.visit = nil
					r, err = tlbo.Solve(t.Context(), p, o)
				}
				if err != nil || bits(r) != want {
					t.Errorf("from call %d, passing %v: %v\n got %s\nwant %s", from, passes, err, bits(r), want)
				}
			}
		}
	})
}

func TestAQuickFunctionsOutageIsFoundToo(t *testing.T) {
	shortOutages(t)
	calls := 0
	r, err := tlbo.Minimize(t.Context(), func(x []float64) float64 {
		if calls++; calls > 1000 {
			return math.NaN()
		}
		return sphere(x)
	}, tlbo.Box(2, -1, 1), budget(1_000_000))
	if !errors.Is(err, tlbo.ErrOutage) || calls > 1200 || !(r.Cost < 0.01) || r.Failures > 0 || r.Evaluations < 900 {
		t.Errorf("%d calls gave %+v, %v", calls, r, err)
	}
}

func TestANoisyRunReportsAnUnbiasedMeanWithinItsBudget(t *testing.T) {
	eachAlgorithm(t, func(t *testing.T, o tlbo.Options) {
		const runs = 20
		var bias, errors float64
		o.Noisy, o.MaxEvaluations = true, 2000
		for o.Run = 1; o.Run <= runs; o.Run++ {
			random, calls := rand.New(rand.NewPCG(uint64(o.Run), 0)), int64(0)
			p := &tlbo.Problem{Variables: tlbo.Box(2, -1, 1), Maximize: true, Objective: tlbo.Func(func(x []float64) float64 {
				calls++
				return random.NormFloat64() - sphere(x)
			})}
			r := solve(t, p, o)
			if calls != 2000 || r.Evaluations != calls || r.History[len(r.History)-1].Cost != r.Cost {
				t.Fatalf("%d calls gave %+v", calls, r)
			}
			bias, errors = bias+(r.Cost+sphere(r.X))/runs, errors+r.CostError/runs
		}
		// The mean of 100 calls has an error of 0.1, and the best single call is over 3 too high.
		if math.Abs(bias) > 0.08 || math.Abs(errors-0.1) > 0.01 {
			t.Errorf("the costs are %v too high, with errors of %v", bias, errors)
		}
	})
}

func TestAnObjectiveMayMakeRunsOfItsOwn(t *testing.T) {
	var recorded int
	written := make(chan struct{})
	close(written)
	host := &evaluate.Host{Epoch: time.Now(), RecordAll: true,
		Record: func(calls []evaluate.Call) <-chan struct{} { recorded += len(calls); return written }}
	outer := &tlbo.Problem{Variables: tlbo.Box(1, 0, 1), Objective: nested{}}
	if _, err := tlbo.Solve(evaluate.WithHost(t.Context(), host), outer, budget(10)); err != nil || recorded != 10 {
		t.Errorf("%d calls were recorded; %v", recorded, err)
	}
}

type nested struct{}

func (nested) Evaluate(ctx context.Context, batch *tlbo.Batch) error {
	for _, outputs := range batch.Outputs {
		r, err := tlbo.Minimize(ctx, sphere, tlbo.Box(1, 0, 1), budget(20))
		if outputs[0] = r.Cost; err != nil {
			return err
		}
	}
	return nil
}
