//go:build builds

package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
)

func TestBuildForArm64GivesTheSameBits(t *testing.T) {
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		t.Skip("this compares linux/amd64 with linux/arm64")
	}
	const libraries = "/usr/aarch64-linux-gnu"
	qemu, program := testenv.Need(t, "qemu-aarch64"), filepath.Join(t.TempDir(), "tlbo-mpi")
	if _, err := os.Stat(libraries + "/lib/libc.so.6"); err != nil {
		testenv.Missing(t, "libc6-arm64-cross")
	}
	build := exec.CommandContext(t.Context(), "go", "build", "-o", program, "../cmd/tlbo-mpi")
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
