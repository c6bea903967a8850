// This program fits a decay to measurements. It runs alone, or as mpirun -np 4 ./go.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/cluster"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

func misfit(x []float64) (sum float64) {
	for t, measured := range []float64{8, 4, 2, 1, 0.5} {
		sum += math.Pow(x[0]*math.Exp(-x[1]*float64(t))-measured, 2)
	}
	return sum
}

func main() {
	c, err := cluster.Join("")
	if err != nil {
		log.Fatal(err)
	}
	problem := &tlbo.Problem{Name: "decay", Variables: tlbo.Box(2, 0, 10), Objective: tlbo.Func(misfit)}
	summary, err := c.Run(context.Background(), cluster.Job{Problems: []*tlbo.Problem{problem}, Runs: 8})
	status := 0
	if err != nil {
		log.Print(err)
		status = 1
	} else if summary != nil { // on rank 0
		fmt.Printf("amplitude and rate: %.4f\n", summary.Problems[0].Best.X)
	}
	c.Close(status)
	os.Exit(status)
}
