package report

import (
	"math"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/chart"
	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

const (
	// logRatio is how many times apart the values must be for a logarithmic scale.
	logRatio = 100
	// Costs that agree to this share of their size are shown as differences, to keep the ticks short.
	closeCosts = 1e-5
	// A longer number would not fit in the label of a small figure's axis.
	longestReference = 8
	// The shares of an axis that stay empty at each end, and that a row off the scale takes.
	axisMargin, apartRow = 0.04, 0.12
)

// badness turns a cost into a number of which less is better. NaN is worst.
func badness(d *results.Description, cost float64) float64 {
	switch {
	case math.IsNaN(cost):
		return math.Inf(1)
	case d.Maximize:
		return -cost
	}
	return cost
}

// A measure is what a figure shows of a cost: the cost itself, or how far it falls short of another.
type measure struct {
	label string
	of    func(cost float64) float64
	// shortfall is set if values at or below 0 all mean "there".
	shortfall bool
}

func plainCost(d *results.Description) measure {
	return measure{label: "cost", of: func(cost float64) float64 { return badness(d, badness(d, cost)) }}
}

func shortfallFrom(d *results.Description, name string, reference float64) measure {
	label := "cost − " + name
	switch {
	case name == "" && d.Maximize:
		label = "−cost"
	case name == "":
		label = "cost"
	case d.Maximize:
		label = name + " − cost"
	case strings.HasPrefix(name, "-"):
		label = "cost + " + name[1:]
	}
	of := func(cost float64) float64 { return badness(d, cost) - badness(d, reference) }
	return measure{label: label, of: of, shortfall: true}
}

// chooseMeasure picks the measure that shows most of how the costs differ.
func chooseMeasure(d *results.Description, costs []float64) measure {
	if d.Optimum != nil {
		return shortfallFrom(d, "optimum", *d.Optimum)
	}
	fromZero := shortfallFrom(d, "", 0)
	e := measureAll(fromZero, costs)
	best := badness(d, e.low) // as a cost again
	switch {
	case e.low >= e.high:
	case e.low >= 0 && e.suitsLog():
		return fromZero
	case e.low < 0 && e.high >= -logRatio*e.low, e.high-e.low < closeCosts*math.Abs(best),
		crowded(fromZero, costs, e):
		if name := display.Exact(best); len(name) <= longestReference {
			return shortfallFrom(d, name, best)
		}
		return shortfallFrom(d, "best", best)
	}
	return plainCost(d)
}

// crowded reports whether most costs lie so near the best that a linear scale would show a flat line.
func crowded(m measure, costs []float64, e extent) bool {
	near := 0
	for _, cost := range costs {
		if gap := m.of(cost) - e.low; gap < (e.high-e.low)/(logRatio*logRatio) {
			near++
		}
	}
	return len(costs) >= 10 && near > len(costs)/2
}

// An extent is the range of some values. Low, high and leastPositive cover the finite ones.
type extent struct {
	low, high, leastPositive float64
	plusInf, minusInf        bool
}

func measureAll(m measure, costs []float64) extent {
	e := extent{low: math.Inf(1), high: math.Inf(-1), leastPositive: math.Inf(1)}
	for _, cost := range costs {
		switch v := m.of(cost); {
		case math.IsInf(v, 1):
			e.plusInf = true
		case math.IsInf(v, -1):
			e.minusInf = true
		default:
			e.low, e.high = min(e.low, v), max(e.high, v)
			if v > 0 {
				e.leastPositive = min(e.leastPositive, v)
			}
		}
	}
	return e
}

func (e extent) suitsLog() bool { return e.high/e.leastPositive >= logRatio }

// addRow makes room for a row off the scale, at the end of a cost axis that has the sign of side.
func addRow(axis *chart.Axis, side float64, label string) {
	start, end, at := 0.0, 1-apartRow, 1-axisMargin
	if side < 0 {
		start, end, at = apartRow, 1, axisMargin
	}
	*axis = axis.Within(start, end)
	axis.Ticks = append(axis.Ticks, chart.Tick{At: at, Label: label, Apart: true})
}

// rowAt returns the coordinate of a row, which moves as others are added.
func rowAt(axis chart.Axis, label string) float64 {
	for _, t := range axis.Ticks {
		if t.Label == label {
			return t.At
		}
	}
	return 0
}

// costAxis returns an axis whose Place takes any of the costs. What its scale cannot hold, which is
// infinity and on a logarithmic scale 0, gets a row of its own. Worse is the infinite coordinate
// that lies beyond the axis's worse end.
func costAxis(d *results.Description, costs []float64) (axis chart.Axis, worse float64) {
	m := chooseMeasure(d, costs)
	e := measureAll(m, costs)
	scale, floor, under := chart.Axis{Label: m.label}, math.Inf(-1), ""
	if e.minusInf {
		under = "-inf"
	}
	switch {
	case m.shortfall && e.suitsLog():
		scale, floor = chart.Logarithmic(m.label, e.leastPositive, e.high), 0
		if e.low < 0 || e.minusInf {
			under = "≤ 0"
		} else if e.low == 0 {
			under = "0"
		}
	case e.low <= e.high:
		scale = chart.Linear(m.label, e.low, e.high)
	}

	const bottom, top = axisMargin, 1 - axisMargin
	start, end := bottom, top
	var rows []chart.Tick
	if under != "" {
		start += apartRow
		rows = append(rows, chart.Tick{At: bottom, Label: under, Apart: true})
	}
	if e.plusInf {
		end -= apartRow
		rows = append(rows, chart.Tick{At: top, Label: "inf", Apart: true})
	}
	scale = scale.Within(start, end)
	return chart.Axis{Label: m.label, Ticks: append(rows, scale.Ticks...), Place: func(cost float64) float64 {
		switch v := m.of(cost); {
		case v <= floor:
			return bottom
		case math.IsInf(v, 1):
			return top
		default:
			return scale.Place(v)
		}
	}}, m.of(math.NaN())
}
