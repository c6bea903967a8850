package results

import (
	"encoding/json"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

func feasibleRuns(costs ...float64) []Run {
	runs := make([]Run, len(costs))
	for i, cost := range costs {
		runs[i] = Run{Run: i + 1, Solution: Solution{Cost: Float(cost), Feasible: true}}
	}
	return runs
}

func near(got Float, want float64) bool {
	if math.IsNaN(want) || math.IsInf(want, 0) {
		return math.IsNaN(want) && math.IsNaN(float64(got)) || float64(got) == want
	}
	return math.Abs(float64(got)-want) <= 1e-14*math.Abs(want)
}

func TestStatistics(t *testing.T) {
	inf, nan, huge := math.Inf(1), math.NaN(), math.MaxFloat64
	for name, c := range map[string]struct {
		costs                    []float64
		maximize                 bool
		mean, median, std, worst float64
	}{
		"none":            {nil, false, nan, nan, nan, nan},
		"one":             {[]float64{7}, false, 7, 7, 0, 7},
		"odd":             {[]float64{9, 1, 2}, false, 4, 2, math.Sqrt(19), 9},
		"even":            {[]float64{4, 1, 3, 2}, false, 2.5, 2.5, math.Sqrt(5.0 / 3), 4},
		"maximised":       {[]float64{-1, -3, -2}, true, -2, -2, 1, -3},
		"equal":           {[]float64{0.1, 0.1, 0.1}, false, 0.1, 0.1, 0, 0.1},
		"tiny":            {[]float64{1e-200, 2e-200, 3e-200}, false, 2e-200, 2e-200, 1e-200, 3e-200},
		"subnormal":       {[]float64{0, 5e-324, 1e-323}, false, 5e-324, 5e-324, 5e-324, 1e-323},
		"large":           {[]float64{1e200, 2e200, 3e200}, false, 2e200, 2e200, 1e200, 3e200},
		"largest":         {[]float64{huge, huge / 2}, false, huge * 0.75, huge * 0.75, huge / math.Sqrt(8), huge},
		"one infinite":    {[]float64{1, inf, 2}, false, inf, 2, inf, inf},
		"all infinite":    {[]float64{inf, inf}, false, inf, inf, 0, inf},
		"both infinities": {[]float64{-inf, 0, inf}, false, nan, 0, inf, inf},
		"null from JSON":  {[]float64{1, nan, 2}, true, -inf, 1, inf, -inf},
	} {
		p := Summarize(Description{Maximize: c.maximize}, feasibleRuns(c.costs...))
		if !near(p.Mean, c.mean) || !near(p.Median, c.median) || !near(p.Std, c.std) || !near(p.Worst, c.worst) {
			t.Errorf("%s: mean, median, std, worst = %v %v %v %v; want %v %v %v %v",
				name, p.Mean, p.Median, p.Std, p.Worst, c.mean, c.median, c.std, c.worst)
		}
	}
}

func exactMoments(costs []float64) (mean, std float64) {
	number := func(v float64) *big.Float { return big.NewFloat(v).SetPrec(500) }
	centre, squares := number(0), number(0)
	for _, cost := range costs {
		centre.Add(centre, number(cost))
	}
	centre.Quo(centre, number(float64(len(costs))))
	for _, cost := range costs {
		d := number(0).Sub(number(cost), centre)
		squares.Add(squares, d.Mul(d, d))
	}
	mean, _ = centre.Float64()
	std, _ = squares.Sqrt(squares.Quo(squares, number(float64(len(costs)-1)))).Float64()
	return mean, std
}

func TestMomentsMatchExactArithmeticInAnyOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		costs := make([]float64, 5+random.IntN(50))
		exponent, spread := random.IntN(1800)-900, math.Ldexp(1, -random.IntN(48))
		for i := range costs {
			costs[i] = math.Ldexp(1+spread*random.Float64(), exponent)
		}
		runs := feasibleRuns(costs...)
		p := Summarize(Description{}, runs)
		if mean, std := exactMoments(costs); !near(p.Mean, mean) || !near(p.Std, std) {
			t.Fatalf("%v: mean %v, std %v; want %v, %v", costs, p.Mean, p.Std, mean, std)
		}
		random.Shuffle(len(runs), func(i, j int) { runs[i], runs[j] = runs[j], runs[i] })
		if !reflect.DeepEqual(p, Summarize(Description{}, runs)) {
			t.Fatalf("%v: the order of the runs changed the summary", costs)
		}
	}
}

