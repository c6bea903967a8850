package tlbo_test

import (
	"math"
	"slices"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

func TestAResumedStudyOfScalesAndChoicesHasTheBitsOfSolve(t *testing.T) {
	problem := &tlbo.Problem{
		Variables: []tlbo.Variable{
			{Min: 1e-9, Max: 1e3, Log: true}, {Min: 1, Max: 1e6, Log: true, Integer: true},
			{Choices: []string{"a", "b", "c", "d"}}, {Choices: []string{"off", "on"}},
		},
		Outputs: []string{"sum"}, Start: []float64{0.3, 7, 4, 2},
	}
	f := func(x, values []float64) float64 {
		if x[0] < 1e-9 || x[0] > 1e3 || x[1] != math.Round(x[1]) || !slices.Contains([]float64{1, 2, 3, 4}, x[2]) {
			t.Errorf("the objective got %v", x)
		}
		values[0] = x[0] + x[1]
		return math.Abs(math.Log10(x[0])+5) + math.Abs(x[1]-30) + math.Abs(x[2]-3) + x[3]
	}
	problem.Objective = tlbo.ConstrainedFunc(f)
	for _, algorithm := range tlbo.Algorithms() {
		options := tlbo.Options{Settings: tlbo.Settings{Algorithm: tlbo.Algorithm(algorithm), Population: 16, MaxEvaluations: 600}}
		want, err := tlbo.Solve(t.Context(), problem, options)
		if err != nil {
			t.Fatal(err)
		}
		var got tlbo.Result
		for done := false; !done; {
			study, err := tlbo.NewStudy(problem, options)
			if err != nil {
				t.Fatal(err)
			}
			for range 37 {
				if trial, ok := study.Ask(); ok {
					values := make([]float64, 1)
					if err := study.Tell(trial, f(trial.X, values), values...); err != nil {
						t.Fatal(err)
					}
				}
			}
			got, done, options.Resume = study.Result(), study.Done(), study.Checkpoint()
			study.Close()
		}
		if !slices.Equal(got.X, want.X) || !slices.Equal(got.Outputs, []float64{want.X[0] + want.X[1]}) {
			t.Errorf("%s: got %v with the outputs %v, want %v", algorithm, got.X, got.Outputs, want.X)
		}
	}
}
