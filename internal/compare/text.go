package compare

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
)

// WriteText writes the comparison for a terminal. The names say what A and B are.
func (c *Comparison) WriteText(w io.Writer, nameA, nameB string) error {
	var text strings.Builder
	fmt.Fprintf(&text, "A: %s\nB: %s\n\n", display.Text(nameA), display.Text(nameB))
	rows := [][]string{{"problem", "median A", "median B", "runs A", "runs B", "p", "Holm p", "effect", "better"}}
	infeasible := false
	for _, p := range c.Problems {
		rows = append(rows, p.row())
		infeasible = infeasible || p.A.FeasibleRuns < p.A.Runs || p.B.FeasibleRuns < p.B.Runs
	}
	writeColumns(&text, rows)
	fmt.Fprintf(&text, "\nA wins %d, ties %d and loses %d.\n\n", c.Wins, c.Ties, c.Losses)
	fmt.Fprintf(&text, "Two-sided rank-sum test at %g, with Holm's correction for %s.\n", c.Alpha,
		display.Plural(len(c.Problems), "problem"))
	text.WriteString("Effect is the chance that a run of A beats a run of B. A tie means no difference was shown.\n")
	if infeasible {
		text.WriteString("Runs are feasible/finished. Infeasible runs rank last, and the medians leave them out.\n")
	}
	if len(c.Warnings) > 0 {
		text.WriteString("\n")
	}
	for _, warning := range c.Warnings {
		text.WriteString("Warning: " + warning.line() + "\n")
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func (p Problem) row() []string {
	name := shortName(p.Name)
	if p.Maximize {
		name += " (max)"
	}
	a, b := display.Number(p.A.Median), display.Number(p.B.Median)
	if a == b && p.Outcome != Tie { // show the digits that decided it
		a, b = display.Exact(p.A.Median), display.Exact(p.B.Median)
	}
	return []string{
		name, a, b, p.A.runs(), p.B.runs(), probability(p.P), probability(p.AdjustedP),
		fmt.Sprintf("%.2f %s", p.Effect, p.Magnitude), map[Outcome]string{Win: "A", Tie: "tie", Loss: "B"}[p.Outcome],
	}
}

func (s Side) runs() string {
	if s.FeasibleRuns < s.Runs {
		return display.Count(s.FeasibleRuns) + "/" + display.Count(s.Runs)
	}
	return display.Count(s.Runs)
}

func probability(p float64) string {
	if p < 1e-300 {
		return "<1e-300"
	}
	return display.Digits(p, 3)
}

func shortName(name string) string { return cmp.Or(display.Shorten(name, 40), "(unnamed)") }

// writeColumns aligns words left and numbers right. text/tabwriter would miscount wide characters.
func writeColumns(text *strings.Builder, rows [][]string) {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for j, cell := range row {
			widths[j] = max(widths[j], display.Width(cell))
		}
	}
	for _, row := range rows {
		cells := make([]string, len(row))
		for j, cell := range row {
			padding := strings.Repeat(" ", widths[j]-display.Width(cell))
			if cells[j] = padding + cell; j == 0 || j >= len(row)-2 {
				cells[j] = cell + padding
			}
		}
		text.WriteString(strings.TrimRight(strings.Join(cells, "  "), " ") + "\n")
	}
}
