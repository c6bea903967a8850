package report

import (
	"cmp"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/chart"
	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// A table holds the job's statistics, a row for each problem, for any format to set.
type table struct {
	Header []string
	Rows   []tableRow
	Notes  []note // those that a cell refers to
	// Statistics is set if a problem has more than one run to take them over.
	Statistics bool
	// Calls is set if a problem's calls are not as many as its evaluations.
	Calls bool
}

type tableRow struct {
	Name  chart.Name
	Mark  string // of a note on the name
	Cells []cell
}

// A cell is a number as package display writes it, and the mark of a note on it.
type cell struct{ Text, Mark string }

type note struct{ Mark, Text string }

const unfinishedNote = "From a run that has not finished."

// A column is a heading, whether it says anything about a job, and its cell for a problem.
type column struct {
	heading string
	shown   bool
	cell    func(*results.Problem) cell
}

func newTable(s *results.Summary) table {
	t := table{Header: []string{"Problem"}}
	columns := slices.DeleteFunc(t.columns(s), func(c column) bool { return !c.shown })
	for _, c := range columns {
		t.Header = append(t.Header, c.heading)
	}
	for i := range s.Problems {
		p := &s.Problems[i]
		row := tableRow{Name: problemName(s, i)}
		if p.Maximize {
			row.Mark = t.mark("Maximised: higher is better.")
		}
		for _, c := range columns {
			row.Cells = append(row.Cells, c.cell(p))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func (t *table) columns(s *results.Summary) []column {
	var noisy bool
	for i := range s.Problems {
		p := &s.Problems[i]
		sum := addUp(s, countedRuns(p))
		t.Statistics = t.Statistics || len(p.Runs) > 1
		noisy = noisy || p.Best != nil && p.Best.CostError != nil
		t.Calls = t.Calls || sum.calls != sum.evaluations
	}
	number := func(v results.Float) cell { return cell{Text: display.Number(v)} }
	mean := func(p *results.Problem, sum int64) cell {
		n := int64(len(countedRuns(p)))
		if n == 0 {
			return cell{Text: display.None}
		}
		c := cell{Text: display.Count((sum + n/2) / n)}
		if len(p.Runs) == 0 {
			c.Mark = t.mark(unfinishedNote)
		}
		return c
	}
	return []column{
		{"Best", true, t.bestCell},
		{"Std. error", noisy, costErrorCell},
		{"Median", t.Statistics, func(p *results.Problem) cell { return number(p.Median) }},
		{"Mean", t.Statistics, func(p *results.Problem) cell { return number(p.Mean) }},
		{"Std", t.Statistics, func(p *results.Problem) cell { return number(p.Std) }},
		{"Worst", t.Statistics, func(p *results.Problem) cell { return number(p.Worst) }},
		{"Runs", t.Statistics || s.Settings.Runs > 1, func(p *results.Problem) cell { return t.runsCell(p, s.Settings.Runs) }},
		{"Variables", true, func(p *results.Problem) cell { return cell{Text: display.Count(len(p.Variables))} }},
		{"Evaluations", true, func(p *results.Problem) cell { return mean(p, addUp(s, countedRuns(p)).evaluations) }},
		{"Calls", t.Calls, func(p *results.Problem) cell { return mean(p, addUp(s, countedRuns(p)).calls) }},
	}
}

// countedRuns returns the finished runs or, while there are none, the unfinished ones.
func countedRuns(p *results.Problem) []results.Run {
	if len(p.Runs) == 0 {
		return p.Unfinished
	}
	return p.Runs
}

// mark returns the letter of a note, which it adds to the table if it is new.
func (t *table) mark(text string) string {
	i := slices.IndexFunc(t.Notes, func(n note) bool { return n.Text == text })
	if i < 0 {
		i = len(t.Notes)
		t.Notes = append(t.Notes, note{string(rune('a' + i)), text})
	}
	return t.Notes[i].Mark
}

func (t *table) runsCell(p *results.Problem, planned int) cell {
	c := cell{Text: display.Count(len(p.Runs))}
	if p.FeasibleRuns < len(p.Runs) {
		c.Text = display.Count(p.FeasibleRuns) + "/" + c.Text
		if countOutcomes(p)[infeasible] > 0 {
			c.Mark = t.mark("Feasible/finished runs. The statistics cover only the feasible ones.")
		} else {
			c.Mark = t.mark("Runs with a value/finished runs. The others found no value: every evaluation failed.")
		}
	}
	if len(p.Runs) < planned {
		if c.Mark != "" {
			c.Mark += ","
		}
		c.Mark += t.mark("Incomplete: " + display.Plural(planned, "run") + " planned.")
	}
	return c
}

func (t *table) bestCell(p *results.Problem) cell {
	if p.Best == nil {
		return cell{Text: display.None}
	}
	c := cell{Text: display.Number(p.Best.Cost)}
	switch result := solutionOutcome(&p.Description, &p.Best.Solution); {
	case result == failed:
		c = cell{Text: display.None, Mark: t.mark("Found no value: every evaluation failed.")}
	case lacksCost(&p.Best.Solution):
		c.Mark = t.mark("Infeasible and not evaluated: a constraint on the variables ruled this point out.")
	case result == infeasible:
		c.Mark = t.mark("Infeasible: this solution breaks a constraint.")
	case !bestIsFinished(p):
		c.Mark = t.mark(unfinishedNote)
	}
	return c
}

func costErrorCell(p *results.Problem) cell {
	if p.Best == nil || p.Best.CostError == nil {
		return cell{Text: display.None}
	}
	return cell{Text: display.Digits(*p.Best.CostError, errorDigits)}
}

func bestIsFinished(p *results.Problem) bool {
	_, found := slices.BinarySearchFunc(p.Runs, p.Best.Run, func(r results.Run, number int) int {
		return cmp.Compare(r.Run, number)
	})
	return found
}
