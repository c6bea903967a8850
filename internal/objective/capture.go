package objective

import (
	"bytes"
	"sync"
)

const keptStderr = 4096 // bytes

// A tail keeps the end of what is written to it, in at most twice its limit.
type tail struct {
	limit int
	mu    sync.Mutex
	text  []byte
	cut   bool
}

func (t *tail) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.text = append(t.text, p...); len(t.text) > 2*t.limit {
		t.text = t.text[:copy(t.text, t.text[len(t.text)-t.limit:])]
		t.cut = true
	}
	return len(p), nil
}

// contents returns the last limit bytes, and whether they are all that was written.
func (t *tail) contents() (text []byte, whole bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return bytes.Clone(t.text[max(len(t.text)-t.limit, 0):]), !t.cut && len(t.text) <= t.limit
}

func (t *tail) String() string {
	text, _ := t.contents()
	return string(text)
}

// An inbox holds what a child has printed since its last answer, less leading blank space. It drops
// what comes after its limit.
type inbox struct {
	limit int
	// ready holds a signal when there is a whole line, or the inbox is full.
	ready chan struct{}
	mu    sync.Mutex
	text  []byte
}

func newInbox(limit int) *inbox { return &inbox{limit: limit, ready: make(chan struct{}, 1)} }

func (b *inbox) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	fresh := p
	if len(b.text) == 0 {
		fresh = bytes.TrimLeft(p, " \t\r\n")
	}
	b.text = append(b.text, fresh[:min(len(fresh), b.limit-len(b.text))]...)
	if len(b.text) == b.limit || bytes.IndexByte(fresh, '\n') >= 0 {
		select {
		case b.ready <- struct{}{}:
		default:
		}
	}
	return len(p), nil
}

// take empties the inbox and appends what it held to text.
func (b *inbox) take(text []byte) []byte {
	b.mu.Lock()
	defer b.mu.Unlock()
	select {
	case <-b.ready:
	default:
	}
	text = append(text, b.text...)
	b.text = b.text[:0]
	return text
}
