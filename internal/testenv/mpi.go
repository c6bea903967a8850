package testenv

import (
	"context"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// jobTimeout turns a job that hangs into a test that fails.
const jobTimeout = 6 * time.Minute

// An MPI is a real launcher, set up to stay on this machine, to start more ranks than there are cores,
// and to run as root.
type MPI struct {
	Name     string // "openmpi" or "mpich"
	Launcher string // the path of its mpirun
	// Flags go before the ranks. A test may append its own.
	Flags []string
	// Env is added to the test's environment.
	Env []string
}

// OpenMPI returns Open MPI's launcher, and calls Missing if there is none.
func OpenMPI(t testing.TB) MPI {
	t.Helper()
	return MPI{
		Name:     "openmpi",
		Launcher: findLauncher(t, "Open MPI", "mpirun.openmpi", "open-mpi.org"),
		Flags:    []string{"--oversubscribe"},
		Env: []string{
			"OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
			// For a launcher that a test's script starts without Flags: version 4, then 5.
			"OMPI_MCA_rmaps_base_oversubscribe=1", "PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe",
			"OMPI_MCA_btl=self,vader", "OMPI_MCA_oob_tcp_if_include=lo",
			// Jobs that start together race for one session folder, and killed ones leave files behind.
			"OMPI_MCA_orte_tmpdir_base=" + scratch(t), "OMPI_MCA_btl_vader_backing_directory=" + scratch(t),
		},
	}
}

// MPICH returns MPICH's launcher, Hydra, and calls Missing if there is none.
func MPICH(t testing.TB) MPI {
	t.Helper()
	return MPI{
		Name:     "mpich",
		Launcher: findLauncher(t, "MPICH", "mpirun.mpich", "HYDRA"),
		Flags:    []string{"-launcher", "fork", "-hosts", "localhost", "-iface", "lo"},
		Env:      []string{"UCX_TLS=self,sm"},
	}
}

// EachMPI runs a subtest under each of the two.
func EachMPI(t *testing.T, test func(t *testing.T, mpi MPI)) {
	t.Helper()
	t.Run("openmpi", func(t *testing.T) { test(t, OpenMPI(t)) })
	t.Run("mpich", func(t *testing.T) { test(t, MPICH(t)) })
}

// Command prepares a job of some ranks of a program. The arguments may go on with ":", "-np", "3" and a
// second program. A job that outlasts the test, or six minutes, is ended.
func (m MPI) Command(t testing.TB, ranks int, program string, args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(t.Context(), jobTimeout)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, m.Launcher, m.Flags...)
	job := append([]string{"-np", strconv.Itoa(ranks), program}, args...)
	if slices.Contains(args, ":") && m.crashesOnSeveralPrograms() {
		job = asOneProgram(job)
	}
	cmd.Args = append(cmd.Args, job...)
	cmd.Env = append(os.Environ(), m.Env...)
	// SIGTERM first, so that the launcher takes its ranks with it.
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = 5 * time.Second
	return cmd
}

// findLauncher tries Debian's name, and then a plain mpirun whose version text has the mark.
func findLauncher(t testing.TB, product, debianName, mark string) string {
	t.Helper()
	if path, err := exec.LookPath(debianName); err == nil {
		return path
	}
	path, _ := exec.LookPath("mpirun")
	if version, _ := exec.Command(path, "--version").Output(); !strings.Contains(string(version), mark) {
		Missing(t, product)
	}
	return path
}

// scratch is t.TempDir with a path short enough to hold a socket.
func scratch(t testing.TB) string {
	t.Helper()
	dir, err := os.MkdirTemp("", "mpi")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { os.RemoveAll(dir) })
	return dir
}
