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
}

type tableRow struct {
	Name  chart.Name
	Mark  string // of a note on the name
	Cells []cell
}

// A cell is a number as package display writes it, and the mark of a note on it.
type cell struct{ Text, Mark string }

type note struct{ Mark, Text string }

func newTable(s *results.Summary) table {
	t := table{
		Header: []string{"Problem", "Best", "Median", "Mean", "Std", "Worst", "Runs", "Variables", "Evaluations"},
	}
	for i := range s.Problems {
		p := &s.Problems[i]
		row := tableRow{Name: problemName(s, i)}
		if p.Maximize {
			row.Mark = t.mark("Maximised: higher is better.")
		}
		row.Cells = []cell{t.bestCell(p)}
		for _, statistic := range []results.Float{p.Median, p.Mean, p.Std, p.Worst} {
			row.Cells = append(row.Cells, cell{Text: display.Number(statistic)})
		}
		row.Cells = append(row.Cells,
			t.runsCell(p, s.Settings.Runs), cell{Text: display.Count(len(p.Variables))}, cell{Text: meanEvaluations(p)})
		t.Rows = append(t.Rows, row)
	}
	return t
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
		c.Mark = t.mark("Feasible/finished runs. The statistics cover only the feasible ones.")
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
	if !p.Best.Feasible {
		c.Mark = t.mark("Infeasible: this solution breaks a constraint.")
	} else if !bestIsFinished(p) {
		c.Mark = t.mark("From a run that has not finished.")
	}
	return c
}

func bestIsFinished(p *results.Problem) bool {
	_, found := slices.BinarySearchFunc(p.Runs, p.Best.Run, func(r results.Run, number int) int {
		return cmp.Compare(r.Run, number)
	})
	return found
}

func meanEvaluations(p *results.Problem) string {
	n := int64(len(p.Runs))
	if n == 0 {
		return display.None
	}
	var sum int64
	for i := range p.Runs {
		sum += p.Runs[i].Evaluations
	}
	return display.Count((sum + n/2) / n)
}
