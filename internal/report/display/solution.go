package display

import (
	"math"
	"strconv"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// Choice returns the name of the choice that a value numbers, from 1, and whether there is one.
func Choice(choices []string, value float64) (name string, known bool) {
	if value >= 1 && value <= float64(len(choices)) {
		return choices[int(value)-1], true
	}
	return "", false
}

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

// An Output is one named number, or a whole array.
type Output struct {
	Name    string
	Values  []results.Float
	IsArray bool
}

// Outputs returns the named outputs of a solution, with y[1], y[2] and so on joined into the array y.
func Outputs(d *results.Description, s *results.Solution) (outputs []Output) {
	names := d.Outputs[:min(len(d.Outputs), len(s.Outputs.Values))]
	for k := 0; k < len(names); {
		first := k
		name, isArray := strings.CutSuffix(names[k], "[1]")
		for k++; isArray && k < len(names) && names[k] == name+"["+strconv.Itoa(k-first+1)+"]"; {
			k++
		}
		outputs = append(outputs, Output{name, s.Outputs.Values[first:k], isArray})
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
