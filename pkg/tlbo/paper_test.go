package tlbo_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// paperClass is the paper's pseudocode, line by line, with no thought for speed. It takes its random
// numbers from the addresses that docs/algorithms.md gives, and logs every point that it evaluates.
type paperClass struct {
	tlbo.Settings
	problem *tlbo.Problem
	x       [][]float64
	cost    []float64
	random  simd.Stream // of the iteration
	phases  [][][]float64
}

func (c *paperClass) beginPhase() { c.phases = append(c.phases, nil) }

func (c *paperClass) evaluate(x []float64) float64 {
	for j, v := range c.problem.Variables {
		x[j] = min(max(x[j], v.Min), v.Max)
	}
	c.phases[len(c.phases)-1] = append(c.phases[len(c.phases)-1], slices.Clone(x))
	batch := tlbo.Batch{Points: [][]float64{x}, Outputs: [][]float64{{0}}}
	_ = c.problem.Objective.Evaluate(context.Background(), &batch)
	return batch.Outputs[0][0]
}

func (c *paperClass) subpopulation(s int) (first, end int) {
	return c.Population * s / c.Subpopulations, c.Population * (s + 1) / c.Subpopulations
}

// reach returns the learners that subpopulation s sees.
func (c *paperClass) reach(s int) (first, end int) {
	if c.Algorithm == tlbo.SPP {
		return c.subpopulation(s)
	}
	return 0, c.Population
}

func (c *paperClass) uniform(j int, r float64) float64 {
	v := c.problem.Variables[j]
	return v.Min + float64((v.Max-v.Min)*r)
}

func (c *paperClass) equation1() {
	c.beginPhase()
	for i := range c.Population {
		x := make([]float64, len(c.problem.Variables))
		for j := range x {
			x[j] = c.uniform(j, c.random.Child(0).Float(i*len(x)+j))
		}
		c.x, c.cost = append(c.x, x), append(c.cost, c.evaluate(x))
	}
}

// mean adds in the documented order, since the last bit of a sum depends on it.
func (c *paperClass) mean(s, j int) float64 {
	var total float64
	first, end := c.reach(s)
	for other := range c.Subpopulations {
		if from, to := c.subpopulation(other); from >= first && to <= end {
			for segment := range slices.Chunk(c.x[from:to], 24) {
				var l [8]float64
				for i, x := range segment {
					l[i%8] += x[j]
				}
				total += ((l[0] + l[1]) + (l[2] + l[3])) + ((l[4] + l[5]) + (l[6] + l[7]))
			}
		}
	}
	return total * (1 / float64(end-first))
}

func (c *paperClass) teacherPhase() {
	c.beginPhase()
	teacher := c.x[slices.Index(c.cost, slices.Min(c.cost))]
	factor := float64(1 + c.random.Child(1).Below(0, 2))
	next := slices.Clone(c.x)
	for s := range c.Subpopulations {
		step := make([]float64, len(teacher))
		for j := range step {
			step[j] = c.random.Child(2).Float(s*len(step)+j) * (teacher[j] - float64(factor*c.mean(s, j)))
		}
		for i, end := c.subpopulation(s); i < end; i++ {
			trial := slices.Clone(c.x[i])
			for j := range trial {
				trial[j] += step[j]
			}
			if cost := c.evaluate(trial); cost < c.cost[i] {
				next[i], c.cost[i] = trial, cost
			}
		}
	}
	c.x = next
}

func (c *paperClass) learnerPhase() {
	c.beginPhase()
	y, costY := slices.Clone(c.x), slices.Clone(c.cost)
	for s := range c.Subpopulations {
		first, limit := c.reach(s)
		for i, end := c.subpopulation(s); i < end; i++ {
			p := first + c.random.Child(3).Below(i, limit-first-1)
			if p >= i {
				p++
			}
			trial := slices.Clone(y[i])
			for j := range trial {
				r, second := c.random.Child(4).Pair(i*((len(trial)+1)/2) + j/2)
				if j%2 == 1 {
					r = second
				}
				if costY[i] < costY[p] {
					trial[j] += float64(r * (y[i][j] - y[p][j]))
				} else {
					trial[j] += float64(r * (y[p][j] - y[i][j]))
				}
			}
			if cost := c.evaluate(trial); cost < costY[i] {
				c.x[i], c.cost[i] = trial, cost
			}
		}
	}
}

