package problem

import (
	"math"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

func solve(t *testing.T, p *tlbo.Problem, run int) tlbo.Result {
	t.Helper()
	settings := tlbo.Settings{Algorithm: tlbo.SPG, Population: 50, Iterations: 500, Seed: 1}
	result, err := tlbo.Solve(t.Context(), p, tlbo.Options{Settings: settings, Run: run})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestOneOfThirtyRunsSolvesEachExample(t *testing.T) {
	for _, d := range designProblems {
		p, goal, best := build(t, Flags{File: example(d.name)}), max(d.best*1.0001, 1e-11), math.Inf(1)
		for run := 1; run <= 30 && best > goal; run++ {
			if result := solve(t, p, run); result.Feasible {
				best = min(best, result.Cost)
			}
		}
		// Far below the best known value, a constraint must have gone missing.
		if best > goal || best < d.best*0.9999 {
			t.Errorf("%s ends at %v, want %v", d.name, best, d.best)
		}
	}
}

func TestAwkwardFormulasAreSolved(t *testing.T) {
	for _, c := range []struct {
		Flags
		x1, cost float64
		feasible bool
	}{
		{Flags{Expr: "sqrt(x1) + x2^2", Bounds: "-1:1"}, 0, 0, true},
		{Flags{Expr: "x1 + x2^2", Bounds: "3:3,-1:1"}, 3, 3, true},
		{Flags{Expr: "(3*x1-2)^2", Bounds: "-5:5", Integer: "all"}, 1, 1, true},
		{Flags{Expr: "x1", Bounds: "0:1", Constraints: []string{"x1 >= 2"}}, 1, 1, false},
		{Flags{Expr: "5 - (x1 - 2)^2", Bounds: "0:9", Maximize: true}, 2, 5, true},
	} {
		got := solve(t, build(t, c.Flags), 1)
		if !(math.Abs(got.X[0]-c.x1) < 1e-6 && math.Abs(got.Cost-c.cost) < 1e-3) || got.Feasible != c.feasible {
			t.Errorf("%s gives %+v", c.Expr, got.Solution)
		}
	}
}
