package e2e

import (
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
)

// exampleJob returns the arguments of a short job of an example, and its result folder.
func exampleJob(t *testing.T, tool, problem string, evaluations int) (args []string, out string) {
	testenv.Need(t, tool)
	out = t.TempDir()
	return []string{"--json", "--problem", filepath.Join(root, "examples", problem), "--out", out,
		"--max-evals", strconv.Itoa(evaluations)}, out
}

func TestNgspiceSizesTheFilter(t *testing.T) {
	t.Parallel()
	args, out := exampleJob(t, "ngspice", "ngspice/filter.toml", 200)
	want := alone(t, args...)
	best := want.Problems[0].Best
	if !best.Feasible || outputOf(t, best, "f3") < 1000 || outputOf(t, best, "stop") > -40 {
		t.Errorf("got %+v", best)
	}
	fileHas(t, filepath.Join(out, "best", "filter.cir"), fmt.Sprintf("R1 in a %v\n", float64(best.X[0])))
	fileHas(t, filepath.Join(out, "best", "tlbo-stdout.txt"), fmt.Sprintf("%.6e", outputOf(t, best, "stop")))

	args, ranked := exampleJob(t, "ngspice", "ngspice/filter.toml", 200)
	sameBits(t, succeed(t, testenv.OpenMPI(t).Command(t, 3, "tlbo-mpi", args...)).summary(), want)
	fileHas(t, filepath.Join(ranked, "best", "filter.cir"), fileHas(t, filepath.Join(out, "best", "filter.cir")))
}

func TestNec2cTunesTheAntennaThroughItsOutputFile(t *testing.T) {
	t.Parallel()
	args, out := exampleJob(t, "nec2c", "nec2c/yagi.toml", 300)
	best := alone(t, args...).Problems[0].Best
	if gain := outputOf(t, best, "gain"); !best.Feasible || gain < 7 || gain != float64(best.Cost) {
		t.Errorf("got %+v", best)
	}
	fileHas(t, filepath.Join(out, "best", "yagi.out"), fmt.Sprintf(" %.2f ", outputOf(t, best, "back")),
		fmt.Sprintf("%.4E", outputOf(t, best, "resistance")), fmt.Sprintf("%.4E", outputOf(t, best, "reactance")))
}

func TestADakotaDriverRuns(t *testing.T) {
	t.Parallel()
	args, out := exampleJob(t, "python3", "dakota/beam.toml", 16)
	best := alone(t, args...).Problems[0].Best
	density := map[string]float64{"steel": 7850, "aluminium": 2700}[best.Choices["metal"]]
	if math.Abs(density*float64(best.X[1]*best.X[2])/float64(best.Cost)-1) > 1e-14 {
		t.Errorf("got %+v", best)
	}
	fileHas(t, filepath.Join(out, "best", "params.in"), best.Choices["metal"]+" metal\n", "1 ASV_3:deflection\n")
}
