package tlbo_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

var algorithms = []tlbo.Algorithm{tlbo.Sequential, tlbo.SPG, tlbo.SPP, tlbo.Adaptive}

func eachAlgorithm(t *testing.T, test func(t *testing.T, o tlbo.Options)) {
	for _, algorithm := range algorithms {
		t.Run(string(algorithm), func(t *testing.T) {
			test(t, tlbo.Options{Settings: tlbo.Settings{Algorithm: algorithm, Population: 40, MaxEvaluations: 6000}})
		})
	}
}

func TestEachStopRuleNamesItself(t *testing.T) {
	eachAlgorithm(t, func(t *testing.T, base tlbo.Options) {
		p := builtin(t, "booth", 0)
		for want, c := range map[tlbo.StopReason]struct {
			set   func(*tlbo.Settings)
			holds func(tlbo.Result) bool
		}{
			tlbo.StopIterations: {func(s *tlbo.Settings) { s.Iterations = 7 },
				func(r tlbo.Result) bool { return r.Iterations == 7 }},
			tlbo.StopTarget: {func(s *tlbo.Settings) { s.Target = new(0.01) },
				func(r tlbo.Result) bool { return r.Cost <= 0.01 && r.History[len(r.History)-2].Cost > 0.01 }},
			tlbo.StopTolerance: {func(s *tlbo.Settings) { s.Tolerance = new(1e-3) },
				func(r tlbo.Result) bool { return r.Cost <= 1e-3 && r.Evaluations < 6000 }},
			tlbo.StopStall: {func(s *tlbo.Settings) { s.Stall, s.MaxEvaluations = 30, 1e7 },
				func(r tlbo.Result) bool { return r.Iterations >= 30 && r.Evaluations < 1e7 }},
			tlbo.StopTimeLimit: {func(s *tlbo.Settings) { s.TimeLimit, s.MaxEvaluations = time.Millisecond, 1e15 },
				func(r tlbo.Result) bool { return r.Elapsed >= time.Millisecond }},
		} {
			o := base
			c.set(&o.Settings)
			if r := solve(t, p, o); r.Stop != want || !c.holds(r) {
				t.Errorf("want %s, got %+v", want, r)
			}
		}
	})
}

func TestMaxEvaluationsIsExact(t *testing.T) {
	eachAlgorithm(t, func(t *testing.T, o tlbo.Options) {
		for _, o.MaxEvaluations = range []int64{1, 7, 40, 41, 79, 120, 121, 1003, 2999} {
			var calls int64
			least := math.Inf(1)
			// The optimum is in a corner, so duplicates use up evaluations too.
			r, err := tlbo.Minimize(t.Context(), func(x []float64) float64 {
				calls++
				least = min(least, sphere(x))
				return sphere(x)
			}, tlbo.Box(2, 1, 2), o)
			if err != nil || calls != o.MaxEvaluations || r.Evaluations != calls || r.Stop != tlbo.StopMaxEvaluations ||
				r.Cost != least {
				t.Errorf("limit %d: %d calls, least cost %v, got %+v, %v", o.MaxEvaluations, calls, least, r, err)
			}
		}
	})
}

func TestTheObjectiveSeesOnlyLegalValues(t *testing.T) {
	eachAlgorithm(t, func(t *testing.T, o tlbo.Options) {
		p := &tlbo.Problem{Start: []float64{3, 0.7, 1000, 5, math.NaN()}, Variables: []tlbo.Variable{
			{Min: -2.5, Max: 3.5, Integer: true}, {Min: 0.1, Max: 0.75, Step: 0.1}, {Values: []float64{1000, 1, 10}},
			{Min: 5, Max: 5}, {Min: -1, Max: 1},
		}}
		legal := [][]float64{{-2, -1, 0, 1, 2, 3}, {0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7}, {1, 10, 1000}, {5}}
		var first []float64
		p.Objective = tlbo.Func(func(x []float64) float64 {
			for j, values := range legal {
				if !slices.Contains(values, x[j]) || math.Abs(x[4]) > 1 {
					t.Fatalf("saw %v", x)
				}
			}
			if first == nil {
				first = slices.Clone(x)
			}
			cost := sphere([]float64{3*x[0] - 2, x[1] - 0.32, x[2] - 9, x[4] - 2})
			clear(x) // must do no harm
			return cost
		})
		r := solve(t, p, o)
		if !slices.Equal(r.X[:4], []float64{1, 0.3, 10, 5}) || r.X[4] < 0.999 || !slices.Equal(first[:4], p.Start[:4]) {
			t.Errorf("began at %v, and ended at %v", first, r.X)
		}
	})
}

