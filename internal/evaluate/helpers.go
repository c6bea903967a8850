package evaluate

import (
	"context"
	"errors"
	"maps"
	"sync"
)

// ErrDeclined means that a lent rank will not call a piece, because it is lost or has other work.
var ErrDeclined = errors.New("the rank did not take the points")

// Helpers are the ranks that are lent to a run. They come and go at any time.
type Helpers struct {
	// Call has a thread of a rank make the calls of a piece.
	Call func(ctx context.Context, rank, thread int, p *Piece) error

	mutex   sync.Mutex
	threads map[int]int // by rank
	changed func()
}

// Lend gives the run a rank's threads. With none, it takes the rank back once its calls have ended.
func (h *Helpers) Lend(rank, threads int) {
	h.mutex.Lock()
	if h.threads == nil {
		h.threads = map[int]int{}
	}
	h.threads[rank] = threads
	changed := h.changed
	h.mutex.Unlock()
	if changed != nil {
		changed()
	}
}

// watch has changed called from now on, whenever a rank comes or goes.
func (h *Helpers) watch(changed func()) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.changed = changed
}

// takeChanges returns the threads of the ranks that have come or gone since it was last called.
func (h *Helpers) takeChanges() map[int]int {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	changes := maps.Clone(h.threads)
	clear(h.threads)
	return changes
}
