package evaluate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"
)

// After a streak of failures, a rank makes a check: it calls a point that has worked. If that still works,
// the failures were a bad region's. If not, the rank has an outage, and they are withdrawn.
const (
	// The streaks are of calls in a row, beyond those in flight. Each check that passes doubles them.
	slowStreak  = 12
	quickStreak = 100

	// A rank with an outage checks again after half its length so far, within these seconds.
	soonestCheck, latestCheck = 1, 600
)

// OutageSeconds is how long an outage is waited out.
var OutageSeconds = 10.0

var (
	// ErrOutage means that the objective has stopped working. None of the failures are charged to the run.
	ErrOutage = errors.New("the objective has stopped working")
	// ErrWithdrawn means that an outage caused failures which the method has already been told of. The run
	// must go back to a state from before them.
	ErrWithdrawn = errors.New("earlier failures are withdrawn")
)

// outages is what the queue knows of them over all ranks.
type outages struct {
	worked       bool    // some call of this queue has
	streak       []int64 // the failed calls that began after the last successful one
	doublings    int
	checks       int  // in flight
	withdrewTold bool // as in ErrWithdrawn

	// An alarm lasts from a failed check until some later call succeeds.
	alarmed    bool
	alarmOrder int64
	alarmTime  float64
	lastReport *Failure
	waited     time.Duration
}

// health is what it knows of one rank.
type health struct {
	suspects []suspect // the failed calls that began after its last successful one
	checking bool
	checkAt  []float64
	checkDue bool
	// outSince, checkedAt and nextCheck are set during an outage.
	outSince, checkedAt, nextCheck float64
}

type suspect struct {
	order, evaluation int64
	x                 []float64 // if the failure may be in the cache or the journal
}

func (h *health) isOut() bool { return h.outSince != 0 }

func (q *Queue) streakLength() int {
	if q.keepsAll() {
		return slowStreak
	}
	return quickStreak
}

func (q *Queue) suspect(t *thread, k int, kept bool) {
	r, i := t.rank, t.Rows[k]
	s := suspect{order: t.order + int64(k), evaluation: q.evaluations[i]}
	if kept {
		s.x = make([]float64, q.Dim)
		q.source(i, s.x)
	}
	r.suspects, q.streak = append(r.suspects, s), append(q.streak, s.order)
	length := q.streakLength() << q.doublings
	if r.isOut() || q.alarmed || len(r.suspects)-r.inFlight >= length ||
		len(q.streak)-q.inFlight >= length && q.checks == 0 {
		r.checkDue = r.checkDue || !r.checking
	}
}

// clearSuspects takes a success as proof against the failures that began before it. Those that began
// later may be the first of an outage.
func (q *Queue) clearSuspects(r *rank, order int64) {
	r.suspects = slices.DeleteFunc(r.suspects, func(s suspect) bool { return s.order < order })
	q.streak = slices.DeleteFunc(q.streak, func(failed int64) bool { return failed < order })
	q.alarmed = q.alarmed && order < q.alarmOrder
	r.checkDue = r.checkDue && len(r.suspects) > 0
}

// InDoubt reports whether a later check could withdraw a failure that the method has been told of.
func (q *Queue) InDoubt() bool {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	return slices.ContainsFunc(q.ranks, func(r *rank) bool { return len(r.suspects) > 0 })
}

func (q *Queue) anyUnderCheck() bool {
	return slices.ContainsFunc(q.ranks, func(r *rank) bool { return r.checkDue || r.isOut() })
}

// Confirm checks a streak at the end of a run, where a shorter one is enough, and any is if no call has worked.
func (q *Queue) Confirm() error {
	q.mutex.Lock()
	if len(q.streak) >= q.streakLength()/2 || len(q.streak) > 0 && !q.worked {
		r := q.own
		for _, lent := range q.ranks[1:] {
			if lent.usable > 0 && len(lent.suspects) > len(r.suspects) {
				r = lent
			}
		}
		r.checkDue = true
	}
	q.mutex.Unlock()
	q.Begin(0, math.MaxInt64, nil)
	return q.Evaluate(1)
}

func (q *Queue) wantsCheck(r *rank) bool {
	return (r.checkDue || r.isOut() && q.next < len(q.waiting) && q.Host.clock() >= r.nextCheck) &&
		!r.checking && r.usable > 0 && q.Host.Evidence.Good() != nil
}

func (q *Queue) checkIsDue() bool { return slices.ContainsFunc(q.ranks, q.wantsCheck) }

