package external

import (
	"errors"
	"sync"
	"sync/atomic"
)

var errClosed = errors.New("the objective is closed")

// A pool keeps the idle evaluators. It grows to the number of calls that are made at once.
type pool struct {
	mu     sync.Mutex
	idle   []evaluator
	closed atomic.Bool
}

func (p *pool) take(from source) (evaluator, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case p.closed.Load():
		return nil, errClosed
	case len(p.idle) == 0:
		return from.newEvaluator()
	}
	last := len(p.idle) - 1
	e := p.idle[last]
	p.idle = p.idle[:last]
	return e, nil
}

func (p *pool) put(e evaluator) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed.Load() {
		e.close()
		return
	}
	p.idle = append(p.idle, e)
}

// close closes the idle evaluators side by side, as each may wait for its child to leave.
func (p *pool) close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closed.Store(true)
	var closing sync.WaitGroup
	for _, e := range p.idle {
		closing.Go(e.close)
	}
	closing.Wait()
	p.idle = nil
}
