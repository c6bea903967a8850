package e2e

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
)

const quickJob = "--function F1 --iterations 5 --runs 2 --json"

// noLibrary fails any process that goes to start MPI.
const noLibrary = " --mpi-library /no/such/library"

func TestCommandsThatNeedNoRanksStartNoMPIAndPrintOnce(t *testing.T) {
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		for _, args := range []string{"--help", "version", "functions --json", "eval --function booth --at 1,3"} {
			want := succeed(t, command(t, "tlbo-mpi", words(args)...)).stdout.String()
			if got := succeed(t, mpi.Command(t, 3, "tlbo-mpi", words(args+noLibrary)...)).stdout.String(); got != want {
				t.Errorf("%s: got\n%s", args, got)
			}
		}
		// Workers cannot know that their dispatcher only prints.
		p := succeed(t, mpi.Command(t, 1, "dispatcher", words("--help : -np 2 worker")...))
		if strings.Count(p.stdout.String(), "Usage:") != 1 {
			t.Errorf("got\n%s", &p.stdout)
		}
	})
}

// scripts/slurm/test has the same under a real srun.
func TestAStepWithoutMPIRefusesOnlyJobs(t *testing.T) {
	dir := t.TempDir()
	want := alone(t, words(quickJob, "--out", dir)...)
	t.Setenv("SLURM_STEP_NUM_TASKS", "4")
	for _, args := range []string{
		"-h", "--version", "help eval", "paper --help", "doctor --help", "completion bash", "__complete --fun",
		"report " + dir, "compare " + dir + " " + dir, "doctor --mpi-library none",
	} {
		if p := succeed(t, command(t, "tlbo-mpi", words(args)...)); p.stdout.Len()+p.stderr.Len() == 0 {
			t.Errorf("%s printed nothing", args)
		}
	}
	succeed(t, command(t, "worker", "--help"))
	succeed(t, command(t, "dispatcher", "--help"))
	for _, args := range []string{quickJob, "--dim 1 --bounds 0:1 --expr -cosh(x1)", "--help=false", "paper", "doctor"} {
		if p := start(t, command(t, "tlbo-mpi", words(args)...)).expect(2); !strings.Contains(p.stderr.String(), "4 tasks without MPI") {
			t.Errorf("%s: got %s", args, &p.stderr)
		}
	}
	t.Setenv("SLURM_PROCID", "2")
	sameBits(t, alone(t, words(quickJob+" --mpi-library none")...), want)
	start(t, command(t, "tlbo-mpi", words("--runs 0 --mpi-library none")...)).expect(2)
}

func TestAWorldOfOneStartsNoMPI(t *testing.T) {
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		sameBits(t, succeed(t, mpi.Command(t, 1, "tlbo-mpi", words(quickJob+noLibrary)...)).summary(), reference(t, quickJob))
		// A task can start MPI only once.
		p := succeed(t, mpi.Command(t, 1, "sh", "-ec", "go-example; go-example; tlbo-mpi doctor"))
		if out := p.stdout.String(); strings.Count(out, "amplitude") != 2 || !strings.Contains(out, "does not start MPI") {
			t.Errorf("got\n%s", out)
		}
	})
}

func TestMPILibraryNoneLeavesEachRankToItself(t *testing.T) {
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		p := succeed(t, mpi.Command(t, 3, "tlbo-mpi", words("eval --function booth --at 0,0 --mpi-library none")...))
		if got := p.stdout.String(); got != "74\n74\n74\n" {
			t.Errorf("got %q", got)
		}
	})
}

// Open MPI under pmi2 or Flux looks like this: PMI's variables, and a library that finds its peers anyway.
func TestANamedLibraryIsTrustedIfItsWorldIsWhole(t *testing.T) {
	const asPMI = `export PMI_SIZE=$OMPI_COMM_WORLD_SIZE PMI_RANK=$OMPI_COMM_WORLD_RANK
		unset OMPI_COMM_WORLD_SIZE; exec tlbo-mpi --mpi-library libmpi.so.40 ` + quickJob
	p := succeed(t, testenv.OpenMPI(t).Command(t, 3, "sh", "-c", asPMI))
	if sameBits(t, p.summary(), reference(t, quickJob)); !strings.Contains(p.stderr.String(), "2 Open MPI worker ranks") {
		t.Errorf("got %s", &p.stderr)
	}
}

func TestAMismatchIsToldEvenIfTheLauncherPromisesNoSize(t *testing.T) {
	t.Parallel()
	mpi := testenv.MPICH(t)
	mpi.Flags, mpi.Env = append(mpi.Flags, "-pmi-port"), append(mpi.Env, testenv.OpenMPI(t).Env...)
	p := start(t, mpi.Command(t, 2, "tlbo-mpi", words(quickJob+" --mpi-library libmpi.so.40")...)).expect(2)
	if !strings.Contains(p.stderr.String(), "makes it rank 0 of 1") {
		t.Errorf("got %s", &p.stderr)
	}
}

func TestAJobKeepsToTheCoresThatWereGranted(t *testing.T) {
	for _, grant := range []string{"NCPUS", "LSB_DJOB_NUMPROC", "NSLOTS"} {
		cmd := command(t, "tlbo-mpi", words("--function F1 --iterations 5 --runs 4")...)
		cmd.Env = append(os.Environ(), grant+"=1")
		if p := succeed(t, cmd); !strings.Contains(p.stderr.String(), "1 worker x 1 thread") {
			t.Errorf("%s: got %s", grant, &p.stderr)
		}
	}
}

func TestARepeatedProblemFlagEarnsAWarningAndTheLastWins(t *testing.T) {
	const job = "--runs 1 --max-evals 200 --dim 1 "
	for _, c := range []struct{ first, last, advice string }{
		{"--bounds 0:1", "--bounds 10:20 --expr x1", "write --bounds 0:1,10:20"},
		{"--expr x1", "--expr 1-x1 --bounds 0:1", "--expr '(x1) + (1-x1)'"},
		{"--function F2", "--function F1", "write --function F2,F1"},
		{"--dim 7", "--function F1", `--dim is given 2 times, and only the last, "1", counts; give it once`},
		{"--runs 5 --seed 3 --constraint x1>=0", "--seed 4 --expr x1 --bounds 0:1 --constraint x1>=0.5", ""},
	} {
		p := succeed(t, command(t, "tlbo-mpi", words(c.first+" --json --quiet "+job+c.last)...))
		if got := p.stderr.String(); !strings.Contains(got, c.advice) || strings.Count(got, "warning") != min(len(c.advice), 1) {
			t.Errorf("%s %s: got %q", c.first, c.last, got)
		}
		if c.advice != "" {
			sameBits(t, p.summary(), alone(t, words(job+c.last)...))
		}
	}
	p := succeed(t, command(t, "tlbo-mpi", words("eval --expr x1 --at 1 --at 2 --log-format json")...))
	var entry struct{ Level, Msg string }
	if json.Unmarshal(p.stderr.Bytes(), &entry) != nil || !strings.Contains(entry.Msg, "--at 1,2") || p.stdout.String() != "2\n" {
		t.Errorf("got %s%s", &p.stderr, &p.stdout)
	}
	p = succeed(t, testenv.MPICH(t).Command(t, 3, "tlbo-mpi", words("--function F2 "+quickJob)...))
	if strings.Count(p.stderr.String(), "only the last") != 1 {
		t.Errorf("under MPI, got %s", &p.stderr)
	}
}
