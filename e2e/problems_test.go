package e2e

import (
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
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

func TestArm64GivesTheSameBits(t *testing.T) {
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		t.Skip("this compares linux/amd64 with linux/arm64")
	}
	const libraries = "/usr/aarch64-linux-gnu"
	qemu, program := testenv.Need(t, "qemu-aarch64"), filepath.Join(t.TempDir(), "tlbo-mpi")
	if _, err := os.Stat(libraries + "/lib/libc.so.6"); err != nil {
		testenv.Missing(t, "libc6-arm64-cross")
	}
	build := command(t, "go", "build", "-o", program, "../cmd/tlbo-mpi")
	build.Env = append(os.Environ(), "GOARCH=arm64", "CGO_ENABLED=0")
	succeed(t, build)
	const everyFunction = "sum(tan(x/9)+asin(x/9)+acos(x/9)+atan2(x,i)+sinh(x)*tanh(x)+log10(cosh(x))+abs(x)^1.3+cos(1e12*x))"
	for _, job := range []string{
		"--iterations 25 --population 53 --runs 2",
		"--algorithm spp --function F3,F11,F24 --max-evals 8000 --runs 2 --shift --polish",
		"--algorithm adaptive --function F4,F9,F25 --max-evals 12000 --runs 2",
		"--problem ../examples/pressure-vessel.toml --max-evals 20000 --runs 2 --polish",
		"--dim 5 --bounds=-3:3 --max-evals 3000 --runs 2 --constraint sum(x)==1 --expr " + everyFunction,
	} {
		got := succeed(t, command(t, qemu, append([]string{"-L", libraries, program, "--json"}, words(job)...)...))
		sameBits(t, got.summary(), alone(t, words(job)...))
	}
}
