package results

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

func (p *Problem) computeStatistics() {
	costs := p.feasibleCosts()
	p.FeasibleRuns = len(costs)
	if len(costs) == 0 {
		none := Float(math.NaN())
		p.Mean, p.Median, p.Std, p.Worst = none, none, none, none
		return
	}
	mean, std := moments(costs)
	p.Mean, p.Median, p.Std, p.Worst = Float(mean), Float(median(costs)), Float(std), Float(costs[len(costs)-1])
	if p.Maximize {
		p.Worst = Float(costs[0])
	}
}

// feasibleCosts returns the costs of the feasible runs in rising order.
func (p *Problem) feasibleCosts() []float64 {
	costs := make([]float64, 0, len(p.Runs))
	for _, r := range p.Runs {
		if r.Feasible {
			costs = append(costs, r.outcome(p.Maximize).Cost)
		}
	}
	slices.Sort(costs)
	return costs
}

func median(sorted []float64) float64 {
	low, high := sorted[(len(sorted)-1)/2], sorted[len(sorted)/2]
	if sum := low + high; !math.IsInf(sum, 0) {
		return sum / 2
	}
	return float64(low/2) + float64(high/2)
}

// moments returns the mean and the sample standard deviation.
func moments(sorted []float64) (mean, std float64) {
	n := len(sorted)
	low, high := sorted[0], sorted[n-1]
	switch {
	case low == high:
		return low, 0
	case math.IsInf(low, 0) || math.IsInf(high, 0):
		return low + high, math.Inf(1)
	}
	// Scaling by a power of two is exact, and keeps sums and squares from under- or overflowing.
	_, exponent := math.Frexp(max(-low, high))
	terms := make([]float64, n)
	for i, cost := range sorted {
		terms[i] = math.Ldexp(cost, -exponent)
	}
	// Without weights gonum sums in assembly, in an order that depends on the CPU. Weights of 1 take
	// its plain loop, where fusing a product that is exact changes nothing.
	ones := slices.Repeat([]float64{1}, n)
	// Converged runs differ in their last digits, which the second pass keeps.
	for range 2 {
		shift := stat.Mean(terms, ones)
		mean += shift
		for i := range terms {
			terms[i] -= shift
		}
	}
	for i, deviation := range terms {
		terms[i] = deviation * deviation
	}
	variance := stat.Mean(terms, ones) * float64(n) / float64(n-1)
	return math.Ldexp(mean, exponent), math.Ldexp(math.Sqrt(variance), exponent)
}
