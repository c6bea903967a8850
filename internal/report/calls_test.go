package report

import (
	"encoding/csv"
	"errors"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/report/chart"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

func TestEvaluationsCSV(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	s := &results.Summary{Problems: []results.Problem{
		results.Summarize(results.Description{
			Name: "=a", Variables: []string{"x", "status"},
			Constraints: []tlbo.Constraint{{Name: "h", Equality: true}}, EqualityTolerance: 0.5,
		}, nil),
		results.Summarize(results.Description{Name: "b", Variables: []string{"y", "x"}}, nil),
	}}
	type call = evaluate.Call
	dir := writtenWith(t, s, rows(
		store.Call{Run: 2, Call: call{
			Evaluation: 9, X: []float64{1, 2}, Outputs: []float64{3, -0.5}, Rank: 4, Started: 0.5, Ended: 2,
		}},
		store.Call{Run: 2, Call: call{Evaluation: 7, X: []float64{1, 3}, Outputs: []float64{-inf, -0.75}}},
		store.Call{Problem: 1, Run: 1, Call: call{
			Evaluation: 1, X: []float64{5, 6}, Outputs: []float64{nan}, Status: evaluate.Timeout, Message: "=cmd(),\n\"no\"",
		}},
		store.Call{Problem: 1, Run: 1, Call: call{X: []float64{7, 8}, Outputs: []float64{inf}}},
	))
	want := `problem,run,evaluation,x,status_2,h,y,cost,feasible,status,message,rank,started,ended
'=a,2,9,1,2,-0.5,,3,true,ok,,4,0.5,2
'=a,2,7,1,3,-0.75,,-Inf,false,ok,,0,0,0
b,1,1,6,,,5,,false,timeout,"'=cmd(), ""no""",0,0,0
b,1,,8,,,7,Inf,true,ok,,0,0,0
`
	if got := read(t, dir, "evaluations.csv"); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	if err := Write(dir, s, nil); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(filepath.Join(dir, "evaluations.csv")); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("without a journal, the old evaluations.csv gives %v", err)
	}
}

func TestEvaluationsReadBackToTheSameBits(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	values := []float64{math.Copysign(0, -1), 5e-324, math.MaxFloat64, math.Inf(1), math.Inf(-1)}
	for len(values) < 1000 {
		if v := math.Float64frombits(random.Uint64()); !math.IsNaN(v) {
			values = append(values, v)
		}
	}
	var calls []store.Call
	for _, v := range values {
		calls = append(calls, store.Call{Run: 1, Call: evaluate.Call{Evaluation: 1, X: []float64{v}, Outputs: []float64{v}}})
	}
	dir := writtenWith(t, recording{variables: 1}.summary(), rows(calls...))
	table, err := csv.NewReader(strings.NewReader(read(t, dir, "evaluations.csv"))).ReadAll()
	if err != nil || len(table) != len(values)+1 {
		t.Fatal(len(table), err)
	}
	for i, want := range values {
		for _, text := range table[i+1][3:5] {
			if got, err := strconv.ParseFloat(text, 64); err != nil || math.Float64bits(got) != math.Float64bits(want) {
				t.Errorf("%v became %s", want, text)
			}
		}
	}
}

func TestManyCallsAreReadOnceIntoASmallPage(t *testing.T) {
	r := recording{calls: 100_000, variables: 14, ranks: 100, busy: 100, threads: 64, constrained: true}
	passes := 0
	dir := writtenWith(t, r.summary(), func(yield func(*store.Call) bool) {
		passes++
		r.journal()(yield)
	})
	page, lines := read(t, dir, "report.html"), strings.Count(read(t, dir, "evaluations.csv"), "\n")
	if passes != 1 || lines != r.calls+1 || len(page) > 2_000_000 {
		t.Errorf("%d passes gave %d lines and a page of %d bytes", passes, lines, len(page))
	}
	wantAll(t, page, "the first 12 of 14 variables", "share a mark", `alt="Cost against x12"`)
	wantNone(t, page, `alt="Cost against x13"`, "were recorded")
}

