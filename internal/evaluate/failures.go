package evaluate

// This file and outage.go are the whole policy on failures. A failed point ranks last and the run goes on,
// unless the objective has never worked, or has stopped working.

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
)

// Hopeless reports whether so many evaluations, all without a value, are enough to give up on any objective.
func Hopeless(evaluations int64) bool { return evaluations >= 20_000 }

// A library or a program that has never worked is given up sooner, at the first of these limits. One that
// fails on 70% of the box fails its first 20 points once in 1,250 jobs, and 30 once in 44,000.
const (
	unreadPoints = 3 // if it fails before it reads them
	slowPoints   = 20
	slowSeconds  = 8
	usualPoints  = 30
	usualSeconds = 2
	quickPoints  = 1000
)

var errNeverWorked = errors.New("the objective failed")

// Evidence is what the runs of a problem know of whether its objective works. They may share it.
type Evidence struct {
	good        atomic.Pointer[[]float64]
	firstReport atomic.Pointer[string]

	mutex sync.Mutex
	began float64
	// firsts are in the order in which they began, because failures tend to end before successes. Each
	// point is there once, because every run may begin at the same start.
	firsts []*firstPoint
}

type firstPoint struct {
	key              key
	failed, anyPoint bool
}

// Good returns a point at which the objective has given a value, or nil.
func (e *Evidence) Good() []float64 {
	if x := e.good.Load(); x != nil {
		return *x
	}
	return nil
}

// Worked notes such a point, unless one is known or x is empty.
func (e *Evidence) Worked(x []float64) {
	if e.good.Load() == nil && len(x) > 0 {
		e.good.CompareAndSwap(nil, new(slices.Clone(x)))
	}
}

// FirstFailure returns the objective's own account of its first failed attempt, or nil.
func (e *Evidence) FirstFailure() error {
	if report := e.firstReport.Load(); report != nil {
		return errors.New(*report)
	}
	return nil
}

func (e *Evidence) noteReport(f *Failure) {
	if f.Report != "" {
		e.firstReport.CompareAndSwap(nil, &f.Report)
	}
}

// begin returns nil for a point that has no bearing on giving up.
func (e *Evidence) begin(x []float64, now float64) *firstPoint {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if e.firsts == nil {
		e.began = now
	}
	p := &firstPoint{key: keyOf(x, 0)}
	if len(e.firsts) >= quickPoints || slices.ContainsFunc(e.firsts, func(o *firstPoint) bool { return o.key == p.key }) {
		return nil
	}
	e.firsts = append(e.firsts, p)
	return p
}

func (e *Evidence) forget(p *firstPoint) {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	e.firsts = slices.DeleteFunc(e.firsts, func(other *firstPoint) bool { return other == p })
}

// fail returns how many of the first points have all failed, and whether that is enough to give up.
func (e *Evidence) fail(p *firstPoint, f *Failure, now float64) (failed int, giveUp bool) {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if p != nil {
		p.failed, p.anyPoint = true, f.AnyPoint
	}
	unread := true
	for ; failed < len(e.firsts) && e.firsts[failed].failed; failed++ {
		unread = unread && e.firsts[failed].anyPoint
	}
	seconds := now - e.began
	return failed, unread && failed >= unreadPoints || failed >= quickPoints ||
		failed >= slowPoints && seconds >= slowSeconds || failed >= usualPoints && seconds >= usualSeconds
}

func (q *Queue) noteFirstPoints(t *thread) {
	if t.firsts = t.firsts[:0]; q.Objective.External && !q.Plain && q.Host.Evidence.Good() == nil {
		for _, i := range t.Rows {
			t.firsts = append(t.firsts, q.Host.Evidence.begin(q.Points[i], q.Host.clock()))
		}
	}
}

func (q *Queue) forgetFirstPoint(t *thread, k int) {
	if k < len(t.firsts) {
		q.Host.Evidence.forget(t.firsts[k])
	}
}

func (q *Queue) noteSuccess(t *thread, k int) {
	if !q.worked {
		q.worked = true
		q.source(t.Rows[k], q.Points[t.Rows[k]])
		// This is surer than a reused point, whose value may have come from elsewhere.
		q.Host.Evidence.good.Store(new(slices.Clone(q.Points[t.Rows[k]])))
	}
	if len(q.streak)+len(t.rank.suspects) > 0 || q.alarmed {
		q.clearSuspects(t.rank, t.order+int64(k))
	}
}

func (q *Queue) noteFailure(t *thread, k int, f *Failure, kept bool) {
	e := q.Host.Evidence
	if e.noteReport(f); q.Plain {
		return
	}
	q.suspect(t, k, kept)
	if k < len(t.firsts) && e.Good() == nil {
		if count, giveUp := e.fail(t.firsts[k], f, q.Host.clock()); giveUp {
			q.cancel(fmt.Errorf("%w at each of its first %d points: %s", errNeverWorked, count, f.Report))
		}
	}
}
