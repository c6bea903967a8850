package benchmark

import (
	"fmt"
	"hash/fnv"
	"math/rand/v2"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/formula"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// margin is the share of a variable's range, at each end, that a shifted minimum keeps clear of.
const margin = 0.1

// Shifted returns the function with its minimum moved to a place that the seed picks, well inside the
// box. The box and the least cost stay the same. It shows whether a search is drawn to the origin.
func (f Function) Shifted(seed uint64) Function {
	if f.shift == nil {
		f.Name = "shifted-" + f.Name
	}
	f.shift = &seed
	return f
}

func (f Function) destination(variables []tlbo.Variable) []float64 {
	stream := fnv.New64a()
	stream.Write([]byte(f.ID))
	random := rand.NewPCG(*f.shift, stream.Sum64())
	x := make([]float64, len(variables))
	for j, v := range variables {
		least, most := extent(v)
		share := margin + float64((1-2*margin)*0x1p-53*float64(random.Uint64()>>11))
		x[j] = least + float64((most-least)*share)
	}
	return x
}

func (f Function) shifted(cost formula.Cost, variables []tlbo.Variable) (formula.Cost, error) {
	_, from := f.minimum(len(variables))
	if from == nil {
		return nil, fmt.Errorf("%s cannot have %d variables: its minimum there is unknown, so it cannot be "+
			"moved; keep %d, or do not shift", f.Name, len(variables), f.Dim)
	}
	if f.lowerOutside {
		cost = f.confined(cost)
	}
	to := f.destination(variables)
	return func(g *graph.Graph, x []graph.Value) (graph.Value, error) {
		moved := make([]graph.Value, len(x))
		for j := range x {
			// In two steps, the destination maps to the minimum without rounding.
			moved[j] = graph.Add(graph.Sub(x[j], graph.Const(to[j])), graph.Const(from[j]))
		}
		return cost(g, moved)
	}, nil
}

// confined gives a point outside the domain the cost of the nearest point inside, plus the square of
// their distance. So nothing outside is lower, and no plateau appears.
func (f Function) confined(cost formula.Cost) formula.Cost {
	return func(g *graph.Graph, x []graph.Value) (graph.Value, error) {
		nearest, distance := make([]graph.Value, len(x)), graph.Const(0)
		for j := range x {
			lower, upper := f.domain(len(x), j)
			nearest[j] = graph.Min(graph.Max(x[j], graph.Const(lower)), graph.Const(upper))
			excess := graph.Sub(x[j], nearest[j])
			distance = graph.Add(distance, graph.Mul(excess, excess))
		}
		inside, err := cost(g, nearest)
		return graph.Add(inside, distance), err
	}
}
