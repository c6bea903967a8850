package tlbo_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

func ExampleMinimize() {
	f := func(x []float64) float64 { return math.Hypot(x[0]-3, x[1]+1) }
	result, err := tlbo.Minimize(context.Background(), f, tlbo.Box(2, -10, 10), tlbo.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", result.X)
	// Output: [3.000 -1.000]
}

// The most that fits in a box of whole centimetres, within a limit on its girth.
func ExampleSolve() {
	problem := &tlbo.Problem{
		Variables: []tlbo.Variable{
			{Name: "side", Min: 1, Max: 100, Integer: true},
			{Name: "length", Min: 1, Max: 200},
		},
		Maximize:    true,
		Constraints: []tlbo.Constraint{{Name: "girth"}},
		Objective: tlbo.ConstrainedFunc(func(x, g []float64) float64 {
			g[0] = 4*x[0] + x[1] - 300
			return x[0] * x[0] * x[1]
		}),
	}
	var iterations int64
	result, err := tlbo.Solve(context.Background(), problem, tlbo.Options{
		Settings: tlbo.Settings{Algorithm: tlbo.SPP, Iterations: 300},
		Threads:  4,
		Observe:  func(p tlbo.Progress) { iterations = p.Iterations },
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f cm³ at %.1f after %d %s\n", result.Cost, result.X, iterations, result.Stop)
	// Output: 250000 cm³ at [50.0 100.0] after 300 iterations
}

// A study leaves the evaluating to you. Here each batch is told from its last trial to its first.
func ExampleStudy() {
	study, err := tlbo.NewStudy(&tlbo.Problem{Variables: tlbo.Box(2, -10, 10)},
		tlbo.Options{Settings: tlbo.Settings{MaxEvaluations: 1000}})
	if err != nil {
		log.Fatal(err)
	}
	defer study.Close()
	for !study.Done() {
		var trials []tlbo.Trial
		for trial, ok := study.Ask(); ok; trial, ok = study.Ask() {
			trials = append(trials, trial)
		}
		for _, trial := range slices.Backward(trials) {
			if err := study.Tell(trial, math.Hypot(trial.X[0]-3, trial.X[1]+1)); err != nil {
				log.Panic(err)
			}
		}
	}
	fmt.Printf("%.3f\n", study.Result().X)
	// Output: [3.000 -1.000]
}
