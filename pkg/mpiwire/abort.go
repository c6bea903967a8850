package mpiwire

import (
	"os"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/clib"
)

const (
	// outputGrace lets the launcher pass on what this process has printed.
	outputGrace = 100 * time.Millisecond
	// noticeGrace is how long notices of an abort get to reach the other ranks.
	noticeGrace = 500 * time.Millisecond
	// abortGrace is how long each way of aborting gets before the next is tried.
	abortGrace = time.Second
)

// Abort ends every rank of the job and never returns. After a Close that succeeded there is no job left,
// and it just exits.
//
// The launcher exits with the status, with two exceptions. srun --mpi=pmi2 exits with 137. Open MPI's
// mpirun --enable-recovery exits with 0 before version 5, and it neither kills a stopped rank nor ceases to wait for it.
func (w *World) Abort(status int) {
	clib.Flush()
	select {
	case <-w.poller.done:
		if w.poller.finalizing.Load() {
			os.Exit(status)
		}
	default:
	}
	time.Sleep(outputGrace)
	w.poller.order(func(o *orders) { o.abortStatus = &status })
	time.Sleep(abortGrace)
	if !w.poller.finalizing.Load() {
		// The MPI thread is stuck. MPI forbids calls from any other, but nothing is left to lose.
		go w.poller.mpi.abort(status)
		time.Sleep(abortGrace)
	}
	os.Exit(status)
}

// abortJob is the poller's part of Abort.
func (p *poller) abortJob(status int) {
	// With recovery on, MPI_Abort ends only its caller, so the others must be told to leave. Open MPI 5
	// does not show its ranks whether it is on.
	if os.Getenv("OMPI_MCA_orte_enable_recovery") != "" || os.Getenv("PRTE_LAUNCHED") != "" {
		for peer := range p.size {
			if peer != p.rank {
				p.mpi.begin(p.mpi.fn.isend, peer, tagAbort+int(uint8(status)), nil)
			}
		}
		for start := time.Now(); time.Since(start) < noticeGrace; time.Sleep(time.Millisecond) {
			p.mpi.probe() // keeps the sends moving
		}
	}
	p.mpi.abort(status)
}

// obeyAbort exits if a message is the notice of an abort.
func obeyAbort(next envelope) {
	if next.tag >= tagAbort {
		clib.Flush()
		time.Sleep(noticeGrace + abortGrace) // a launcher that does end the job should blame the rank that aborted
		os.Exit(next.tag - tagAbort)
	}
}
