package report

import (
	"math"
	"slices"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/chart"
	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// crowdColour is for feasible calls when they are many, so that the best stands out among them.
const crowdColour = 0x5b93cf

var (
	outcomePens = [outcomes]chart.Pen{
		feasible:   {Shape: chart.Dot, Colour: feasibleShades.strong},
		infeasible: {Shape: chart.Cross, Colour: infeasibleShades.strong},
		failed:     {Shape: chart.Triangle, Colour: failedColour},
	}
	bestPen      = chart.Pen{Shape: chart.Diamond, Colour: chart.Ink}
	bestSoFarPen = chart.Pen{Shape: chart.Solid, Colour: chart.Ink}
)

// A scatter is the cost of each call of a problem on one scale, to be plotted against anything.
type scatter struct {
	*callSamples
	problem   *results.Description
	y         chart.Axis
	heights   []float32
	counts    [outcomes]int
	best      int    // the best feasible call, or -1
	note      string // on the outliers
	mostMarks int
}

func newScatter(d *results.Description, samples *callSamples, mostMarks int) *scatter {
	s := &scatter{callSamples: samples, problem: d, best: -1, mostMarks: mostMarks}
	costs := make([]float64, 0, len(s.costs))
	for i, result := range s.outcomes {
		if s.counts[result]++; result != failed {
			costs = append(costs, s.costs[i])
		}
		if s.improves(i, s.best) {
			s.best = i
		}
	}
	s.placeCalls(costs)
	return s
}

// improves reports whether a call is feasible and better than another, which may be -1.
func (s *scatter) improves(call, other int) bool {
	return s.outcomes[call] == feasible &&
		(other < 0 || badness(s.problem, s.costs[call]) < badness(s.problem, s.costs[other]))
}

// placeCalls chooses the cost axis for the costs of the calls that did not fail, and sets the heights.
func (s *scatter) placeCalls(costs []float64) {
	kept := withoutOutliers(s.problem, costs)
	y, worse := costAxis(s.problem, kept)
	var least, most float64
	var outliers []string
	if len(kept) > 0 {
		least, most = badness(s.problem, kept[0]), badness(s.problem, kept[len(kept)-1])
	}
	better := slices.IndexFunc(costs, func(cost float64) bool { return badness(s.problem, cost) >= least })
	if better > 0 {
		addRow(&y, -worse, "far better")
		outliers = append(outliers, display.Digits(costs[better-1], 4)+" or better")
	}
	if end := better + len(kept); len(kept) > 0 && end < len(costs) {
		addRow(&y, worse, "far worse")
		outliers = append(outliers, display.Digits(costs[end], 4)+" or worse")
	}
	if s.counts[failed] > 0 {
		addRow(&y, worse, "failed")
	}
	betterRow, worseRow, failedRow := rowAt(y, "far better"), rowAt(y, "far worse"), rowAt(y, "failed")
	if outliers != nil {
		count := display.Plural(len(costs)-len(kept), "cost")
		s.note = "Off the scale: " + count + " of " + strings.Join(outliers, " and ") + "."
	}
	s.y, s.heights = y, make([]float32, len(s.costs))
	for i, cost := range s.costs {
		switch bad := badness(s.problem, cost); {
		case s.outcomes[i] == failed:
			s.heights[i] = float32(failedRow)
		case bad < least:
			s.heights[i] = float32(betterRow)
		case bad > most:
			s.heights[i] = float32(worseRow)
		default:
			s.heights[i] = float32(y.Place(cost))
		}
	}
}

// againstCalls plots the costs against each call's number in its run, with the best so far.
func (s *scatter) againstCalls() *chart.Figure {
	label := "recorded call"
	if len(s.runs) > 1 {
		label += " of each run"
	}
	x := chart.Counting(label, 1, float64(slices.Max(s.numbers))).Within(axisMargin, 1-axisMargin)
	across := func(call int) float64 { return x.Place(float64(s.numbers[call])) }
	f := &chart.Figure{X: x, Y: s.y, Note: s.note}
	for result, name := range s.outcomeNames() {
		if s.counts[result] > 0 {
			f.Legend = append(f.Legend, key(display.Count(s.counts[result])+" "+name, outcomePens[result]))
		}
	}
	if s.best >= 0 {
		f.Legend = append(f.Legend, key("best so far", bestSoFarPen))
	}
	f.Draw = func(area chart.Area) {
		s.drawMarks(area, across)
		area.Line(bestSoFarPen, s.bestSoFar(across)...)
	}
	return f
}

// againstVariable plots the costs against a variable, between its bounds.
func (s *scatter) againstVariable(v *variableSamples) *chart.Figure {
	x, across := variableAxis(s.problem, v)
	f := &chart.Figure{X: x, Y: s.y}
	for result, name := range s.outcomeNames() {
		if s.counts[result] > 0 {
			f.Legend = append(f.Legend, key(name, outcomePens[result]))
		}
	}
	if s.best >= 0 {
		f.Legend = append(f.Legend, key("best", bestPen))
	}
	f.Draw = func(area chart.Area) { s.drawMarks(area, across) }
	return f
}

func (s *scatter) outcomeNames() [outcomes]string {
	if len(s.problem.Constraints) == 0 {
		return [outcomes]string{feasible: "ok", failed: "failed"}
	}
	return [outcomes]string{"feasible", "infeasible", "failed"}
}

func (s *scatter) drawMarks(area chart.Area, across func(call int) float64) {
	const many = 300
	at := func(call int) chart.Point { return chart.Point{X: across(call), Y: float64(s.heights[call])} }
	var marks [outcomes][]chart.Point
	for _, call := range thinByCell(s.outcomes, at, s.mostMarks) {
		marks[s.outcomes[call]] = append(marks[s.outcomes[call]], at(call))
	}
	if s.best >= 0 {
		marks[feasible] = append(marks[feasible], at(s.best))
	}
	for _, result := range [...]outcome{failed, infeasible, feasible} {
		pen := outcomePens[result]
		if pen.Small = len(s.costs) > many; pen.Small && result == feasible {
			pen.Colour = crowdColour
		}
		area.Marks(pen, marks[result]...)
	}
	if s.best >= 0 {
		area.Marks(bestPen, at(s.best))
	}
}

// bestSoFar returns the steps of the best feasible cost of any run, at most one in each of some columns.
func (s *scatter) bestSoFar(across func(call int) float64) (line []chart.Point) {
	const columns = 400
	bests := slices.Repeat([]int{-1}, columns+1)
	for call := range s.costs {
		if column := int(math.Round(across(call) * columns)); s.improves(call, bests[column]) {
			bests[column] = call
		}
	}
	best := -1
	for _, call := range bests {
		if call < 0 || !s.improves(call, best) {
			continue
		}
		if best >= 0 {
			line = append(line, chart.Point{X: across(call), Y: float64(s.heights[best])})
		}
		line, best = append(line, chart.Point{X: across(call), Y: float64(s.heights[call])}), call
	}
	if best >= 0 {
		line = append(line, chart.Point{X: 1 - axisMargin, Y: float64(s.heights[best])})
	}
	return line
}
