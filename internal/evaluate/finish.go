package evaluate

import (
	"math"
	"slices"
)

// finish takes in a thread's piece. If it has calls recorded, the channel closes once they are on disk.
func (q *Queue) finish(t *thread) (written <-chan struct{}) {
	t.holds, q.holding = false, q.holding-1
	q.inFlight, t.rank.inFlight = q.inFlight-len(t.Rows), t.rank.inFlight-len(t.Rows)
	if t.checking {
		return q.finishCheck(t)
	}
	before := len(q.waiting)
	if t.Made > 0 {
		q.busy, q.made = q.busy+t.Ended-t.Started, q.made+t.Made
		q.Retries[t.Rows[0]] += t.Retries
	}
	keepFrom := q.firstToKeep(t)
	var calls []Call
	for k, i := range t.Rows {
		var failure *Failure
		if k < t.Made {
			failure = t.failure(k)
		}
		// Whatever stopped the run may be what failed the call, or made it give up.
		if k >= t.Made || (failure != nil || math.IsInf(q.Outputs[i][0], 0)) && q.ctx.Err() != nil {
			q.forgetFirstPoint(t, k)
			q.callAgain(i)
			continue
		}
		q.calls, q.unrecorded, q.States[i] = q.calls+1, q.unrecorded+1, Answered
		final := failure == nil || q.Retries[i] >= q.Objective.Retries
		if k >= keepFrom {
			calls = append(calls, q.describe(t, k, failure, final))
		}
		switch {
		case failure == nil:
			q.noteSuccess(t, k)
		case final:
			q.noteFailure(t, k, failure, k >= keepFrom)
		default:
			q.Host.Evidence.noteReport(failure)
			q.forgetFirstPoint(t, k)
			q.Retries[i]++
			q.callAgain(i)
		}
	}
	written = q.keep(calls)
	if len(q.waiting) > before {
		if q.interrupt.Load() {
			q.sift()
		}
		q.startThreads()
	}
	return written
}

func (q *Queue) callAgain(i int) {
	q.reset(i)
	q.States[i], q.waiting = Waiting, append(q.waiting, i)
}

// firstToKeep returns the place in a piece from which its calls may be worth keeping.
func (q *Queue) firstToKeep(t *thread) int {
	switch {
	case q.Plain:
		return len(t.Rows)
	case q.keepsAll() || q.Host.RecordAll || q.callTime == 0 && len(t.Rows) == 1:
		return 0
	case t.Ended-t.Started >= slowCall*float64(t.Made):
		return 0
	case q.interrupt.Load() && q.Objective.Point != nil:
		return t.Made - 1
	}
	return len(t.Rows)
}

// describe returns call k of a piece, which was timed only as a whole.
func (q *Queue) describe(t *thread, k int, failure *Failure, final bool) Call {
	i, each := t.Rows[k], (t.Ended-t.Started)/float64(t.Made)
	c := Call{Evaluation: t.Evaluations[i], X: make([]float64, q.Dim), Outputs: slices.Clone(t.Outputs[i]), Final: final,
		Rank: t.rank.number, Thread: t.Thread, Started: t.Started + float64(k)*each, Ended: t.Started + float64(k+1)*each}
	if q.interrupt.Load() && q.Objective.Point != nil && t.rank == q.own { // the last call was the slow one
		if c.Started, c.Ended = t.Started, t.Started; k == t.Made-1 {
			c.Ended = t.Ended
		}
	}
	if t.checking {
		copy(c.X, t.rank.checkAt)
	} else {
		q.source(i, c.X)
		c.Retries = q.Retries[i]
	}
	if failure != nil {
		if c.Status, c.Message = Failed, failure.Reason; failure.TimedOut {
			c.Status = Timeout
		}
	}
	return c
}

// keep caches and records those of some calls that are worth it.
func (q *Queue) keep(calls []Call) (written <-chan struct{}) {
	if len(calls) == 0 {
		return nil
	}
	last := &calls[len(calls)-1]
	slow, firstBatch := q.slow || last.Ended-last.Started >= slowCall, q.callTime == 0 && !q.interrupt.Load()
	if slow && firstBatch && !q.slow {
		q.slow, calls, q.held = true, append(q.held, calls...), nil
	}
	for i := range calls {
		if slow || q.Objective.Precious {
			q.cache.Add(&calls[i])
		}
		if slow && q.Host.OnCall != nil {
			q.Host.OnCall(&calls[i])
		}
	}
	switch {
	case slow || q.Host.RecordAll:
		return q.record(calls)
	case firstBatch:
		q.held = append(q.held, calls...)
	}
	return nil
}

func (q *Queue) record(calls []Call) (written <-chan struct{}) {
	if q.Host.Record == nil {
		return nil
	}
	for i := range calls {
		if calls[i].Status != Withdrawn {
			q.unrecorded--
		}
	}
	return q.Host.Record(calls)
}
