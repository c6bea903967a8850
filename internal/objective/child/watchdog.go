package child

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"os/signal"
	"slices"
	"strconv"
	"syscall"

	"github.com/tlbo-mpi/tlbo-mpi/internal/launcher"
)

// watchdogName is the watchdog's argv[0]. It leaves out the program's name, so that killing the job by
// name spares the process that cleans up after it.
const watchdogName = "objective-watchdog"

// The watchdog is this same executable. Taking over here, not in main, means that no program or test
// that imports the package can forget to, and so start a second job in place of a watchdog.
func init() {
	if len(os.Args) == 2 && os.Args[0] == watchdogName {
		signal.Ignore(syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT,
			syscall.SIGUSR1, syscall.SIGUSR2)
		keepWatch(os.Stdin, os.Args[1])
		syscall.Exit(0)
	}
}

// keepWatch reads the ids of children, negated once they have ended. The pipe closes when the job
// does, however it dies.
func keepWatch(pipe io.Reader, scratch string) {
	living := map[int]bool{}
	for lines := bufio.NewScanner(pipe); lines.Scan(); {
		if pid, _ := strconv.Atoi(lines.Text()); pid > 0 {
			living[pid] = true
		} else {
			delete(living, -pid)
		}
	}
	killFamilies(slices.Collect(maps.Keys(living))...)
	_ = removeFolder(scratch) // there may be nobody left to tell
}

// A watchdog is the job's end of that pipe.
type watchdog struct {
	cmd     *exec.Cmd
	pipe    io.WriteCloser
	scratch string
}

func startWatchdog() (*watchdog, error) {
	self, err := executable()
	if err != nil {
		return nil, err
	}
	scratch, err := newFolder(os.TempDir(), "tlbo-")
	if err != nil {
		return nil, err
	}
	cmd := &exec.Cmd{
		Path:        self,
		Args:        []string{watchdogName, scratch},
		Env:         append(launcher.WithoutRank(os.Environ()), "GOMAXPROCS=1"),
		SysProcAttr: &syscall.SysProcAttr{Setsid: true}, // launchers kill a rank's whole process group
	}
	pipe, err := cmd.StdinPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("cannot start the watchdog: %w", err), removeFolder(scratch))
	}
	return &watchdog{cmd, pipe, scratch}, nil
}

// Errors are dropped: a job whose watchdog was killed still ends its children itself.
func (w *watchdog) watch(pid int)  { fmt.Fprintln(w.pipe, pid) }
func (w *watchdog) forget(pid int) { fmt.Fprintln(w.pipe, -pid) }

func (w *watchdog) dismiss() error {
	w.pipe.Close()
	_ = w.cmd.Wait() // what counts is that the folder is gone
	return removeFolder(w.scratch)
}
