package compare

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

func runs(costs ...float64) []results.Run {
	made := make([]results.Run, len(costs))
	for i, cost := range costs {
		made[i] = results.NewRun(0, i+1, tlbo.Result{
			Solution: tlbo.Solution{Cost: cost, Feasible: true}, Evaluations: 1000, Stop: tlbo.StopMaxEvaluations,
		})
	}
	return made
}

// from returns n runs with the costs first, first+1, ...
func from(first float64, n int) []results.Run {
	costs := make([]float64, n)
	for i := range costs {
		costs[i] = first + float64(i)
	}
	return runs(costs...)
}

func infeasible(made []results.Run) []results.Run {
	for i := range made {
		made[i].Feasible, made[i].Violation = false, 1
	}
	return made
}

func problem(name string, made []results.Run) results.Problem {
	d := results.Description{Name: name, Variables: []string{"x"}, Population: 10, MaxEvaluations: 1000}
	return results.Summarize(d, made)
}

func maximised(p results.Problem) results.Problem {
	p.Maximize = true
	return p
}

func job(problems ...results.Problem) *results.Summary {
	return &results.Summary{Complete: true, Settings: results.Settings{Runs: 8}, Problems: problems}
}

func mustCompare(t *testing.T, a, b *results.Summary) *Comparison {
	t.Helper()
	c, err := Compare(a, b)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func kinds(c *Comparison) string {
	var all []string
	for _, w := range c.Warnings {
		all = append(all, w.Kind)
	}
	return strings.Join(all, " ")
}

func TestOutcomes(t *testing.T) {
	inf := math.Inf(1)
	a := job(problem("lower", from(0, 8)), maximised(problem("higher", from(0, 8))), problem("mixed", from(0, 8)),
		problem("cheats", infeasible(from(-99, 8))), problem("finite", from(0, 8)))
	b := job(problem("finite", runs(inf, inf, inf, inf, inf, inf, inf, math.NaN())), problem("cheats", from(0, 8)),
		problem("mixed", from(0.5, 8)), maximised(problem("higher", from(10, 8))), problem("lower", from(10, 8)))
	forward, backward := mustCompare(t, a, b), mustCompare(t, b, a)
	slices.Reverse(backward.Problems)
	for i, want := range []Outcome{Win, Loss, Tie, Loss, Win} {
		p, mirror := forward.Problems[i], backward.Problems[i]
		if p.Outcome != want || p.AdjustedP != mirror.AdjustedP || p.Effect != 1-mirror.Effect {
			t.Errorf("%+v, mirrored %+v; want a %s", p, mirror, want)
		}
	}
	if c := forward; c.Wins != 2 || c.Ties != 1 || c.Losses != 2 || kinds(c) != "" {
		t.Errorf("%d wins, %d ties, %d losses, warnings %q; want 2, 1, 2 and none", c.Wins, c.Ties, c.Losses, kinds(c))
	}
}

func TestCorrectionCanTurnAWinIntoATie(t *testing.T) {
	a, b, same := problem("p", from(0, 8)), problem("p", from(3.5, 8)), problem("same", from(0, 8))
	alone := mustCompare(t, job(a), job(b)).Problems[0]
	among := mustCompare(t, job(a, same, same), job(b, same, same)).Problems[0]
	if alone.Outcome != Win || among.Outcome != Tie || among.AdjustedP != 3*alone.P {
		t.Errorf("alone %+v; among three %+v", alone, among)
	}
}

func TestTooFewRunsNeverWin(t *testing.T) {
	c := mustCompare(t, job(problem("p", runs(0, 0, 0))), job(problem("p", runs(1, 1, 1))))
	if p := c.Problems[0]; p.P > alpha || p.Outcome != Tie || kinds(c) != "too_few_runs" {
		t.Errorf("%+v with warnings %q; want a tie in spite of its p-value", p, kinds(c))
	}
	for problems, want := range map[int]int{1: 4, 30: 7} {
		many := func(first float64, n int) *results.Summary {
			return job(slices.Repeat([]results.Problem{problem("p", from(first, n))}, problems)...)
		}
		enough, fewer := mustCompare(t, many(0, want), many(99, want)), mustCompare(t, many(0, want-1), many(99, want-1))
		if enoughRuns(problems) != want || enough.Wins != problems || kinds(enough) != "" || kinds(fewer) != "too_few_runs" {
			t.Errorf("%d problems: %d runs are not the fewest that can win", problems, want)
		}
	}
}

func TestWarnings(t *testing.T) {
	stop := func(reason tlbo.StopReason, evaluations int64) func(*results.Summary, *results.Problem) {
		return func(_ *results.Summary, p *results.Problem) {
			for i := range p.Runs {
				p.Runs[i].Stop, p.Runs[i].Evaluations = reason, evaluations
			}
		}
	}
	for i, c := range []struct {
		want   string
		tested int
		change func(*results.Summary, *results.Problem)
	}{
		{"incomplete", 2, func(s *results.Summary, _ *results.Problem) { s.Complete = false }},
		{"different_stop_rules", 2, func(s *results.Summary, _ *results.Problem) { s.Settings.Target = new(1.0) }},
		{"different_budgets", 2, func(_ *results.Summary, p *results.Problem) { p.MaxEvaluations = 1001 }},
		{"different_budgets", 2, func(s *results.Summary, p *results.Problem) { s.Settings.Iterations = 10 }},
		{"different_budgets", 2, stop(tlbo.StopIterations, 500)},
		{"different_budgets", 2, stop(tlbo.StopTimeLimit, 900)},
		{"", 2, stop(tlbo.StopIterations, 990)},
		{"", 2, stop(tlbo.StopTarget, 20)},
		{"different_definition", 2, func(_ *results.Summary, p *results.Problem) { p.Objective = "x^2" }},
		{"only_in_a only_in_b", 1, func(_ *results.Summary, p *results.Problem) { p.Name = "other" }},
		{"different_dimension", 1, func(_ *results.Summary, p *results.Problem) { p.Variables = []string{"x", "y"} }},
		{"different_direction", 1, func(_ *results.Summary, p *results.Problem) { p.Maximize = true }},
		{"no_runs", 1, func(_ *results.Summary, p *results.Problem) { p.Runs = nil }},
	} {
		a := job(problem("p", from(0, 8)), problem("q", from(0, 8)))
		b := job(problem("p", from(0, 8)), problem("q", from(0, 8)))
		c.change(b, &b.Problems[0])
		if got := mustCompare(t, a, b); kinds(got) != c.want || len(got.Problems) != c.tested {
			t.Errorf("case %d: warnings %q, %d tested; want %q, %d", i, kinds(got), len(got.Problems), c.want, c.tested)
		}
	}
}

func TestNothingInCommon(t *testing.T) {
	_, err := Compare(job(problem("left", from(0, 8))), job(problem("right", from(0, 8))))
	if err == nil || !strings.Contains(err.Error(), "only A has it (left)") {
		t.Errorf("got the error %v; want one that names the problem", err)
	}
}

func TestJSONKeys(t *testing.T) {
	a := job(problem("p", from(0, 4)), problem("extra", nil))
	got, err := json.Marshal(mustCompare(t, a, job(problem("p", infeasible(from(0, 4))))))
	want := `{"alpha":0.05,"problems":[{"name":"p","maximize":false,` +
		`"a":{"runs":4,"feasible_runs":4,"median":1.5,"budget":1000},` +
		`"b":{"runs":4,"feasible_runs":0,"median":null,"budget":1000},` +
		`"u":16,"p":0.02857142857142857,"exact":true,"p_adjusted":0.02857142857142857,` +
		`"effect":1,"magnitude":"large","outcome":"win"}],"wins":1,"ties":0,"losses":0,` +
		`"warnings":[{"kind":"only_in_a","message":"Left out, as only A has it","problems":["extra"]}]}`
	if err != nil || string(got) != want {
		t.Errorf("got %s, %v\nwant %s", got, err, want)
	}
}

func TestTextFitsATerminal(t *testing.T) {
	for name, heading := range map[string]string{"f": " p ", strings.Repeat("圧力", 60): "Holm p"} {
		a, b := job(problem(name, from(0, 8))), job(problem(name, from(10, 8)))
		b.Problems[0].MaxEvaluations = 2500
		var got strings.Builder
		if err := mustCompare(t, a, b).WriteText(&got, strings.Repeat("folder/", 30), "new"); err != nil {
			t.Fatal(err)
		}
		for line := range strings.SplitSeq(got.String(), "\n") {
			if display.Width(line) > 80 || strings.HasPrefix(line, "problem") && !strings.Contains(line, heading) {
				t.Errorf("this line is too wide, or lacks %q: %s", heading, line)
			}
		}
	}
}

func TestText(t *testing.T) {
	a := job(problem("圧力容器", from(1e12, 8)), maximised(problem("red\x1b[31m\n", from(0, 8))))
	mixed := append(from(0, 6), infeasible(from(9, 2))...)
	b := job(problem("圧力容器", from(1e12+10, 8)), maximised(problem("red\x1b[31m\n", mixed)))
	b.Problems[0].MaxEvaluations = 2500
	var got strings.Builder
	if err := mustCompare(t, a, b).WriteText(&got, "old", "new"); err != nil {
		t.Fatal(err)
	}
	want := `A: old
B: new

problem          median A          median B  runs A  runs B   Holm p  better
圧力容器             1e12  1.00000000001e12       8       8  3.11e-4  A
red�[31m  (max)       3.5               2.5       8     6/8    0.154  tie

A wins 1, ties 1 and loses 0.

Two-sided rank-sum test at 0.05, with Holm's correction for 2 problems.
Effect is the chance that a run of A beats a run of B.
A tie means no difference was shown.
Runs are feasible/finished.
Infeasible runs rank last, and the medians leave them out.

Warning: The evaluation budgets differ: B had 2.5 times as many; give both jobs
  the same --max-evals (圧力容器).
`
	if got.String() != want {
		t.Errorf("got\n%s\nwant\n%s", &got, want)
	}
}