func TestConstraints(t *testing.T) {
	eachAlgorithm(t, func(t *testing.T, o tlbo.Options) {
		o.MaxEvaluations = 40_000
		onCircle := &tlbo.Problem{Variables: tlbo.Box(2, -3, 3), Maximize: true,
			Constraints: []tlbo.Constraint{{Equality: true}, {}},
			Objective: tlbo.ConstrainedFunc(func(x, g []float64) float64 {
				g[0], g[1] = sphere(x)-25.0/4, x[0]-1.5
				return x[0] + x[1]
			})}
		if r := solve(t, onCircle, o); !r.Feasible || math.Abs(r.Cost-3.5) > 1e-3 || math.Abs(r.Constraints[0]) > 1e-4 {
			t.Errorf("want 3.5 at (1.5, 2), got %+v", r.Solution)
		}
		impossible := &tlbo.Problem{Variables: tlbo.Box(1, 0, 1), Constraints: make([]tlbo.Constraint, 1),
			Objective: tlbo.ConstrainedFunc(func(x, g []float64) float64 { g[0] = 2 - x[0]; return x[0] })}
		if r := solve(t, impossible, o); r.Feasible || r.X[0] != 1 || r.Violation != 1 {
			t.Errorf("want x = 1, infeasible by 1, got %+v", r.Solution)
		}
	})
}

func TestNaNRanksLastAndIsCounted(t *testing.T) {
	eachAlgorithm(t, func(t *testing.T, o tlbo.Options) {
		var failures int64
		r, err := tlbo.Minimize(t.Context(), func(x []float64) float64 {
			if x[0] < 0 {
				failures++
			}
			return math.Sqrt(x[0]) + x[1]*x[1]
		}, tlbo.Box(2, -1, 1), o)
		if err != nil || !(r.Cost < 0.01) || r.Failures != failures || failures == 0 {
			t.Errorf("%d failures; got %+v, %v", failures, r, err)
		}
		_, err = tlbo.Minimize(t.Context(), func([]float64) float64 { return math.NaN() }, tlbo.Box(2, -1, 1), o)
		if !errors.Is(err, tlbo.ErrAllFailed) {
			t.Errorf("got %v", err)
		}
	})
}

func TestAPanicOnAnyThreadIsAnError(t *testing.T) {
	eachAlgorithm(t, func(t *testing.T, o tlbo.Options) {
		var calls atomic.Int64
		o.Threads = 3
		r, err := tlbo.Minimize(t.Context(), func(x []float64) float64 {
			if calls.Add(1) == 500 {
				panic("out of chalk")
			}
			return sphere(x)
		}, tlbo.Box(2, -1, 1), o)
		if err == nil || !strings.Contains(err.Error(), "out of chalk") || r.Stop != tlbo.StopInterrupted || r.X == nil {
			t.Errorf("got %+v, %v", r, err)
		}
	})
}

func TestEveryThreadHasAnEvaluationInFlightFromTheFirst(t *testing.T) {
	const threads = 8
	var arrived sync.WaitGroup
	var calls atomic.Int64
	arrived.Add(threads)
	_, err := tlbo.Minimize(t.Context(), func(x []float64) float64 {
		if calls.Add(1) <= threads {
			arrived.Done()
			arrived.Wait() // for ever, with fewer in flight
		}
		return sphere(x)
	}, tlbo.Box(2, -1, 1), tlbo.Options{Threads: threads, Settings: tlbo.Settings{Algorithm: tlbo.SPP, Iterations: 1}})
	if err != nil {
		t.Error(err)
	}
}

