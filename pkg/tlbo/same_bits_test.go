package tlbo_test

import (
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/benchmark"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

var shapes = []tlbo.Settings{
	{Algorithm: tlbo.SPG, Population: 211, Iterations: 20},
	{Algorithm: tlbo.SPG, Population: 173, Subpopulations: 5, MaxEvaluations: 6007},
	{Algorithm: tlbo.SPP, Population: 197, Subpopulations: 7, Iterations: 20},
	{Algorithm: tlbo.Adaptive, MaxEvaluations: 6007},
}

func TestEveryVectorLevelGivesTheSameBits(t *testing.T) {
	for _, f := range benchmark.All() {
		p := builtin(t, f.ID, 0)
		for _, s := range shapes {
			want := bits(solve(t, p, tlbo.Options{Settings: s, SIMD: "off"}))
			for _, level := range simd.Supported()[1:] {
				if got := bits(solve(t, p, tlbo.Options{Settings: s, SIMD: level.String()})); got != want {
					t.Errorf("%s, %+v on %v:\n got %s\nwant %s", f.ID, s, level, got, want)
				}
			}
		}
	}
}

func TestAnyThreadsGiveTheSameBits(t *testing.T) {
	cornered, whole := builtin(t, "sphere", 5), builtin(t, "booth", 0)
	cornered.Variables = tlbo.Box(5, 1, 2)
	whole.Variables[0].Integer, whole.Variables[1].Step = true, 0.25
	for _, p := range []*tlbo.Problem{builtin(t, "ackley", 0), cornered, whole, pointwise(cornered)} {
		for _, s := range shapes {
			o := tlbo.Options{Settings: s}
			want := bits(solve(t, p, o))
			for _, threads := range [][]int{{1}, {2}, {3}, {7}, {2, 1, 7, 3}} {
				if got, err := tlbo.SolveOnThreads(p, o, threads...); err != nil || bits(got) != want {
					t.Errorf("%s, %+v on %v threads: %v\n got %s\nwant %s", p.Name, s, threads, err, bits(got), want)
				}
			}
			o.Threads = 4
			if got := bits(solve(t, p, o)); got != want {
				t.Errorf("%s, %+v with the tuner:\n got %s\nwant %s", p.Name, s, got, want)
			}
		}
	}
}

func TestSPGWithOneSubpopulationIsSequentialTLBO(t *testing.T) {
	p, s := builtin(t, "rosenbrock", 0), tlbo.Settings{Algorithm: tlbo.Sequential, Population: 127, Iterations: 50}
	want := bits(solve(t, p, tlbo.Options{Settings: s}))
	s.Algorithm = tlbo.SPG
	if got, _ := tlbo.SolveOnThreads(p, tlbo.Options{Settings: s}, 3); bits(got) != want {
		t.Errorf("got %s\nwant %s", bits(got), want)
	}
}
