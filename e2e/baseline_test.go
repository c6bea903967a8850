package e2e

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
)

// The C program has other random numbers, so only the distributions can agree.
func TestFinalCostsAreDistributedLikeTheCBaselines(t *testing.T) {
	const runs = 30
	baseline := filepath.Join(t.TempDir(), "baseline")
	succeed(t, command(t, testenv.Need(t, "gcc"), "-O2", "-fopenmp", "../bench/baseline/tlbo_omp.c", "-o", baseline, "-lm"))
	for algorithm, parts := range map[string]int{"seq": 1, "spg": 2, "spp": 3} {
		for _, function := range []string{"F1", "F5", "F6", "F9", "F11", "F22", "F24", "F30"} {
			cmd := command(t, baseline, words(fmt.Sprintln(function, algorithm, parts, 120, 100, runs, "hashed"))...)
			cmd.Env = append(os.Environ(), "PRINT_COSTS=1", "OMP_WAIT_POLICY=passive")
			theirs := strings.Fields(succeed(t, cmd).stderr.String())
			ours := alone(t, words(fmt.Sprintf("--function %s --algorithm %s --subpopulations %d --population 120 "+
				"--iterations 100 --runs %d", function, algorithm, parts, runs))...).Problems[0].Runs
			var wins float64
			for _, text := range theirs {
				cost, err := strconv.ParseFloat(text, 64)
				if err != nil {
					t.Fatal(err)
				}
				for _, run := range ours {
					if float64(run.Cost) < cost {
						wins++
					}
				}
			}
			// Mann and Whitney's statistic. Of 24 fair comparisons, one exceeds 3.5 about once in a hundred times.
			if z := (wins - runs*runs/2) / math.Sqrt(runs*runs*(2*runs+1)/12); math.Abs(z) > 3.5 {
				t.Errorf("%s with %s: z = %.1f", function, algorithm, z)
			}
		}
	}
}
