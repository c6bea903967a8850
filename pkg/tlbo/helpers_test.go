package tlbo_test

import (
	"fmt"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/benchmark"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

func builtin(t testing.TB, name string, dim int) *tlbo.Problem {
	t.Helper()
	f, err := benchmark.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	p, err := f.Problem(dim)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// pointwise hides a problem's graph, so that it is called like any Go function.
func pointwise(p *tlbo.Problem) *tlbo.Problem {
	hidden := *p
	hidden.Objective = struct{ tlbo.Objective }{p.Objective}
	return &hidden
}

func solve(t testing.TB, p *tlbo.Problem, o tlbo.Options) tlbo.Result {
	t.Helper()
	result, err := tlbo.Solve(t.Context(), p, o)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// bits prints all of a result that must not depend on the machine.
func bits(r tlbo.Result) string {
	return fmt.Sprintf("{Solution:{X:%v Cost:%v Constraints:%v Violation:%v Feasible:%v} Iterations:%d Evaluations:%d "+
		"Failures:%d Stop:%s Elapsed:0s History:%+v}",
		r.X, r.Cost, r.Constraints, r.Violation, r.Feasible, r.Iterations, r.Evaluations, r.Failures, r.Stop, r.History)
}

func sphere(x []float64) (sum float64) {
	for _, v := range x {
		sum += float64(v * v)
	}
	return sum
}
