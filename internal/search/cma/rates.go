package cma

import (
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
)

const (
	// fastestLearning is the most of a covariance that one population may replace. The usual rates let a large
	// population forget within two generations, and it then collapses onto the first basins that it sees.
	fastestLearning = 0.12
	// staleness is how much of the correlation may be replaced before it is factored again.
	staleness = 0.25
)

// rates are the constants that follow from the dimension and the size of the population.
type rates struct {
	weights   []float64 // by rank: those of the better half add up to 1, and the others are negative
	total     float64   // of the weights
	effective float64   // number of candidates that make the mean

	stepPath             fading
	stepRate, randomWalk float64 // the second is the length of that path if selection is random
	full, diagonal       learning
	refactorEvery        int // generations
}

// A learning holds the rates at which a covariance learns from its path and from the population.
type learning struct {
	path                     fading
	fromPath, fromPopulation float64
}

// A fading is how a path takes in a move of the mean.
type fading struct{ keep, gain float64 }

func (f fading) add(path *float64, move float64) float64 {
	*path = float64(f.keep**path) + float64(f.gain*move)
	return *path
}

func (r *rates) set(dim, size int) {
	n := float64(dim)
	r.setWeights(size)
	rate := (r.effective + 2) / (n + r.effective + 5)
	damping := 1 + rate + float64(2*max(0, math.Sqrt((r.effective-1)/(n+1))-1))
	r.stepPath, r.stepRate = r.fading(rate), rate/damping
	r.randomWalk = math.Sqrt(n) * (1 - 1/(4*n) + 1/(21*n*n))
	r.full, r.diagonal = r.learning(n, float64(dim+1)/2), r.learning(n, 1)
	r.refactorEvery = 1 + int(staleness/(r.full.fromPath+r.full.fromPopulation))

	negative := min(1+r.full.fromPath/r.full.fromPopulation, 1+2*r.effective/(r.effective+2))
	for i := size / 2; i < size; i++ {
		r.weights[i] *= negative
	}
	r.total = 1 - negative
}

// setWeights gives the better half of the population weights that add up to 1, and the worse half to -1.
func (r *rates) setWeights(size int) {
	r.weights = r.weights[:0]
	var sums [2]float64
	for i := range size {
		w, _ := graph.Log(graph.Const(float64(size+1) / float64(2*i+2))).Constant()
		r.weights, sums[2*i/size] = append(r.weights, w), sums[2*i/size]+math.Abs(w)
	}
	var squares float64
	for i := range r.weights {
		if r.weights[i] /= sums[2*i/size]; i < size/2 {
			squares += float64(r.weights[i] * r.weights[i])
		}
	}
	r.effective = 1 / squares
}

func (r *rates) fading(rate float64) fading {
	return fading{1 - rate, math.Sqrt(rate * (2 - rate) * r.effective)}
}

// learning returns the rates of Akimoto and Hansen for a covariance with so many entries a variable.
func (r *rates) learning(n, entries float64) learning {
	size, root := float64(len(r.weights)), math.Sqrt(n+1)
	samples := r.effective + 1/r.effective - 2 + size/(2*(size+5))
	fromPath := 1 / (float64(2*(float64(entries)+1)*root*math.Sqrt(root)) + float64(r.effective/2))
	fromPath = min(fromPath, fastestLearning/samples)
	return learning{r.fading(float64(math.Sqrt(r.effective*fromPath) / 2)), fromPath, float64(samples * fromPath)}
}
