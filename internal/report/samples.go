package report

import (
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// A callSamples holds what the plots need of each call of one problem: 13 bytes, and 2 for each
// plotted variable. They cannot be thinned as they come, since the scale depends on all the costs.
type callSamples struct {
	costs     []float64
	outcomes  []outcome
	numbers   []uint32 // of each call within its run, from 1
	variables []variableSamples
	rows      int64          // of the journal, with the checks for an outage
	runs      map[int]uint32 // how many calls each has
	free      int            // how many variables could be plotted
}

type variableSamples struct {
	index  int
	bounds bounds
	shares []uint16 // of the way from the lower bound to the upper
}

func newCallSamples(d *results.Description, mostVariables int) callSamples {
	s := callSamples{runs: map[int]uint32{}}
	for j := range d.Variables {
		if b, known := boundsOf(d, j); known && !b.fixed() {
			if s.free++; s.free <= mostVariables {
				s.variables = append(s.variables, variableSamples{index: j, bounds: b})
			}
		}
	}
	return s
}

func (s *callSamples) add(c *store.Call, result outcome) {
	if s.rows++; isCheck(c) {
		return
	}
	s.runs[c.Run]++
	s.costs = append(s.costs, c.Outputs[0])
	s.outcomes = append(s.outcomes, result)
	s.numbers = append(s.numbers, s.runs[c.Run])
	for i := range s.variables {
		v := &s.variables[i]
		v.shares = append(v.shares, uint16(math.Round(v.bounds.share(c.X[v.index])*math.MaxUint16)))
	}
}

func (v *variableSamples) share(call int) float64 { return float64(v.shares[call]) / math.MaxUint16 }
