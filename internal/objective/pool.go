package objective

import (
	"errors"
	"slices"
	"sync"
	"sync/atomic"
)

var errClosed = errors.New("the objective is closed")

// A pool has an evaluator for each slot that has made a call.
type pool struct {
	growing sync.Mutex
	slots   atomic.Pointer[[]*slot]
	closed  atomic.Bool
}

// A slot has its own lock and cache lines, since a library's call can be quicker than sharing either.
type slot struct {
	sync.Mutex
	evaluator
	_ [112]byte
}

// take locks the slot of that number or, if a call that was given up still has it, the next free one.
func (p *pool) take(number int, from source) (s *slot, err error) {
	for s = p.slot(number); !s.TryLock(); s = p.slot(number) {
		number++
	}
	if p.closed.Load() {
		err = errClosed
	} else if s.evaluator == nil {
		s.evaluator, err = from.newEvaluator(number)
	}
	if err != nil {
		s.Unlock()
	}
	return s, err
}

func (p *pool) slot(number int) *slot {
	if all := p.all(); number < len(all) {
		return all[number]
	}
	p.growing.Lock()
	defer p.growing.Unlock()
	all := slices.Clone(p.all())
	for len(all) <= number {
		all = append(all, &slot{})
	}
	p.slots.Store(&all)
	return all[number]
}

func (p *pool) all() []*slot {
	if all := p.slots.Load(); all != nil {
		return *all
	}
	return nil
}

func (p *pool) put(s *slot) {
	if p.closed.Load() && s.evaluator != nil {
		s.close()
		s.evaluator = nil
	}
	s.Unlock()
}

// close closes the idle evaluators side by side, as each may wait for its child to leave.
func (p *pool) close() {
	p.closed.Store(true)
	var closing sync.WaitGroup
	for _, s := range p.all() {
		if s.TryLock() {
			closing.Go(func() { p.put(s) })
		}
	}
	closing.Wait()
}
