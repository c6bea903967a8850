package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// errorDigits is how many digits of a standard error mean anything.
const errorDigits = 3

type bestSection struct {
	Cost, CostError, Origin string
	Warning                 string // that the solution is infeasible, or that there is none
	NoValue, Open           bool
	Variables               []variableRow
	OnBounds                string // which variables are
	Outputs                 []outputRow
	Constraints             []constraintRow
	HasSides                bool   // whether any constraint has
	Tolerance               string // of equalities
	Omitted                 string
}

type variableRow struct {
	Name, Value        string
	Lower, Upper       string // empty if the bounds are unknown
	Percent            int    // of the way between them
	Bound              string // the one that the value is on
	Fixed, Log, Choice bool
}

type outputRow struct {
	Name, Value string
	IsArray     bool
}

type constraintRow struct {
	Sides                           string // empty if they are unknown
	Name, Kind, Value, Slack, State string
	Broken                          bool
}

func newBestSection(p *results.Problem, most int) *bestSection {
	best := &p.Best.Solution
	b := &bestSection{Cost: display.Exact(best.Cost), Origin: origin(p)}
	switch solutionOutcome(&p.Description, best) {
	case failed:
		return &bestSection{NoValue: true, Warning: "The search found no value: every evaluation failed."}
	case infeasible:
		b.Warning = infeasibility(p)
	}
	if lacksCost(best) {
		b.Cost = notEvaluated
	}
	if best.CostError != nil {
		b.CostError = display.Digits(*best.CostError, errorDigits)
	}
	if p.EqualityTolerance > 0 {
		b.Tolerance = display.Exact(p.EqualityTolerance)
	}
	b.Variables, b.OnBounds = variableRows(p, most)
	b.Constraints = constraintRows(p, most)
	b.HasSides = slices.ContainsFunc(b.Constraints, func(row constraintRow) bool { return row.Sides != "" })
	outputs := display.Outputs(&p.Description, best)
	b.Outputs = outputRows(outputs[:min(len(outputs), most)], display.Evaluated(best))
	if max(len(p.Variables), len(p.Constraints), len(outputs)) > most {
		b.Omitted = fmt.Sprintf("These lists stop at %s entries. summary.json has the whole solution.", display.Count(most))
	}
	return b
}

// origin names the run that found the best solution, unless there is no other and it has finished.
func origin(p *results.Problem) string {
	switch {
	case !bestIsFinished(p):
		return fmt.Sprintf("run %d, which has not finished", p.Best.Run)
	case len(p.Runs)+len(p.Unfinished) > 1:
		return fmt.Sprint("run ", p.Best.Run)
	}
	return ""
}

// mostNamed is how many variables or constraints a sentence names.
const mostNamed = 5

func quoted(name string) string { return "“" + display.Shorten(name, longestName) + "”" }

func infeasibility(p *results.Problem) string {
	text := "No feasible solution was found."
	var names []string
	for _, k := range brokenConstraints(&p.Description, &p.Best.Solution) {
		names = append(names, quoted(p.Constraints[k].Name))
	}
	if names != nil {
		text += " The nearest breaks " + display.List(names, mostNamed) + "."
	}
	if lacksCost(&p.Best.Solution) {
		text += " The objective was not evaluated there."
	}
	return text
}

// variableRows lists the first variables, and names those among all of them that are on a bound.
func variableRows(p *results.Problem, most int) (rows []variableRow, onBounds string) {
	var names []string
	for j := range min(len(p.Variables), len(p.Best.X)) {
		value := float64(p.Best.X[j])
		b, known := boundsOf(&p.Description, j)
		choice, isChoice := results.Choice(p.Choices[p.Variables[j]], value)
		if known && !isChoice && b.reached(value) != "" {
			names = append(names, quoted(p.Variables[j]))
		}
		if j >= most {
			continue
		}
		row := variableRow{Name: display.Shorten(p.Variables[j], longestName), Value: display.Exact(value)}
		if isChoice {
			row.Value, row.Choice = display.Shorten(choice, longestName), true
		} else if row.Fixed = known && b.fixed(); known && !row.Fixed {
			row.Log = b.log
			row.Lower, row.Upper = display.Number(b.lower), display.Number(b.upper)
			row.Percent, row.Bound = int(math.Round(100*b.share(value))), b.reached(value)
		}
		rows = append(rows, row)
	}
	return rows, display.List(names, mostNamed)
}

func outputRows(outputs []display.Output, evaluated bool) (rows []outputRow) {
	const mostValues = 24
	for _, output := range outputs {
		row := outputRow{Name: display.Shorten(output.Name, longestName), Value: notEvaluated}
		if evaluated {
			row.Value, row.IsArray = output.Text(mostValues), output.IsArray
		}
		rows = append(rows, row)
	}
	return rows
}

// constraintRows lists the constraints in their order or, if not all fit, the broken ones first.
func constraintRows(p *results.Problem, most int) []constraintRow {
	var all, broken, met []constraintRow
	breaks := brokenConstraints(&p.Description, &p.Best.Solution)
	for k := range min(len(p.Constraints), len(p.Best.Constraints)) {
		value := float64(p.Best.Constraints[k])
		kind, slack := "≤ 0", -value
		if p.Constraints[k].Equality {
			kind, slack = "= 0", p.EqualityTolerance-math.Abs(value)
		}
		row := constraintRow{
			Name: display.Shorten(p.Constraints[k].Name, longestFormula), Kind: kind,
			Value: display.Number(value), Slack: display.Number(slack), State: "met",
			Sides: display.Sides(&p.Description, &p.Best.Solution, k),
		}
		if _, row.Broken = slices.BinarySearch(breaks, k); row.Broken {
			row.State = "broken"
		} else if math.IsNaN(value) && lacksCost(&p.Best.Solution) {
			row.State = notEvaluated
		}
		if all = append(all, row); row.Broken {
			broken = append(broken, row)
		} else {
			met = append(met, row)
		}
	}
	if len(all) > most {
		return slices.Concat(broken, met)[:most]
	}
	return all
}
