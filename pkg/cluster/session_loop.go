package cluster

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

var errNoWorkers = marked{errors.New("no worker answers any more"), ErrStopped}

// greet waits for the workers' first idle signals, since a node's cores cannot be shared out until
// its ranks are known, and then gives each the job. It reports whether the job can go on.
func (s *session) greet(ctx context.Context) bool {
	greeted := map[int]*protocol.Hello{}
	s.link.expect(replyTime)
	patience := time.NewTimer(s.WorkerTimeout)
	defer patience.Stop()
	for waiting := true; waiting && len(greeted) < s.workers; {
		select {
		case e := <-s.link.inbox():
			switch m := e.message.(type) {
			case *protocol.Hello:
				if s.invited(e.rank, m) {
					s.hosts[e.rank], greeted[e.rank] = m.Node.Host, m
				}
			case *protocol.Failure:
				s.fail(e.rank, m)
				return false
			}
		case <-patience.C:
			waiting = !s.remote()
		case <-ctx.Done():
			return false
		}
	}
	ranks := slices.Sorted(maps.Keys(greeted))
	hellos := make([]*protocol.Hello, len(ranks))
	for i, rank := range ranks {
		hellos[i] = greeted[rank]
	}
	if len(ranks) == 0 {
		s.failure, s.lostRank = errNoWorkers, true
		return false
	}
	if silent := s.workers - len(ranks); silent > 0 {
		s.warn(fmt.Sprintf("%d of %d workers have not answered; starting without them", silent, s.workers))
	}
	if err := s.checkRunsFit(hellos); err != nil {
		s.failure = marked{err, ErrInput}
		return false
	}
	threads := s.shareThreads(hellos)
	if s.OnStart != nil {
		s.OnStart(s.plan(hellos, threads))
	}
	for i, rank := range ranks {
		s.admit(rank, threads[i])
	}
	s.carryOut()
	return true
}

// invited tells this job's workers from ranks that it does not use, and from greetings meant for a job
// that has ended.
func (s *session) invited(rank int, hello *protocol.Hello) bool {
	return rank <= s.workers && (!s.remote() || hello.Job == s.jobs)
}

func (s *session) admit(rank, threads int) {
	job := &protocol.Job{Settings: s.contents.Settings.Settings, Runs: s.Runs, Threads: threads, SIMD: s.SIMD,
		Share: s.dispatcher.share, History: s.Out != "", Checkpoints: s.Out != "" || s.remote() && s.workers > 1, Proven: s.proven,
		Clock:          time.Since(s.began).Seconds(),
		HeartbeatEvery: s.heartbeatEvery(), CheckpointEvery: s.CheckpointEvery,
		Patience: dispatcherPatience * s.patience()}
	for _, p := range s.contents.Problems {
		job.Definitions = append(job.Definitions, p.Definition)
	}
	s.link.send(rank, job)
	s.dispatcher.join(rank, threads)
}

// serve feeds the dispatcher until the job is over.
func (s *session) serve(ctx context.Context) {
	d := s.dispatcher
	heartbeats, progress := time.NewTicker(s.heartbeatEvery()), time.NewTicker(progressEvery)
	defer heartbeats.Stop()
	defer progress.Stop()
	var diskFailed <-chan struct{}
	if s.folder != nil {
		diskFailed = s.folder.Failed()
	}
	var deadline <-chan time.Time
	for cancelled, deserted := ctx.Done(), 0; !d.over(); {
		select {
		case e := <-s.link.inbox():
			for s.receive(e); e.more; s.receive(e) {
				e = <-s.link.inbox()
			}
		case <-heartbeats.C:
			if s.remote() { // goroutines do not get lost
				d.tick()
			}
			if deserted++; d.alive > 0 {
				deserted = 0
			} else if deserted > dispatcherPatience*s.patience() {
				s.failure = errNoWorkers
			}
		case <-progress.C:
			s.showProgress()
		case <-cancelled:
			d.stop()
		case <-diskFailed:
			d.stop()
		case <-deadline:
			return
		}
		if s.carryOut(); s.failure != nil {
			d.stop()
			s.carryOut()
		}
		if d.stopping && deadline == nil {
			cancelled, diskFailed, deadline = nil, nil, time.After(stopTime)
			s.link.expect(stopTime)
		}
	}
	s.showProgress()
	s.lostRank = s.lostRank || s.remote() && d.alive < s.workers
}

func (s *session) receive(e envelope) {
	joined := e.rank <= s.workers && s.dispatcher.workers[e.rank].threads > 0
	switch m := e.message.(type) {
	case *protocol.Hello:
		if !joined && !s.dispatcher.stopping && s.invited(e.rank, m) {
			s.hosts[e.rank] = m.Node.Host
			s.admit(e.rank, max(s.Threads, 1))
		}
		return
	case *protocol.Notice:
		s.warnFrom(e.rank, m.Text)
	case *protocol.Heartbeat:
		s.proven = s.proven || m.Proven
	case *protocol.Failure:
		s.fail(e.rank, m)
	}
	switch {
	case !joined: // left over from an earlier job
	case s.fits(e.message):
		s.dispatcher.receive(e.rank, e.message)
	default:
		s.fail(e.rank, &protocol.Failure{Text: "it reports on a run that is not in this job"})
	}
}

// fits checks what a message says of tasks and points against the job.
func (s *session) fits(m protocol.Message) bool {
	isRun := func(task int, r *results.Run) bool { return s.contents.Holds(r) && task == s.taskOf(r) }
	switch m := m.(type) {
	case *protocol.Solution:
		return isRun(m.Task, &m.Run)
	case *protocol.Checkpoint:
		return isRun(m.Task, &m.Run)
	case *protocol.Heartbeat:
		return m.Task >= protocol.NoTask && m.Task < s.tasks()
	}
	return true
}

func (s *session) carryOut() {
	out := &s.dispatcher.output
	for _, solution := range out.solutions {
		s.record(solution)
	}
	var together []protocol.Message
	for i, e := range out.sends {
		if answer, ok := e.message.(*protocol.Answer); ok {
			answer.Proven = s.proven
		}
		if together = append(together, e.message); i+1 == len(out.sends) || out.sends[i+1].rank != e.rank {
			s.link.send(e.rank, together...)
			together = together[:0]
		}
	}
	for _, c := range out.saves {
		if s.folder != nil {
			s.folder.SaveCheckpoint(store.Checkpoint{Run: c.Run, State: c.State})
		}
	}
	for _, rank := range out.losses {
		s.warn(fmt.Sprintf("rank %d has been silent for %v; its work goes to the others", rank, s.WorkerTimeout))
	}
	*out = output{out.sends[:0], out.solutions[:0], out.saves[:0], out.losses[:0]}
}

func (s *session) showProgress() {
	if s.OnProgress != nil {
		s.OnProgress(Progress{len(s.contents.Runs), s.tasks(), s.dispatcher.progress()})
	}
}