func TestBest(t *testing.T) {
	runs := feasibleRuns(5, 2, 2, -9)
	runs[3].Feasible, runs[3].Violation = false, 1
	slices.Reverse(runs)
	ahead := Run{Run: 8, Solution: Solution{Cost: 1, Feasible: true}}

	if p := Summarize(Description{}, runs); p.Best.Run != 2 || p.FeasibleRuns != 3 || p.Mean != 3 {
		t.Errorf("best run %d, %d feasible, mean %v; want 2, 3, 3", p.Best.Run, p.FeasibleRuns, p.Mean)
	}
	if p := Summarize(Description{Maximize: true}, runs); p.Best.Run != 1 {
		t.Errorf("maximising, the best run is %d; want 1", p.Best.Run)
	}
	if p := Summarize(Description{}, runs, ahead); p.Best.Run != 8 || len(p.Runs) != 4 || p.Mean != 3 {
		t.Errorf("with an unfinished run: best run %d, %d runs, mean %v; want 8, 4, 3", p.Best.Run, len(p.Runs), p.Mean)
	}
	if runs[0].Run != 4 {
		t.Error("Summarize reordered its argument")
	}
}

func TestFeasibleNullBeatsInfeasible(t *testing.T) {
	null, infeasible := Solution{Cost: Float(math.NaN()), Feasible: true}, Solution{Violation: 1}
	for _, maximize := range []bool{false, true} {
		if null.Compare(infeasible, maximize) != -1 || null.Compare(Solution{Feasible: true}, maximize) != 1 {
			t.Errorf("maximize %v: a feasible null is not between the feasible and the infeasible", maximize)
		}
	}
}

func TestBrokenConstraints(t *testing.T) {
	d := Description{EqualityTolerance: 0.1, Constraints: []tlbo.Constraint{
		{Name: "met"}, {Name: "over"}, {Name: "close", Equality: true}, {Name: "under", Equality: true}, {Name: "nan"},
	}}
	values := []Float{0, 1, 0.05, -0.2, Float(math.NaN())}
	p := Summarize(d, []Run{{Run: 1, Solution: Solution{Constraints: values, Violation: 1.1}}})
	if want := []string{"over", "under", "nan"}; !slices.Equal(p.Best.Broken, want) {
		t.Errorf("broken: %v; want %v", p.Best.Broken, want)
	}
}

func TestNoRunsInJSON(t *testing.T) {
	text, err := json.Marshal(Summarize(Description{}, nil))
	want := `"best":null,"feasible_runs":0,"mean":null,"median":null,"std":null,"worst":null,"runs":[]`
	if err != nil || !strings.Contains(string(text), want) {
		t.Errorf("got %s, %v; want it to hold %s", text, err, want)
	}
}

func TestDescribe(t *testing.T) {
	p := &tlbo.Problem{
		Name:        "p",
		Variables:   []tlbo.Variable{{Name: "r"}, {}},
		Constraints: []tlbo.Constraint{{}, {Name: "mass", Equality: true}},
		Maximize:    true,
	}
	got := Describe(p, tlbo.Settings{Population: 9, MaxEvaluations: 99})
	want := Description{
		Name: "p", Variables: []string{"r", "x2"}, Maximize: true, Population: 9, MaxEvaluations: 99,
		Constraints: []tlbo.Constraint{{Name: "g1"}, {Name: "mass", Equality: true}}, EqualityTolerance: 1e-4,
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v; want %+v", got, want)
	}
	if edge := got.EqualityTolerance; p.Violation(1, edge) != 0 || p.Violation(1, math.Nextafter(edge, 1)) == 0 {
		t.Errorf("%v is not the tolerance that the search uses", edge)
	}
}

func TestNewRun(t *testing.T) {
	history := []tlbo.Sample{{Evaluations: 6, Cost: 3}}
	got := NewRun(2, 7, tlbo.Result{
		Solution:   tlbo.Solution{X: []float64{1, 2}, Cost: 3, Constraints: []float64{4}, Violation: 4},
		Iterations: 5, Evaluations: 6, Failures: 1, Stop: tlbo.StopStall, Elapsed: time.Second / 2, History: history,
	})
	want := Run{
		Problem: 2, Run: 7, Solution: Solution{X: []Float{1, 2}, Cost: 3, Constraints: []Float{4}, Violation: 4},
		Iterations: 5, Evaluations: 6, Failures: 1, Stop: tlbo.StopStall, Seconds: 0.5, History: history,
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v; want %+v", got, want)
	}
}
