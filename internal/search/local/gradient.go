package local

import (
	"math"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
)

// This is L-BFGS on differences. gonum's sums its products in an order that depends on the CPU.

const (
	differenceStep = 0x1p-24 // of a variable's range
	remembered     = 12
	stepsTried     = 8
)

// A secant is a step, and the change of the gradient over it.
type secant struct {
	step, change []float64
	curvature    float64
}

// descend follows the gradient from a feasible point for as long as that improves it.
func (p *polisher) descend() {
	best := &p.Tally.Best
	var memory []secant
	var step, earlier []float64
	for best.Score.Violation == 0 && int64(2*len(p.free)) < p.Tally.Left() && !p.over() {
		origin, cost := slices.Clone(best.X), best.Score.Cost
		gradient := p.gradient(origin, cost)
		if step != nil {
			change := slices.Clone(gradient)
			addScaled(change, -1, earlier)
			if curvature := dot(step, change); curvature > 0 {
				memory = append(memory[max(len(memory)+1-remembered, 0):], secant{step, change, curvature})
			}
		}
		if !p.lineSearch(origin, cost, quasiNewton(gradient, memory)) {
			if len(memory) == 0 {
				return
			}
			memory = nil
		}
		step, earlier = make([]float64, len(p.free)), gradient
		for k, j := range p.free {
			step[k] = (best.X[j] - origin[j]) / p.width(j)
		}
	}
}

// gradient takes central differences. A variable that is held by a bound or a constraint gets 0.
func (p *polisher) gradient(origin []float64, cost float64) []float64 {
	place := func(i int) float64 {
		j := p.free[i/2]
		moved := origin[j] + float64(float64(2*(i%2)-1)*differenceStep*p.width(j))
		return min(max(moved, p.Axes[j].Lower), p.Axes[j].Upper)
	}
	scores := p.try(origin, 2*len(p.free), func(i int, x []float64) { x[p.free[i/2]] = place(i) })
	gradient := make([]float64, len(p.free))
	for k, j := range p.free {
		at, costs := [2]float64{origin[j], origin[j]}, [2]float64{cost, cost}
		for side, score := range scores[2*k : 2*k+2] {
			if score.Violation == 0 {
				at[side], costs[side] = place(2*k+side), score.Cost
			}
		}
		slope := (costs[1] - costs[0]) / (at[1] - at[0]) * p.width(j)
		if held := slope > 0 && at[0] == origin[j] || slope < 0 && at[1] == origin[j]; search.Finite(slope) && !held {
			gradient[k] = slope
		}
	}
	return gradient
}

// quasiNewton returns the step that the remembered curvature suggests.
func quasiNewton(gradient []float64, memory []secant) []float64 {
	direction, weights := slices.Clone(gradient), make([]float64, len(memory))
	for i, s := range slices.Backward(memory) {
		weights[i] = dot(s.step, direction) / s.curvature
		addScaled(direction, -weights[i], s.change)
	}
	scale := 0x1p-6 / math.Sqrt(dot(gradient, gradient))
	if len(memory) > 0 {
		last := memory[len(memory)-1]
		scale = last.curvature / dot(last.change, last.change)
	}
	for k := range direction {
		direction[k] *= scale
	}
	for i, s := range memory {
		addScaled(direction, weights[i]-dot(s.change, direction)/s.curvature, s.step)
	}
	for k := range direction {
		if direction[k] = -direction[k]; gradient[k] == 0 {
			direction[k] = 0
		}
	}
	return direction
}

// lineSearch tries several lengths of a step at once, and then shorter ones, and reports whether any
// was better than cost.
func (p *polisher) lineSearch(origin []float64, cost float64, direction []float64) bool {
	if length := dot(direction, direction); !search.Finite(length) || length == 0 {
		return false
	}
	for longest := 2; longest > -3*stepsTried && !p.over(); longest -= stepsTried {
		for _, score := range p.try(origin, stepsTried, func(i int, x []float64) {
			for k, j := range p.free {
				x[j] += float64(math.Ldexp(direction[k], longest-i) * p.width(j))
			}
		}) {
			if score.Violation == 0 && score.Cost < cost {
				return true
			}
		}
	}
	return false
}

func dot(a, b []float64) (sum float64) {
	for k := range a {
		sum += float64(a[k] * b[k])
	}
	return sum
}

func addScaled(to []float64, scale float64, v []float64) {
	for k := range to {
		to[k] += float64(scale * v[k])
	}
}