func TestPageIsWrittenEvenIfTheCallsCannotBe(t *testing.T) {
	r, dir := awkwardRecordings()["few"], t.TempDir()
	if err := os.MkdirAll(filepath.Join(dir, "evaluations.csv", "in the way"), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := Write(dir, r.summary(), r.journal()); err == nil || !strings.Contains(err.Error(), "evaluations.csv") {
		t.Errorf("got %v; want an error that names the file", err)
	}
	wantAll(t, read(t, dir, "report.html"), `alt="Every call: wing"`)
}

func TestPageSaysHowManyCallsWereRecorded(t *testing.T) {
	r := awkwardRecordings()["few"]
	s := r.summary()
	s.Problems[0].Runs[0].Calls = 5000
	wantAll(t, read(t, writtenWith(t, s, r.journal()), "report.html"), "120 of 5,000 calls were recorded")
}

func TestPlotsTellTheOutcomesApart(t *testing.T) {
	s := recording{variables: 2, constrained: true}.summary()
	s.Problems[0].Bounds[0] = [2]float64{0.5, 0.5}
	call := func(evaluation int64, status evaluate.Status, outputs ...float64) store.Call {
		return store.Call{Run: 1, Call: evaluate.Call{
			Evaluation: evaluation, X: []float64{0.5, 1}, Outputs: outputs, Status: status,
		}}
	}
	c := gathered(s, rows(
		call(2, evaluate.OK, 5, 0), call(1, evaluate.OK, 1, 1), call(3, evaluate.Timeout, math.NaN(), math.NaN()),
		call(0, evaluate.OK, 5, 0), call(3, evaluate.OK, 4, -1), call(8, evaluate.OK, 6, -1)))
	figures, variables := problemFigures(c, 0)
	if len(figures) != 1 || len(variables) != 1 {
		t.Fatalf("got %d figures, and %d for the one variable that is not fixed", len(figures), len(variables))
	}
	wantAll(t, figureText(t, figures[0]), "|3 feasible|1 infeasible|1 failed|best so far|", "|failed|")
	wantAll(t, figureText(t, variables[0]), "|Cost against x2|feasible|infeasible|failed|best|")
	if keys := figures[0].Legend; keys[0].Pen.Shape == keys[1].Pen.Shape || keys[1].Pen.Shape == keys[2].Pen.Shape ||
		keys[0].Pen.Shape == keys[2].Pen.Shape {
		t.Errorf("only colour tells %v apart", keys)
	}
	plot := newScatter(&s.Problems[0].Description, &c.samples[0], mostCallMarks)
	five, four := float64(plot.heights[0]), float64(plot.heights[3])
	line := plot.bestSoFar(func(call int) float64 { return float64(call) / 8 })
	want := []chart.Point{{X: 0, Y: five}, {X: 0.375, Y: five}, {X: 0.375, Y: four}, {X: 1 - axisMargin, Y: four}}
	if !slices.Equal(line, want) || four >= five {
		t.Errorf("the best so far is %v; want %v", line, want)
	}
}

func TestThinningKeepsLoneCalls(t *testing.T) {
	const n, lone, loneFailure, most = 50_000, 31_000, 42_000, 500
	random := rand.New(rand.NewPCG(7, 8))
	points, kinds := make([]chart.Point, n), make([]outcome, n)
	for i := range points {
		points[i] = chart.Point{X: random.Float64(), Y: 0.7 * random.Float64()}
	}
	points[lone].Y, kinds[loneFailure] = 1, failed
	kept := thinByCell(kinds, func(i int) chart.Point { return points[i] }, most)
	if len(kept) > most || len(kept) < most/2 || !slices.Contains(kept, lone) || !slices.Contains(kept, loneFailure) {
		t.Errorf("kept %d calls: %v", len(kept), kept)
	}
}

func TestOutliersLeaveTheScale(t *testing.T) {
	series := func(n int, of func(i float64) float64, more ...float64) (costs []float64) {
		for i := range n {
			costs = append(costs, of(float64(i)))
		}
		return append(costs, more...)
	}
	even := func(i float64) float64 { return 10 + i }
	for name, c := range map[string]struct {
		costs       []float64
		maximize    bool
		best, worst float64
	}{
		"none":      {series(200, even), false, 10, 209},
		"decades":   {series(200, func(i float64) float64 { return math.Exp2(-i) }), false, 0x1p-199, 1},
		"converged": {series(900, func(float64) float64 { return 1 }, 2, 3, 4, 5, 6), false, 1, 6},
		"penalty":   {series(20, even, slices.Repeat([]float64{1e30}, 100)...), false, 10, 29},
		"scattered": {series(400, even, 1e10, 1e20, 1e30, 1e40, 1e50, 1e60, 1e70, 1e80, math.Inf(1)), false, 10, 409},
		"better":    {series(20, even, -1e30), false, 10, 29},
		"maximised": {series(20, even, -1e30), true, 29, 10},
	} {
		kept := withoutOutliers(&results.Description{Maximize: c.maximize}, c.costs)
		if best, worst := kept[0], kept[len(kept)-1]; best != c.best || worst != c.worst {
			t.Errorf("%s: the scale goes from %v to %v; want %v to %v", name, best, worst, c.best, c.worst)
		}
	}
	r := awkwardRecordings()["penalty"]
	figures, _ := problemFigures(gathered(r.summary(), r.journal()), 0)
	wantAll(t, figureText(t, figures[1]), "costs of 1e30 or worse.", "|far worse|")
}

func TestAnyCostsCanBePlotted(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	special := []float64{
		0, 1, -1, 5e-324, 1e30, -1e30, math.MaxFloat64, -math.MaxFloat64, math.Inf(1), math.Inf(-1), math.NaN(),
	}
	for range 300 {
		s := recording{variables: 1}.summary()
		if s.Problems[0].Maximize = random.IntN(2) == 0; random.IntN(3) == 0 {
			s.Problems[0].Optimum = new(0.0)
		}
		calls, odd := make([]store.Call, 1+random.IntN(1<<random.IntN(8))), 1+random.IntN(10)
		for i := range calls {
			cost := random.NormFloat64()
			if random.IntN(odd) == 0 {
				cost = special[random.IntN(len(special))]
			}
			calls[i] = store.Call{Run: 1 + i%2, Call: evaluate.Call{
				Evaluation: 1, X: []float64{cost}, Outputs: []float64{cost},
			}}
		}
		for _, f := range Figures(s, rows(calls...)) {
			figureText(t, f)
		}
	}
}
