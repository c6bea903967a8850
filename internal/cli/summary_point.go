package cli

import (
	"fmt"
	"io"
	"math"
	"slices"

	show "github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// An entry is a line of a list: a user's name for something, and what there is to say of it.
type entry struct{ name, text string }

func writeBest(w io.Writer, p *results.Problem) {
	best := p.Best
	fmt.Fprintln(w)
	if best.Feasible {
		writeNote(w, "Best point, from run %d:", best.Run)
	} else {
		writeNote(w, "No feasible point was found. This INFEASIBLE one, from run %d, violates least:", best.Run)
	}
	cost := fullPrecision(best.Cost)
	if math.IsNaN(float64(best.Cost)) {
		cost = "not evaluated"
	} else if best.CostError != nil {
		cost += fmt.Sprintf(" (a mean, with standard error %.2g)", *best.CostError)
	}
	entries := []entry{{"cost", "= " + cost}}
	for j, value := range best.X {
		text, isChoice := results.Choice(p.Choices[p.Variables[j]], float64(value))
		if !isChoice {
			text = fullPrecision(value)
		}
		entries = append(entries, entry{p.Variables[j], "= " + text})
	}
	writeList(w, "", entries)
	writeOutcome(w, &p.Description, &best.Solution, best.Broken)
}

// writeOutcome prints the named outputs and the constraints at a point. Broken names those that it breaks.
func writeOutcome(w io.Writer, d *results.Description, s *results.Solution, broken []string) {
	const mostValues = 6
	var outputs, constraints []entry
	for _, output := range show.Outputs(d, s) {
		text := "not evaluated"
		if show.Evaluated(s) {
			text = output.Text(mostValues)
		}
		outputs = append(outputs, entry{output.Name, "= " + text})
	}
	writeList(w, "Outputs:\n", outputs)
	for k, value := range s.Constraints {
		c := d.Constraints[k]
		state := constraintState(c, float64(value), slices.Contains(broken, c.Name), show.Sides(d, s, k))
		constraints = append(constraints, entry{c.Name, state})
	}
	writeList(w, "Constraints:\n", constraints)
}

// constraintState says whether a constraint is met, after its sides if they are known.
func constraintState(c tlbo.Constraint, value float64, broken bool, sides string) string {
	if sides != "" {
		sides += ", "
	}
	switch {
	case math.IsNaN(value) && !broken:
		return "not evaluated"
	case math.IsNaN(value):
		return sides + "BROKEN: its value is NaN"
	case broken:
		return fmt.Sprintf("%sBROKEN by %.3g", sides, math.Abs(value))
	case c.Equality:
		return fmt.Sprintf("%smet, within %.3g", sides, math.Abs(value))
	case sides != "":
		return sides + "met"
	}
	return fmt.Sprintf("met, with slack %.3g", 0-value)
}

// writeList lines up the entries' texts, if there are any. An entry that is too long for that has its
// text under its name, so that neither is cut.
func writeList(w io.Writer, heading string, entries []entry) {
	const indent, deeper, longestName = "  ", "      ", 40
	if len(entries) == 0 {
		return
	}
	fmt.Fprint(w, heading)
	nameWidth := 0
	for _, e := range entries {
		if width := show.Width(show.Text(e.name)); width <= longestName {
			nameWidth = max(nameWidth, width)
		}
	}
	for _, e := range entries {
		line := indent + show.Pad(show.Text(e.name), nameWidth) + indent + show.Text(e.text)
		if show.Width(line) <= show.LineWidth {
			fmt.Fprintln(w, line)
		} else {
			fmt.Fprint(w, show.Wrap(indent, indent+indent, e.name), show.Wrap(deeper, deeper, e.text))
		}
	}
}
