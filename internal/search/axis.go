package search

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

const (
	// maxBound leaves room to add up a population, and to step past a bound, without overflow.
	maxBound = 1e300
	// maxLevels keeps every level of a discrete variable exact in a float64.
	maxLevels = 1 << 52
)

// An Axis maps the coordinate that the search moves to the value that the objective sees. They are
// the same for a real variable. A discrete variable's coordinate counts its legal values from 0, so
// that each of them is equally easy to reach. On a log scale the coordinate is the value's logarithm.
type Axis struct {
	Lower, Upper float64 // of the coordinate
	Discrete     bool
	// IsKey marks one of the coordinates of a choice, of which the highest wins.
	IsKey   bool
	choices int
	log     *logScale
	values  []float64 // sorted, if listed
	// Level k of a grid is (first + k*step) / scale, and at most last.
	first, step, scale, last float64
}

// A Variable has the fields of tlbo.Variable.
type Variable struct {
	Name     string
	Min, Max float64
	Integer  bool
	Step     float64
	Values   []float64
	Log      bool
	Choices  []string
}

// NewAxis returns the axis of a variable, or what is wrong with that.
func NewAxis(v Variable) (Axis, error) {
	switch {
	case v.Choices != nil:
		return choiceAxis(v)
	case v.Values != nil:
		return listedAxis(v) // which is searched by place, on any scale
	case v.Log:
		return logAxis(v)
	}
	switch {
	case !Finite(v.Min):
		return Axis{}, fmt.Errorf("its lower bound is %v; give a finite one", v.Min)
	case !Finite(v.Max):
		return Axis{}, fmt.Errorf("its upper bound is %v; give a finite one", v.Max)
	case max(math.Abs(v.Min), math.Abs(v.Max)) > maxBound:
		return Axis{}, fmt.Errorf("its bounds %v and %v must lie within ±%g", v.Min, v.Max, maxBound)
	case v.Min > v.Max:
		return Axis{}, fmt.Errorf("its lower bound %v is above its upper bound %v", v.Min, v.Max)
	case !Finite(v.Step) || v.Step < 0:
		return Axis{}, fmt.Errorf("its step is %v; it must be a positive number", v.Step)
	case v.Integer && v.Step != math.Trunc(v.Step):
		return Axis{}, fmt.Errorf("it is an integer, but its step is %v", v.Step)
	case v.Integer && math.Ceil(v.Min) > v.Max:
		return Axis{}, fmt.Errorf("no integer lies between its bounds %v and %v", v.Min, v.Max)
	case v.Integer:
		return gridAxis(math.Ceil(v.Min), v.Max, max(v.Step, 1))
	case v.Step > 0:
		return gridAxis(v.Min, v.Max, v.Step)
	}
	// Adding 0 turns -0 into 0, so that equal learners have equal bits.
	return Axis{Lower: v.Min + 0, Upper: v.Max + 0}, nil
}

func listedAxis(v Variable) (Axis, error) {
	if len(v.Values) == 0 {
		return Axis{}, errors.New("its list of values is empty")
	}
	if v.Step != 0 {
		return Axis{}, errors.New("it has both a step and a list of values; give one")
	}
	for _, value := range v.Values {
		if !Finite(value) {
			return Axis{}, fmt.Errorf("its listed value %v is not finite", value)
		}
		if v.Integer && value != math.Trunc(value) {
			return Axis{}, fmt.Errorf("it is an integer, but lists the value %v", value)
		}
	}
	values := slices.Compact(slices.Sorted(slices.Values(v.Values)))
	return Axis{Upper: float64(len(values) - 1), Discrete: true, values: values}, nil
}

func gridAxis(first, last, step float64) (Axis, error) {
	// The allowance keeps a top level that rounding puts a hair above the bound.
	levels := math.Floor((last-first)/step + 1e-9)
	if levels >= maxLevels {
		return Axis{}, fmt.Errorf("steps of %v from %v to %v are too many to tell apart; make it real", step, first, last)
	}
	a := Axis{Upper: levels, Discrete: true, first: first, step: step, scale: 1, last: last}
	// Counting in whole decimal units makes three steps of 0.1 come out as 0.3.
	for scale := 1.0; scale <= 1e12 && max(math.Abs(first), math.Abs(last))*scale < maxLevels; scale *= 10 {
		if f, s := math.Round(first*scale), math.Round(step*scale); f/scale == first && s/scale == step {
			a.first, a.step, a.scale = f, s, scale
			break
		}
	}
	return a, nil
}

// Level returns the whole coordinate nearest to that of a discrete variable.
func (a *Axis) Level(coordinate float64) float64 {
	return min(max(math.Floor(coordinate+0.5), 0), a.Upper)
}

// Value returns what the objective sees for a coordinate.
func (a *Axis) Value(coordinate float64) float64 {
	switch {
	case a.log != nil:
		return a.log.value(a, coordinate)
	case !a.Discrete:
		return coordinate
	case a.values != nil:
		return a.values[int(a.Level(coordinate))]
	}
	return min((a.first+float64(a.Level(coordinate)*a.step))/a.scale, a.last)
}

// Draw returns the coordinate that a uniform r in [0, 1) picks.
func (a *Axis) Draw(r float64) float64 {
	if a.Discrete {
		return min(math.Floor(r*(a.Upper+1)), a.Upper)
	}
	return min(a.Lower+float64((a.Upper-a.Lower)*r), a.Upper)
}

// Locate returns the coordinate of a start value.
func (a *Axis) Locate(value float64) (float64, error) {
	if a.log != nil {
		return a.log.locate(a, value)
	}
	if a.values != nil {
		if k, found := slices.BinarySearch(a.values, value); found {
			return float64(k), nil
		}
		return 0, fmt.Errorf("its start %v is not among its listed values", value)
	}
	if lower, upper := a.Value(a.Lower), a.Value(a.Upper); value < lower || value > upper {
		return 0, fmt.Errorf("its start %v is outside its range, %v to %v", value, lower, upper)
	}
	if !a.Discrete {
		return value + 0, nil
	}
	level := a.Level((float64(value*a.scale) - a.first) / a.step)
	if nearest := a.Value(level); math.Abs(nearest-value) > 1e-9*a.step/a.scale {
		return 0, fmt.Errorf("its start %v is not one of its legal values; the nearest is %v", value, nearest)
	}
	return level, nil
}

// Legal returns the legal value that another stands for, such as 0.3 for three steps of 0.1.
func (a *Axis) Legal(value float64) (float64, error) {
	if a.log != nil {
		return a.log.linear.Legal(value)
	}
	coordinate, err := a.Locate(value)
	return a.Value(coordinate), err
}
