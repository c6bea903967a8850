package tlbo

import (
	"slices"
	"sync/atomic"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// A meeting is how the seats of a crew wait for each other. Each posts a note and reads the others',
// so a barrier and the news that crosses it cost one transfer of a cache line. No seat can be more
// than one round ahead, so two notes are enough.
type meeting struct {
	notes *[2]note
	all   []*[2]note // of the whole crew, by seat
	round uint64
	// counted and failures are the ledger's counts as all seats last agreed on them.
	counted, failures int64
	// unsettled says that some learner has changed since duplicates were last looked for.
	unsettled bool
}

type note struct {
	round                 atomic.Uint64
	evaluations, failures int32
	best                  simd.Score
	unsettled             bool
	short                 [3]float64 // holds x, if that fits
	x                     []float64
	_                     [40]byte
}

func newNotes(arena *simd.Arena, dim int) *[2]note {
	notes := new([2]note)
	for i := range notes {
		if n := &notes[i]; dim <= len(n.short) {
			n.x = n.short[:dim]
		} else {
			n.x = simd.Take[float64](arena, dim)
		}
	}
	return notes
}

// waitForClass is a barrier, where seats share more than the teacher.
func (s *seat) waitForClass() {
	if len(s.all) > 1 && !s.class.private {
		s.post()
		for _, other := range s.all {
			s.read(other)
		}
	}
}

// exchange shares this seat's best learner, which s.teacher holds, and its counts. It leaves the best
// of all in s.teacher, and returns its score.
func (s *seat) exchange(own simd.Score) simd.Score {
	l, mine := s.ledger, &s.notes[(s.round+1)%2]
	// Lines that are not written stay in the readers' caches. The class never loses its best, so a
	// learner that is worse than the last teacher cannot be the next.
	if !l.best.score.Better(own, 0) && !slices.Equal(mine.x, s.teacher) {
		copy(mine.x, s.teacher)
	}
	// Last and together, or a seat that is spinning on the note takes its line back in between.
	mine.evaluations, mine.failures = int32(l.evaluations-s.counted), int32(l.failures-s.failures)
	mine.best, mine.unsettled = own, s.unsettled
	s.post()

	var winner *note
	for _, other := range s.all {
		n := s.read(other)
		s.counted, s.failures = s.counted+int64(n.evaluations), s.failures+int64(n.failures)
		s.unsettled = s.unsettled || n.unsettled && !s.class.private
		if winner == nil || n.best.Better(winner.best, s.slack) {
			winner = n
		}
	}
	l.evaluations, l.failures = s.counted, s.failures
	copy(s.teacher, winner.x)
	return winner.best
}

func (s *seat) post() {
	s.round++
	s.notes[s.round%2].round.Store(s.round)
	s.team.wakeAll()
}

func (s *seat) read(notes *[2]note) *note {
	n := &notes[s.round%2]
	s.team.await(s.team.members[s.index], &n.round, s.round)
	return n
}