func (c *paperClass) duplicatePhase() (duplicates int) {
	z := slices.Clone(c.x)
	for s := range c.Subpopulations {
		_, limit := c.reach(s)
		for i, end := c.subpopulation(s); i < end; i++ {
			if !slices.ContainsFunc(z[i+1:limit], func(later []float64) bool { return slices.Equal(z[i], later) }) {
				continue
			}
			if duplicates++; duplicates == 1 {
				c.beginPhase()
			}
			j := c.random.Child(5).Below(2*i, len(z[i]))
			c.x[i] = slices.Clone(z[i])
			c.x[i][j] = c.uniform(j, c.random.Child(5).Float(2*i+1))
			c.cost[i] = c.evaluate(c.x[i])
		}
	}
	return duplicates
}

func (c *paperClass) algorithm3() (duplicates int) {
	run := simd.Stream(c.Seed).Child(0).Child(1)
	c.random = run.Child(0)
	c.equation1()
	for q := range int(c.Iterations) {
		c.random = run.Child(q + 1)
		c.teacherPhase()
		c.learnerPhase()
		duplicates += c.duplicatePhase()
	}
	return duplicates
}

func TestEachPhaseTriesThePointsOfThePapersPseudocode(t *testing.T) {
	// With its optimum in a corner, this class is clamped onto duplicates again and again.
	cornered := builtin(t, "sphere", 3)
	cornered.Variables = tlbo.Box(3, 1, 2)
	for _, p := range []*tlbo.Problem{builtin(t, "rosenbrock", 7), builtin(t, "branin", 0), cornered} {
		for _, s := range []tlbo.Settings{
			{Algorithm: tlbo.Sequential, Population: 2, Subpopulations: 1},
			{Algorithm: tlbo.Sequential, Population: 53, Subpopulations: 1},
			{Algorithm: tlbo.SPG, Population: 83, Subpopulations: 3},
			{Algorithm: tlbo.SPP, Population: 101, Subpopulations: 4},
		} {
			t.Run(fmt.Sprintf("%s/%s/%d", p.Name, s.Algorithm, s.Population), func(t *testing.T) {
				s.Seed, s.Iterations = 7, 25
				paper := &paperClass{Settings: s, problem: p}
				if duplicates := paper.algorithm3(); p == cornered && s.Population > 2 && duplicates == 0 {
					t.Fatal("no duplicates arose, so their removal is untested")
				}
				for _, level := range simd.Supported() {
					phase, evaluations := 0, 0
					compare := func(_ context.Context, batch *tlbo.Batch, local func(*tlbo.Batch) error) error {
						if !slices.EqualFunc(batch.Points, paper.phases[phase], slices.Equal) {
							t.Fatalf("%v, phase %d:\n got %v\nwant %v", level, phase, batch.Points, paper.phases[phase])
						}
						phase, evaluations = phase+1, evaluations+len(batch.Points)
						return local(batch)
					}
					solve(t, pointwise(p), tlbo.Options{Settings: s, SIMD: level.String(), Spread: compare})
					if phase != len(paper.phases) {
						t.Fatalf("%v: %d phases, want %d", level, phase, len(paper.phases))
					}
					// The path for formulas shows no points, but must end in the same place.
					got := solve(t, p, tlbo.Options{Settings: s, SIMD: level.String()})
					if want := slices.Min(paper.cost); got.Cost != want || got.Evaluations != int64(evaluations) {
						t.Errorf("%v: cost %v after %d evaluations, want %v after %d",
							level, got.Cost, got.Evaluations, want, evaluations)
					}
				}
			})
		}
	}
}

func TestSphereEndsWhereTheCBaselineDoes(t *testing.T) {
	p := builtin(t, "sphere", 0)
	var exponents float64
	for run := 1; run <= 4; run++ {
		result := solve(t, p, tlbo.Options{Settings: tlbo.Settings{Algorithm: tlbo.SPG}, Run: run})
		if result.Evaluations != 480_240 || result.Iterations != 1000 {
			t.Errorf("%d evaluations in %d iterations, want 480240 in 1000", result.Evaluations, result.Iterations)
		}
		exponents += math.Log10(result.Cost) / 4
	}
	if math.Abs(exponents+127) > 5 {
		t.Errorf("Sphere ends near 1e%.0f, want 1e-127", exponents)
	}
}
