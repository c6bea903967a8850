package tlbo_test

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/benchmark"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

func budget(evaluations int64) tlbo.Options {
	return tlbo.Options{Settings: tlbo.Settings{Algorithm: tlbo.Adaptive, MaxEvaluations: evaluations}}
}

func shifted(t testing.TB, name string, dim int) *tlbo.Problem {
	t.Helper()
	f, err := benchmark.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	p, err := f.Shifted(1).Problem(dim)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// distanceTo returns the squared distance to a point that has the same value in every variable.
func distanceTo(value float64) tlbo.Func {
	return func(x []float64) (sum float64) {
		for _, v := range x {
			sum += float64((v - value) * (v - value))
		}
		return sum
	}
}

// valley is a quadratic whose axes are not the variables', and differ a thousandfold in length.
func valley(x []float64) (cost float64) {
	var sum float64
	for j, v := range x {
		sum += v - 0.3
		scaled := sum * (1 + 1000*float64(j*j)/float64(len(x)*len(x)))
		cost += float64(scaled * scaled)
	}
	return cost
}

// mixed has a variable of each kind, an equality and many basins, so that it uses all of a run's state.
func mixed() *tlbo.Problem {
	return &tlbo.Problem{Constraints: []tlbo.Constraint{{Equality: true}, {}},
		Variables: []tlbo.Variable{{Min: -3, Max: 3}, {Min: 2, Max: 2}, {Min: -9, Max: 9, Integer: true}, {Min: 0, Max: 9}},
		Objective: tlbo.ConstrainedFunc(func(x, g []float64) float64 {
			g[0], g[1] = x[0]+x[3]-x[1], x[2]-x[3]
			return math.Abs(x[0]-math.Round(x[0])) + math.Abs(x[2]-4) + math.Abs(x[3]-3.3)
		})}
}

func TestAdaptiveSolves(t *testing.T) {
	type hardCase struct {
		problem     *tlbo.Problem
		evaluations int64
		within      float64 // of 0
	}
	box := func(dim int, lower, upper float64, f tlbo.Func) *tlbo.Problem {
		return &tlbo.Problem{Variables: tlbo.Box(dim, lower, upper), Objective: f}
	}
	spoilt := func(by float64) tlbo.Func {
		return func(x []float64) float64 {
			if x[0] < 0.8 || x[1] < 0.8 {
				return by
			}
			return distanceTo(0.81)(x)
		}
	}
	whole := box(20, -50, 50, distanceTo(17))
	for j := range whole.Variables {
		whole.Variables[j].Integer = true
	}
	for name, c := range map[string]hardCase{
		"shifted Rosenbrock":       {shifted(t, "rosenbrock", 10), 30_000, 1e-8},
		"shifted Ackley":           {shifted(t, "ackley", 30), 30_000, 1e-8},
		"a slanting valley":        {box(10, -5, 5, valley), 10_000, 1e-8},
		"one variable":             {box(1, -5, 5, distanceTo(1)), 1000, 1e-12},
		"an optimum in a corner":   {box(20, 1, 2, distanceTo(2)), 5000, 1e-12},
		"an optimum near a corner": {box(20, 1, 2, distanceTo(1.999)), 10_000, 1e-12},
		"a box far too wide":       {box(3, -1e12, 1e12, distanceTo(1)), 10_000, 1e-10},
		"the widest box":           {box(2, -1e300, 1e300, func(x []float64) float64 { return x[0]/1e300 + 1 }), 9000, 0},
		"uncorrelated variables":   {box(300, -5, 5, distanceTo(1)), 40_000, 1e-3},
		"integers":                 {whole, 10_000, 0},
		"NaN nearly everywhere":    {box(3, -1, 1, spoilt(math.NaN())), 10_000, 1e-10},
		"+Inf nearly everywhere":   {box(3, -1, 1, spoilt(math.Inf(1))), 10_000, 1e-10},
		"a plateau":                {box(3, -1, 1, spoilt(7)), 10_000, 1e-10},
		"only fixed variables":     {box(3, 4, 4, distanceTo(4)), 3000, 0},
	} {
		o := budget(c.evaluations)
		for o.Run = 1; o.Run <= 3; o.Run++ {
			if r := solve(t, c.problem, o); !(r.Cost <= c.within) || r.Evaluations != c.evaluations {
				t.Errorf("%s, run %d: cost %v after %d evaluations", name, o.Run, r.Cost, r.Evaluations)
			}
		}
	}
}

func TestAdaptiveMeetsEqualitiesAndFindsTinyRegions(t *testing.T) {
	equalities := func(n int) []tlbo.Constraint { return slices.Repeat([]tlbo.Constraint{{Equality: true}}, n) }
	for name, c := range map[string]struct {
		dim         int
		constraints []tlbo.Constraint
		f           tlbo.ConstrainedFunc
		want        float64
	}{
		"a sphere": {9, equalities(1), func(x, g []float64) float64 {
			g[0] = sphere(x) - 25
			return 3*x[0] + 4*x[8]
		}, -25},
		"three planes in very different units": {6, equalities(3), func(x, g []float64) float64 {
			g[0], g[1], g[2] = 1e6*(x[0]+x[1]-2), x[2]+x[3]-4, 1e3*(x[4]-x[5]-6)
			return sphere(x)
		}, 2 + 8 + 18},
		"where a cylinder meets a plane": {3, equalities(2), func(x, g []float64) float64 {
			g[0], g[1] = sphere(x[:2])-2, x[0]+x[2]-1
			return 2*x[0] + x[1] + x[2]
		}, -1},
		"a ball that fills 1e-32 of the box": {10, make([]tlbo.Constraint, 1), func(x, g []float64) float64 {
			g[0] = distanceTo(7)(x) - 1e-4
			return 1000 * (x[0] - 7)
		}, -10},
		"a sliver between two circles": {2, make([]tlbo.Constraint, 2), func(x, g []float64) float64 {
			g[0], g[1] = sphere(x)-25, sphere([]float64{x[0] - 9.9998, x[1]})-25
			return 1000 * x[1]
		}, -1000 * math.Sqrt(25-4.9999*4.9999)},
	} {
		p := &tlbo.Problem{Variables: tlbo.Box(c.dim, -10, 10), Constraints: c.constraints, Objective: c.f}
		o := budget(50_000)
		for o.Run = 1; o.Run <= 3; o.Run++ {
			if r := solve(t, p, o); !r.Feasible || math.Abs(r.Cost-c.want) > 1e-4*math.Abs(c.want)+1e-4 {
				t.Errorf("%s, run %d: want %v, got %+v", name, o.Run, c.want, r.Solution)
			}
		}
	}
}

// A frame is a choice of origins and units for one problem.
type frame struct {
	origin, unit     [3]float64
	cost, constraint float64
}

// trace returns the values that a run tries, in the problem's own terms.
func (f frame) trace(t *testing.T, evaluations int64) (trace []float64) {
	p := &tlbo.Problem{Constraints: make([]tlbo.Constraint, 2)}
	for j, origin := range f.origin {
		p.Variables = append(p.Variables, tlbo.Variable{Min: origin, Max: origin + f.unit[j]})
	}
	p.Objective = tlbo.ConstrainedFunc(func(x, g []float64) float64 {
		for j := range x {
			x[j] = (x[j] - f.origin[j]) / f.unit[j]
		}
		trace = append(trace, x...)
		g[0], g[1] = f.constraint*(0.4-x[0]), x[1]+x[2]-0.5
		return f.cost * valley(x)
	})
	solve(t, p, budget(evaluations))
	return trace
}

func TestAdaptiveIsIndifferentToOriginAndUnits(t *testing.T) {
	plain := frame{unit: [3]float64{1, 1, 1}, cost: 1, constraint: 1}
	// Powers of two round alike, so the whole run must agree to the bit.
	scaled := frame{unit: [3]float64{0x1p-30, 8, 0x1p40}, cost: 0x1p-50, constraint: 0x1p33}
	if !slices.Equal(plain.trace(t, 30_000), scaled.trace(t, 30_000)) {
		t.Error("the units changed the search")
	}
	// Other changes round differently, which shows once a class has shrunk to the last digits.
	moved := frame{origin: [3]float64{-0.5, 1000, -7e6}, unit: [3]float64{1, 273.15, 1e7}, cost: 3e9, constraint: 1e-7}
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }
	if !slices.EqualFunc(plain.trace(t, 1000), moved.trace(t, 1000), near) {
		t.Error("the origin changed the search")
	}
}

