package program

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// randomFunction reuses old values at random, so that large ones run out of registers.
func randomFunction(random *rand.Rand) *graph.Function {
	unary := []func(graph.Value) graph.Value{graph.Neg, graph.Abs, graph.Sqrt, graph.Floor, graph.Ceil,
		graph.Round, graph.Sin, graph.Cos, graph.Tan, graph.Exp, graph.Log, graph.Log10, graph.Atan, graph.Asin,
		graph.Acos, graph.Sinh, graph.Cosh, graph.Tanh}
	binary := []func(a, b graph.Value) graph.Value{graph.Add, graph.Sub, graph.Mul, graph.Add, graph.Sub,
		graph.Mul, graph.Div, graph.Min, graph.Max, graph.Pow, graph.Atan2}
	conditions := []func(a, b graph.Value) graph.Condition{graph.Less, graph.LessEq, graph.Equal, graph.NotEqual}

	g, inputs := graph.New(), 1+random.IntN(1<<random.IntN(9))
	var values []graph.Value
	pick := func() graph.Value {
		switch kind := random.IntN(8); {
		case kind == 0:
			return graph.Const(float64(random.IntN(400)-100) / 20)
		case kind < 4 || len(values) == 0:
			return g.Input(random.IntN(inputs))
		}
		return values[random.IntN(len(values))]
	}
	for range 1 + random.IntN(1<<random.IntN(11)) {
		switch kind := random.IntN(8); {
		case kind == 0:
			values = append(values, graph.If(conditions[random.IntN(len(conditions))](pick(), pick()), pick(), pick()))
		case kind < 3:
			values = append(values, unary[random.IntN(len(unary))](pick()))
		default:
			values = append(values, binary[random.IntN(len(binary))](pick(), pick()))
		}
	}
	outputs := []graph.Value{values[len(values)-1]}
	for range random.IntN(2 * len(values)) {
		outputs = append(outputs, pick())
	}
	return g.Function(inputs, outputs...)
}

func TestEveryBackEndGivesTheBitsOfEval(t *testing.T) {
	const sentinel = 12345.678
	special := []float64{0, math.Copysign(0, -1), 1, 5e-324, 1e22, -1e300, math.Inf(1), math.NaN()}
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 0))
		f, blocks := randomFunction(random), 1+random.IntN(1<<random.IntN(6))
		in := Rows{simd.NewVectors(blocks * (f.Inputs + 1)), f.Inputs + 1}
		for i := range len(in.Vectors) * simd.Lanes {
			v := random.NormFloat64()
			if seed%4 == 0 && random.IntN(10) == 0 {
				v = special[random.IntN(len(special))]
			}
			in.Vectors[i/simd.Lanes][i%simd.Lanes] = v
		}
		outs := map[simd.Level]Rows{}
		for _, level := range simd.Supported() {
			out := Rows{simd.NewVectors(blocks * (len(f.Outputs) + 1)), len(f.Outputs) + 1}
			for i := range out.Vectors {
				out.Vectors[i] = splat(math.Float64bits(sentinel))
			}
			runner := NewRunner(f, level)
			if compiled := runner.program.code != nil; compiled != (level != simd.Off) {
				t.Fatalf("%v: compiled is %v", level, compiled)
			}
			runner.Run(out, in, blocks)
			outs[level] = out
		}
		x, want := make([]float64, f.Inputs), make([]float64, len(f.Outputs)+1)
		want[len(f.Outputs)] = sentinel
		for i := range blocks * simd.Lanes {
			block, lane := i/simd.Lanes, i%simd.Lanes
			for j := range x {
				x[j] = in.Vectors[block*in.Stride+j][lane]
			}
			f.Eval(x, want)
			for level, out := range outs {
				for k, want := range want {
					got := out.Vectors[block*out.Stride+k][lane]
					if math.Float64bits(got) != math.Float64bits(want) && (!math.IsNaN(got) || !math.IsNaN(want)) {
						t.Fatalf("seed %d, %v, learner %d, output %d: got %v, want %v", seed, level, i, k, got, want)
					}
				}
			}
		}
	}
}
