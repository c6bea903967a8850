// Package child runs programs apart from the job: each in a scratch folder and a session of its own,
// as no rank of the launcher's, and never for longer than this process lives.
package child

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"sync"
	"syscall"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/launcher"
)

// drainTime is how long a program's output may stay open after its exit, as behind a tee.
const drainTime = time.Second

// A Supervisor starts children and makes sure that they end. Its zero value is ready for use.
type Supervisor struct {
	mu       sync.RWMutex // held for reading while a child starts, so that Close cannot miss it
	closed   bool
	starting sync.Mutex
	watchdog *watchdog
}

// A Command says what to start.
type Command struct {
	Args        []string
	Environment []string // entries to add
	// Prepare, if set, fills the child's folder, and may change the command.
	Prepare        func(folder string, c *Command) error
	Stdin          *os.File
	Stdout, Stderr io.Writer
}

// A Process is a child and all that it starts.
type Process struct {
	pid    int
	folder string
	done   chan struct{}
	state  *os.ProcessState
}

// Start starts a child in a new folder, which stays until Remove.
func (s *Supervisor) Start(command Command) (*Process, error) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	if s.closed {
		return nil, errors.New("the job is over")
	}
	hideDescriptors()
	dog, err := s.ensureWatchdog()
	if err != nil {
		return nil, err
	}
	cmd, err := command.startUnder(dog.scratch)
	if errors.Is(err, errFolderGone) {
		cmd, err = command.startUnder(dog.scratch)
	}
	if err != nil {
		return nil, err
	}
	folder := cmd.Dir
	p := &Process{pid: cmd.Process.Pid, folder: folder, done: make(chan struct{})}
	dog.watch(p.pid)
	go func() {
		_ = cmd.Wait() // the state says all that matters
		killFamilies(p.pid)
		dog.forget(p.pid)
		p.state = cmd.ProcessState
		close(p.done)
	}()
	return p, nil
}

func (s *Supervisor) ensureWatchdog() (*watchdog, error) {
	s.starting.Lock()
	defer s.starting.Unlock()
	var err error
	if s.watchdog == nil {
		s.watchdog, err = startWatchdog()
	}
	return s.watchdog, err
}

var errFolderGone = errors.New("its scratch folder was removed")

// startUnder starts the child in a new folder. Somebody may remove scratch at any moment.
func (c Command) startUnder(scratch string) (*exec.Cmd, error) {
	if err := remake(scratch); err != nil {
		return nil, err
	}
	folder, err := newFolder(scratch, "child-")
	if errors.Is(err, fs.ErrNotExist) {
		return nil, errFolderGone
	} else if err != nil {
		return nil, err
	}
	cmd, err := c.startIn(folder)
	switch {
	case err == nil:
		return cmd, nil
	case isGone(folder):
		return nil, errFolderGone
	}
	return nil, errors.Join(err, removeFolder(folder))
}

func (c Command) startIn(folder string) (*exec.Cmd, error) {
	if c.Prepare != nil {
		if err := c.Prepare(folder, &c); err != nil {
			return nil, err
		}
	}
	cmd := exec.Command(c.Args[0], c.Args[1:]...)
	if c.Stdin != nil {
		cmd.Stdin = c.Stdin
	}
	cmd.Stdout, cmd.Stderr = c.Stdout, c.Stderr
	cmd.Dir = folder
	cmd.Env = append(launcher.WithoutRank(cmd.Environ()), c.Environment...)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	cmd.WaitDelay = drainTime
	return cmd, cmd.Start()
}

// Close kills the children that are left and removes the scratch folders.
func (s *Supervisor) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	dog := s.watchdog
	s.closed, s.watchdog = true, nil
	if dog == nil {
		return nil
	}
	if err := dog.dismiss(); err != nil {
		return fmt.Errorf("cannot remove the scratch folder: %w", err)
	}
	return nil
}

// Done is closed when the child and its own children have ended and all their output is written.
func (p *Process) Done() <-chan struct{} { return p.done }

// Folder returns the child's.
func (p *Process) Folder() string { return p.folder }

// LostFolder reports whether somebody else has removed that, as a site's cleaner may.
func (p *Process) LostFolder() bool { return isGone(p.folder) }

// Remove removes the folder of a child that has ended. If that fails the watchdog tries again, and reports.
func (p *Process) Remove() { _ = removeFolder(p.folder) }

// State waits for Done and tells how the child ended.
func (p *Process) State() *os.ProcessState {
	<-p.done
	return p.state
}

// Kill ends the child and all that it started. It waits for Done, but not for ever: a process that is
// stuck on a dead file server cannot be killed.
func (p *Process) Kill() {
	select {
	case <-p.done:
		return
	default:
	}
	killFamilies(p.pid)
	select {
	case <-p.done:
	case <-time.After(2 * drainTime):
	}
}
