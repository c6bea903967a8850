package cluster

import (
	"context"
	"sync"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// A runStatus is the running task, as the computing goroutines show it to the one that keeps in touch.
type runStatus struct {
	mutex  sync.Mutex
	task   int
	cancel context.CancelFunc
	done   float64
	run    results.Run // so far
	state  []byte      // not yet sent
	news   bool
	back   bool // as in protocol.Checkpoint
	sent   time.Time

	// untold is the problem of the latest run, until the dispatcher has heard of a point that works.
	untold *entry
	told   map[*entry]bool
}

func (s *runStatus) begin(task int, nothingYet results.Run, problem *entry, cancel context.CancelFunc) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.task, s.run, s.cancel, s.sent = task, nothingYet, cancel, time.Now()
	s.done, s.state, s.news, s.back, s.untold = 0, nil, false, false, nil
	if !s.told[problem] {
		s.untold = problem
	}
}

func (s *runStatus) end() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.task, s.state, s.news = protocol.NoTask, nil, false
}

func (s *runStatus) goBack() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.back, s.done, s.run.Evaluations = true, 0, 0
}

func (s *runStatus) observe(done float64, run results.Run) {
	s.update(done, func(r *results.Run) { *r = run })
}

// update changes the run, but not the slices that it had, which may be on their way to the dispatcher.
func (s *runStatus) update(done float64, change func(*results.Run)) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	reached := s.run.Evaluations // calls end out of order, and the dispatcher takes a lower count for old news
	change(&s.run)
	s.run.Evaluations = max(s.run.Evaluations, reached)
	s.done, s.news = max(s.done, done), true
}

func (s *runStatus) save(state []byte) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.state, s.news = state, true
}

func (s *runStatus) abandon(task int) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if task != protocol.NoTask && task == s.task {
		s.cancel()
	}
}

func (s *runStatus) heartbeat() *protocol.Heartbeat {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return &protocol.Heartbeat{Task: s.task, Done: s.done, Standing: standingOf(&s.run)}
}

// takeWorked returns, once for each problem, a point at which its objective has worked.
func (s *runStatus) takeWorked() *protocol.Worked {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	problem := s.untold
	if problem == nil || problem.evidence.Good() == nil {
		return nil
	}
	if s.told == nil {
		s.told = map[*entry]bool{}
	}
	s.told[problem], s.untold = true, nil
	return &protocol.Worked{Problem: s.run.Problem, X: problem.evidence.Good()}
}

// takeCheckpoint returns what is new, if the last one is old enough. One that goes back cannot wait.
func (s *runStatus) takeCheckpoint(age time.Duration) *protocol.Checkpoint {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	back := s.back && s.state != nil
	if !s.news || time.Since(s.sent) < age && !back {
		return nil
	}
	c := &protocol.Checkpoint{Task: s.task, Run: s.run, State: s.state, GoesBack: s.back}
	s.state, s.news, s.back, s.sent = nil, false, false, time.Now()
	return c
}
