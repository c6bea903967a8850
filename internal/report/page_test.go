package report

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

func TestPageShowsTheBestSolutionAndTheJob(t *testing.T) {
	s := job(3, 2, vessel(nil))
	best := s.Problems[0].Best
	best.X[2], best.Constraints = 42.0984455958549, []results.Float{-0.25, 0.00004}
	wantAll(t, read(t, written(t, s), "report.html"),
		"cost <b>6060.714335</b>, from run 1", "<dt>R<dd>42.0984455958549",
		"0.0193*R &lt;= s</bdi><td>0.25\n<td>met", "volume == 1296000</bdi><td>6e-5\n<td>met",
		"<dt>Version<dd>1.2.3", "<dt>Iteration limit<dd>1,000", "tlbo-mpi --expr &#39;sum(x^2)&#39; --runs 3",
		"tlbo-mpi report DIR --export")
}

func TestPageSaysWhatIsInfeasibleOrUnfinished(t *testing.T) {
	wantAll(t, read(t, written(t, job(2, 1, vessel(func(int) bool { return true }))), "report.html"),
		"The nearest breaks “0.0193*R &lt;= s”.", "Best solution (infeasible)", "<td>broken", "<td>0/2<sup>")
	wantAll(t, read(t, written(t, unfinishedJob()), "report.html"),
		"0 of 60 runs finished", "from run 1, which has not finished", "No run has reported yet")
}

func TestLongListsKeepTheBrokenConstraints(t *testing.T) {
	p := results.Summarize(
		results.Description{Constraints: []tlbo.Constraint{{Name: "a"}, {Name: "b"}, {Name: "c"}}},
		[]results.Run{{Solution: results.Solution{Constraints: []results.Float{-1, 0, 2}, Violation: 2}}})
	b := newBestSection(&p, 2)
	if rows := b.Constraints; len(rows) != 2 || rows[0].Name != "c" || rows[0].Slack != "-2" || b.Omitted == "" {
		t.Errorf("got %+v; want c first, and word of what is left out", b)
	}
}

func TestPagesStaySmall(t *testing.T) {
	wide := benchmarkSketch("wide", 10_000)
	wide.Bounds = slices.Repeat([][2]float64{{-5, 5}}, len(wide.Variables))
	for name, s := range map[string]*results.Summary{
		"default":   defaultJob(),
		"runs":      job(6000, 1000, benchmarkSketch("sphere", 2)),
		"variables": job(1, 1, slices.Repeat([]sketch{wide}, 8)...),
	} {
		if size := len(read(t, written(t, s), "report.html")); size > 1_500_000 {
			t.Errorf("%s: the page has %d bytes", name, size)
		}
	}
}

func TestCommandLineSurvivesTheShell(t *testing.T) {
	arguments := append([]string{
		"--expr", "x[1]^2 * $HOME", "it's", "", "a\nb", "~", "#", "a b", `\`, "`id`", "{a,b}", "=ls", "*", "-5:5,0:1",
	}, hostileNames[:5]...)
	line, found := strings.CutPrefix(commandLine(arguments), "tlbo-mpi ")
	output, err := exec.Command(testenv.Need(t, "sh"), "-c", `printf '%s\0' `+line).Output()
	if want := strings.Join(arguments, "\x00") + "\x00"; !found || err != nil || string(output) != want {
		t.Errorf("%s gave %q, %v; want %q", line, output, err, want)
	}
	if got := commandLine([]string{"tlbo-mpi", "--runs", "3"}); got != "tlbo-mpi --runs 3" {
		t.Errorf("with the program's name: %s", got)
	}
}

func TestVariablesAreShownWithinTheirBounds(t *testing.T) {
	s := job(1, 1, benchmarkSketch("p", 6))
	p := &s.Problems[0]
	p.Best.X = []results.Float{-2.5, 5 - 1e-9, 2, 1e-7, 0, 1e-7}
	wantNone(t, read(t, written(t, s), "report.html"), `class="range"`, "On a bound")
	p.Bounds = [][2]float64{{-5, 5}, {-5, 5}, {2, 2}, {1e-9, 1e3}, {0, 1}, {0, 1e3}}
	wantAll(t, read(t, written(t, s), "report.html"),
		`<dt>x1<dd>-2.5<dd class="range">-5<i style="--at:25%"></i>5`, "<dt>x2 <em>on upper bound</em>",
		`<dt>x3<dd>2<dd class="range">fixed`, "<dt>x5 <em>on lower bound</em>", "On a bound: <bdi>“x2”, “x5”</bdi>")
}

func TestCallsAndTheStandardErrorAreShownWhereThereAreAny(t *testing.T) {
	s := job(2, 1, benchmarkSketch("p", 1))
	p := &s.Problems[0]
	p.Runs[0].Calls, p.Runs[1].Calls = p.Runs[0].Evaluations, p.Runs[1].Evaluations
	dir := written(t, s)
	wantNone(t, read(t, dir, "report.html")+read(t, dir, "runs.csv"), "Calls", "standard error", "Std. error", "cost_error")

	p.Variables[0], p.Runs[0].Calls, p.Runs[1].Calls = "calls", 16, 14
	p.Best.CostError, p.Runs[1].CostError = new(0.012345), new(0.012345)
	dir = written(t, s)
	wantAll(t, read(t, dir, "report.html"),
		"<th>Best<th>Std. error", "<th>Evaluations<th>Calls", "<td>480,300<td>15", "± 0.0123 (standard error)")
	wantAll(t, read(t, dir, "runs.csv"), ",ended,calls,calls_2,cost_error\n", ",16,\n", ",14,0.012345\n")
}

func TestOneRunHasNoStatistics(t *testing.T) {
	page := read(t, written(t, job(1, 1, benchmarkSketch("p", 2))), "report.html")
	wantAll(t, page, "<th>Problem<th>Best<th>Variables<th>Evaluations</thead>", `alt="Convergence: p"`)
	wantNone(t, page, "Std", "from run", "Final costs", "Timeline", "Utilisation")
}

func TestRunsThatFoundNoValueAreNotInfeasible(t *testing.T) {
	for name, s := range map[string]*results.Summary{"some": valuelessJob(3, 1), "all": valuelessJob(3, 3), "one": valuelessJob(1, 1)} {
		text := read(t, written(t, s), "report.html")
		for _, f := range Figures(s, nil) {
			text += figureText(t, f)
		}
		wantAll(t, text, "found no value")
		wantNone(t, strings.ToLower(text), "feasible")
		if name == "some" {
			wantAll(t, text, "Left out: 1 run that found no value.", "|2 runs|1 found no value|", "|no value|")
		}
	}
}

func TestAPointThatWasRuledOutIsNotEvaluated(t *testing.T) {
	page := read(t, written(t, ruledOutJob()), "report.html")
	wantAll(t, page, "cost <b>not evaluated</b>", "The nearest breaks “0.0193*R &lt;= s”.",
		"1296000</bdi><td>–\n<td>not evaluated", "<td>-2\n<td>broken")
	wantNone(t, page, "found no value")
}
