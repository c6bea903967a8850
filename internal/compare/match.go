package compare

import (
	"fmt"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// A pair is the same problem in both jobs.
type pair struct{ a, b *results.Problem }

// match pairs problems of the same name, and warns of those that it leaves out.
func (c *Comparison) match(a, b *results.Summary) []pair {
	var pairs []pair
	unmatched := slices.Clone(b.Problems)
	for _, p := range a.Problems {
		i := slices.IndexFunc(unmatched, func(q results.Problem) bool { return q.Name == p.Name })
		if i < 0 {
			c.warn("only_in_a", "Left out, as only A has it", p.Name)
			continue
		}
		q := unmatched[i]
		unmatched = slices.Delete(unmatched, i, i+1)
		if c.checkPair(&p, &q) {
			pairs = append(pairs, pair{&p, &q})
		}
	}
	for _, q := range unmatched {
		c.warn("only_in_b", "Left out, as only B has it", q.Name)
	}
	return pairs
}

// checkPair warns of what sets two problems apart, and reports whether they can be compared.
func (c *Comparison) checkPair(a, b *results.Problem) bool {
	switch {
	case len(a.Variables) != len(b.Variables):
		c.warn("different_dimension",
			fmt.Sprintf("Left out, as its dimension is %d in A and %d in B", len(a.Variables), len(b.Variables)), a.Name)
	case a.Maximize != b.Maximize:
		c.warn("different_direction", "Left out, as one job minimises it and the other maximises it", a.Name)
	case len(a.Runs) == 0:
		c.warn("no_runs", "Left out, as A has finished no run of it", a.Name)
	case len(b.Runs) == 0:
		c.warn("no_runs", "Left out, as B has finished no run of it", a.Name)
	default:
		if !sameDefinition(&a.Description, &b.Description) {
			c.warn("different_definition", "The objective, constraints or known optimum differ between the jobs", a.Name)
		}
		return true
	}
	return false
}

func sameDefinition(a, b *results.Description) bool {
	return a.Objective == b.Objective && slices.Equal(a.Constraints, b.Constraints) &&
		a.EqualityTolerance == b.EqualityTolerance && sameOptional(a.Optimum, b.Optimum)
}

func sameOptional(a, b *float64) bool { return a == b || a != nil && b != nil && *a == *b }
