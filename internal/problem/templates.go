package problem

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/objective"
	"github.com/tlbo-mpi/tlbo-mpi/internal/objective/template"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/formula"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// A deck is a program's templates, with their fields compiled.
type deck struct {
	set       *template.Set
	variables []tlbo.Variable
	fields    []field
	numbers   *graph.Function   // of all the fields
	setup     map[string]string // the definitions and properties that they use
}

// A field has count numbers, or else the text that goes with a variable's choice.
type field struct {
	count    int
	variable int // if the field is one variable or a text of it, else -1
	texts    []string
}

// compileTemplates returns nil for a program that has none.
func (s Spec) compileTemplates() (*deck, error) {
	if len(s.Program.Templates) == 0 {
		return nil, nil
	}
	if s.Program.Contents == nil {
		return nil, fmt.Errorf("the template %s has not been read", s.Program.Templates[0].From)
	}
	var sources []template.Source
	for _, f := range s.Program.Contents.Templates {
		sources = append(sources, template.Source{Name: filepath.Base(f.From), Data: f.Data})
	}
	var markers [2]string
	copy(markers[:], s.Program.Markers)
	set, err := template.Parse(sources, markers)
	if err != nil {
		return nil, err
	}
	d := &deck{set: set, variables: s.Variables, setup: map[string]string{}}
	g, _, scope := s.newScope()
	plain := s.plainFields()
	var numbers []graph.Value
	for i, written := range set.Fields() {
		text := strings.TrimSpace(written.Formula)
		if written.PEST {
			text = matchCase(text, scope.Names())
		}
		f, isPlain := plain[formula.Key(text)]
		if !isPlain {
			f.variable = -1
		}
		if f.texts == nil {
			values, err := scope.Numbers(formula.Source{Label: fmt.Sprintf("%s:%d", written.Template, written.Line), Text: text})
			if err != nil {
				return nil, s.explainField(err, text)
			}
			f.count, numbers = len(values), append(numbers, values...)
		}
		if d.fields = append(d.fields, f); isPlain {
			if err := d.checkExtremes(i); err != nil {
				return nil, err
			}
			if f.texts != nil && strings.Contains(text, ".") {
				d.noteProperty(text, s.Variables[f.variable].Choices, func(k int) string { return f.texts[k] })
			}
		}
	}
	d.numbers = g.Function(s.Dim, numbers...)
	d.noteSetup(s, scope)
	return d, nil
}

// plainFields returns the fields that are just a variable or one of its texts, by the Key of their formulas.
func (s Spec) plainFields() map[string]field {
	fields, p := map[string]field{}, tlbo.Problem{Variables: s.Variables}
	for j, v := range s.Variables {
		whole := p.VariableName(j)
		fields[formula.Key(whole)] = field{variable: j, texts: v.Choices}
		name, _, _ := strings.Cut(whole, "[")
		for key, property := range s.Properties[name] {
			if property.Texts != nil {
				fields[formula.Key(name+"."+key+whole[len(name):])] = field{variable: j, texts: property.Texts}
			}
		}
	}
	return fields
}

// matchCase returns the name that a word is but for its case, as PEST has it.
func matchCase(word string, names []string) string {
	at := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, word) })
	if at < 0 || slices.Contains(names, word) {
		return word
	}
	return names[at]
}

func (s Spec) explainField(err error, text string) error {
	if slices.ContainsFunc(s.Program.Named, func(o objective.Output) bool { return o.Name == text }) {
		return fmt.Errorf("%w\n%s is an output, and a template is filled in before there are any", err, text)
	}
	if len(s.Program.Markers) == 0 && !strings.Contains(err.Error(), "did you mean") {
		return fmt.Errorf("%w\nIf these braces are the file's own, choose other markers: markers = [\"<<\", \">>\"]", err)
	}
	return err
}

// checkExtremes makes sure that a variable's bounds, or all its values, fit a field.
func (d *deck) checkExtremes(i int) error {
	f := d.fields[i]
	v := d.variables[f.variable]
	values := v.Values
	for k := range v.Choices {
		values = append(values, float64(k+1))
	}
	if axis, err := search.NewAxis(search.Variable(v)); values == nil && err == nil && math.Abs(v.Min) < unboundedInteger {
		values = []float64{axis.Value(axis.Lower), axis.Value(axis.Upper)}
	}
	for _, value := range values {
		if err := d.set.Check(i, d.value(f, value, []float64{value})); err != nil {
			return err
		}
	}
	return nil
}

// value returns a field's, given that of its variable if it has one.
func (d *deck) value(f field, variable float64, numbers []float64) template.Value {
	if f.texts != nil {
		return template.Value{IsText: true, Text: objective.ChoiceName(f.texts, variable)}
	}
	return template.Value{Numbers: numbers, Whole: f.variable >= 0 && d.variables[f.variable].Integer}
}

func (d *deck) fill(x []float64) ([][]byte, error) {
	numbers, values := make([]float64, len(d.numbers.Outputs)), make([]template.Value, len(d.fields))
	d.numbers.Eval(x, numbers)
	for i, f := range d.fields {
		values[i], numbers = d.value(f, x[max(f.variable, 0)], numbers[:f.count]), numbers[f.count:]
	}
	return d.set.Fill(values)
}

// unused returns the variables that no field depends on.
func (d *deck) unused() (names []string) {
	used, p := d.numbers.UsedInputs(), tlbo.Problem{Variables: d.variables}
	for _, f := range d.fields {
		if f.variable >= 0 {
			used[f.variable] = true
		}
	}
	for j := range used {
		if !used[j] {
			names = append(names, p.VariableName(j))
		}
	}
	return names
}

func (d *deck) noteSetup(s Spec, scope *formula.Scope) {
	for name, text := range s.Definitions {
		if scope.Used(name) {
			d.setup[name] = text
		}
	}
	for _, v := range s.Variables {
		name, _, _ := strings.Cut(v.Name, "[")
		for key, property := range s.Properties[name] {
			if scope.Used(name + "." + key) {
				d.noteProperty(name+"."+key, v.Choices, func(k int) string { return strconv.FormatFloat(property.Numbers[k], 'g', -1, 64) })
			}
		}
	}
}

func (d *deck) noteProperty(name string, choices []string, value func(k int) string) {
	for k, choice := range choices {
		d.setup[name+" of "+choice] = value(k)
	}
}