func TestARunCancelledAfterAnyIterationResumesWithTheSameBits(t *testing.T) {
	eachAlgorithm(t, func(t *testing.T, o tlbo.Options) {
		constrained := &tlbo.Problem{Variables: tlbo.Box(3, -3, 3), Constraints: []tlbo.Constraint{{Equality: true}},
			Objective: tlbo.ConstrainedFunc(func(x, g []float64) float64 { g[0] = x[0] + x[1] - 1; return sphere(x) })}
		constrained.Variables[2].Integer = true
		for _, p := range []*tlbo.Problem{builtin(t, "colville", 0), constrained} {
			o, whole := o, solve(t, p, o)
			o.Checkpoint, o.CheckpointEvery = func(state []byte) { o.Resume = state }, time.Hour
			for launches := int64(1); ; launches++ {
				ctx, cancel := context.WithCancel(t.Context())
				o.Threads, o.Observe = 1+int(launches%3), func(progress tlbo.Progress) {
					if progress.Iterations != launches {
						t.Fatalf("launch %d observed iteration %d", launches, progress.Iterations)
					}
					cancel()
				}
				r, err := tlbo.Solve(ctx, p, o)
				if cancel(); errors.Is(err, context.Canceled) {
					continue
				}
				if err != nil || bits(r) != bits(whole) {
					t.Fatalf("%v\n got %s\nwant %s", err, bits(r), bits(whole))
				}
				break
			}
			for name, spoil := range map[string]func(*tlbo.Options){
				"another seed": func(o *tlbo.Options) { o.Seed++ },
				"a flipped bit": func(o *tlbo.Options) {
					o.Resume = slices.Clone(o.Resume)
					o.Resume[len(o.Resume)/2] ^= 1
				},
			} {
				spoilt := o
				spoil(&spoilt)
				if _, err := tlbo.Solve(t.Context(), p, spoilt); !errors.Is(err, tlbo.ErrCheckpoint) {
					t.Errorf("%s: got %v", name, err)
				}
			}
		}
	})
}

func TestIterationsAllocateNothing(t *testing.T) {
	eachAlgorithm(t, func(t *testing.T, o tlbo.Options) {
		cornered := builtin(t, "sphere", 2)
		cornered.Variables = tlbo.Box(2, 1, 2)
		o.Population, o.MaxEvaluations, o.Threads = 120, 1e6, 2
		for _, p := range []*tlbo.Problem{builtin(t, "ackley", 0), cornered,
			{Variables: tlbo.Box(3, -1, 1), Objective: tlbo.Func(sphere)}} {
			stepper, err := tlbo.NewStepper(p, o)
			if err != nil {
				t.Fatal(err)
			}
			for threads := 1; threads <= 2; threads++ {
				iterate := func() {
					for range 10 {
						_ = stepper.Iterate(threads)
					}
				}
				if allocations := testing.AllocsPerRun(3, iterate); allocations > 0 {
					t.Errorf("%s on %d threads: %v allocations in 10 iterations", p.Name, threads, allocations)
				}
			}
			stepper.Close()
		}
	})
}

func TestHistoryIsShortAndSpansTheRun(t *testing.T) {
	r := solve(t, builtin(t, "matyas", 0), tlbo.Options{Settings: tlbo.Settings{
		Algorithm: tlbo.SPG, Population: 8, Iterations: 200_000}})
	h := r.History
	if len(h) > 64 || h[0].Evaluations != 8 || h[len(h)-1] != (tlbo.Sample{Evaluations: r.Evaluations, Cost: r.Cost, Feasible: true}) {
		t.Fatalf("got %v", h)
	}
	for i := 1; i < len(h); i++ {
		if gap := h[i].Evaluations - h[i-1].Evaluations; gap <= 0 || gap > r.Evaluations/12 || h[i].Cost > h[i-1].Cost {
			t.Errorf("%v follows %v", h[i], h[i-1])
		}
	}
}

func TestBadInputIsRefusedByName(t *testing.T) {
	for want, spoil := range map[string]func(*tlbo.Problem, *tlbo.Options){
		"x2: its upper bound is +Inf":    func(p *tlbo.Problem, _ *tlbo.Options) { p.Variables[1].Max = math.Inf(1) },
		"x1: its lower bound 2 is above": func(p *tlbo.Problem, _ *tlbo.Options) { p.Variables[0].Min = 2 },
		"no integer lies between": func(p *tlbo.Problem, _ *tlbo.Options) {
			p.Variables[0] = tlbo.Variable{Min: 0.2, Max: 0.8, Integer: true}
		},
		"x2: its start 7 is outside":      func(p *tlbo.Problem, _ *tlbo.Options) { p.Start = []float64{0, 7} },
		"too small for 4 subpopulations":  func(_ *tlbo.Problem, o *tlbo.Options) { o.Population = 7 },
		"iteration limit is -1":           func(_ *tlbo.Problem, o *tlbo.Options) { o.Iterations = -1 },
		"tolerance needs a known optimum": func(_ *tlbo.Problem, o *tlbo.Options) { o.Tolerance = new(0.1) },
		`unknown vector level "sse"`:      func(_ *tlbo.Problem, o *tlbo.Options) { o.SIMD = "sse" },
	} {
		p := &tlbo.Problem{Variables: tlbo.Box(2, 0, 1), Objective: tlbo.Func(sphere)}
		o := tlbo.Options{Settings: tlbo.Settings{Algorithm: tlbo.SPP}}
		spoil(p, &o)
		if _, err := tlbo.Solve(t.Context(), p, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
