package compare

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
)

// WriteText writes the comparison for a terminal. The names say what A and B are.
func (c *Comparison) WriteText(w io.Writer, nameA, nameB string) error {
	var text strings.Builder
	note := func(line string) { text.WriteString(display.Wrap("", "  ", line)) }
	note("A: " + nameA)
	note("B: " + nameB)
	text.WriteString("\n" + c.table().Lines("median A", "median B", "runs A", "runs B", "p", "Holm p"))
	fmt.Fprintf(&text, "\nA wins %d, ties %d and loses %d.\n\n", c.Wins, c.Ties, c.Losses)
	note(fmt.Sprintf("Two-sided rank-sum test at %g, with Holm's correction for %s.", c.Alpha,
		display.Plural(len(c.Problems), "problem")))
	note("Effect is the chance that a run of A beats a run of B.")
	note("A tie means no difference was shown.")
	if slices.ContainsFunc(c.Problems, Problem.hasInfeasibleRuns) {
		note("Runs are feasible/finished.")
		note("Infeasible runs rank last, and the medians leave them out.")
	}
	if len(c.Warnings) > 0 {
		text.WriteString("\n")
	}
	for _, warning := range c.Warnings {
		note("Warning: " + warning.line())
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func (p Problem) hasInfeasibleRuns() bool {
	return p.A.FeasibleRuns < p.A.Runs || p.B.FeasibleRuns < p.B.Runs
}

// table fits the problems to a line. It gives up the ends of long names, the word for the effect's
// size and digits, and then the least useful columns.
func (c *Comparison) table() display.Grid {
	build := func(nameWidth int, brief bool) display.Grid {
		rows := display.Grid{{"problem", "median A", "median B", "runs A", "runs B", "p", "Holm p", "effect", "better"}}
		for _, p := range c.Problems {
			rows = append(rows, p.row(nameWidth, brief))
		}
		return rows
	}
	const narrowName, narrowestName = 20, 8
	if rows := build(longestName, false); rows.Excess() <= 0 {
		return rows
	}
	if rows := build(narrowName, false); rows.Excess() <= 0 {
		return rows
	}
	for nameWidth := narrowName; ; nameWidth-- {
		rows := build(nameWidth, true)
		if rows.Drop("p"); !slices.ContainsFunc(c.Problems, Problem.hasInfeasibleRuns) || nameWidth < narrowName {
			rows.Drop("runs B", "runs A")
		}
		if rows.Drop("effect"); nameWidth == narrowestName {
			rows.Drop("Holm p")
		}
		if rows.Excess() <= 0 || nameWidth == narrowestName {
			return rows
		}
	}
}

func (p Problem) row(nameWidth int, brief bool) []string {
	name := display.Shorten(shortName(p.Name), nameWidth)
	if p.Maximize {
		name += " (max)"
	}
	a, b := display.Number(p.A.Median), display.Number(p.B.Median)
	effect := fmt.Sprintf("%.2f", p.Effect)
	const fewDigits = 4
	if brief {
		a, b = display.Digits(p.A.Median, fewDigits), display.Digits(p.B.Median, fewDigits)
	} else {
		effect += fmt.Sprint(" ", p.Magnitude)
	}
	if a == b && p.Outcome != Tie { // show the digits that decided it
		a, b = display.Apart(p.A.Median, p.B.Median, fewDigits)
	}
	return []string{
		name, a, b, p.A.runs(), p.B.runs(), probability(p.P), probability(p.AdjustedP),
		effect, map[Outcome]string{Win: "A", Tie: "tie", Loss: "B"}[p.Outcome],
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

const longestName = 40

func shortName(name string) string { return cmp.Or(display.Shorten(name, longestName), "(unnamed)") }
