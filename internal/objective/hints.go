package objective

import "sync"

type hintKind int

const (
	hintFailure hintKind = iota
	hintSilence
	hintStrayLine
	hintFortran
	hintKinds
)

// hints passes on each kind of advice once.
type hints struct {
	show  func(string)
	mu    sync.Mutex
	given [hintKinds]bool
}

func (h *hints) give(kind hintKind, text string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.show != nil && !h.given[kind] {
		h.given[kind] = true
		h.show(text)
	}
}
