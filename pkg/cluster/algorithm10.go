package cluster

import "context"

// dispatchRuns is the dispatcher of Algorithm 10, lines 2 to 12. What it decides is in dispatcher.go.
func (s *session) dispatchRuns(ctx context.Context) {
	defer s.sendEndOfWork()
	if !s.receiveFirstIdleSignals(ctx) {
		return
	}
	s.sendWork()
	events := s.newEvents(ctx)
	defer events.close()
	for !s.dispatcher.over() && s.receiveSignal(events) { // an idle signal, a sign of life, or a tick
		s.sendWork()
	}
}

// workOnRuns is a worker of Algorithm 10, lines 13 to 25. Its first idle signal has been sent.
func (w *worker) workOnRuns() {
	for {
		work, endOfWork := w.receiveWork()
		if endOfWork {
			break
		}
		solution := w.solve(work) // one run of SPG, SPP or another algorithm
		w.storeSolution(solution)
		w.sendIdleSignal()
	}
}
