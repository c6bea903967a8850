package report

import (
	"cmp"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

func TestCostAxisSuitsTheCosts(t *testing.T) {
	type problem = results.Description
	inf := math.Inf(1)
	for _, c := range []struct {
		problem      problem
		costs        []float64
		label, ticks string
	}{
		{problem{Optimum: new(3.0)}, []float64{3, 4, 103}, "cost − optimum", "0 10^0 10^1 10^2"},
		{problem{Optimum: new(3.0)}, []float64{2.9, 4, 103}, "cost − optimum", "≤ 0 10^0 10^1 10^2"},
		{problem{Optimum: new(3.0), Maximize: true}, []float64{3, 0}, "optimum − cost", "0 0.5 1 1.5 2 2.5 3"},
		{problem{}, []float64{1e-300, 1}, "cost", "10^-300 10^-250 10^-200 10^-150 10^-100 10^-50 10^0"},
		{problem{}, []float64{-900, -500}, "cost", "-900 -800 -700 -600 -500"},
		{problem{}, []float64{-5, -4, 995}, "cost + 5", "0 10^0 10^1 10^2 10^3"},
		{problem{}, []float64{-1.0 / 3, 2.0 / 3, 1000 - 1.0/3}, "cost − best", "0 10^0 10^1 10^2 10^3"},
		{problem{}, []float64{1e9, 1e9 + 4}, "cost − 1e9", "0 1 2 3 4"},
		{problem{}, []float64{5, 5, 5, 5, 5, 5, 5, 5, 5.125, 20}, "cost − 5", "0 10^0 10^1"},
		{problem{}, []float64{7, 7, inf}, "cost", "inf 7"},
		{problem{Maximize: true}, []float64{1e-9, 4, math.NaN()}, "cost", "-inf 1 2 3 4"},
		{problem{Maximize: true}, []float64{-100, -1}, "−cost", "10^0 10^1 10^2"},
	} {
		axis, _ := costAxis(&c.problem, c.costs)
		var ticks []string
		for _, tick := range axis.Ticks {
			ticks = append(ticks, strings.TrimSuffix(tick.Label+"^"+tick.Exponent, "^"))
		}
		if got := strings.Join(ticks, " "); axis.Label != c.label || got != c.ticks {
			t.Errorf("%v: %q with ticks %s; want %q with %s", c.costs, axis.Label, got, c.label, c.ticks)
		}
	}
}

func TestCostAxisHoldsAnyCostsInOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	special := []float64{0, 1, -1, 5e-324, math.MaxFloat64, -math.MaxFloat64, math.Inf(1), math.Inf(-1)}
	for range 5000 {
		d := results.Description{Maximize: random.IntN(2) == 0}
		costs := make([]float64, 1+random.IntN(4))
		centre := math.Ldexp(random.NormFloat64(), random.IntN(2090)-1074)
		for i := range costs {
			costs[i] = centre * (1 + math.Ldexp(random.NormFloat64(), 6-random.IntN(60)))
			if random.IntN(5) == 0 {
				costs[i] = special[random.IntN(len(special))]
			}
		}
		if random.IntN(2) == 0 {
			d.Optimum = &centre
		}
		slices.SortFunc(costs, func(a, b float64) int { return cmp.Compare(badness(&d, a), badness(&d, b)) })
		axis, worse := costAxis(&d, costs)
		previous := math.Inf(-1)
		for _, cost := range costs {
			at := axis.Place(cost)
			towardsWorse := math.Copysign(at, worse)
			if !(at >= 0 && at <= 1) || towardsWorse < previous || len(axis.Ticks) == 0 {
				t.Fatalf("%+v, %v: %v is at %v, with the ticks %v", d, costs, cost, at, axis.Ticks)
			}
			previous = towardsWorse
		}
	}
}

func TestQuartilesFollowTheRuns(t *testing.T) {
	inf := math.Inf(1)
	history := func(pairs ...float64) (h []tlbo.Sample) {
		for pair := range slices.Chunk(pairs, 2) {
			h = append(h, tlbo.Sample{Evaluations: int64(pair[0]), Cost: pair[1]})
		}
		return h
	}
	got := quartiles([][]tlbo.Sample{
		history(10, 8, 30, 0), history(10, 9, 15, 1), history(10, inf, 30, 2), history(10, 7), history(10, 6, 30, 4),
	}, []float64{10, 20, 30}, func(s tlbo.Sample) float64 { return s.Cost })
	want := [5][]float64{{6, 1, 0}, {7, 4, 1}, {8, 5, 2}, {9, 7, 4}, {inf, inf, 7}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v; want %v", got, want)
	}
}

func figureText(t *testing.T, f Figure) string {
	t.Helper()
	var svg strings.Builder
	if err := f.WriteSVG(&svg); err != nil {
		t.Fatal(err)
	}
	return "|" + strings.Join(svgText(t, svg.String()), "|") + "|"
}

func TestFiguresMarkInfeasibleRuns(t *testing.T) {
	some := Figures(job(30, 1, vessel(func(run int) bool { return run%6 == 0 })), nil)
	wantAll(t, figureText(t, some[0]), "|median of 25 runs|", "5 runs that ended infeasible", "|infeasible|")
	wantAll(t, figureText(t, some[1]), "|25 feasible|5 infeasible|median cost 6284.714|", "|infeasible|")
	all := Figures(job(3, 1, vessel(func(int) bool { return true })), nil)
	wantAll(t, figureText(t, all[0]), "No run ended feasible")
	wantAll(t, figureText(t, all[1]), "|0 feasible|3 infeasible|")
}

func TestUnfinishedRunsArePlotted(t *testing.T) {
	wantAll(t, figureText(t, Figures(runningJob(0), nil)[0]), "|Convergence: pressure-vessel|6 unfinished runs|")
	wantAll(t, figureText(t, Figures(runningJob(4), nil)[0]), "|median of 4 runs|", "|2 unfinished runs|")

	r := awkwardRecordings()["few"]
	s := r.summary()
	s.Complete, s.Problems[0] = false, results.Summarize(s.Problems[0].Description, nil)
	wantAll(t, read(t, writtenWith(t, s, r.journal()), "report.html"), `alt="Every call: wing"`, `alt="Timeline: `)
}
