package tlbo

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

// An axis maps the coordinate that the search moves to the value that the objective sees. They are
// the same for a real variable. A discrete variable's coordinate counts its legal values from 0, so
// that each of them is equally easy to reach.
type axis struct {
	lower, upper float64 // of the coordinate
	discrete     bool
	values       []float64 // sorted, if listed
	// Level k of a grid is (first + k*step) / scale, and at most last.
	first, step, scale, last float64
}

func newAxis(v Variable) (axis, error) {
	if v.Values != nil {
		return listedAxis(v)
	}
	switch {
	case !finite(v.Min):
		return axis{}, fmt.Errorf("its lower bound is %v; give a finite one", v.Min)
	case !finite(v.Max):
		return axis{}, fmt.Errorf("its upper bound is %v; give a finite one", v.Max)
	case max(math.Abs(v.Min), math.Abs(v.Max)) > maxBound:
		return axis{}, fmt.Errorf("its bounds %v and %v must lie within ±%g", v.Min, v.Max, maxBound)
	case v.Min > v.Max:
		return axis{}, fmt.Errorf("its lower bound %v is above its upper bound %v", v.Min, v.Max)
	case !finite(v.Step) || v.Step < 0:
		return axis{}, fmt.Errorf("its step is %v; it must be a positive number", v.Step)
	case v.Integer && v.Step != math.Trunc(v.Step):
		return axis{}, fmt.Errorf("it is an integer, but its step is %v", v.Step)
	case v.Integer && math.Ceil(v.Min) > v.Max:
		return axis{}, fmt.Errorf("no integer lies between its bounds %v and %v", v.Min, v.Max)
	case v.Integer:
		return gridAxis(math.Ceil(v.Min), v.Max, max(v.Step, 1))
	case v.Step > 0:
		return gridAxis(v.Min, v.Max, v.Step)
	}
	// Adding 0 turns -0 into 0, so that equal learners have equal bits.
	return axis{lower: v.Min + 0, upper: v.Max + 0}, nil
}

func listedAxis(v Variable) (axis, error) {
	if len(v.Values) == 0 {
		return axis{}, errors.New("its list of values is empty")
	}
	if v.Step != 0 {
		return axis{}, errors.New("it has both a step and a list of values; give one")
	}
	for _, value := range v.Values {
		if !finite(value) {
			return axis{}, fmt.Errorf("its listed value %v is not finite", value)
		}
		if v.Integer && value != math.Trunc(value) {
			return axis{}, fmt.Errorf("it is an integer, but lists the value %v", value)
		}
	}
	values := slices.Compact(slices.Sorted(slices.Values(v.Values)))
	return axis{upper: float64(len(values) - 1), discrete: true, values: values}, nil
}

func gridAxis(first, last, step float64) (axis, error) {
	// The allowance keeps a top level that rounding puts a hair above the bound.
	levels := math.Floor((last-first)/step + 1e-9)
	if levels >= maxLevels {
		return axis{}, fmt.Errorf("steps of %v from %v to %v are too many to tell apart; make it real", step, first, last)
	}
	a := axis{upper: levels, discrete: true, first: first, step: step, scale: 1, last: last}
	// Counting in whole decimal units makes three steps of 0.1 come out as 0.3.
	for scale := 1.0; scale <= 1e12 && max(math.Abs(first), math.Abs(last))*scale < maxLevels; scale *= 10 {
		if f, s := math.Round(first*scale), math.Round(step*scale); f/scale == first && s/scale == step {
			a.first, a.step, a.scale = f, s, scale
			break
		}
	}
	return a, nil
}

// level returns the whole coordinate nearest to that of a discrete variable.
func (a *axis) level(coordinate float64) float64 {
	return min(max(math.Floor(coordinate+0.5), 0), a.upper)
}

// value returns what the objective sees for a coordinate.
func (a *axis) value(coordinate float64) float64 {
	switch {
	case !a.discrete:
		return coordinate
	case a.values != nil:
		return a.values[int(a.level(coordinate))]
	}
	return min((a.first+float64(a.level(coordinate)*a.step))/a.scale, a.last)
}

// draw returns the coordinate that a uniform r in [0, 1) picks.
func (a *axis) draw(r float64) float64 {
	if a.discrete {
		return min(math.Floor(r*(a.upper+1)), a.upper)
	}
	return min(a.lower+float64((a.upper-a.lower)*r), a.upper)
}

// locate returns the coordinate of a start value.
func (a *axis) locate(value float64) (float64, error) {
	if a.values != nil {
		if k, found := slices.BinarySearch(a.values, value); found {
			return float64(k), nil
		}
		return 0, fmt.Errorf("its start %v is not among its listed values", value)
	}
	if lower, upper := a.value(a.lower), a.value(a.upper); value < lower || value > upper {
		return 0, fmt.Errorf("its start %v is outside its range, %v to %v", value, lower, upper)
	}
	if !a.discrete {
		return value + 0, nil
	}
	level := a.level((float64(value*a.scale) - a.first) / a.step)
	if nearest := a.value(level); math.Abs(nearest-value) > 1e-9*a.step/a.scale {
		return 0, fmt.Errorf("its start %v is not one of its legal values; the nearest is %v", value, nearest)
	}
	return level, nil
}
