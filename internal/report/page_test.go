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
		"0 of 60 runs finished", "from run 1, which has not finished", "No run has finished yet")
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
