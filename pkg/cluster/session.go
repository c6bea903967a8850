package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
	"github.com/tlbo-mpi/tlbo-mpi/internal/report"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/mpiwire"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

const (
	// stopTime bounds the wait for last checkpoints. Open MPI kills a rank a second after its SIGTERM.
	stopTime      = 450 * time.Millisecond
	progressEvery = 200 * time.Millisecond
	// A worker waits this many times as long for the dispatcher as the dispatcher does for it.
	dispatcherPatience = 6
)

// A session is one launch of a job on rank 0: the dispatcher, and the I/O around it.
type session struct {
	*Cluster
	*Job
	link       link
	workers    int
	dispatcher *dispatcher
	contents   *store.Contents
	folder     *store.Folder // nil without Out

	epoch   time.Time // of the job's clock, which runs on across launches
	hosts   map[int]string
	slots   map[string]int // the threads that each host has so far
	local   sync.WaitGroup // of the workers in this process
	closed  chan struct{}  // their links
	warned  map[string]bool
	failure error

	sent        []protocol.Problem
	called      bool                    // the objective has been, in this launch
	reused      int                     // points
	known       map[int]*evaluate.Cache // the journal's results, by unfinished task
	progress    progressTracker
	launchSaved time.Time
	uploads     uploads

	valued map[int]bool // the problems of which some run has a value
	held   map[int][]*protocol.Solution
}

func (c *Cluster) dispatch(ctx context.Context, job *Job) (*results.Summary, error) {
	s := &session{Cluster: c, Job: job, hosts: map[int]string{}, warned: map[string]bool{}, valued: map[int]bool{},
		held: map[int][]*protocol.Solution{}, slots: map[string]int{}, known: map[int]*evaluate.Cache{}}
	err := s.open()
	if err == nil && len(s.contents.Runs) < s.tasks() {
		s.runWorkers(ctx)
	} else {
		s.sendEndOfWork()
	}
	switch {
	case errors.Is(err, store.ErrWrite):
		return nil, err
	case err != nil:
		return nil, marked{err, ErrInput}
	case s.folder != nil:
		defer s.folder.Close()
	}
	defer s.local.Wait()
	return s.conclude()
}

func (s *session) open() error {
	record, err := s.resolve()
	if err == nil {
		err = s.checkResultsFit()
	}
	if err != nil {
		return err
	}
	if err := s.openFolder(record); err != nil {
		return err
	}
	for _, warning := range s.contents.Warnings {
		s.warn(warning)
	}
	s.epoch = time.Now().Add(-time.Duration(s.contents.Seconds() * float64(time.Second)))
	return nil
}

func (s *session) clock() float64            { return time.Since(s.epoch).Seconds() }
func (s *session) launch() *results.Launch   { return &s.contents.Launches[len(s.contents.Launches)-1] }
func (s *session) remote() bool              { return s.Size() > 1 }
func (s *session) tasks() int                { return len(s.Problems) * s.Runs }
func (s *session) taskOf(r *results.Run) int { return r.Problem*s.Runs + r.Run - 1 }

func (s *session) heartbeatEvery() time.Duration {
	return min(time.Second, s.WorkerTimeout/5, s.CheckpointEvery/2)
}

func (s *session) patience() int { return int(s.WorkerTimeout / s.heartbeatEvery()) }

// shares reports whether idle workers should evaluate for busy ones. A formula costs less than a message.
func (s *session) shares() bool {
	return s.workers > 1 && s.contents.Settings.Algorithm != tlbo.Sequential && s.makesCalls()
}

// makesCalls reports whether any objective is no formula.
func (s *session) makesCalls() bool {
	return slices.ContainsFunc(s.Problems, func(p *tlbo.Problem) bool { return evaluate.Declared(p.Objective).Formula == nil })
}

func (s *session) warn(text string) {
	if !s.warned[text] && s.OnWarning != nil {
		s.OnWarning(text)
	}
	s.warned[text] = true
}

// warnFrom names the first rank to give a warning, as it may be that node's alone.
func (s *session) warnFrom(rank int, text string) {
	if !s.warned[text] {
		s.warn(s.from(rank) + text)
	}
	s.warned[text] = true
}

