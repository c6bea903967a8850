package tlbo_test

import (
	"context"
	"fmt"
	"log"
	"math"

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
