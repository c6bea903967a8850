package adaptive

import (
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// leastDiscreteDeviation keeps a population trying the neighbours of a discrete value.
const leastDiscreteDeviation = 0.2

// A freeSpace is the box that the stages search. It leaves out the fixed variables, and gives each value of a
// discrete one a whole unit, which is rounded for the objective.
type freeSpace struct {
	box    *simd.Kernels
	free   []int     // the problem's variable for each of the box's
	floors []float64 // of the deviations

	owner *search.Space
	whole []simd.Vector // trials with the fixed variables put back, if there are any
}

func newFreeSpace(r *search.Space) freeSpace {
	s := freeSpace{owner: r}
	var lower, upper []float64
	for j, a := range r.Axes {
		lastChance := j == len(r.Axes)-1 && s.free == nil // a box needs a variable, even one that cannot move
		if a.Lower == a.Upper && !lastChance {
			continue
		}
		margin, floor := 0.0, 0.0
		if a.Discrete {
			margin, floor = 0.5, leastDiscreteDeviation
		}
		s.free, s.floors = append(s.free, j), append(s.floors, floor)
		lower, upper = append(lower, a.Lower-margin), append(upper, a.Upper+margin)
	}
	s.box = simd.New(r.Kernels.Level, lower, upper)
	return s
}

// at returns the coordinate that lies a share of the way along variable j of the box.
func (s *freeSpace) at(j int, share float64) float64 {
	lower, upper := s.box.Bounds(j)
	return min(lower+float64(share*(upper-lower)), upper)
}

// scatter puts n learners anywhere in the box.
func (s *freeSpace) scatter(blocks []simd.Vector, n int, random simd.Stream) {
	for i := range n {
		for j := range s.free {
			*s.box.At(blocks, i, simd.FirstRow+j) = s.at(j, random.Float(i*len(s.free)+j))
		}
	}
}

// widen returns n trials of the box as points of the problem.
func (s *freeSpace) widen(trials []simd.Vector, n int) []simd.Vector {
	k := s.owner.Kernels
	if s.box.Dim == k.Dim {
		return trials
	}
	for len(s.whole) < simd.Blocks(n)*k.Width {
		s.whole = slices.Grow(s.whole, k.Width)[:len(s.whole)+k.Width]
		for j, a := range s.owner.Axes {
			for lane := range simd.Lanes {
				s.whole[len(s.whole)-k.Width+simd.FirstRow+j][lane] = a.Lower
			}
		}
	}
	for first := 0; first < n; first += simd.Lanes {
		from, to := s.box.From(trials, first)[simd.FirstRow:], k.From(s.whole, first)[simd.FirstRow:]
		for j, variable := range s.free {
			to[variable] = from[j]
		}
	}
	return s.whole
}

// copyScores gives n trials the scores of the points that widen made of them.
func (s *freeSpace) copyScores(trials []simd.Vector, n int) {
	for first := 0; first < n && s.whole != nil; first += simd.Lanes {
		copy(s.box.From(trials, first)[:simd.FirstRow], s.owner.Kernels.From(s.whole, first))
	}
}