func TestAdaptiveSearchesAFormulaAsItDoesAFunction(t *testing.T) {
	p := shifted(t, "ackley", 5)
	p.Variables[1].Step, p.Variables[3].Min = 0.5, p.Variables[3].Max
	if a, b := bits(solve(t, p, budget(20_003))), bits(solve(t, pointwise(p), budget(20_003))); a != b {
		t.Errorf("formula  %s\nfunction %s", a, b)
	}
}

func TestAdaptiveResumesInEveryPartAndRound(t *testing.T) {
	for _, c := range []struct {
		problem  *tlbo.Problem
		settings tlbo.Settings
	}{
		{mixed(), tlbo.Settings{MaxEvaluations: 20_000}},
		{shifted(t, "ackley", 1), tlbo.Settings{MaxEvaluations: 55_000}},
		{shifted(t, "rosenbrock", 17), tlbo.Settings{Iterations: 700}},
		{shifted(t, "sphere", 257), tlbo.Settings{Iterations: 20}},
	} {
		o := tlbo.Options{Settings: c.settings}
		want := bits(solve(t, c.problem, o))
		o.Checkpoint, o.CheckpointEvery = func(state []byte) { o.Resume = state }, time.Hour
		for err := context.Canceled; errors.Is(err, context.Canceled); {
			ctx, cancel := context.WithCancel(t.Context())
			o.Observe = func(tlbo.Progress) { cancel() }
			var r tlbo.Result
			if r, err = tlbo.Solve(ctx, c.problem, o); !errors.Is(err, context.Canceled) && bits(r) != want {
				t.Errorf("%v\n got %s\nwant %s", err, bits(r), want)
			}
			cancel()
		}
	}
}

