package results_test

import (
	"fmt"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

func ExampleSummarize() {
	var runs []results.Run
	for i, cost := range []float64{3, 1, 2} {
		result := tlbo.Result{Solution: tlbo.Solution{X: []float64{cost}, Cost: cost, Feasible: true}}
		runs = append(runs, results.NewRun(0, i+1, result))
	}
	p := results.Summarize(results.Description{Name: "line", Variables: []string{"x"}}, runs)
	fmt.Println("best run", p.Best.Run, "median", p.Median, "std", p.Std)
	// Output: best run 2 median 2 std 1
}
