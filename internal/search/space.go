package search

import (
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// A Space is the box of coordinates that a method moves in. A variable has one of them, or a key for each
// of its choices.
type Space struct {
	Axes     []Axis // of the coordinates
	Discrete []int  // the coordinates that are
	Kernels  *simd.Kernels
	// Starts are legal values for the first learners. A NaN among them is drawn at random.
	Starts [][]float64

	Variables []Place
	mapped    []int // the variables whose value is not the coordinate in their own place
	ties      simd.Stream
}

// A Place says where a variable is among the coordinates.
type Place struct{ First, Keys int }

// NewSpace returns the space of some variables, given by their axes.
func NewSpace(variables []Axis, starts [][]float64, level simd.Level, random simd.Stream) Space {
	s := Space{Starts: starts, ties: random, Axes: make([]Axis, 0, len(variables)), Variables: make([]Place, len(variables))}
	for j, a := range variables {
		if s.Variables[j] = (Place{len(s.Axes), a.Keys()}); a.Discrete || a.log != nil || len(s.Axes) != j {
			s.mapped = append(s.mapped, j)
		}
		for _, start := range starts {
			a.keepExact(start[j])
		}
		for range a.Keys() {
			s.Axes = append(s.Axes, Axis{Upper: 1, IsKey: true})
		}
		if a.Keys() == 0 {
			s.Axes = append(s.Axes, a)
		}
	}
	lower, upper := make([]float64, len(s.Axes)), make([]float64, len(s.Axes))
	for j, a := range s.Axes {
		if lower[j], upper[j] = a.Lower, a.Upper; a.Discrete {
			s.Discrete = append(s.Discrete, j)
		}
	}
	s.Kernels = simd.New(level, lower, upper)
	return s
}

// IsPlain reports whether the objective sees the coordinates as they are.
func (s *Space) IsPlain() bool { return len(s.mapped) == 0 }

// value returns variable j in one lane of a block's coordinates.
func (s *Space) value(j int, coordinates []simd.Vector, lane int) float64 {
	place := s.Variables[j]
	if place.Keys > 0 {
		return chosen(coordinates[place.First:][:place.Keys], lane, s.ties)
	}
	return s.Axes[place.First].Value(coordinates[place.First][lane])
}

// Values sets x to what the objective sees of point i.
func (s *Space) Values(x []float64, blocks []simd.Vector, i int) {
	s.Kernels.Point(x, blocks, i)
	for _, j := range s.mapped {
		x[j] = s.value(j, s.Kernels.From(blocks, i)[simd.FirstRow:], i%simd.Lanes)
	}
}

// Decode is Values for a point's coordinates.
func (s *Space) Decode(x, coordinates []float64) {
	if copy(x, coordinates); !s.IsPlain() {
		block := make([]simd.Vector, s.Kernels.Width)
		s.Kernels.SetPoint(block, 0, coordinates)
		s.Values(x, block, 0)
	}
}

// DecodeBlocks is Values for whole blocks, whose variables it puts in the first rows of others.
func (s *Space) DecodeBlocks(to, blocks []simd.Vector) {
	copy(to, blocks)
	for at := simd.FirstRow; at < len(blocks); at += s.Kernels.Width {
		for _, j := range s.mapped {
			for lane := range simd.Lanes {
				to[at+j][lane] = s.value(j, blocks[at:], lane)
			}
		}
	}
}

// Encode sets coordinates to those of some legal values, and leaves alone those whose value is NaN.
func (s *Space) Encode(coordinates, values []float64) {
	for j, value := range values {
		switch place := s.Variables[j]; {
		case math.IsNaN(value):
		case place.Keys > 0:
			Choose(coordinates[place.First:][:place.Keys], int(math.Round(value))-1)
		default:
			coordinates[place.First], _ = s.Axes[place.First].Locate(value)
		}
	}
}

// RoundDiscrete makes the coordinates of the discrete variables whole.
func (s *Space) RoundDiscrete(blocks []simd.Vector) {
	for _, j := range s.Discrete {
		for at := simd.FirstRow + j; at < len(blocks); at += s.Kernels.Width {
			for lane, coordinate := range &blocks[at] {
				blocks[at][lane] = s.Axes[j].Level(coordinate)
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
