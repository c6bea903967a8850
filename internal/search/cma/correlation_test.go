package cma

import (
	"math"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

func TestTheFactorTimesItsTransposeIsTheCorrelation(t *testing.T) {
	for _, dim := range []int{1, 2, 7, 8, 9, 30} {
		const terms = 5
		c := newCorrelation(simd.Fastest(), dim)
		c.reset()
		strips := simd.NewVectors(c.side * terms)
		term := func(k, j int) *float64 { return &strips[j/simd.Lanes*terms+k][j%simd.Lanes] }
		for i := range terms * dim {
			*term(i%terms, i/terms) = simd.Normal(simd.Stream(1).Bits(i))
		}
		for row := range c.side {
			c.update(row, 0.5, strips[row*terms:][:terms], strips)
		}
		if !c.refactor() {
			t.Fatalf("%d variables: not positive definite", dim)
		}
		for i := range dim {
			for j := range dim {
				var got, want float64
				if i == j {
					want = 0.5
				}
				for k := range terms {
					want += *term(k, i) * *term(k, j)
				}
				for k := range dim {
					got += c.factorRow(i)[k] * c.factorRow(j)[k] * c.deviations[i] * c.deviations[j]
				}
				if math.Abs(got-want) > 1e-12 {
					t.Fatalf("%d variables: entry %d, %d is %v, want %v", dim, i, j, got, want)
				}
			}
		}
	}
}

func TestAnIndefiniteMatrixIsUndone(t *testing.T) {
	c := newCorrelation(simd.Fastest(), 2)
	c.reset()
	c.tile(0, 0)[1][0] = 0.6
	c.refactor()
	if c.tile(0, 0)[1][0] = 1.5; c.refactor() || c.tile(0, 0)[1][0] != 0.6 || math.Abs(c.factorRow(1)[1]-0.8) > 1e-15 {
		t.Errorf("a correlation of 1.5 left the factor %v", c.factorRow(1)[:2])
	}
}
