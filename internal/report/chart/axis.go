package chart

import (
	"fmt"
	"math"
	"strconv"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
)

// An Axis places values along one side of an Area.
type Axis struct {
	Label string
	// Fallback is set if the label of a horizontal axis comes from a user. See Name.
	Fallback string
	Ticks    []Tick
	// Names take the place of ticks on an axis of things that have no order.
	Names []Name
	// Place returns a value's coordinate, from 0 to 1.
	Place func(value float64) float64
}

// A Tick is a labelled place on an axis.
type Tick struct {
	At              float64
	Label, Exponent string
	// Apart marks a row that is not on the scale, such as 0 on a logarithmic one.
	Apart bool
}

const mostIntervals = 7

// Linear returns an axis from low to high, with round ticks. Equal ends give one tick in the middle.
func Linear(label string, low, high float64) Axis {
	a := Axis{Label: label, Place: proportion(low, high)}
	for _, v := range roundValues(low, high) {
		label := display.Digits(v, 8)
		if low == high {
			label = display.Number(v)
		}
		a.Ticks = append(a.Ticks, Tick{At: a.Place(v), Label: label})
	}
	return a
}

// Counting is Linear for counts: its ticks are whole numbers, written as 5, 200k or 1.5M.
func Counting(label string, low, high float64) Axis {
	a := Axis{Label: label, Place: proportion(low, high)}
	for _, v := range roundValues(low, high) {
		if v == math.Trunc(v) {
			a.Ticks = append(a.Ticks, Tick{At: a.Place(v), Label: abbreviate(v, high)})
		}
	}
	return a
}

func abbreviate(count, largest float64) string {
	unit := 0
	for ; largest >= 2000 && count != 0 && unit < 4; unit++ {
		count, largest = count/1000, largest/1000
	}
	return display.Digits(count, 7) + [...]string{"", "k", "M", "G", "T"}[unit]
}

// Logarithmic returns an axis from low to high, which are positive. Its ticks are powers of ten,
// or round values if it spans too few of those.
func Logarithmic(label string, low, high float64) Axis {
	first, last := math.Log10(low), math.Log10(high)
	place := proportion(first, last)
	a := Axis{Label: label, Place: func(v float64) float64 { return place(math.Log10(v)) }}
	const slop = 1e-9 // keeps the tick of an end that is a power of ten
	for _, power := range roundValues(first-slop, last+slop) {
		if power == math.Trunc(power) {
			a.Ticks = append(a.Ticks, Tick{At: place(power), Label: "10", Exponent: display.Exact(power)})
		}
	}
	if len(a.Ticks) < 2 {
		a.Ticks = nil
		for _, v := range roundMultiples(low, high) {
			a.Ticks = append(a.Ticks, Tick{At: a.Place(v), Label: display.Digits(v, 8)})
		}
	}
	return a
}

// roundMultiples returns 1, 2 and 5 times the powers of ten between low and high, if there are enough of them.
func roundMultiples(low, high float64) (values []float64) {
	for power := math.Floor(math.Log10(low)); power <= math.Log10(high); power++ {
		for _, multiple := range []float64{1, 2, 5} {
			if v := multiple * math.Pow10(int(power)); low <= v && v <= high {
				values = append(values, v)
			}
		}
	}
	if len(values) < 2 {
		return []float64{low, high}
	}
	return values
}

// Within returns the axis squeezed into the coordinates from start to end.
func (a Axis) Within(start, end float64) Axis {
	squeeze := func(at float64) float64 { return start + at*(end-start) }
	squeezed := Axis{Label: a.Label, Fallback: a.Fallback, Place: func(v float64) float64 { return squeeze(a.Place(v)) }}
	for _, t := range a.Ticks {
		t.At = squeeze(t.At)
		squeezed.Ticks = append(squeezed.Ticks, t)
	}
	return squeezed
}

func proportion(low, high float64) func(float64) float64 {
	return func(v float64) float64 { return Proportion(low, high, v) }
}

// Proportion returns how far v lies from low to high, where 0 is low and 1 is high.
func Proportion(low, high, v float64) float64 {
	switch {
	case low == high:
		return 0.5
	case math.IsInf(high-low, 0):
		return (v/2 - low/2) / (high/2 - low/2)
	}
	return (v - low) / (high - low)
}

// roundValues returns the multiples of a step of 1, 2 or 5 times a power of ten between low and
// high, or just the two ends where a float64 is too coarse for that.
func roundValues(low, high float64) []float64 {
	least := high/mostIntervals - low/mostIntervals
	switch {
	case low == high:
		return []float64{low}
	case least < 1e-300 || least < 1e-12*max(-low, high):
		return []float64{low, high}
	}
	power := int(math.Floor(math.Log10(least)))
	multiple := 1.0
	for _, multiple = range []float64{1, 2, 5, 10} {
		if multiple*math.Pow10(power) >= least {
			break
		}
	}
	var values []float64
	step := multiple * math.Pow10(power)
	for k := math.Floor(low / step); k <= math.Ceil(high/step); k++ {
		// Going through decimal digits makes three steps of 0.1 come out as 0.3.
		if v, _ := strconv.ParseFloat(fmt.Sprintf("%.0fe%d", k*multiple, power), 64); low <= v && v <= high {
			values = append(values, v)
		}
	}
	return values
}

func (a Axis) labelWidth() float64 {
	widest := 0.0
	for _, t := range a.Ticks {
		widest = max(widest, t.width())
	}
	return widest
}

// labelStride returns how many ticks apart the labels of a horizontal axis must be, lest they touch.
func (a Axis) labelStride(length float64) int {
	const gap = 3
	if len(a.Ticks) < 2 {
		return 1
	}
	spacing := length
	for i, t := range a.Ticks[1:] {
		spacing = min(spacing, max(length*(t.At-a.Ticks[i].At), 1))
	}
	return int(math.Ceil((a.labelWidth() + gap) / spacing))
}

func (t Tick) width() float64 {
	return smallText.width(minus(t.Label)) + tinyText.width(minus(t.Exponent))
}

// draw writes the tick's label from a point rightwards.
func (t Tick) draw(c Canvas, at Point) {
	write(c, smallText, at, minus(t.Label))
	if t.Exponent != "" {
		write(c, tinyText, Point{at.X + smallText.width(t.Label), at.Y + 3}, minus(t.Exponent))
	}
}
