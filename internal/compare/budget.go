package compare

import (
	"cmp"
	"fmt"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// budgetSlack is the share by which estimated budgets may differ. Under an iteration limit the count
// varies from run to run, as removing a duplicate costs an evaluation.
const budgetSlack = 0.05

// A budget is the number of evaluations that a run could use, or 0 if that is not known.
type budget struct {
	evaluations int64
	estimated   bool
}

// budgetOf ignores the runs that stopped of their own accord: to reach a target early is no handicap.
func budgetOf(s results.Settings, p *results.Problem) budget {
	var sum, count int64
	for _, r := range p.Runs {
		if r.Stop == tlbo.StopIterations || r.Stop == tlbo.StopTimeLimit {
			sum += r.Evaluations
			count++
		}
	}
	if count > 0 {
		return budget{sum / count, true}
	}
	limit := cmp.Or(p.MaxEvaluations, s.MaxEvaluations)
	// The first population, then two phases an iteration.
	nominal := float64(p.Population) * (1 + 2*float64(s.Iterations))
	if s.Iterations > 0 && nominal < float64(cmp.Or(limit, 1<<62)) {
		return budget{int64(nominal), true}
	}
	return budget{evaluations: limit}
}

func (c *Comparison) checkBudgets(name string, a, b budget) {
	less, more := min(a.evaluations, b.evaluations), max(a.evaluations, b.evaluations)
	if less == more || (a.estimated || b.estimated) && float64(more-less) <= budgetSlack*float64(more) {
		return
	}
	richer := "A"
	if a.evaluations == less {
		richer = "B"
	}
	text := fmt.Sprintf("The evaluation budgets differ: %s had %s times as many", richer,
		display.Digits(float64(more)/float64(less), 2))
	if less == 0 || float64(more) < 1.05*float64(less) {
		text = "The evaluation budgets differ"
	}
	c.warn("different_budgets", text+"; give both jobs the same --max-evals", name)
}
