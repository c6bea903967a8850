package search

import (
	"fmt"
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
)

// A logScale makes each decade of a variable equally easy to reach.
type logScale struct {
	linear Axis // the same variable without it
	// exact has the starts by their coordinates, since a logarithm does not give all of a value's bits back.
	exact map[float64]float64
}

// logarithm has the same bits on every machine.
func logarithm(x float64) float64 {
	value, _ := graph.Log(graph.Const(x)).Constant()
	return value + 0
}

func logAxis(v Variable) (Axis, error) {
	v.Log = false
	linear, err := NewAxis(v)
	if err != nil {
		return Axis{}, err
	}
	least, most := linear.Value(linear.Lower), linear.Value(linear.Upper)
	if least <= 0 {
		return Axis{}, fmt.Errorf("a log scale needs a lower bound above 0, and it has %v", least)
	}
	a := Axis{Lower: logarithm(least), Upper: logarithm(most), log: &logScale{linear: linear}}
	if linear.Discrete && least < most { // the values at the ends get a whole share
		half := linear.step / linear.scale / 2
		a.Lower, a.Upper = logarithm(max(least-half, least/2)), logarithm(most+half)
	}
	return a, nil
}

func (s *logScale) value(a *Axis, coordinate float64) float64 {
	linear, value := &s.linear, graph.Exponential(coordinate)
	switch exact, isStart := s.exact[coordinate]; {
	case linear.Discrete:
		return linear.Value((float64(value*linear.scale) - linear.first) / linear.step)
	case isStart:
		return exact
	case coordinate <= a.Lower:
		return linear.Lower
	case coordinate >= a.Upper:
		return linear.Upper
	}
	return min(max(value, linear.Lower), linear.Upper)
}

func (s *logScale) locate(a *Axis, value float64) (float64, error) {
	value, err := s.linear.Legal(value)
	return min(max(logarithm(value), a.Lower), a.Upper), err
}

// keepExact makes the coordinate of a start give that very value.
func (a *Axis) keepExact(start float64) {
	if a.log == nil || math.IsNaN(start) {
		return
	}
	if a.log.exact == nil {
		a.log.exact = map[float64]float64{}
	}
	coordinate, _ := a.Locate(start)
	if _, taken := a.log.exact[coordinate]; !taken {
		a.log.exact[coordinate] = start
	}
}
