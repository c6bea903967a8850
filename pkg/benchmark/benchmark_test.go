package benchmark

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/program"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func cost(t *testing.T, p *tlbo.Problem, x ...float64) float64 {
	t.Helper()
	batch := tlbo.Batch{Points: [][]float64{x}, Outputs: [][]float64{{0}}}
	if err := p.Objective.Evaluate(t.Context(), &batch); err != nil {
		t.Fatal(err)
	}
	return batch.Outputs[0][0]
}

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-12*max(1, math.Abs(want)) }

func TestGoldenValues(t *testing.T) {
	type sample struct {
		X []float64
		F float64
	}
	var golden struct {
		Functions map[string]struct {
			Name         string
			Dim          int
			Fstar        float64
			Lower, Upper []float64
			Optimum      sample
			Points       []sample
		}
	}
	if err := json.Unmarshal(must(os.ReadFile("testdata/golden.json")), &golden); err != nil {
		t.Fatal(err)
	}
	if len(All()) != len(golden.Functions) {
		t.Fatalf("%d functions, want %d", len(All()), len(golden.Functions))
	}
	for _, f := range All() {
		want, p := golden.Functions[f.ID], must(f.Problem(0))
		if p.Name != want.Name || len(p.Variables) != want.Dim || !near(*p.Optimum, want.Fstar) {
			t.Errorf("%s is %s in %d variables with optimum %v", f.ID, p.Name, len(p.Variables), *p.Optimum)
		}
		for j, v := range p.Variables {
			if v.Min != want.Lower[j] || v.Max != want.Upper[j] {
				t.Errorf("%s: variable %d is %v", f.ID, j+1, v)
			}
		}
		for _, s := range append(want.Points, want.Optimum) {
			if got := cost(t, p, s.X...); !near(got, s.F) {
				t.Errorf("%s(%v) = %v, want %v", f.ID, s.X, got, s.F)
			}
			for _, level := range simd.Supported() {
				got := []float64{0}
				if program.NewRunner(evaluate.Declared(p.Objective).Formula, level).RunPoint(got, s.X); !near(got[0], s.F) {
					t.Errorf("%s(%v) = %v on %v, want %v", f.ID, s.X, got[0], level, s.F)
				}
			}
		}
	}
}

func TestMinimaHoldInEveryDimension(t *testing.T) {
	for _, f := range All() {
		for _, dim := range []int{f.MinDim, 2, 3, 5, 10, min(f.MaxDim, 64)} {
			p, err := f.Problem(dim)
			if allowed := dim >= f.MinDim && dim <= f.MaxDim; allowed != (err == nil) {
				t.Fatalf("%s in %d variables: %v", f.Name, dim, err)
			}
			if err != nil {
				continue
			}
			corner := point(dim, func(i int) float64 { return p.Variables[i-1].Min })
			if got := cost(t, p, corner...); math.IsNaN(got) || math.IsInf(got, 0) {
				t.Errorf("%s in %d variables is %v in a corner", f.Name, dim, got)
			}
			_, x := f.minimum(dim)
			if (x == nil) != (p.Optimum == nil) || x != nil && !near(cost(t, p, x...), *f.Optimum(dim)) {
				t.Errorf("%s in %d variables misses its optimum at %v", f.Name, dim, x)
			}
		}
	}
}

func TestFoxholesEqualsThePlainSumAtEveryScale(t *testing.T) {
	p, random := must(must(Lookup("F13")).Problem(0)), rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		draw := func() float64 { return random.NormFloat64() * math.Pow(10, 12*random.Float64()*random.Float64()) }
		x1, x2, total := draw(), draw(), 0.0
		for j := range 25 {
			total += 1 / (float64(j+1) + math.Pow(x1-float64(j%5*16-32), 6) + math.Pow(x2-float64(j/5*16-32), 6))
		}
		if got, want := cost(t, p, x1, x2), 1/(0.002+total); !(math.Abs(got-want) <= 4e-15*want) {
			t.Fatalf("foxholes(%v, %v) = %v, want %v", x1, x2, got, want)
		}
	}
}

