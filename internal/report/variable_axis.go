package report

import (
	"fmt"
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/chart"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// variableAxis returns the axis of a variable, and where each call lies along it.
func variableAxis(d *results.Description, v *variableSamples) (x chart.Axis, across func(call int) float64) {
	name := variableName(d, v.index)
	switch choices := d.Choices[d.Variables[v.index]]; {
	case len(choices) > 0:
		x, across = choiceStrips(name.Text, choices, v)
		x.Fallback = name.Fallback
		return x, across
	case v.bounds.log:
		x = chart.Logarithmic(name.Text, v.bounds.lower, v.bounds.upper)
	default:
		x = chart.Linear(name.Text, v.bounds.lower, v.bounds.upper)
	}
	x.Fallback = name.Fallback
	return x.Within(axisMargin, 1-axisMargin), func(call int) float64 { return axisMargin + (1-2*axisMargin)*v.share(call) }
}

// choiceStrips gives each choice a strip, and spreads its calls across it so that they do not hide each other.
func choiceStrips(label string, choices []string, v *variableSamples) (chart.Axis, func(call int) float64) {
	const stripWidth = 0.6
	names := make([]chart.Name, len(choices))
	for k, choice := range choices {
		names[k] = chart.Name{Text: choice, Fallback: fmt.Sprint(k + 1)}
	}
	x := chart.Named(label, names)
	return x, func(call int) float64 {
		choice := math.Round(v.bounds.lower + v.share(call)*(v.bounds.upper-v.bounds.lower))
		_, offset := math.Modf(0.5 + float64(call)*math.Phi)
		return min(max(x.Place(choice+stripWidth*(offset-0.5)), 0), 1)
	}
}
