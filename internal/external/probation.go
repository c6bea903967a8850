package external

import (
	"hash/maphash"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// An objective that has never succeeded is given up at the first of these limits that it reaches. One
// that fails on 70% of the box fails its first 20 points once in 1,250 jobs, and 30 once in 44,000.
const (
	hopelessPoints = 3 // if it fails before it reads them
	slowPoints     = 20
	slowTime       = 8 * time.Second
	usualPoints    = 30
	usualTime      = 2 * time.Second
	quickPoints    = 1000
)

// A probation tells an objective that fails everywhere from one that fails on part of the box. It
// takes points in the order in which they began, because failures tend to finish before successes,
// and takes each point once, because every run may begin at the same start.
type probation struct {
	passed, vouched atomic.Bool

	mu     sync.Mutex
	began  time.Time
	seed   maphash.Seed
	trials []*trial
}

type trial struct {
	point            uint64
	failed, anyPoint bool
}

// begin returns nil for a point that has no bearing on the verdict.
func (p *probation) begin(x []float64, now time.Time) *trial {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.began.IsZero() {
		p.began, p.seed = now, maphash.MakeSeed()
	}
	point := maphash.Bytes(p.seed, appendPoint(nil, x))
	seen := slices.ContainsFunc(p.trials, func(t *trial) bool { return t.point == point })
	if seen || len(p.trials) >= quickPoints {
		return nil
	}
	t := &trial{point: point}
	p.trials = append(p.trials, t)
	return t
}

// withdraw forgets a point that was interrupted.
func (p *probation) withdraw(t *trial) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.trials = slices.DeleteFunc(p.trials, func(other *trial) bool { return other == t })
}

// fail records a failure. It returns how many of the first points have all failed, and whether that
// is enough to give up.
func (p *probation) fail(t *trial, f *failure, now time.Time) (failed int, giveUp bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if t != nil {
		t.failed, t.anyPoint = true, f.anyPoint
	}
	hopeless := true
	for ; failed < len(p.trials) && p.trials[failed].failed; failed++ {
		hopeless = hopeless && p.trials[failed].anyPoint
	}
	elapsed := now.Sub(p.began)
	unlucky := failed >= slowPoints && elapsed >= slowTime || failed >= usualPoints && elapsed >= usualTime
	return failed, !p.passed.Load() &&
		(hopeless && failed >= hopelessPoints || failed >= quickPoints || unlucky && !p.vouched.Load())
}

// Proven reports whether an evaluation has succeeded in this process.
func (o *Objective) Proven() bool { return o.probation.passed.Load() }

// Vouch says that one has succeeded elsewhere. Among many ranks some are bound to start with a run of
// failures, which then no longer stops the job.
func (o *Objective) Vouch() { o.probation.vouched.Store(true) }
