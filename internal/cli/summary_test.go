package cli

import (
	"fmt"
	"math"
	"strings"
	"testing"

	show "github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// summaryText prints a job whose runs all found one solution, and checks that any terminal can show it.
func summaryText(t *testing.T, d results.Description, s results.Solution, runs int) string {
	t.Helper()
	var finished []results.Run
	for i := range runs {
		finished = append(finished, results.Run{Run: i + 1, Solution: s, Evaluations: 480240, Calls: 1234, Seconds: 0.0123})
		s.Cost *= 0.87654321
	}
	var text strings.Builder
	writeSummary(&text, &results.Summary{Complete: true, Problems: []results.Problem{results.Summarize(d, finished)}})
	for line := range strings.SplitSeq(text.String(), "\n") {
		if show.Width(line) > 80 || show.Text(line) != line {
			t.Errorf("this line is too wide or not safe: %q", line)
		}
	}
	return text.String()
}

func TestTableGivesUpTheLeastUsefulFirst(t *testing.T) {
	const long = -1.234567891234e-100
	for _, c := range []struct {
		name           string
		cost           results.Float
		optimum        *float64
		runs           int
		headings, best string
	}{
		{"short", 3, nil, 1, "problem best mean median std error evals/run time/run", "3"},
		{"one-run", long, nil, 1, "problem best mean median evals/run time/run", "-1.234567891e-100"},
		{"digits", 1.234567891234e-10, new(0.0), 2, "problem best mean median std error evals/run time/run", "1.0822e-10"},
		{"rosenbrock", 1.234567891234e-10, new(0.0), 2, "problem best mean median std error evals/run", "1.0821521e-10"},
		{strings.Repeat("圧力", 40), long, new(0.0), 5, "problem best median std error", "-1.234567891e-100"},
	} {
		d := results.Description{Name: c.name, Variables: []string{"x"}, Optimum: c.optimum}
		lines := strings.Split(summaryText(t, d, results.Solution{Cost: c.cost, X: []results.Float{1}, Feasible: true}, c.runs), "\n")
		if strings.Join(strings.Fields(lines[0]), " ") != c.headings || strings.Fields(lines[1])[1] != c.best {
			t.Errorf("got\n%s\n%s\nwant %s, with the best %s", lines[0], lines[1], c.headings, c.best)
		}
	}
}

func TestOutcomeIsInTheUsersOwnTerms(t *testing.T) {
	nan := results.Float(math.NaN())
	d := results.Description{
		Outputs: []string{"f3"}, Relations: []string{">=", "<=", "==", "", "<="},
		Constraints: []tlbo.Constraint{
			{Name: "f3 >= 1000"}, {Name: "a <= 1"}, {Name: "b == 2", Equality: true}, {Name: "g4"}, {Name: "c <= 3"},
		},
	}
	s := results.Solution{
		Outputs: results.Outputs{Values: []results.Float{1303}}, Constraints: []results.Float{-303, 1e-9, 1e-5, -2, nan},
		Sides: [][2]results.Float{{1303, 1000}, {1.000000001, 1}, {2.00001, 2}, {nan, nan}, {nan, 3}},
	}
	for k := range 2000 {
		d.Outputs, s.Outputs.Values = append(d.Outputs, fmt.Sprintf("y[%d]", k+1)), append(s.Outputs.Values, results.Float(k))
	}
	var got strings.Builder
	writeOutcome(&got, &d, &s, []string{"a <= 1"})
	want := `Outputs:
  f3  = 1303
  y   = [0, 1, 2, 3, …, 1999] (2,000 values)
Constraints:
  f3 >= 1000  1303 >= 1000, met
  a <= 1      1.000000001 <= 1, BROKEN by 1e-09
  b == 2      2.00001 == 2, met, within 1e-05
  g4          met, with slack 2
  c <= 3      not evaluated
`
	if got.String() != want {
		t.Errorf("got\n%swant\n%s", &got, want)
	}
}

func TestLongAndHostileTextIsWrappedWhole(t *testing.T) {
	name := "\x1b[2J\t\n\xff" + strings.Repeat("圧", 90)
	d := results.Description{
		Name: name, Variables: []string{name, "metal"}, Outputs: []string{name},
		Choices:     map[string][]string{name: {name}, "metal": {"steel", "brass"}},
		Constraints: []tlbo.Constraint{{Name: strings.Repeat("width + ", 30) + "end <= 1"}}, Relations: []string{"<="},
	}
	text := summaryText(t, d, results.Solution{
		X: []results.Float{1, 2}, Constraints: []results.Float{4}, Violation: 4, Sides: [][2]results.Float{{5, 1}},
		Outputs: results.Outputs{Values: []results.Float{1}},
	}, 1000)
	for _, want := range []string{"metal  = brass\n", "end <= 1\n      5 <= 1, BROKEN by 4\n", "(infeasible)"} {
		if !strings.Contains(text, want) || strings.Count(text, "width") != 30 {
			t.Errorf("want %q and the whole constraint in\n%s", want, text)
		}
	}
}
