package report

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

const (
	// The problems of a page share mostListed variables, and as many constraints.
	mostListed     = 12_000
	longestFormula = 2000
	// On a page with more problems than this, the solutions start folded.
	mostUnfolded = 3
)

type problemSection struct {
	Name, Objective string
	Facts           []fact
	Pictures        []picture
	Best            *bestSection
}

type bestSection struct {
	Cost, Origin string
	Warning      string // that the solution is infeasible
	Open         bool
	Variables    []fact
	Constraints  []constraintRow
	Tolerance    string // of equalities
	Omitted      string
}

type constraintRow struct {
	Name, Kind, Value, Slack string
	Broken                   bool
}

func newProblemSection(s *results.Summary, i int, files *embedder) problemSection {
	p := &s.Problems[i]
	section := problemSection{
		Name:      problemName(s, i).Text,
		Objective: display.Shorten(p.Objective, longestFormula),
		Facts:     problemFacts(p),
	}
	for _, f := range problemFigures(s, i) {
		section.Pictures = append(section.Pictures, files.picture(f))
	}
	if p.Best != nil {
		section.Best = newBestSection(p, mostListed/len(s.Problems))
		section.Best.Open = len(s.Problems) <= mostUnfolded
	}
	return section
}

func problemFacts(p *results.Problem) []fact {
	facts := []fact{{"Goal", "minimise"}}
	if p.Maximize {
		facts[0].Value = "maximise"
	}
	if p.Optimum != nil {
		facts = append(facts, fact{"Known optimum", display.Exact(*p.Optimum)})
	}
	facts = append(facts, fact{"Population", display.Count(p.Population)})
	if p.MaxEvaluations > 0 {
		facts = append(facts, fact{"Evaluation limit", display.Count(p.MaxEvaluations)})
	}
	stops := map[tlbo.StopReason]int{}
	var failures int64
	for _, r := range p.Runs {
		stops[r.Stop]++
		failures += r.Failures
	}
	for _, reason := range slices.Sorted(maps.Keys(stops)) {
		facts = append(facts, fact{"Stopped by " + string(reason), display.Plural(stops[reason], "run")})
	}
	if failures > 0 {
		facts = append(facts, fact{"Failed evaluations", display.Count(failures)})
	}
	return facts
}

func newBestSection(p *results.Problem, most int) *bestSection {
	b := &bestSection{Cost: display.Exact(p.Best.Cost), Origin: fmt.Sprint("run ", p.Best.Run)}
	if !bestIsFinished(p) {
		b.Origin += ", which has not finished"
	}
	if !p.Best.Feasible {
		b.Warning = infeasibility(p.Best)
	}
	if p.EqualityTolerance > 0 {
		b.Tolerance = display.Exact(p.EqualityTolerance)
	}
	for j := range min(len(p.Variables), len(p.Best.X), most) {
		b.Variables = append(b.Variables, fact{display.Shorten(p.Variables[j], longestName), display.Exact(p.Best.X[j])})
	}
	b.Constraints = constraintRows(p, most)
	if max(len(p.Variables), len(p.Constraints)) > most {
		b.Omitted = fmt.Sprintf("These lists stop at %s entries. summary.json has the whole solution.", display.Count(most))
	}
	return b
}

func infeasibility(best *results.Best) string {
	const mostNamed = 5
	text := "No feasible solution was found."
	if len(best.Broken) == 0 {
		return text
	}
	names := make([]string, len(best.Broken))
	for k, name := range best.Broken {
		names[k] = "“" + display.Shorten(name, longestName) + "”"
	}
	return text + " The nearest breaks " + display.List(names, mostNamed) + "."
}

// constraintRows lists the constraints in their order or, if not all fit, the broken ones first.
func constraintRows(p *results.Problem, most int) []constraintRow {
	var all, broken, met []constraintRow
	for k := range min(len(p.Constraints), len(p.Best.Constraints)) {
		value := float64(p.Best.Constraints[k])
		kind, slack := "≤ 0", -value
		if p.Constraints[k].Equality {
			kind, slack = "= 0", p.EqualityTolerance-math.Abs(value)
		}
		row := constraintRow{
			Name: display.Shorten(p.Constraints[k].Name, longestFormula), Kind: kind,
			Value: display.Number(value), Slack: display.Number(slack),
			Broken: !p.Best.Feasible && (slack < 0 || math.IsNaN(slack)),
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
