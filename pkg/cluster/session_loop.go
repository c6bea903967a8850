package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// events are what the dispatcher waits for besides messages.
type events struct {
	heartbeats, progress  *time.Ticker
	cancelled, diskFailed <-chan struct{}
	deadline              <-chan time.Time // of a stop
	deserted              int              // ticks without a live worker
}

func (s *session) newEvents(ctx context.Context) *events {
	e := &events{heartbeats: time.NewTicker(s.heartbeatEvery()), progress: time.NewTicker(progressEvery), cancelled: ctx.Done()}
	if s.folder != nil {
		e.diskFailed = s.folder.Failed()
	}
	return e
}

func (e *events) close() {
	e.heartbeats.Stop()
	e.progress.Stop()
}

// receiveSignal feeds the dispatcher one event. It reports false once a stop has been waited for long enough.
func (s *session) receiveSignal(e *events) bool {
	d := s.dispatcher
	if d.stopping && e.deadline == nil {
		e.cancelled, e.diskFailed, e.deadline = nil, nil, time.After(stopTime)
		s.link.expect(stopTime)
	}
	select {
	case m := <-s.link.inbox():
		for s.receive(m); m.more; s.receive(m) {
			m = <-s.link.inbox()
		}
	case <-e.heartbeats.C:
		if s.remote() { // goroutines do not get lost
			d.tick()
		}
		d.wake()
		if e.deserted++; d.alive > 0 {
			e.deserted = 0
		} else if e.deserted > dispatcherPatience*s.patience() {
			s.failure = errNoWorkers
		}
		s.saveLaunch(false)
	case text := <-s.uploads.warnings:
		s.warn(text)
	case <-e.progress.C:
		s.showProgress()
	case <-e.cancelled:
		d.stop()
	case <-e.diskFailed:
		d.stop()
	case <-e.deadline:
		return false
	}
	return true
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
	case *protocol.Failure:
		s.fail(e.rank, m)
	}
	switch {
	case !joined: // left over from an earlier job
	case s.fits(e.message):
		s.takeNews(e)
		s.dispatcher.receive(e.rank, e.message)
	default:
		s.fail(e.rank, &protocol.Failure{Text: "it reports on a run that is not in this job"})
	}
}

// fits checks what a message says of tasks and points against the job.
func (s *session) fits(m protocol.Message) bool {
	isTask := func(task int) bool { return task >= 0 && task < s.tasks() }
	isRun := func(task int, r *results.Run) bool { return s.contents.Holds(r) && task == s.taskOf(r) }
	switch m := m.(type) {
	case *protocol.Solution:
		return isRun(m.Task, &m.Run)
	case *protocol.Checkpoint:
		return isRun(m.Task, &m.Run)
	case *protocol.Heartbeat:
		return m.Task == protocol.NoTask || isTask(m.Task)
	case *protocol.Calls:
		return isTask(m.Task) && s.folder != nil && !slices.ContainsFunc(m.Calls, func(c evaluate.Call) bool {
			return !s.contents.HoldsCall(&store.Call{Problem: m.Task / s.Runs, Run: 1, Call: c})
		})
	case *protocol.Offer:
		return isTask(m.Task) && s.uploads.keeper != nil && s.contents.HoldsCall(&store.Call{Run: 1, Call: m.Call})
	case *protocol.Outage:
		return isTask(m.Task)
	case *protocol.Worked:
		return m.Problem >= 0 && m.Problem < len(s.Problems)
	}
	return true
}

// takeNews deals with what does not bear on who works on what.
func (s *session) takeNews(e envelope) {
	switch m := e.message.(type) {
	case *protocol.Calls:
		s.saveCalls(e.rank, m)
		s.noteFirstCall()
	case *protocol.Offer:
		s.takeOffer(e.rank, m)
	case *protocol.Chunk:
		s.takeChunk(e.rank, m)
	case *protocol.Checkpoint:
		s.label(&m.Run)
	case *protocol.Usage:
		s.progress.noteUsage(e.rank, m, s.clock())
		if slices.ContainsFunc(m.Ranks, func(u protocol.RankUsage) bool { return u.Calls > 0 }) {
			s.noteFirstCall()
		}
	case *protocol.Heartbeat:
		if m.Task != protocol.NoTask && !s.dispatcher.finished[m.Task] {
			s.progress.noteRunning(m.Task, m.Standing)
		}
	case *protocol.Worked:
		if s.sent[m.Problem].Good == nil {
			s.sent[m.Problem].Good = m.X
			for _, w := range s.launch().Workers {
				s.link.send(w.Rank, m)
			}
		}
	}
}

// sendWork carries out what the dispatcher has decided: its work signals, and all else.
func (s *session) sendWork() {
	out := &s.dispatcher.output
	for _, solution := range out.solutions {
		s.record(solution)
	}
	if out.outage != nil && s.failure == nil {
		s.failure = marked{errors.New(s.from(out.outage.rank) + out.outage.message.(*protocol.Outage).Text), ErrStopped}
	}
	if s.failure != nil {
		s.dispatcher.stop()
	}
	var together []protocol.Message
	for i, e := range out.sends {
		if work, ok := e.message.(*protocol.Work); ok {
			work.Known = encodeCache(s.known[work.Task])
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
	for _, rank := range out.resting {
		s.warn(fmt.Sprintf("the objective has stopped working on worker %d; the others try its work", rank))
	}
	*out = output{sends: out.sends[:0], solutions: out.solutions[:0], saves: out.saves[:0]}
}
