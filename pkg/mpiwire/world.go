package mpiwire

import (
	"errors"
	"fmt"
	"math"
	"os"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/launcher"
)

// MaxPayload is the size of the largest payload: MPI counts bytes in a C int.
const MaxPayload = math.MaxInt32

// A Packet is a payload and the rank that sent it.
type Packet struct {
	From    int
	Payload []byte
}

// A World is this process's part in an MPI job. Its methods are safe from any goroutine.
type World struct {
	rank, size int
	launcher   *launcher.Launcher
	library    Library
	node       Node
	poller     *poller
}

var opened atomic.Bool

// Open joins the MPI job that this process belongs to, and may do so once. If no launcher started the
// process, or the library is "none", it loads nothing and returns nil, nil. An empty library means the one
// that suits the launcher.
//
// Open refuses any set-up in which the ranks would not find each other; LaunchRank tells how to report
// that once. It gives up on ranks that do not join within a minute plus 50 ms a rank, or the duration in
// the environment variable TLBO_MPI_START_TIMEOUT. After an error the process should exit.
//
// Signal handlers stay as they are, so call signal.Notify before Open or after, but not during it.
//
// Open raises GOMAXPROCS by two, so that neither the polling goroutine nor the reader of its packets waits
// behind computing ones. Size a pool of threads by Node and ShareCores, not by GOMAXPROCS.
func Open(library string) (*World, error) {
	l := launcher.Detect(library)
	if l == nil {
		return nil, nil
	}
	if err := checkOffersMPI(l); err != nil {
		return nil, err
	}
	limit, err := startLimit(l, os.Getenv)
	if err != nil {
		return nil, err
	}
	w := &World{launcher: l}
	joined := make(chan error, 1)
	go func() {
		runtime.LockOSThread() // for good: MPI may leave state of its own on the thread
		err := w.join(library)
		joined <- err
		if err == nil {
			w.poller.run()
		}
	}()
	select {
	case err = <-joined:
	case <-time.After(limit):
		err = fmt.Errorf("MPI did not start within %v, so some rank has not joined; check that each host "+
			"has the MPI library (tlbo-mpi doctor tells) and reaches the others, or allow longer with %s=10m",
			limit, startLimitVariable)
	}
	if err != nil {
		return nil, err
	}
	return w, nil
}

func (w *World) join(library string) (err error) {
	if w.library, err = chooseLibrary(w.launcher, library); err != nil {
		return err
	}
	mpi, err := bind(w.library)
	if err != nil {
		return err
	}
	if opened.Swap(true) {
		return errors.New("MPI can be started only once in a process; keep the World from the first Open")
	}
	if w.rank, w.size, err = mpi.start(); err != nil {
		return fmt.Errorf("%s does not start under %s: %w", w.library.Version, w.launcher.Name, err)
	}
	if err := checkWorld(w.launcher, w.library, w.rank, w.size); err != nil {
		if w.size == 1 { // so there is nobody to wait for
			_ = mpi.finalize()
		}
		return err
	}
	w.node = LocalNode() // only now, as some libraries bind the process as they start
	w.poller = newPoller(mpi, w.rank, w.size)
	runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + 2)
	return nil
}

// Rank returns this process's number, from 0.
func (w *World) Rank() int { return w.rank }

// Size returns the number of ranks.
func (w *World) Size() int { return w.size }

// Node returns where this rank runs.
func (w *World) Node() Node { return w.node }

// Launcher names what started the job, such as "srun --mpi=pmix".
func (w *World) Launcher() string { return w.launcher.Name }

// Library returns the MPI library in use.
func (w *World) Library() Library { return w.library }

// BindingAdvice says how to make this job's launcher give each rank a number of cores, in words such
// as "start the job with srun -c 4".
func (w *World) BindingAdvice(cores int) string { return w.launcher.BindingAdvice(cores) }

// Send queues a payload for a rank and returns at once. The caller must not change the payload
// afterwards, but may send it to further ranks. Send panics if there is no such rank or the payload
// exceeds MaxPayload, and does nothing after Close.
//
// A rank gets its payloads in order and without gaps. If a send to it fails, or it has taken nothing
// for 10 s while over 64 MiB wait for it, it is cut off: it gets nothing more, and Close says so.
func (w *World) Send(to int, payload []byte) {
	if to < 0 || to >= w.size || len(payload) > MaxPayload {
		panic(fmt.Sprintf("mpiwire: cannot send %d bytes to rank %d of %d", len(payload), to, w.size))
	}
	w.poller.post(parcel{peer: to, payload: payload})
}

// Receive returns the channel of arriving packets. While thousands lie unread in it, further ones wait at
// their senders. Close discards those still to come, and closes the channel unless it times out.
func (w *World) Receive() <-chan Packet { return w.poller.inbox.packets }

// Expect hints that a packet is due within some time. Until then it is noticed within 0.1 to 0.5 ms,
// at the cost of more CPU. Otherwise that takes up to 2 ms, or 8 ms on a machine where waking is costly.
func (w *World) Expect(within time.Duration) { w.poller.expect(within) }

// Close delivers what was sent, waits for every other rank to call Close, and ends MPI. If a rank is
// dead, stopped or late, it returns an error by the timeout, and the caller should Abort. Write all
// output first: a launcher that has lost a rank may kill the job here.
func (w *World) Close(timeout time.Duration) error {
	w.poller.close()
	select {
	case <-w.poller.done:
		return w.poller.err
	case <-time.After(timeout):
		return fmt.Errorf("MPI did not shut down within %v: some rank is dead, stopped or still at work", timeout)
	}
}
