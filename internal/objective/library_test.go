package objective

import (
	"context"
	"errors"
	"math"
	"runtime"
	"sync"
	"testing"
)

func functions(t testing.TB) string { return compileLibrary(t, "cc", "testdata/functions.c", "-lm") }

// tiny is a variable so that the compiler leaves the arithmetic to the processor.
var tiny = math.SmallestNonzeroFloat64

func TestLibrary(t *testing.T) {
	path := functions(t)
	function := func(t *testing.T, symbol string, outputs int) *fixture {
		return open(t, Spec{Library: path, Symbol: symbol, Outputs: outputs})
	}

	t.Run("all threads at once, through collections", func(t *testing.T) {
		f := function(t, "sphere", 1)
		var threads sync.WaitGroup
		for _, x := range upTo(8) {
			threads.Go(func() {
				for range 2000 {
					f.expect([]float64{x, -x}, written([]float64{x * x, x * x}), 0)
				}
				runtime.GC()
			})
		}
		threads.Wait()
	})
	t.Run("no allocation", func(t *testing.T) {
		f := function(t, "sphere", 1)
		batch := f.batch(upTo(3))
		// The average is rounded down, which allows for sync.Pool dropping some items under -race.
		call := f.through(t.Context(), batch, true)
		count := testing.AllocsPerRun(1000, func() { _ = call() })
		if count != 0 || batch.Outputs[0][0] != 14 {
			t.Errorf("%v allocations for the cost %v", count, batch.Outputs[0][0])
		}
	})
	t.Run("writing to x", func(t *testing.T) {
		f := function(t, "scribble", 1)
		batch := f.batch(upTo(2))
		if err := f.Evaluate(t.Context(), batch); err != nil || written(batch.Points[0]) != "1 2" {
			t.Errorf("the point is now %v; %v", batch.Points[0], err)
		}
	})
	t.Run("a large stack", func(t *testing.T) { function(t, "deep", 1).expect(upTo(1), "2", 0) })
	t.Run("floating-point modes", func(t *testing.T) {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		open(t, Spec{Library: functions(t), Symbol: "careless"}).expect(upTo(1), "2", 0)
		if math.Float64bits(tiny+tiny) != 2 {
			t.Error("the library left this thread flushing to zero")
		}
	})
	t.Run("several outputs", func(t *testing.T) {
		f := open(t, Spec{Library: path, Symbol: "three", Outputs: 3, Retries: 1})
		batch := f.batch([]float64{4, 0}, []float64{-4, 0})
		err := f.Evaluate(t.Context(), batch)
		got := written(batch.Outputs[0]) + ", " + written(batch.Outputs[1])
		if err != nil || got != "4 2 2, NaN 2 NaN" || batch.Retries != 1 {
			t.Errorf("got %s with %d retries; %v", got, batch.Retries, err)
		}
	})
	t.Run("the wrong number of outputs", func(t *testing.T) {
		for outputs, want := range map[int]string{1: "wrote out[0]", 2: "wrote out[2]", 4: "did not set all"} {
			_, _, err := function(t, "three", outputs).try(t.Context(), upTo(quickPoints)...)
			wantError(t, err, want, "--outputs")
		}
	})
	t.Run("cancelled", func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if _, _, err := function(t, "sphere", 1).try(ctx, 1); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	})
}

func TestMissingSymbols(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only ELF files are searched for names")
	}
	dir := t.TempDir()
	build := func(compiler, name, source string) string {
		return compileLibrary(t, compiler, writeFile(t, dir, name, source, 0o644))
	}
	c := functions(t)
	fortran := build("gfortran", "f.f90", "real(8) function cost()\ncost = 1\nend\n")
	for _, test := range []struct{ library, symbol, want string }{
		{c, "spere", `did you mean "sphere"?`},
		{c, "table", "it exports"},
		{c, "sqrt", `no function "sqrt"`},
		{fortran, "Cost", `"cost_", a Fortran name`},
		{build("g++", "f.cc", "double cost(const double *, int) { return 1; }"), "cost", `extern "C"`},
		{build("cc", "static.c", "static double cost(void) { return 1; }"), "cost", "not static or hidden"},
		{build("cc", "needy.c", "double g(void); double f(void) { return g(); }"), "f", "undefined symbol: g"},
		{"testdata/functions.c", "sphere", "-shared -fPIC"},
	} {
		_, err := Open(Spec{Library: test.library, Symbol: test.symbol}, Problem{}, nil)
		wantError(t, err, test.want)
	}
	if f := open(t, Spec{Library: fortran, Symbol: "cost_"}); f.countHints("by value") != 1 {
		t.Errorf("hints: %q", f.hints)
	}
}

func BenchmarkLibrary(b *testing.B) { benchmarkPoint(b, Spec{Library: functions(b), Symbol: "sphere"}) }