func (q *Queue) beginCheck(t *thread) {
	t.rank.checking, t.rank.checkDue, q.checks = true, false, q.checks+1
	t.rank.checkAt = q.Host.Evidence.Good()
	x, outputs := slices.Clone(t.rank.checkAt), make([]float64, q.rowLength())
	clearRow(outputs)
	t.Rows, t.Points, t.Outputs, t.Evaluations = append(t.Rows[:0], 0), [][]float64{x}, [][]float64{outputs}, []int64{0}
}

func (q *Queue) finishCheck(t *thread) (written <-chan struct{}) {
	r := t.rank
	if r.checking, q.checks = false, q.checks-1; t.Made == 0 || q.ctx.Err() != nil {
		return nil
	}
	q.calls, q.unrecorded = q.calls+1, q.unrecorded+1
	failure := t.failure(0)
	calls := []Call{q.describe(t, 0, failure, true)}
	if failure == nil {
		if !r.isOut() {
			q.doublings = min(q.doublings+1, 30)
		}
		r.outSince = 0
		q.clearSuspects(r, t.order)
	} else {
		calls = append(calls, q.withdraw(r)...)
		q.noteOutage(t, failure)
	}
	q.startThreads()
	if q.slow || q.Host.RecordAll || len(calls) > 1 {
		return q.record(calls)
	}
	return nil
}

// withdraw takes back a rank's doubtful failures, and returns the rows that say so.
func (q *Queue) withdraw(r *rank) (rows []Call) {
	for _, s := range r.suspects {
		q.streak = slices.DeleteFunc(q.streak, func(order int64) bool { return order == s.order })
		if s.x != nil {
			now := q.Host.clock()
			row := Call{Evaluation: s.evaluation, X: s.x, Outputs: make([]float64, q.rowLength()),
				Status: Withdrawn, Rank: r.number, Started: now, Ended: now}
			fill(row.Outputs, math.NaN())
			q.cache.Add(&row)
			rows = append(rows, row)
			q.held = slices.DeleteFunc(q.held, func(c Call) bool { return c.Evaluation == s.evaluation })
		}
		if s.order < q.batchOrder {
			q.withdrewTold = true
			continue
		}
		i := int(s.evaluation - q.evaluations[0])
		q.Retries[i] = 0
		q.callAgain(i)
	}
	r.suspects = nil
	return rows
}

func (q *Queue) noteOutage(t *thread, f *Failure) {
	r, now := t.rank, q.Host.clock()
	if !r.isOut() {
		if r.outSince = now; !q.alarmed {
			q.alarmed, q.alarmOrder, q.alarmTime = true, q.handed, now
			q.Host.warn(q.describeOutage(r))
		}
		for _, other := range q.ranks {
			other.checkDue = other.checkDue || len(other.suspects) > 0 && !other.checking
		}
	}
	if r == q.own {
		q.lastReport = f
	}
	r.checkedAt, r.nextCheck = now, now+min(max((now-r.outSince)/2, soonestCheck*OutageSeconds/10), latestCheck)
}

func (q *Queue) describeOutage(r *rank) string {
	where := ""
	if r != q.own {
		where = fmt.Sprint(" on rank ", r.number)
	}
	return "the objective now fails" + where + " even at a point where it has worked; those failures are not " +
		"charged, and are made again once it works"
}

// outageLasts reports whether the run's own rank has been out, and no other has helped, for long enough.
func (q *Queue) outageLasts() bool {
	return q.own.isOut() && q.alarmed && q.own.checkedAt-max(q.alarmTime, q.own.outSince) >= OutageSeconds
}

// waitOutOutage is for when points are waiting and no rank will take them.
func (q *Queue) waitOutOutage() error {
	if q.outageLasts() {
		return fmt.Errorf("%w: for %.0f s it has failed even at a point where it worked before: %s",
			ErrOutage, q.own.checkedAt-q.own.outSince, cmp.Or(q.lastReport.Report, q.lastReport.Reason))
	}
	if q.own.isOut() && !q.checkIsDue() {
		if !q.alarmed { // lent ranks had been standing in
			q.alarmed, q.alarmOrder, q.alarmTime = true, q.handed, q.Host.clock()
			q.own.nextCheck = q.alarmTime
		}
		began := time.Now()
		q.sleep(time.Duration(min(q.own.nextCheck-q.Host.clock(), OutageSeconds/2) * float64(time.Second)))
		q.own.nextCheck, q.waited = 0, q.waited+time.Since(began)
	}
	return nil
}

// Waited returns the time spent in waiting for outages to end. Only the driver may ask.
func (q *Queue) Waited() time.Duration { return q.waited }
