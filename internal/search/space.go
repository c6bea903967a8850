package search

import (
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// A Space is the box of coordinates that a method moves in.
type Space struct {
	Axes     []Axis
	Discrete []int // the variables that are
	Kernels  *simd.Kernels
	// Starts are legal values for the first learners. A NaN among them is drawn at random.
	Starts [][]float64
}

// NewSpace returns the space of some axes.
func NewSpace(axes []Axis, starts [][]float64, level simd.Level) Space {
	s := Space{Axes: axes, Starts: starts}
	lower, upper := make([]float64, len(axes)), make([]float64, len(axes))
	for j, a := range axes {
		if lower[j], upper[j] = a.Lower, a.Upper; a.Discrete {
			s.Discrete = append(s.Discrete, j)
		}
	}
	s.Kernels = simd.New(level, lower, upper)
	return s
}

// Values sets x to what the objective sees of point i.
func (s *Space) Values(x []float64, blocks []simd.Vector, i int) {
	s.Kernels.Point(x, blocks, i)
	s.Decode(x)
}

// Decode turns coordinates into the values that the objective sees, in place.
func (s *Space) Decode(x []float64) {
	for _, j := range s.Discrete {
		x[j] = s.Axes[j].Value(x[j])
	}
}

// Encode sets the coordinates x to those of some legal values, and leaves alone those whose value is NaN.
func (s *Space) Encode(x, values []float64) {
	for j, value := range values {
		if !math.IsNaN(value) {
			x[j], _ = s.Axes[j].Locate(value)
		}
	}
}

// MapDiscrete passes every coordinate of a discrete variable through f.
func (s *Space) MapDiscrete(blocks []simd.Vector, f func(*Axis, float64) float64) {
	for _, j := range s.Discrete {
		for at := simd.FirstRow + j; at < len(blocks); at += s.Kernels.Width {
			for lane, coordinate := range &blocks[at] {
				blocks[at][lane] = f(&s.Axes[j], coordinate)
			}
		}
	}
}

// FirstPopulation fills spans with the starts, and then with points from anywhere in the box.
func (r *Run) FirstPopulation(spans []Span) {
	// A run that goes on from an earlier one's best point must not draw that one's first points again.
	random := r.Random.Child(-int(r.Tally.Evaluations)).Child(0)
	x, number := make([]float64, len(r.Axes)), 0
	for _, s := range spans {
		for i := range s.N {
			for j := range x {
				x[j] = r.Axes[j].Draw(random.Float(number*len(x) + j))
			}
			if number < len(r.Starts) {
				r.Encode(x, r.Starts[number])
			}
			r.Kernels.SetPoint(s.Blocks, i, x)
			number++
		}
	}
}
