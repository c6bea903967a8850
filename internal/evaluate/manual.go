package evaluate

import "slices"

// A driver whose user makes the calls has these in place of Evaluate.

// Take hands out a point that needs a call, if there is one now. Each must be given back to Answer.
func (q *Queue) Take() (row int, ok bool) {
	if q.inFlight == 0 {
		q.ready()
	}
	if q.next == len(q.waiting) {
		return 0, false
	}
	q.next, q.inFlight = q.next+1, q.inFlight+1
	return q.waiting[q.next-1], true
}

// TakeRow is Take for a row whose point is x, and reports whether that needs a call.
func (q *Queue) TakeRow(row int, x []float64) bool {
	at := slices.Index(q.waiting[q.next:], row)
	if at < 0 || !slices.Equal(x, q.Points[row]) {
		return false
	}
	copy(q.waiting[q.next+1:], q.waiting[q.next:][:at])
	q.waiting[q.next] = row
	q.next, q.inFlight = q.next+1, q.inFlight+1
	return true
}

// Answer takes the outputs of a point that Take handed out.
func (q *Queue) Answer(row int, outputs []float64) {
	copy(q.Outputs[row], outputs)
	q.cache.Add(&Call{Evaluation: q.evaluations[row], X: q.Points[row], Outputs: q.Outputs[row], Final: true})
	q.States[row], q.inFlight = Answered, q.inFlight-1
	q.calls, q.unrecorded = q.calls+1, q.unrecorded+1
}

// Settled reports whether every point that Take could hand out has been answered.
func (q *Queue) Settled() bool { return q.inFlight == 0 && !q.ready() }
