package display

import (
	"math"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// Relation returns the relation between the sides of constraint k, or "" if they are not known.
func Relation(d *results.Description, k int) string {
	if k >= len(d.Relations) {
		return ""
	}
	return Text(d.Relations[k])
}

// Sides returns constraint k at a solution in the user's units, as in "1303 >= 1000", or "" if a side is unknown.
func Sides(d *results.Description, s *results.Solution, k int) string {
	const leastDigits = 6
	if Relation(d, k) == "" || k >= len(s.Sides) || math.IsNaN(float64(s.Sides[k][0])) || math.IsNaN(float64(s.Sides[k][1])) {
		return ""
	}
	left, right := Apart(s.Sides[k][0], s.Sides[k][1], leastDigits)
	return left + " " + Relation(d, k) + " " + right
}

// An Output is a named output that can be shown.
type Output results.Output

// Outputs returns the named outputs of a solution, with y[1], y[2] and so on joined into the array y.
func Outputs(d *results.Description, s *results.Solution) (outputs []Output) {
	names := d.Outputs[:min(len(d.Outputs), len(s.Outputs.Values))]
	for _, output := range (results.Outputs{Names: names, Values: s.Outputs.Values[:len(names)]}).Grouped() {
		outputs = append(outputs, Output(output))
	}
	return outputs
}

// Text returns a number with all its digits. An array is rounded, and loses its middle if it has more than most values.
func (o Output) Text(most int) string {
	if !o.IsArray {
		return outputNumber(o.Values[0], -1)
	}
	const digits = 6
	var items []string
	count := ""
	for k, v := range o.Values {
		if len(o.Values) <= most || k < most-2 || k == len(o.Values)-1 {
			items = append(items, outputNumber(v, digits))
		} else if k == most-2 {
			items, count = append(items, "…"), " ("+Plural(len(o.Values), "value")+")"
		}
	}
	return "[" + strings.Join(items, ", ") + "]" + count
}

func outputNumber(v results.Float, digits int) string {
	if math.IsNaN(float64(v)) {
		return "NaN"
	}
	return Digits(v, digits)
}

// Evaluated reports whether a solution has a value for any named output.
func Evaluated(s *results.Solution) bool {
	for _, v := range s.Outputs.Values {
		if !math.IsNaN(float64(v)) {
			return true
		}
	}
	return false
}
