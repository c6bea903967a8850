package cli

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"text/tabwriter"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// print writes a value as JSON, or else as the text that write gives, with tabs lined up in columns.
func (a *app) print(asJSON bool, value any, write func(io.Writer)) error {
	if asJSON {
		return store.WriteJSON(a.stdout, value)
	}
	buffer := bufio.NewWriter(a.stdout)
	columns := tabwriter.NewWriter(buffer, 0, 0, 2, ' ', 0)
	write(columns)
	_ = columns.Flush() // the buffer keeps any error
	return buffer.Flush()
}

func (a *app) printSummary(s *results.Summary, asJSON bool) error {
	return a.print(asJSON, s, func(w io.Writer) {
		fmt.Fprintln(w, "problem\tbest\tmean\tmedian\tstd\terror\tevals/run\ttime/run")
		for i := range s.Problems {
			writeRow(w, &s.Problems[i])
		}
		for i := range s.Problems {
			writeCaveats(w, &s.Problems[i])
		}
		if !s.Complete {
			fmt.Fprintf(w, "Incomplete: %d of %s finished. The best counts unfinished runs too.\n",
				finishedRuns(s), plural(len(s.Problems)*s.Settings.Runs, "run"))
		}
		if p := &s.Problems[0]; len(s.Problems) == 1 && p.Best != nil {
			writeBest(w, p)
		}
	})
}

func finishedRuns(s *results.Summary) (n int) {
	for i := range s.Problems {
		n += len(s.Problems[i].Runs)
	}
	return n
}

func writeRow(w io.Writer, p *results.Problem) {
	best, gap, evaluations, took := "-", "-", "-", "-"
	if p.Best != nil {
		if best = rounded(p.Best.Cost, 10); !p.Best.Feasible && len(p.Constraints) > 0 {
			best += " (infeasible)"
		} else if p.Optimum != nil {
			gap = rounded(results.Float(math.Abs(float64(p.Best.Cost)-*p.Optimum)), 2)
		}
	}
	if n := float64(len(p.Runs)); n > 0 {
		var total, seconds float64
		for i := range p.Runs {
			total, seconds = total+float64(p.Runs[i].Evaluations), seconds+p.Runs[i].Seconds
		}
		evaluations, took = fmt.Sprintf("%.0f", total/n), roundedTime(seconds/n)
	}
	fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s\n", p.Name, best, rounded(p.Mean, 7), rounded(p.Median, 7),
		rounded(p.Std, 2), gap, evaluations, took)
}

func rounded(v results.Float, digits int) string {
	if math.IsNaN(float64(v)) {
		return "-"
	}
	return fmt.Sprintf("%.*g", digits, v+0)
}

// roundedTime keeps three digits or so.
func roundedTime(seconds float64) string {
	unit := time.Duration(math.Pow10(int(math.Log10(max(seconds*1e9, 100))) - 2))
	return time.Duration(seconds * 1e9).Round(min(unit, time.Second)).String()
}

func writeCaveats(w io.Writer, p *results.Problem) {
	var blank, infeasible int
	var evaluations, calls, failures int64
	for i := range p.Runs {
		r := &p.Runs[i]
		evaluations, calls, failures = evaluations+r.Evaluations, calls+r.Calls, failures+r.Failures
		if len(r.X) == 0 {
			blank++
		} else if !r.Feasible {
			infeasible++
		}
	}
	const leftOut = "%s: %d of %s %s; the mean, median and std leave them out.\n"
	if infeasible > 0 {
		fmt.Fprintf(w, leftOut, p.Name, infeasible, plural(len(p.Runs), "run"), "ended infeasible")
	}
	if blank > 0 {
		fmt.Fprintf(w, leftOut, p.Name, blank, plural(len(p.Runs), "run"), "found no value")
	}
	if calls < evaluations {
		fmt.Fprintf(w, "%s: %s took %s; the other points were known or ruled out.\n",
			p.Name, plural(evaluations, "evaluation"), plural(calls, "call"))
	}
	if failures > 0 {
		fmt.Fprintf(w, "%s: %s failed.\n", p.Name, plural(failures, "evaluation"))
	}
}

func writeBest(w io.Writer, p *results.Problem) {
	best := p.Best
	if best.Feasible {
		fmt.Fprintf(w, "\nBest point, from run %d:\n", best.Run)
	} else {
		fmt.Fprintf(w, "\nNo feasible point was found. This INFEASIBLE one, from run %d, violates least:\n", best.Run)
	}
	cost := fullPrecision(best.Cost)
	if math.IsNaN(float64(best.Cost)) {
		cost = "not evaluated"
	} else if best.CostError != nil {
		cost += fmt.Sprintf(" (a mean, with standard error %.2g)", *best.CostError)
	}
	fmt.Fprintf(w, "  cost\t= %s\n", cost)
	for j, value := range best.X {
		fmt.Fprintf(w, "  %s\t= %s\n", p.Variables[j], fullPrecision(value))
	}
	if len(best.Constraints) > 0 {
		fmt.Fprintln(w, "Constraints:")
	}
	broken := map[string]bool{}
	for _, name := range best.Broken {
		broken[name] = true
	}
	for k, value := range best.Constraints {
		writeConstraint(w, p.Constraints[k], float64(value), broken[p.Constraints[k].Name])
	}
}

func writeConstraint(w io.Writer, c tlbo.Constraint, value float64, broken bool) {
	state := fmt.Sprintf("met, with slack %.3g", 0-value)
	switch {
	case math.IsNaN(value) && !broken:
		state = "not evaluated"
	case math.IsNaN(value):
		state = "BROKEN: its value is NaN"
	case broken:
		state = fmt.Sprintf("BROKEN by %.3g", math.Abs(value))
	case c.Equality:
		state = fmt.Sprintf("met, within %.3g", math.Abs(value))
	}
	fmt.Fprintf(w, "  %s\t%s\n", c.Name, state)
}
