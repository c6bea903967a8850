package report

import (
	"fmt"
	"iter"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// simulatorJob has log scales, choices, named outputs with an array of so many values, and a constraint
// with sides and one without. Its first call is the best, and a formula made NaN of the second's cost.
func simulatorJob(values int) (*results.Summary, iter.Seq[*store.Call]) {
	d := results.Description{
		Name: "filter", Objective: "ngspice -b filter.cir", CostFormula: "gmax - gmin", Population: 20,
		Variables: []string{"k", "metal", "R"}, Bounds: [][2]float64{{1e-9, 1e3}, {1, 4}, {200, 900}},
		Log:         []string{"k", "R"},
		Choices:     map[string][]string{"metal": {"=steel", "brass, cast", "aluminium alloy 7075-T6", "銅"}},
		Outputs:     []string{"f3", "cost"},
		Constraints: []tlbo.Constraint{{Name: "f3 >= 1000"}, {Name: "g2"}}, Relations: []string{">=", ""},
	}
	for k := range values {
		d.Outputs = append(d.Outputs, fmt.Sprintf("y[%d]", k+1))
	}
	var calls []store.Call
	for i := range 80 {
		n, nan := float64(i), math.NaN()
		f3 := 1303 - 5*n
		c := evaluate.Call{
			Evaluation: int64(i + 1), X: []float64{math.Pow10((i*7+6)%13 - 9), float64(1 + i%4), 300 + 7*n},
			Outputs: []float64{2 + n, 1000 - f3, -1, f3, 7}, Sides: []float64{f3, 1000, nan, nan},
		}
		for k := range values {
			c.Outputs = append(c.Outputs, float64(k)+0.5)
		}
		if i == 1 {
			c.Outputs[0], c.Sides = nan, nil
		}
		calls = append(calls, store.Call{Run: 1, Call: c})
	}
	run := results.Run{Run: 1, Solution: store.SolutionOf(&d, &calls[0].Call), Evaluations: 80, Calls: 80, Stop: tlbo.StopStall}
	store.Label(&d, &run.Solution, calls[0].Sides)
	s := job(1, 1)
	s.Problems = []results.Problem{results.Summarize(d, []results.Run{run})}
	return s, rows(calls...)
}

func TestCSVFilesNameChoicesOutputsAndSides(t *testing.T) {
	s, calls := simulatorJob(2)
	dir := writtenWith(t, s, calls)
	const (
		names = "k,metal,R,f3,cost_2,y[1],y[2],f3 >= 1000,g2,f3 >= 1000 (left),f3 >= 1000 (right),"
		best  = "0.001,'=steel,300,1303,7,0.5,1.5,-303,-1,1303,1000,"
	)
	wantAll(t, read(t, dir, "evaluations.csv"),
		"problem,run,evaluation,"+names+"cost,feasible,status,message,rank,started,ended\n",
		"filter,1,1,"+best+"2,true,ok,", `filter,1,2,1e-09,"brass, cast",307,1298,7,0.5,1.5,-298,-1,,,,false,ok,`)
	wantAll(t, read(t, dir, "runs.csv"), "ended,"+names+"calls\n", best+"80\n")
}

func TestConstraintKeepsItsColumnBesideAnOutputOfItsName(t *testing.T) {
	s, calls := simulatorJob(0)
	s.Problems[0].Constraints[1].Name = "f3"
	wantAll(t, read(t, writtenWith(t, s, calls), "evaluations.csv"), ",R,f3_2,cost_2,f3 >= 1000,f3,", ",300,1303,7,-303,-1,")
}

func TestPageShowsASimulatorInItsOwnTerms(t *testing.T) {
	s, calls := simulatorJob(3000)
	dir := writtenWith(t, s, calls)
	page := read(t, dir, "report.html")
	wantAll(t, page, "cost = gmax - gmin", "<dt>f3<dd>1303<", "<dt>y<dd>[0.5, 1.5,", "…, 2999.5] (3,000 values)",
		"1303 &gt;= 1000<td>met", "-1 ≤ 0<td>met", "<bdi>=steel</bdi></div>", `1e-9<i style="--at:50%"></i>1000 (log scale)`)
	wantNone(t, page, "on lower bound", "On a bound", `href="best/"`)
	if err := os.Mkdir(filepath.Join(dir, "best"), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := Write(dir, s, calls); err != nil {
		t.Fatal(err)
	}
	wantAll(t, read(t, dir, "report.html"), `href="best/"`)
}

func TestPlotsHaveLogAxesAndAStripForEachChoice(t *testing.T) {
	c := gathered(simulatorJob(1))
	figures, variables := problemFigures(c, 0)
	wantAll(t, figureText(t, figures[len(figures)-1]), "|60 feasible|19 infeasible|1 failed|")
	wantAll(t, figureText(t, variables[0]), "|10|−8|")
	wantAll(t, figureText(t, variables[1]), "|=steel|brass, cast|alumin", "|銅|")
	wantAll(t, figureText(t, variables[2]), "|200|500|")
	d, samples := &c.Problems[0].Description, c.samples[0].variables
	if x, across := variableAxis(d, &samples[0]); math.Abs(across(0)-0.5) > 1e-4 || math.Abs(x.Place(1e-3)-0.5) > 1e-9 {
		t.Errorf("1e-3 lies at %v between 1e-9 and 1e3, and its tick at %v", across(0), x.Place(1e-3))
	}
	_, across := variableAxis(d, &samples[1])
	for call := range 80 {
		if strip := int(4 * across(call)); strip != call%4 {
			t.Errorf("call %d is in strip %d", call, strip)
		}
	}
}

func TestManyChoicesKeepSomeNamesLegible(t *testing.T) {
	s, calls := simulatorJob(0)
	p := &s.Problems[0]
	p.Choices["metal"], p.Bounds[1][1] = slices.Repeat([]string{"alloy"}, 500), 500
	_, variables := problemFigures(gathered(s, calls), 0)
	if n := strings.Count(figureText(t, variables[1]), "|alloy"); n < 5 || n > 20 {
		t.Errorf("%d of 500 names are written", n)
	}
}
