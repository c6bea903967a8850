package cluster_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/cluster"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// The same program runs alone and under mpirun.
func Example() {
	c, err := cluster.Join("")
	if err != nil {
		log.Fatal(err)
	}
	defer c.Close(0)

	distance := tlbo.Func(func(x []float64) float64 { return math.Hypot(x[0]-3, x[1]-4) })
	problem := &tlbo.Problem{Name: "distance", Variables: tlbo.Box(2, -10, 10), Objective: distance}
	summary, err := c.Run(context.Background(), cluster.Job{Problems: []*tlbo.Problem{problem}, Runs: 4})
	if err != nil {
		log.Print(err)
	}
	if summary != nil { // on rank 0
		fmt.Printf("%.3f\n", summary.Problems[0].Best.X)
	}
	// Output: [3.000 4.000]
}
