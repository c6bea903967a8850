package tlbo_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// The lightest rod of 1 m that carries 10 kN. The simulation gives named outputs, and the cost and the
// constraint are made of them.
func ExampleNewModel() {
	metals := []string{"steel", "aluminium", "brass"}
	density, strength := []float64{7850, 2700, 8500}, []float64{250e6, 200e6, 150e6}
	simulate := func(_ context.Context, x, outputs []float64) error {
		area, metal := x[0], int(x[1])-1
		outputs[0], outputs[1] = density[metal]*area, 10e3/area/strength[metal]
		return nil
	}
	judge := func(_, outputs, g []float64) float64 {
		g[0] = outputs[1] - 0.5
		return outputs[0]
	}
	result, err := tlbo.Solve(context.Background(), &tlbo.Problem{
		Variables:   []tlbo.Variable{{Name: "area", Min: 1e-9, Max: 1, Log: true}, {Name: "metal", Choices: metals}},
		Objective:   tlbo.NewModel(2, simulate, judge),
		Outputs:     []string{"mass", "load"},
		Constraints: []tlbo.Constraint{{Name: "half the strength"}},
	}, tlbo.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s, %.0f mm², mass and load %.2f\n", metals[int(result.X[1])-1], 1e6*result.X[0], result.Outputs)
	// Output: aluminium, 100 mm², mass and load [0.27 0.50]
}
