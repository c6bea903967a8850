package simd

import (
	"math"
	"math/bits"
)

// Score turns the raw costs of trials without constraints into scores, multiplying them by sign. It
// returns how many failed.
func (k *Kernels) Score(trials []Vector, n int, sign float64) (failures int) {
	trials = k.span(trials, n)
	switch k.Level {
	case AVX512:
		return scoreAVX512(&trials[0], n, k.Width, sign)
	case AVX2:
		return scoreAVX2(&trials[0], n, k.Width, sign)
	}
	for at := 0; n > 0; at, n = at+k.Width, n-Lanes {
		costs, violations := &trials[at+CostRow], &trials[at+ViolationRow]
		*violations = Vector{}
		for lane := range min(n, Lanes) {
			if costs[lane] *= sign; math.IsNaN(costs[lane]) {
				costs[lane], violations[lane] = Failed().Cost, Failed().Violation
				failures++
			}
		}
	}
	return failures
}

// Accept replaces each of n learners by its trial if that is better, and reports whether any was.
func (k *Kernels) Accept(blocks, trials []Vector, n int, slack float64) (changed bool) {
	blocks, trials = k.span(blocks, n), k.span(trials, n)
	switch k.Level {
	case AVX512:
		return acceptAVX512(&blocks[0], &trials[0], n, k.Width, slack) != 0
	case AVX2:
		return acceptAVX2(&blocks[0], &trials[0], n, k.Width, slack) != 0
	}
	for at := 0; n > 0; at, n = at+k.Width, n-Lanes {
		block, trial := blocks[at:][:FirstRow+k.Dim], trials[at:][:FirstRow+k.Dim]
		for won := betterLanes(trial, block, slack) & (1<<min(n, Lanes) - 1); won != 0; won &= won - 1 {
			lane := uint(bits.TrailingZeros(won)) % Lanes
			for row := range block {
				block[row][lane] = trial[row][lane]
			}
			changed = true
		}
	}
	return changed
}

// Best returns the first of the best of n learners. Unused lanes must be Failed.
func (k *Kernels) Best(blocks []Vector, n int, slack float64) int {
	blocks = k.span(blocks, n)
	switch k.Level {
	case AVX512:
		return bestAVX512(&blocks[0], n, k.Width, slack)
	case AVX2:
		return bestAVX2(&blocks[0], n, k.Width, slack)
	}
	best, leader := 0, Failed()
	for at, first := 0, 0; first < n; at, first = at+k.Width, first+Lanes {
		costs, violations := &blocks[at+CostRow], &blocks[at+ViolationRow]
		for lane := range Lanes {
			if score := (Score{costs[lane], violations[lane]}); score.Better(leader, slack) {
				best, leader = first+lane, score
			}
		}
	}
	return best
}

// betterLanes returns a bit for each lane in which block a has the better learner.
func betterLanes(a, b []Vector, slack float64) (lanes uint) {
	s, t := (*[2]Vector)(a), (*[2]Vector)(b)
	for lane := Lanes - 1; lane >= 0; lane-- {
		var bit uint
		if (Score{s[CostRow][lane], s[ViolationRow][lane]}).Better(Score{t[CostRow][lane], t[ViolationRow][lane]}, slack) {
			bit = 1
		}
		lanes = lanes<<1 | bit
	}
	return lanes
}
