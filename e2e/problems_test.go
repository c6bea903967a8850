package e2e

import (
	"errors"
	"math"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
)

func TestScripts(t *testing.T) {
	testenv.Need(t, "python3")
	testenv.Need(t, "gfortran")
	testscript.Run(t, testscript.Params{Dir: "testdata/script", Cmds: map[string]func(*testscript.TestScript, bool, []string){
		// status N ARGS runs tlbo-mpi, and expects that exit status.
		"status": func(s *testscript.TestScript, _ bool, args []string) {
			got := 0
			if exit, ok := errors.AsType[*exec.ExitError](s.Exec("tlbo-mpi", args[1:]...)); ok {
				got = exit.ExitCode()
			}
			if strconv.Itoa(got) != args[0] {
				s.Fatalf("status %d, want %s", got, args[0])
			}
		},
	}})
}

func TestTheDesignProblemsAreSolved(t *testing.T) {
	for name, known := range map[string]float64{
		"pressure-vessel": 6059.714335, "welded-beam": 1.724852309, "spring": 0.01266523279,
		"speed-reducer": 2996.348165, "three-bar-truss": 263.8958434, "gear-train": 2.700857149e-12,
	} {
		best := alone(t, "--problem", filepath.Join(root, "examples", name+".toml"), "--runs", "30").Problems[0].Best
		if !best.Feasible || math.Abs(float64(best.Cost)/known-1) > 1e-4 {
			t.Errorf("%s: got %+v, want %v", name, best, known)
		}
	}
}
