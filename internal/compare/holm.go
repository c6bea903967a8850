package compare

import (
	"cmp"
	"slices"
)

// holm adjusts p-values for their number by Holm's step-down method.
func holm(p []float64) []float64 {
	rising := make([]int, len(p))
	for i := range rising {
		rising[i] = i
	}
	slices.SortFunc(rising, func(i, j int) int { return cmp.Compare(p[i], p[j]) })
	adjusted := make([]float64, len(p))
	highest := 0.0
	for rank, i := range rising {
		highest = max(highest, float64(len(p)-rank)*p[i])
		adjusted[i] = min(highest, 1)
	}
	return adjusted
}
