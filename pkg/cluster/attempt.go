package cluster

import (
	"context"
	"sync"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// An attempt is the running task, as the computing goroutine shows it to the one that keeps in touch.
type attempt struct {
	mutex  sync.Mutex
	task   int
	cancel context.CancelFunc
	done   float64
	best   results.Run
	state  []byte // not yet sent
	news   bool
	afresh bool
	sent   time.Time
}

func (a *attempt) begin(task int, nothingYet results.Run, cancel context.CancelFunc) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.task, a.best, a.cancel, a.sent = task, nothingYet, cancel, time.Now()
	a.done, a.state, a.news, a.afresh = 0, nil, false, false
}

func (a *attempt) startAfresh() {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.afresh = true
}

func (a *attempt) observe(done float64, best results.Run) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.done, a.best, a.news = max(a.done, done), best, true
}

func (a *attempt) save(state []byte) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.state, a.news = state, true
}

func (a *attempt) abandon(task int) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if task != protocol.NoTask && task == a.task {
		a.cancel()
	}
}

func (a *attempt) heartbeat() *protocol.Heartbeat {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	return &protocol.Heartbeat{Task: a.task, Done: a.done}
}

// takeCheckpoint returns what is new, if the last one is old enough.
func (a *attempt) takeCheckpoint(age time.Duration) *protocol.Checkpoint {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if !a.news || time.Since(a.sent) < age {
		return nil
	}
	c := &protocol.Checkpoint{Task: a.task, Run: a.best, State: a.state, Afresh: a.afresh}
	a.state, a.news, a.afresh, a.sent = nil, false, false, time.Now()
	return c
}
