package cli

import (
	"fmt"
	"math"
	"slices"
	"time"

	show "github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

const (
	noNumber = "-"
	// The best cost has mostDigits if they fit, and never under leastDigits.
	mostDigits, leastDigits = 10, 5
	// Names give way to numbers down to this many columns.
	longestProblemName = 24
)

// summaryTable fits the results to a line. It gives up columns that say nothing, then the ends of
// long names, then digits, and then the least useful columns.
func summaryTable(problems []results.Problem) show.Grid {
	silent := silentColumns(problems)
	build := func(nameWidth, digits int, spare ...string) show.Grid {
		table := show.Grid{{"problem", "best", "mean", "median", "std", "error", "evals/run", "time/run"}}
		for i := range problems {
			table = append(table, summaryRow(&problems[i], nameWidth, digits))
		}
		if table.Excess() > 0 {
			table.Drop(slices.Concat(silent, spare)...)
		}
		return table
	}
	for nameWidth := show.LineWidth; nameWidth > longestProblemName; nameWidth-- {
		if table := build(nameWidth, mostDigits); table.Excess() <= 0 {
			return table
		}
	}
	spare := []string{"time/run", "evals/run", "mean", "std", "error", "median"}
	for dropped := range spare {
		columns := build(longestProblemName, leastDigits, spare[:dropped]...)
		for digits := mostDigits; digits >= leastDigits && columns.Excess() <= 0; digits-- {
			if table := build(longestProblemName, digits, spare[:dropped]...); table.Excess() <= 0 {
				return table
			}
		}
	}
	return build(longestProblemName, leastDigits, spare...)
}

func silentColumns(problems []results.Problem) (headings []string) {
	if !slices.ContainsFunc(problems, func(p results.Problem) bool { return p.Optimum != nil }) {
		headings = append(headings, "error")
	}
	// The statistics of one run only repeat its cost.
	if !slices.ContainsFunc(problems, func(p results.Problem) bool { return len(p.Runs) > 1 }) {
		headings = append(headings, "std", "median", "mean")
	}
	return headings
}

func summaryRow(p *results.Problem, nameWidth, digits int) []string {
	best, gap, evaluations, took := noNumber, noNumber, noNumber, noNumber
	if p.Best != nil {
		if best = rounded(p.Best.Cost, digits); !p.Best.Feasible && len(p.Constraints) > 0 {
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
	fewer := max(digits-3, 4)
	return []string{show.Shorten(p.Name, nameWidth), best, rounded(p.Mean, fewer), rounded(p.Median, fewer),
		rounded(p.Std, 2), gap, evaluations, took}
}

func rounded(v results.Float, digits int) string {
	if math.IsNaN(float64(v)) {
		return noNumber
	}
	return fmt.Sprintf("%.*g", digits, v+0)
}

// roundedTime keeps three digits or so.
func roundedTime(seconds float64) string {
	unit := time.Duration(math.Pow10(int(math.Log10(max(seconds*1e9, 100))) - 2))
	return time.Duration(seconds * 1e9).Round(min(unit, time.Second)).String()
}
