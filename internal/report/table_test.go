package report

import (
	"encoding/csv"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/chart"
	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

func TestTableFormats(t *testing.T) {
	tiny := sketch{Description: describe("a_b|c", 2), start: -1, final: cycle(-1e-9, -3e-9)}
	tiny.Maximize = true
	table := newTable(job(2, 1, tiny, vessel(func(int) bool { return true })))
	var markdown, latex strings.Builder
	if table.writeMarkdown(&markdown) != nil || table.writeLaTeX(&latex) != nil {
		t.Fatal("writing failed")
	}
	wantAll(t, markdown.String(),
		"| Problem | Best | Median | Mean | Std | Worst | Runs | Variables | Evaluations |\n|:--|--:|",
		`| a\_b\|c (a) | -1e-9 | -2e-9 | -2e-9 | 1.414e-9 | -3e-9 | 2 | 2 | 480,300 |`,
		" (b) | – | – | – | – | 0/2 (c) | 4 | 480,300 |", "\n(b) Infeasible")
	wantAll(t, latex.String(), `\begin{tabular}{lrrrrrrrr}`,
		`{a\_b\textbar{}c}\textsuperscript{a} & $-1{\times}10^{-9}$ & `, ` & $2$ & $2$ & $480{,}300$ \\`,
		`\textsuperscript{b} & -- & `, `\textsuperscript{b} Infeasible`)
}

func TestNamesStayText(t *testing.T) {
	latex := func(text string) string { return latexName(chart.Name{Text: text, Fallback: "problem 1"}) }
	for _, c := range []struct {
		escape     func(string) string
		name, want string
	}{
		{latex, `[1] \input{x} $^~%#&`, `{[1] \textbackslash{}input\{x\} \$\textasciicircum{}\textasciitilde{}\%\#\&}`},
		{latex, "Łódź", "{Łódź}"},
		{latex, "圧力", `{\ifdefined\Umathcode 圧力\else problem 1\fi}`},
		{markdownText, "<b>*a*</b> [x](http://y) WWW.z", `\<b\>\*a\*\</b\> \[x\](http\://y) WWW\.z`},
		{markdownText, "schwefel-1.2", "schwefel-1.2"},
		{display.Cell, "=1+1", "'=1+1"},
		{display.Cell, "\t@SUM(A1)", "' @SUM(A1)"},
		{display.Cell, "a;-b;+c", "a;'-b;'+c"},
		{display.Cell, "a-b", "a-b"},
	} {
		if got := c.escape(c.name); got != c.want {
			t.Errorf("%q became %q; want %q", c.name, got, c.want)
		}
	}
}

func TestCSV(t *testing.T) {
	first := results.Run{
		Run: 7, Iterations: 2, Evaluations: 3, Calls: 8, Failures: 4, Stop: tlbo.StopStall, Rank: 5, Seconds: 0.5, Started: 1, Ended: 1.5,
		Solution: results.Solution{
			Cost: -0.30000000000000004, X: []results.Float{1e-300, 2}, Constraints: []results.Float{9}, Violation: 9,
		},
	}
	second := results.Run{Run: 1, Solution: results.Solution{
		Cost: results.Float(math.Inf(-1)), X: []results.Float{3, 4}, Feasible: true,
	}}
	s := &results.Summary{Problems: []results.Problem{
		results.Summarize(results.Description{
			Name: `=a,"b"`, Variables: []string{"x", "cost"}, Constraints: []tlbo.Constraint{{Name: "-x <= 0"}},
		}, []results.Run{first}),
		results.Summarize(results.Description{Name: "圧力", Variables: []string{"y", "x"}}, []results.Run{second}),
	}}
	got, err := csv.NewReader(strings.NewReader(read(t, written(t, s), "runs.csv"))).ReadAll()
	var want [][]string
	for _, row := range []string{
		"problem|run|cost|feasible|violation|iterations|evaluations|failures|stop|rank|seconds|started|ended|" +
			"x|cost_2|'-x <= 0|y|calls",
		`'=a,"b"|7|-0.30000000000000004|false|9|2|3|4|stall|5|0.5|1|1.5|1e-300|2|9||8`,
		"圧力|1||true|0|0|0|0||0|0|0|0|4|||3|",
	} {
		want = append(want, strings.Split(row, "|"))
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, %v\nwant %q", got, err, want)
	}
}
