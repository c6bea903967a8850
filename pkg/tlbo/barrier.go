package tlbo

import (
	"slices"
	"sync/atomic"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// A barrier is how the threads of a burst wait for each other. Each posts a message and reads the others',
// so the wait and the news that crosses it cost one transfer of a cache line. No thread can be more than one
// round ahead, so two messages each are enough.
type barrier struct {
	own       *[2]message
	everyones []*[2]message // by thread
	round     uint64
	// counted and failures are the tally's counts as all threads last agreed on them.
	counted, failures int64
	// changed says that some learner has changed since duplicates were last looked for.
	changed bool
}

type message struct {
	round                 atomic.Uint64
	evaluations, failures int32
	best                  simd.Score
	changed               bool
	short                 [3]float64 // holds x, if that fits
	x                     []float64
	_                     [40]byte
}

func newMessages(arena *simd.Arena, dim int) *[2]message {
	messages := new([2]message)
	for i := range messages {
		if m := &messages[i]; dim <= len(m.short) {
			m.x = m.short[:dim]
		} else {
			m.x = simd.Take[float64](arena, dim)
		}
	}
	return messages
}

func (t *thread) waitForOthers() {
	if len(t.everyones) > 1 {
		t.post()
		for _, other := range t.everyones {
			t.read(other)
		}
	}
}

// exchange shares this thread's best learner, which t.teacher holds, and its counts. It leaves the best
// of all in t.teacher, and returns its score.
func (t *thread) exchange(own simd.Score) simd.Score {
	tally, mine := t.tally, &t.own[(t.round+1)%2]
	// Lines that are not written stay in the readers' caches. The population never loses its best, so a
	// learner that is worse than the last teacher cannot be the next.
	if !tally.Best.Score.Better(own, 0) && !slices.Equal(mine.x, t.teacher) {
		copy(mine.x, t.teacher)
	}
	// Last and together, or a thread that is spinning on the message takes its line back in between.
	mine.evaluations, mine.failures = int32(tally.Evaluations-t.counted), int32(tally.Failures-t.failures)
	mine.best, mine.changed = own, t.changed
	t.post()

	var winner *message
	for _, other := range t.everyones {
		m := t.read(other)
		t.counted, t.failures = t.counted+int64(m.evaluations), t.failures+int64(m.failures)
		t.changed = t.changed || m.changed && !t.population.private
		if winner == nil || m.best.Better(winner.best, t.slack) {
			winner = m
		}
	}
	tally.Evaluations, tally.Failures = t.counted, t.failures
	copy(t.teacher, winner.x)
	return winner.best
}

func (t *thread) post() {
	t.round++
	t.own[t.round%2].round.Store(t.round)
	t.Team.WakeAll()
}

func (t *thread) read(messages *[2]message) *message {
	m := &messages[t.round%2]
	t.Team.Await(t.index, &m.round, t.round)
	return m
}
