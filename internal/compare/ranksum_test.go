package compare

import (
	"bytes"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
)

func pythonWithSciPy(t *testing.T) string {
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if exec.Command(python, "-c", "import scipy").Run() == nil {
			return python
		}
	}
	testenv.Missing(t, "a python3 with SciPy")
	return ""
}

// samplePairs covers sizes on both sides of the exact test's limit, with and without ties.
func samplePairs() (pairs [][2][]float64) {
	random := rand.New(rand.NewPCG(1, 2))
	sample := func(n int, shift, grain float64) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = math.Round((random.NormFloat64() + shift) / grain)
		}
		return values
	}
	for _, m := range []int{1, 2, 3, 5, 8, 9, 30} {
		for _, n := range []int{1, 4, 8, 9, 31} {
			for _, shift := range []float64{0, -1, 2, 20} {
				for _, grain := range []float64{1e-9, 0.7} {
					pairs = append(pairs, [2][]float64{sample(m, 0, grain), sample(n, shift, grain)})
				}
			}
		}
	}
	pairs = append(pairs, [2][]float64{sample(1000, 0, 1e-9), sample(900, 1, 1e-9)})
	pairs = append(pairs, [2][]float64{sample(1000, 0, 2), sample(1000, 0.1, 2)})
	// SciPy's versions disagree on samples that are all one value.
	return slices.DeleteFunc(pairs, func(p [2][]float64) bool {
		all := slices.Concat(p[0], p[1])
		return slices.Min(all) == slices.Max(all)
	})
}

func TestRankSumMatchesSciPy(t *testing.T) {
	pairs := samplePairs()
	input, _ := json.Marshal(pairs)
	scipy := exec.Command(pythonWithSciPy(t), "testdata/ranksum.py")
	scipy.Stdin, scipy.Stderr = bytes.NewReader(input), os.Stderr
	output, err := scipy.Output()
	if err != nil {
		t.Fatal(err)
	}
	var answers []struct{ U, P float64 }
	if err := json.Unmarshal(output, &answers); err != nil || len(answers) != len(pairs) {
		t.Fatalf("%d answers for %d pairs: %v", len(answers), len(pairs), err)
	}
	exact, worst := 0, 0.0
	for i, want := range answers {
		got := rankSum(runs(pairs[i][0]...), runs(pairs[i][1]...), false)
		difference := math.Abs(got.p-want.P) / want.P
		if got.u != want.U || !(difference < 1e-11) {
			t.Errorf("%v: U %v, p %v; SciPy has %v, %v", pairs[i], got.u, got.p, want.U, want.P)
		}
		if worst = max(worst, difference); got.exact {
			exact++
		}
	}
	t.Logf("%d pairs, %d exact; largest relative difference %.1e", len(pairs), exact, worst)
}

func TestExactTestKeepsItsDigitsAgainstManyRuns(t *testing.T) {
	// U is symmetric and 7 × 20,001 is odd, so exactly half of the orders lie below the middle. One
	// step further down, a sliver of them is missing.
	const m, n = 7, 20_001
	middle, below := exactP(m, n, m*n/2), exactP(m, n, m*n/2-1)
	if math.Abs(middle-1) > 1e-10 || below > 1-1e-5 || below < 1-1e-4 {
		t.Errorf("p is %v at the middle and %v below it", middle, below)
	}
}

func TestEqualSamplesDoNotDiffer(t *testing.T) {
	if got := rankSum(runs(0, 0, 0), runs(0, 0), false); got.p != 1 || got.u != 3 {
		t.Errorf("got %+v; want U 3 and p 1", got)
	}
}

func TestHolm(t *testing.T) {
	got := holm([]float64{1.0 / 16, 1.0 / 64, 0.75, 5.0 / 64, 0.625})
	if want := []float64{0.25, 5.0 / 64, 1, 0.25, 1}; !slices.Equal(got, want) {
		t.Errorf("got %v; want %v", got, want)
	}
}
