package graph

import (
	"bufio"
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
)

type sampler func(*rand.Rand) float64

func between(lower, upper float64) sampler {
	return func(r *rand.Rand) float64 { return lower + (upper-lower)*r.Float64() }
}

func anyPositive(r *rand.Rand) float64 { return math.Ldexp(1+r.Float64(), r.IntN(2097)-1074) }
func anyFinite(r *rand.Rand) float64   { return anyPositive(r) * float64(1-2*r.IntN(2)) }

// nearZeroCrossing is where a sloppy reduction of the angle shows.
func nearZeroCrossing(r *rand.Rand) float64 { return float64(r.Int64N(1<<r.IntN(40))) * math.Pi / 2 }

func unary(f func(Value) Value) func(x, y Value) Value { return func(x, _ Value) Value { return f(x) } }

func first(f func(float64) float64) func(x, y float64) float64 {
	return func(x, _ float64) float64 { return f(x) }
}

var angles = []sampler{between(-7, 7), between(-1e5, 1e5), between(-4e9, 4e9), nearZeroCrossing, anyFinite}

var elementary = []struct {
	name   string
	ours   func(x, y Value) Value
	gos    func(x, y float64) float64
	ulps   float64
	ranges []sampler
}{
	{"sin", unary(Sin), first(math.Sin), 2, angles},
	{"cos", unary(Cos), first(math.Cos), 2, angles},
	{"tan", unary(Tan), first(math.Tan), 4, angles},
	{"exp", unary(Exp), first(math.Exp), 1, []sampler{between(-1, 1), between(-750, 709.7)}},
	{"log", unary(Log), first(math.Log), 1, []sampler{between(0.5, 2), anyPositive}},
	{"log10", unary(Log10), first(math.Log10), 2, []sampler{between(0.5, 2), anyPositive}},
	{"atan", unary(Atan), first(math.Atan), 3, []sampler{between(-4, 4), anyFinite}},
	{"asin", unary(Asin), first(math.Asin), 4, []sampler{between(-1, 1), between(0.999999, 1)}},
	{"acos", unary(Acos), first(math.Acos), 4, []sampler{between(-1, 1), between(0.999999, 1)}},
	{"sinh", unary(Sinh), first(math.Sinh), 4, []sampler{between(-2, 2), between(-710.4, 710.4)}},
	{"cosh", unary(Cosh), first(math.Cosh), 4, []sampler{between(-2, 2), between(-710.4, 710.4)}},
	{"tanh", unary(Tanh), first(math.Tanh), 4, []sampler{between(-2, 2), between(-30, 30), anyFinite}},
	{"atan2", Atan2, math.Atan2, 4, []sampler{between(-4, 4)}},
	{"pow", Pow, math.Pow, 4, []sampler{between(0, 2), between(0, 50)}},
}

func TestElementaryFunctionsAreWithinTheirUlpsOfLibm(t *testing.T) {
	// Go's own sine loses digits near its zeros, so the reference is the C library, through Python.
	const oracle = `import math, sys
for line in sys.stdin:
    name, *args = line.split()
    print(repr(getattr(math, name)(*map(float, args[:2 if name in ("pow", "atan2") else 1]))))`
	type trial struct {
		function int
		x, y     float64
	}
	var trials []trial
	var input strings.Builder
	random := rand.New(rand.NewPCG(1, 2))
	for k, f := range elementary {
		for _, draw := range f.ranges {
			for range 3000 {
				x, y := draw(random), draw(random)
				trials = append(trials, trial{k, x, y})
				fmt.Fprintln(&input, f.name, x, y)
			}
		}
	}
	python := exec.Command(testenv.Need(t, "python3"), "-c", oracle)
	python.Stdin = strings.NewReader(input.String())
	output, err := python.Output()
	if err != nil {
		t.Fatal(err)
	}
	answers := bufio.NewScanner(strings.NewReader(string(output)))
	for _, c := range trials {
		answers.Scan()
		want, err := strconv.ParseFloat(answers.Text(), 64)
		if err != nil {
			t.Fatal(err)
		}
		f := elementary[c.function]
		got := f.ours(Const(c.x), Const(c.y)).constant
		ulp := math.Nextafter(math.Abs(want), math.Inf(1)) - math.Abs(want)
		if !(math.Abs(got-want) <= f.ulps*ulp) {
			t.Errorf("%s(%v, %v) = %v, want %v within %v ulp", f.name, c.x, c.y, got, want, f.ulps)
		}
	}
}

func TestSpecialArgumentsAgreeWithGo(t *testing.T) {
	special := []float64{0, math.Copysign(0, -1), 1, -1, 2, -3, 0.25, -0.75, 800, -800, 1e300, -1e300,
		math.Inf(1), math.Inf(-1), math.NaN()}
	check := func(name string, ours func(x, y Value) Value, gos func(x, y float64) float64) {
		g := New()
		f, out := g.Function(2, ours(g.Input(0), g.Input(1))), []float64{0}
		for _, x := range special {
			for _, y := range special {
				f.Eval([]float64{x, y}, out)
				got, want := out[0], gos(x, y)
				near := got == want || math.Abs(got/want-1) < 1e-13
				if !near && (!math.IsNaN(got) || !math.IsNaN(want)) {
					t.Errorf("%s(%v, %v) = %v, want %v", name, x, y, got, want)
				}
			}
		}
	}
	for _, f := range elementary {
		check(f.name, f.ours, f.gos)
	}
	check("round", unary(Round), first(math.Round))
	check("min", Min, func(x, y float64) float64 { return min(x, y) })
	check("max", Max, func(x, y float64) float64 { return max(x, y) })
}

func TestRoundNumbersComeOutExactly(t *testing.T) {
	for name, c := range map[string]struct {
		got  Value
		want float64
	}{
		"cos 0":      {Cos(Const(0)), 1},
		"sin pi/2":   {Sin(Const(math.Pi / 2)), 1},
		"exp 0":      {Exp(Const(0)), 1},
		"log 1":      {Log(Const(1)), 0},
		"log10 1000": {Log10(Const(1000)), 3},
		"2^100":      {Pow(Const(2), Const(100)), 0x1p100},
		"4^1.5":      {Pow(Const(4), Const(1.5)), 8},
		"round 2.5":  {Round(Const(2.5)), 3},
		"round 0.5-": {Round(Const(0.49999999999999994)), 0},
	} {
		if c.got.constant != c.want {
			t.Errorf("%s = %v, want %v", name, c.got.constant, c.want)
		}
	}
}

func TestEqualWorkIsDoneOnceAndUnusedWorkNever(t *testing.T) {
	g := New()
	x, y := g.Input(0), g.Input(1)
	Sqrt(x)
	f := g.Function(2, Sub(Pow(Add(x, y), Add(Const(1), Const(3))), Add(y, x)))
	if got := len(f.Instructions); got != 6 {
		t.Errorf("(x+y)^(1+3) - (y+x) takes %d instructions, want 2 inputs, a sum, 2 squares and a difference", got)
	}
}