func TestShiftMovesTheMinimumAndNothingIsLower(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, plain := range All() {
		for seed := range uint64(4) {
			f := plain.Shifted(seed)
			p := must(f.Problem(0))
			place := f.destination(p.Variables)
			if *p.Optimum != *plain.Optimum(0) || !near(cost(t, p, place...), *p.Optimum) {
				t.Errorf("%s is %v at its new minimum", p.Name, cost(t, p, place...))
			}
			if slices.Equal(place, plain.Shifted(seed+1).destination(p.Variables)) {
				t.Errorf("%s ignores its seed", p.Name)
			}
			for j, v := range p.Variables {
				if share := (place[j] - v.Min) / (v.Max - v.Min); share < 0.1 || share > 0.9 {
					t.Errorf("%s: x%d = %v is near a bound", p.Name, j+1, place[j])
				}
			}
			for range 100 {
				x := point(f.Dim, func(i int) float64 {
					v := p.Variables[i-1]
					return v.Min + (v.Max-v.Min)*random.Float64()
				})
				if got := cost(t, p, x...); !(got >= *p.Optimum) {
					t.Errorf("%s(%v) = %v is below its optimum", p.Name, x, got)
				}
			}
		}
	}
}

func TestShiftHidesLowerGroundOutsideTheDomain(t *testing.T) {
	f, box := must(Lookup("michalewicz-2")), tlbo.Box(2, -100, 100)
	lower := []float64{math.Pi * math.Sqrt(6.5), math.Pi / 2}
	if plain := must(f.ProblemIn(box)); plain.Optimum != nil || cost(t, plain, lower...) >= *f.Optimum(0) {
		t.Fatal("the plain function should be lower there, and claim no optimum")
	}
	_, from := f.minimum(2)
	to := f.Shifted(1).destination(box)
	p := must(f.Shifted(1).ProblemIn(box))
	if got := cost(t, p, lower[0]-from[0]+to[0], to[1]); got < *p.Optimum {
		t.Errorf("the shifted function falls to %v", got)
	}
	if _, err := f.Shifted(1).Problem(7); err == nil || !strings.Contains(err.Error(), "unknown") {
		t.Errorf("shifting an unknown minimum: %v", err)
	}
}

func TestOptimumIsKeptOnlyWhereItCanBeReached(t *testing.T) {
	integers := []tlbo.Variable{{Min: -4, Max: 4, Integer: true}, {Min: -4, Max: 4, Integer: true}}
	for _, c := range []struct {
		name      string
		variables []tlbo.Variable
		known     bool
	}{
		{"sphere", tlbo.Box(3, -1000, 1), true},
		{"sphere", tlbo.Box(3, 1, 2), false},
		{"booth", integers, true},
		{"beale", integers, false},
		{"michalewicz-2", tlbo.Box(2, 1, 3), true},
	} {
		if p := must(must(Lookup(c.name)).ProblemIn(c.variables)); (p.Optimum != nil) != c.known {
			t.Errorf("%s in %v has optimum %v", c.name, c.variables, p.Optimum)
		}
	}
}

func TestLookup(t *testing.T) {
	for _, name := range []string{"F11", "f11", "Rosenbrock"} {
		if f, err := Lookup(name); err != nil || f.ID != "F11" {
			t.Errorf("%s gives %s, %v", name, f.ID, err)
		}
	}
	for name, want := range map[string]string{"rosenbrok": `did you mean "rosenbrock"`, "F31": "F1 to F30"} {
		if _, err := Lookup(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %s", name, err, want)
		}
	}
}

func BenchmarkProblem(b *testing.B) {
	for _, f := range All() {
		b.Run(f.ID, func(b *testing.B) {
			for b.Loop() {
				must(f.Problem(0))
			}
		})
	}
}
