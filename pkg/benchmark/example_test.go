package benchmark_test

import (
	"fmt"
	"log"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/benchmark"
)

func Example() {
	trid, err := benchmark.Lookup("trid-6")
	if err != nil {
		log.Fatal(err)
	}
	problem, err := trid.Shifted(1).Problem(20)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(problem.Name, len(problem.Variables), problem.Variables[0].Max, *problem.Optimum)
	// Output: shifted-trid-6 20 400 -1520
}
