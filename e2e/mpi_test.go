package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

func TestTheMainJobUsesEveryRankAndGivesTheBitsOfOneProcess(t *testing.T) {
	want := mainJob(t)
	if len(want.Problems) != 30 || len(want.Problems[29].Runs) != 30 {
		t.Fatal("the main job is not 30 functions of 30 runs")
	}
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		got := succeed(t, mpi.Command(t, 16, "tlbo-mpi", "--json")).summary()
		if sameBits(t, got, want); ranksUsed(got) != 15 {
			t.Errorf("%d ranks worked, want 15", ranksUsed(got))
		}
	})
}

func TestRanksThreadsAndVectorLevelsChangeNoBit(t *testing.T) {
	for _, job := range []string{
		"--algorithm spg --population 211 --iterations 30 --runs 2",
		"--algorithm spp --population 197 --subpopulations 7 --max-evals 9001 --runs 2 --polish",
		"--algorithm adaptive --max-evals 3001 --runs 2",
	} {
		want := alone(t, words(job+" --workers 1 --threads 1 --simd off")...)
		for i, threads := range []int{2, 3, 7} {
			level := simd.Supported()[min(i, int(simd.Fastest()))]
			sameBits(t, alone(t, words(fmt.Sprintf("%s --threads %d --simd %v", job, threads, level))...), want)
		}
		testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
			for _, ranks := range []int{1, 2, 5} {
				sameBits(t, succeed(t, mpi.Command(t, ranks, "tlbo-mpi", words(job+" --json --threads 3")...)).summary(), want)
			}
		})
	}
}

func TestTheTwoRolesRunAsOneJobAndWorkersNeedNoFile(t *testing.T) {
	job := words("--runs 6 --max-evals 2000 --json --problem spring.toml")
	cmd := command(t, "tlbo-mpi", job...)
	examples := filepath.Join(root, "examples")
	cmd.Dir = examples
	want := succeed(t, cmd).summary()
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		cmd := mpi.Command(t, 1, "dispatcher", append(job, ":", "-np", "3", "-wdir", t.TempDir(), "worker")...)
		cmd.Dir = examples
		sameBits(t, succeed(t, cmd).summary(), want)
	})
}

func TestBadInputIsReportedOnceAndNoRankHangs(t *testing.T) {
	t.Parallel()
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		for args, want := range map[string]string{
			"tlbo-mpi --function rosenbrok":                         `did you mean "rosenbrock"`,
			"tlbo-mpi --function F1 --dim 1e5 --population 1e7":     "GB of memory",
			"dispatcher --runs -3 : -np 1 worker":                   "at least 1",
			"worker : -np 1 dispatcher":                             "needs a dispatcher as rank 0",
			"tlbo-mpi --algorithm spp --population 7 --function F3": "too small for 4 subpopulations",
		} {
			p := start(t, mpi.Command(t, 3, words(args)[0], words(args)[1:]...)).expect(2)
			if n := strings.Count(p.stderr.String(), "tlbo-mpi: error"); n != 1 || !strings.Contains(p.stderr.String(), want) {
				t.Errorf("%s: want %q once, got\n%s", args, want, &p.stderr)
			}
		}
	})
}

func TestALibraryOfTheOtherMPIIsRefused(t *testing.T) {
	testenv.MPICH(t)
	p := start(t, testenv.OpenMPI(t).Command(t, 3, "tlbo-mpi", "--mpi-library", "libmpich.so.12")).expect(2)
	if strings.Count(p.stderr.String(), "tlbo-mpi: error") != 1 || p.stdout.Len() > 0 {
		t.Errorf("got\n%s%s", &p.stderr, &p.stdout)
	}
}

func TestABoundRankSaysSoAndStillFinishes(t *testing.T) {
	if runtime.NumCPU() < 2 {
		testenv.Missing(t, "a second core")
	}
	mpi := testenv.OpenMPI(t)
	mpi.Flags = append(mpi.Flags, "--bind-to", "core")
	p := succeed(t, mpi.Command(t, 2, "tlbo-mpi", words("--function F24 --runs 2 --threads 64")...))
	if !strings.Contains(p.stderr.String(), "--bind-to none") {
		t.Errorf("got %s", &p.stderr)
	}
}

func TestOneRunOfACostlyProgramUsesEveryRank(t *testing.T) {
	// Each copy of the program leaves its mark, and is slow enough to be worth sharing.
	const script = `import os, sys, time
open(os.path.join(sys.argv[1], str(os.getpid())), "w").close()
for line in sys.stdin:
    time.sleep(0.004)
    print(sum((float(v) - 1) ** 2 for v in line.split()), flush=True)
`
	testenv.Need(t, "python3")
	path := filepath.Join(t.TempDir(), "slow.py")
	if err := os.WriteFile(path, []byte(script), 0o666); err != nil {
		t.Fatal(err)
	}
	job := func(marks string) []string {
		return words("--json --dim 3 --bounds=-4:4 --runs 1 --threads 1 --max-evals 400 --command", "python3 "+path+" "+marks)
	}
	want := alone(t, append(job(t.TempDir()), "--workers", "1")...)
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		marks := t.TempDir()
		sameBits(t, succeed(t, mpi.Command(t, 5, "tlbo-mpi", job(marks)...)).summary(), want)
		if copies, _ := os.ReadDir(marks); len(copies) != 4 {
			t.Errorf("%d workers evaluated, want 4", len(copies))
		}
	})
}

func TestAGoProgramRunsAloneAndUnderALauncher(t *testing.T) {
	const want = "amplitude and rate: [8.0000 0.6931]\n"
	if got := succeed(t, command(t, "go-example")).stdout.String(); got != want {
		t.Errorf("got %q", got)
	}
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		if got := succeed(t, mpi.Command(t, 3, "go-example")).stdout.String(); got != want {
			t.Errorf("got %q", got)
		}
	})
}

func TestPaperAndDoctorRunUnderALauncher(t *testing.T) {
	mpi := testenv.MPICH(t)
	got := succeed(t, mpi.Command(t, 3, "tlbo-mpi", words("paper --tables 4 --function F3 --runs 4 --oversubscribe --csv")...))
	want := regexp.MustCompile(`(?m)^4,F3,240,1000,spg,2,2,\d+\.\d,64,,\n(.*\n)4,F3,240,1000,spg,5,2,,64,,"needs a launcher with 6 ranks`)
	if !want.Match(got.stdout.Bytes()) {
		t.Errorf("got\n%s", &got.stdout)
	}
	if got := succeed(t, mpi.Command(t, 3, "tlbo-mpi", "doctor")).stdout.String(); !strings.Contains(got, "MPICH") {
		t.Errorf("got\n%s", got)
	}
}

// script writes a shell program for --command.
func script(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "objective.sh")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return "sh " + path
}

func TestALibraryMissingOnOneRankIsNamed(t *testing.T) {
	t.Parallel()
	p := start(t, testenv.OpenMPI(t).Command(t, 1, "dispatcher", words(": -np 1 worker --mpi-library /nowhere.so")...))
	if p.expect(2); !strings.Contains(p.stderr.String(), "rank 1: no MPI library") {
		t.Errorf("got %s", &p.stderr)
	}
}
