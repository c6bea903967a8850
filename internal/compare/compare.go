// Package compare tests whether one job's results are really better than another's.
package compare

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// alpha is the accepted chance of naming a winner by luck on any of the problems.
const alpha = 0.05

// A Comparison is the outcome of job A against job B.
type Comparison struct {
	Alpha    float64   `json:"alpha"`
	Problems []Problem `json:"problems"` // those that were tested, in A's order
	Wins     int       `json:"wins"`
	Ties     int       `json:"ties"`
	Losses   int       `json:"losses"`
	Warnings []Warning `json:"warnings"`
}

// A Problem is the comparison on one problem.
type Problem struct {
	Name     string `json:"name"`
	Maximize bool   `json:"maximize"`
	A        Side   `json:"a"`
	B        Side   `json:"b"`
	// U counts the pairs of runs in which A's is better, and half of those that tie.
	U float64 `json:"u"`
	// P is two-sided. It is exact if Exact is set, and else from the normal approximation.
	P         float64 `json:"p"`
	Exact     bool    `json:"exact"`
	AdjustedP float64 `json:"p_adjusted"` // by Holm's method
	// Effect is Vargha and Delaney's A12: U as a share of all pairs.
	Effect    float64 `json:"effect"`
	Magnitude string  `json:"magnitude"`
	Outcome   Outcome `json:"outcome"`
}

// A Side is what one job did on a problem.
type Side struct {
	Runs         int           `json:"runs"`
	FeasibleRuns int           `json:"feasible_runs"`
	Median       results.Float `json:"median"` // of the feasible runs
	// Budget is the number of evaluations that a run could use, or 0 if that is not known.
	Budget int64 `json:"budget"`
}

// An Outcome is A's.
type Outcome string

// A tie means that no difference was shown, not that there is none.
const (
	Win  Outcome = "win"
	Tie  Outcome = "tie"
	Loss Outcome = "loss"
)

// Compare tests the problems that the jobs share, matching them by name. It fails if there are none.
func Compare(a, b *results.Summary) (*Comparison, error) {
	c := &Comparison{Alpha: alpha, Warnings: []Warning{}}
	c.checkJobs(a, b)
	for _, pair := range c.match(a, b) {
		c.Problems = append(c.Problems, c.test(a.Settings, b.Settings, pair))
	}
	if len(c.Problems) == 0 {
		reasons := []string{"the jobs have no problem to compare; run both on the same problems"}
		for _, w := range c.Warnings {
			reasons = append(reasons, w.line())
		}
		return nil, errors.New(strings.Join(reasons, "\n  "))
	}
	c.decide()
	return c, nil
}

func (c *Comparison) test(a, b results.Settings, p pair) Problem {
	budgetA, budgetB := budgetOf(a, p.a), budgetOf(b, p.b)
	c.checkBudgets(p.a.Name, budgetA, budgetB)
	test := rankSum(p.a.Runs, p.b.Runs, p.a.Maximize)
	effect := test.u / (float64(len(p.a.Runs)) * float64(len(p.b.Runs)))
	return Problem{
		Name: p.a.Name, Maximize: p.a.Maximize, A: newSide(p.a, budgetA), B: newSide(p.b, budgetB),
		U: test.u, P: test.p, Exact: test.exact, Effect: effect, Magnitude: magnitude(effect),
	}
}

func newSide(p *results.Problem, b budget) Side {
	return Side{Runs: len(p.Runs), FeasibleRuns: p.FeasibleRuns, Median: p.Median, Budget: b.evaluations}
}

// magnitude names an effect, by the usual thresholds for A12.
func magnitude(effect float64) string {
	switch percent := math.Round(100 * max(effect, 1-effect)); {
	case percent >= 71:
		return "large"
	case percent >= 64:
		return "medium"
	case percent >= 56:
		return "small"
	}
	return "negligible"
}

// decide corrects the p-values for their number, and names the winners.
func (c *Comparison) decide() {
	observed, least := make([]float64, len(c.Problems)), make([]float64, len(c.Problems))
	for i, p := range c.Problems {
		observed[i], least[i] = p.P, leastP(p.A.Runs, p.B.Runs)
	}
	observed, least = holm(observed), holm(least)
	for i := range c.Problems {
		p := &c.Problems[i]
		p.AdjustedP = observed[i]
		// With ties, the approximation can give a few runs a p-value that no order of them deserves.
		tooFew := least[i] > alpha
		if tooFew {
			c.warn("too_few_runs", "Too few runs for any difference to be significant; use --runs "+
				strconv.Itoa(enoughRuns(len(c.Problems)))+" or more", p.Name)
		}
		switch {
		case tooFew || p.AdjustedP > alpha:
			p.Outcome = Tie
			c.Ties++
		case p.Effect > 0.5:
			p.Outcome = Win
			c.Wins++
		default:
			p.Outcome = Loss
			c.Losses++
		}
	}
}
