package local

import "github.com/tlbo-mpi/tlbo-mpi/internal/search"

// A Script is a method that is written as straight code, such as a library's optimiser that calls a
// function. The code runs on a goroutine of its own, and only while the driver waits in Ask or Close.
type Script struct {
	batch  search.Batch
	asked  chan *search.Batch // closed when the code has ended
	resume chan struct{}
	closed bool
}

func newScript(code func()) *Script {
	s := &Script{batch: search.Batch{Spans: make([]search.Span, 1)},
		asked: make(chan *search.Batch), resume: make(chan struct{}, 1)}
	go func() {
		defer close(s.asked)
		<-s.resume
		code()
	}()
	return s
}

// score waits for the scores of some points, and returns how many of them have one.
func (s *Script) score(points search.Span) int {
	s.batch.Spans[0] = points
	s.asked <- &s.batch
	if <-s.resume; s.closed {
		return 0
	}
	return s.batch.Spans[0].N
}

// Ask runs the code until it needs more scores, or ends.
func (s *Script) Ask() *search.Batch {
	s.resume <- struct{}{}
	batch := <-s.asked
	s.closed = s.closed || batch == nil
	return batch
}

// Tell leaves the scores for the code to read. A script has no iterations.
func (*Script) Tell(bool) (ended bool) { return false }

// Close ends code that is still running.
func (s *Script) Close() {
	if !s.closed {
		s.closed = true
		s.Ask()
	}
}
