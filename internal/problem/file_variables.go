package problem

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/problemfile"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/formula"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// maxListed bounds the listed values of all variables, as a count multiplies them.
const maxListed = 2_000_000

func (r *fileReader) readVariables(list *problemfile.Value) {
	for _, table := range list.List() {
		if table.IsText() || list == table && table.Get("name") == nil && table.Get("min") == nil {
			table.Fail(`write the variables as a list: variables = [{ name = "a", min = 0, max = 1 }, ...]`)
		}
		r.readDeclaration(table)
	}
	if !slices.ContainsFunc(r.Start, func(value *float64) bool { return value != nil }) {
		r.Start = nil
	}
	// A variable without a name is called after its place, and that name must be free.
	problem := tlbo.Problem{Variables: r.Variables}
	for j, v := range r.Variables {
		if name := problem.VariableName(j); v.Name == "" && r.names[name] != nil {
			r.names[name].Fail("%q also means variable %d, which has no name; give it one", name, j+1)
		}
	}
}

// readDeclaration adds one variable or, with a count, an array of them.
func (r *fileReader) readDeclaration(table *problemfile.Value) {
	allow(table, "name", "min", "max", "integer", "step", "values", "start", "count", "scale", "choices")
	name := table.Get("name")
	if name != nil && !r.declare(name.Text(), name) {
		return
	}
	count := max(int(table.Get("count").Whole(1, tlbo.MaxVariables)), 1)
	label := cmp.Or(name.Text(), fmt.Sprintf("x%d", r.Dim+1))
	variable, starts := r.readKind(table, label), table.Get("start").List()
	r.listed += count * (len(variable.Values) + len(variable.Choices))
	switch {
	case r.Dim+count > tlbo.MaxVariables:
		table.Fail("the problem has more than %d variables, which is the limit", tlbo.MaxVariables)
	case r.listed > maxListed:
		table.Fail("the variables list more than %d values in all; use a step", maxListed)
	case table.Get("start") != nil && len(starts) != 1 && len(starts) != count:
		table.Fail("variable %s has %d starts for a count of %d; give one, or one each", label, len(starts), count)
	default:
		r.addStarts(table, variable, count)
		for k := range count {
			if variable.Name = name.Text(); name != nil && table.Get("count") != nil {
				variable.Name += fmt.Sprintf("[%d]", k+1)
			}
			r.Variables = append(r.Variables, variable)
		}
		r.Dim += count
	}
}

// readKind returns the values that a declaration allows.
func (r *fileReader) readKind(table *problemfile.Value, name string) tlbo.Variable {
	lower, upper, values := table.Get("min"), table.Get("max"), table.Get("values")
	v := tlbo.Variable{
		Name: name, Min: lower.Number(), Max: upper.Number(),
		Integer: table.Get("integer").Bool(), Step: table.Get("step").Number(),
	}
	if values != nil {
		v.Values = []float64{}
		for _, value := range values.List() {
			if value.IsText() && formula.CheckName(value.Text()) == nil && !r.isConstant(value.Text()) {
				value.Fail("%.60q is no number; for names, write choices = [...] in place of values", value.Text())
			}
			v.Values = append(v.Values, value.Numbers()...)
		}
	}
	if scale := table.Get("scale"); scale != nil {
		if v.Log = scale.Text() == "log"; !v.Log && scale.Text() != "linear" {
			scale.Fail(`the scale is "log" or "linear", not %.60q`, scale.Text())
		}
	}
	choices := table.Get("choices")
	if choices != nil {
		v.Choices = r.readChoices(choices, name)
	}
	switch {
	case choices != nil && table.Get("name") == nil:
		table.Fail("a variable with choices needs a name")
	case choices != nil && cmp.Or(lower, upper, table.Get("integer")) != nil:
		table.Fail("variable %s has choices, and so needs no bounds and is no integer", name)
	case choices != nil:
	case values != nil && (lower != nil || upper != nil):
		table.Fail("variable %s has both bounds and a list of values; keep one", name)
	case values == nil && lower == nil:
		table.Fail("variable %s has no lower bound; add a finite min", name)
	case values == nil && upper == nil:
		table.Fail("variable %s has no upper bound; add a finite max", name)
	case table.Get("step") != nil && v.Step == 0:
		table.Fail("variable %s has a step of 0; for a real variable leave the step out", name)
	}
	checkVariable(table, v, nil)
	return v
}

// isConstant reports whether a name may stand for a number.
func (r *fileReader) isConstant(name string) bool {
	_, err := formula.Constants(formula.Source{Text: name}, nil)
	return err == nil || r.names[formula.Key(name)] != nil
}

func (r *fileReader) addStarts(table *problemfile.Value, v tlbo.Variable, count int) {
	var starts []*float64
	for _, value := range table.Get("start").List() {
		var start float64
		if v.Choices == nil || !value.IsText() {
			start = value.Number()
		} else if number, err := choiceNumber(v, value.Text()); err == nil {
			start = number
		} else {
			value.Fail("variable %s: %v", v.Name, err)
		}
		if !search.Finite(start) {
			value.Fail("variable %s: its start is %v; give a finite one", v.Name, start)
		}
		checkVariable(value, v, []float64{start})
		starts = append(starts, &start)
	}
	if starts == nil {
		starts = []*float64{nil}
	}
	r.Start = append(r.Start, slices.Repeat(starts, count/len(starts))...)
}

func checkVariable(at *problemfile.Value, v tlbo.Variable, start []float64) {
	alone := tlbo.Problem{Variables: []tlbo.Variable{v}, Objective: tlbo.Func(nil), Start: start}
	if err := alone.Validate(); err != nil {
		at.Fail("%v", err)
	}
}
