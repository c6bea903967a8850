package tlbo_test

import (
	"fmt"
	"hash/crc32"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/problem"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

func formula(t testing.TB, flags problem.Flags) *tlbo.Problem {
	t.Helper()
	specs, _, err := problem.Load(flags)
	if err != nil {
		t.Fatal(err)
	}
	p, _, err := specs[0].Build(nil)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// pinnedProblems take every path through a run: vector code alone, with constraints, and a Go function.
func pinnedProblems(t testing.TB) map[string]*tlbo.Problem {
	cornered := builtin(t, "sphere", 4)
	cornered.Variables = tlbo.Box(4, 1, 2)
	return map[string]*tlbo.Problem{
		"ackley":   shifted(t, "ackley", 9),
		"easom":    builtin(t, "easom", 0),
		"cornered": cornered,
		"function": pointwise(builtin(t, "rosenbrock", 18)),
		"mixed":    mixed(),
		"partly-nan": formula(t, problem.Flags{Expr: "-sqrt(x1) - (x2 - 3.3)^2 - abs(x3)", Bounds: "-1:1,-9:9,-2:5",
			Integer: "2", Maximize: true, Starts: []string{"0.5,2,1"}}),
		"constrained": formula(t, problem.Flags{Expr: "sum((x - i)^2)", Bounds: "-5:5", Dim: 4, Integer: "4",
			Constraints: []string{"sum(x) <= 6", "x1*x2 == 1.5"}}),
	}
}

var pinnedSettings = map[string]tlbo.Settings{
	"seq":      {Algorithm: tlbo.Sequential, Population: 27, Iterations: 60, Seed: 3},
	"spg":      {Algorithm: tlbo.SPG, Population: 53, Subpopulations: 3, MaxEvaluations: 5003, Seed: 4},
	"spp":      {Algorithm: tlbo.SPP, Population: 61, Iterations: 40, Stall: 25, Seed: 5},
	"adaptive": {Algorithm: tlbo.Adaptive, MaxEvaluations: 9001, Seed: 6},
}

func digest(r tlbo.Result) string {
	text := fmt.Sprint(r.X, math.Float64bits(r.Cost), r.Constraints, r.Violation, r.Feasible,
		r.Iterations, r.Evaluations, r.Failures, r.Stop, r.History)
	return fmt.Sprintf("%08x", crc32.ChecksumIEEE([]byte(text)))
}

// eachPin goes through testdata/pinned.txt, which has the results of the release of format 1.
func eachPin(t *testing.T, test func(t *testing.T, name string, p *tlbo.Problem, o tlbo.Options, want string)) {
	text, err := os.ReadFile("testdata/pinned.txt")
	if err != nil {
		t.Fatal(err)
	}
	problems := pinnedProblems(t)
	for line := range strings.Lines(string(text)) {
		words := strings.Fields(line)
		name := strings.Join(words[:3], "-")
		o := tlbo.Options{Settings: pinnedSettings[words[1]], Run: 2}
		o.Polish = words[2] == "polished"
		t.Run(name, func(t *testing.T) { test(t, name, problems[words[0]], o, words[3]) })
	}
}

func TestEveryAlgorithmKeepsTheBitsOfTheRelease(t *testing.T) {
	eachPin(t, func(t *testing.T, _ string, p *tlbo.Problem, o tlbo.Options, want string) {
		for _, o.Threads = range []int{1, 3} {
			if got := digest(solve(t, p, o)); got != want {
				t.Errorf("on %d threads: got %s, want %s", o.Threads, got, want)
			}
		}
	})
}

func TestCheckpointsOfTheReleaseResumeWithItsBits(t *testing.T) {
	resumed := 0
	eachPin(t, func(t *testing.T, name string, p *tlbo.Problem, o tlbo.Options, want string) {
		var err error
		if o.Resume, err = os.ReadFile(filepath.Join("testdata", "format-1", name)); os.IsNotExist(err) {
			return
		}
		resumed++
		var first int64
		o.Observe = func(p tlbo.Progress) {
			if first == 0 {
				first = p.Iterations
			}
		}
		if got := digest(solve(t, p, o)); got != want || first != 21 {
			t.Errorf("got %s from iteration %d on, want %s from 21", got, first, want)
		}
	})
	if resumed != 8 {
		t.Errorf("%d checkpoints were resumed, want 8", resumed)
	}
}