func (s *session) from(rank int) string {
	if !s.remote() {
		return ""
	}
	return fmt.Sprintf("rank %d on %s: ", rank, cmp.Or(s.hosts[rank], "an unknown host"))
}

func (s *session) runWorkers(ctx context.Context) {
	s.describeProblems()
	s.openUploads()
	if s.remote() {
		s.link, s.workers = s.ranks, min(s.Size()-1, cmp.Or(s.Workers, s.Size()))
	} else {
		s.startLocalWorkers(ctx)
	}
	finished := make([]bool, s.tasks())
	s.progress = newProgressTracker(s.Problems[0].Maximize)
	for i := range s.contents.Runs {
		run := &s.contents.Runs[i]
		finished[s.taskOf(run)], s.valued[run.Problem] = true, true
		s.progress.noteFinished(s.taskOf(run), run)
	}
	d := newDispatcher(s.workers, s.Runs, finished, s.patience(), s.shares())
	d.makesCalls = s.makesCalls()
	for _, c := range s.contents.Checkpoints {
		task := s.taskOf(&c.Run)
		d.checkpoints[task], s.known[task] = &protocol.Checkpoint{Task: task, Run: c.Run, State: c.State}, c.Known
		s.progress.noteRunning(task, standingOf(&c.Run))
	}
	s.dispatcher = d
	s.dispatchRuns(ctx)

	s.contents.Checkpoints = nil
	for _, task := range slices.Sorted(maps.Keys(d.checkpoints)) {
		c := d.checkpoints[task]
		s.contents.Checkpoints = append(s.contents.Checkpoints, store.Checkpoint{Run: c.Run, State: c.State})
	}
	if len(s.slots) > 0 { // some worker has joined
		if !d.stopping {
			s.showProgress()
		}
		s.saveLaunch(true)
		s.lostRank = s.lostRank || s.remote() && d.alive < s.workers
	}
}

// startLocalWorkers runs the workers as goroutines.
func (s *session) startLocalWorkers(ctx context.Context) {
	s.workers, s.closed = s.localWorkers(), make(chan struct{})
	node, problems := mpiwire.LocalNode(), &catalogue{problems: s.Problems}
	links := newLocalLinks(s.workers, s.workers*cmp.Or(s.Threads, node.Cores/s.workers+1), s.closed)
	s.link = links[dispatcherRank]
	for rank := 1; rank <= s.workers; rank++ {
		s.local.Go(func() { _ = newWorker(links[rank], rank, problems).work(ctx, 0, node) })
	}
}

func (s *session) sendEndOfWork() {
	if s.broadcast(&protocol.End{}); s.closed != nil {
		for rank := 1; rank <= s.workers; rank++ {
			s.link.send(rank, &protocol.End{})
		}
		close(s.closed)
	}
}

// conclude is line 26 of Algorithm 10. It saves and returns all that there is, also after a failure. The runs come first and the
// report last, in case a launcher is about to kill the job.
func (s *session) conclude() (*results.Summary, error) {
	var err error
	if s.folder != nil {
		err = s.folder.Flush()
	}
	if errors.Is(s.failure, ErrInput) {
		s.closeUploads(nil)
		return nil, s.failure
	}
	summary := s.contents.Summary()
	s.closeUploads(summary.Problems[0].Best)
	if s.failure == nil && !summary.Complete {
		s.failure = ErrStopped
	}
	if errors.Is(s.failure, ErrStopped) && s.OnStop != nil {
		s.OnStop(summary)
	}
	if s.folder != nil && err == nil {
		if err = s.folder.SaveSummary(summary, s.contents); err == nil {
			err = report.Write(s.Out, summary, s.contents.Calls())
		}
	}
	if err != nil && errors.Is(s.failure, ErrStopped) {
		return summary, err // its state is not saved after all
	}
	return summary, errors.Join(s.failure, err)
}

func (s *session) fail(rank int, f *protocol.Failure) {
	if s.failure != nil {
		return
	}
	if s.failure = errors.New(s.from(rank) + f.Text); f.BadInput {
		s.failure = marked{s.failure, ErrInput}
	}
}
