package cluster

import (
	"sync"
	"sync/atomic"

	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
)

// loans are the workers lent to this one, and their answers, on their way to the spreader.
type loans struct {
	mutex   sync.Mutex
	threads map[int]map[int]int // by task and rank
	answers []answer
	news    chan struct{}
}

// tickets numbers the pieces that this process sends, so that no late answer is taken for another's.
var tickets atomic.Int64

type answer struct {
	rank int
	*protocol.Outputs
}

func newLoans() loans { return loans{threads: map[int]map[int]int{}, news: make(chan struct{}, 1)} }

func (l *loans) update(m *protocol.Lend) {
	l.change(func() {
		if l.threads[m.Task] == nil {
			l.threads[m.Task] = map[int]int{}
		}
		if l.threads[m.Task][m.Rank] = m.Threads; m.Threads <= 0 {
			delete(l.threads[m.Task], m.Rank)
		}
	})
}

func (l *loans) deliver(rank int, m *protocol.Outputs) {
	l.change(func() { l.answers = append(l.answers, answer{rank, m}) })
}

func (l *loans) forget(task int) { l.change(func() { delete(l.threads, task) }) }

func (l *loans) change(apply func()) {
	l.mutex.Lock()
	apply()
	l.mutex.Unlock()
	select {
	case l.news <- struct{}{}:
	default:
	}
}

// collect brings helpers, a map of threads by rank, up to date for a task, and takes the answers.
func (l *loans) collect(task int, helpers map[int]int) []answer {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	clear(helpers)
	for rank, threads := range l.threads[task] {
		helpers[rank] = threads
	}
	answers := l.answers
	l.answers = nil
	return answers
}