// These are the bits of amd64, and other CPUs must match them. A change to the search changes them, and
// in a release Engine must then rise.
func TestAdaptiveHasTheSameBitsOnEveryCPU(t *testing.T) {
	for want, p := range map[string]*tlbo.Problem{
		"3767065f": mixed(), "cdc4d220": shifted(t, "ackley", 9), "793f53fa": shifted(t, "sphere", 257),
	} {
		r := solve(t, p, budget(300_000/int64(len(p.Variables))))
		if got := fmt.Sprintf("%08x", crc32.ChecksumIEEE([]byte(bits(r)))); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// batchSizes returns those of a run.
func batchSizes(t *testing.T, p *tlbo.Problem, o tlbo.Options) (sizes []int) {
	o.Spread = func(_ context.Context, batch *tlbo.Batch, local func(*tlbo.Batch) error) error {
		sizes = append(sizes, len(batch.Points))
		return local(batch)
	}
	solve(t, p, o)
	return sizes
}

func TestAdaptiveEvaluatesWholeBlocks(t *testing.T) {
	for _, evaluations := range []int64{200, 3000, 40_000} {
		sizes := batchSizes(t, mixed(), budget(evaluations))
		if slices.ContainsFunc(sizes, func(n int) bool { return n%8 != 0 }) {
			t.Errorf("%d evaluations came in batches of %v", evaluations, slices.Compact(sizes))
		}
	}
	o := budget(200_000)
	o.Population = 100
	if sizes := batchSizes(t, mixed(), o); sizes[0] != 100 || slices.Min(sizes[:len(sizes)-1]) < 100 {
		t.Errorf("a population of 100 gave batches of %v", slices.Compact(sizes))
	}
}

func TestAdaptiveResolvesItsSizes(t *testing.T) {
	for _, c := range []struct {
		dim         int
		given       tlbo.Settings
		population  int
		evaluations int64
	}{
		{2, tlbo.Settings{}, 16, 20_000},
		{10, tlbo.Settings{}, 24, 100_000},
		{10_000, tlbo.Settings{}, 64, 1_000_000},
		{10, tlbo.Settings{MaxEvaluations: 300}, 8, 300},
		{10, tlbo.Settings{Iterations: 50, Population: 5}, 5, 0},
	} {
		p := &tlbo.Problem{Variables: tlbo.Box(c.dim, 0, 1), Objective: tlbo.Func(sphere)}
		s, err := c.given.Resolve(p)
		again, _ := s.Resolve(p)
		if err != nil || again != s || s.Population != c.population || s.MaxEvaluations != c.evaluations {
			t.Errorf("%+v: got %+v, %v", c, s, err)
		}
	}
}

func TestAdaptiveIsGoodLongBeforeItsBudgetEnds(t *testing.T) {
	p := &tlbo.Problem{Variables: tlbo.Box(10, -5, 5), Objective: tlbo.Func(valley)}
	for _, s := range []tlbo.Settings{{}, {MaxEvaluations: 1e15}, {Iterations: 1000}, {Iterations: 1e15}} {
		s.Target = new(1e-8)
		if r := solve(t, p, tlbo.Options{Settings: s}); r.Stop != tlbo.StopTarget || r.Evaluations > 10_000 {
			t.Errorf("%+v: cost %v after %d evaluations", s, r.Cost, r.Evaluations)
		}
	}
}

func TestAdaptiveGainsAtOnceAmongManyVariables(t *testing.T) {
	const dim = 4000 // the centre of the box costs as much
	p := &tlbo.Problem{Variables: tlbo.Box(dim, -3, 3), Objective: distanceTo(1)}
	if r := solve(t, p, budget(2*dim)); r.Cost > 0.8*dim {
		t.Errorf("the cost is %v", r.Cost)
	}
}

func TestAdaptiveSearchesAroundAGoodStart(t *testing.T) {
	p := &tlbo.Problem{Variables: tlbo.Box(8, -1, 1), Start: slices.Repeat([]float64{0.8}, 8),
		Objective: tlbo.Func(func(x []float64) float64 { return min(200*distanceTo(0.81)(x), 1+distanceTo(-0.3)(x)) })}
	if r := solve(t, p, budget(4000)); r.Cost > 1e-6 {
		t.Errorf("got %+v", r.Solution)
	}
}

// An evaluation may cost five times what it does under SPG. The two take turns, and each one's fastest run
// counts, so that other work on the machine does not.
func BenchmarkAdaptiveAgainstSPG(b *testing.B) {
	const evaluations = 300_000
	p, fastest := builtin(b, "rosenbrock", 30), [2]time.Duration{time.Hour, time.Hour}
	for b.Loop() {
		for i, algorithm := range []tlbo.Algorithm{tlbo.SPG, tlbo.Adaptive} {
			s := tlbo.Settings{Algorithm: algorithm, MaxEvaluations: evaluations, Seed: 1}
			fastest[i] = min(fastest[i], solve(b, p, tlbo.Options{Settings: s}).Elapsed)
		}
	}
	b.ReportMetric(float64(fastest[0])/evaluations, "spg-ns/evaluation")
	b.ReportMetric(float64(fastest[1])/evaluations, "adaptive-ns/evaluation")
	b.ReportMetric(float64(fastest[1])/float64(fastest[0]), "ratio")
}
