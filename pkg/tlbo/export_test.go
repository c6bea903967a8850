package tlbo

import "context"

// SolveOnThreads is Solve without the tuner: it takes the thread counts in turn, three iterations each,
// whatever the machine has cores for.
func SolveOnThreads(p *Problem, o Options, threads ...int) (Result, error) {
	r, err := newRun(context.Background(), p, o)
	if err != nil {
		return Result{}, err
	}
	defer r.close()
	r.Threads = 64
	r.team.spins.Store(false)
	m := r.newMethod()
	err = r.begin(m)
	for turn := 0; err == nil && r.ledger.stop == ""; turn++ {
		err = m.iterate(3, min(threads[turn%len(threads)], m.usefulThreads()))
	}
	return r.result(), err
}

// A Stepper takes a run through its iterations one by one.
type Stepper struct {
	r *run
	m method
}

func NewStepper(p *Problem, o Options) (*Stepper, error) {
	r, err := newRun(context.Background(), p, o)
	if err != nil {
		return nil, err
	}
	s := &Stepper{r, r.newMethod()}
	return s, r.begin(s.m)
}

func (s *Stepper) Iterate(threads int) error {
	return s.m.iterate(1, min(threads, s.m.usefulThreads()))
}
func (s *Stepper) Close() { s.r.close() }
