package tlbo

import "context"

// SolveOnThreads is Solve without the tuner: it takes the thread counts in turn, three iterations each,
// whatever the machine has cores for.
func SolveOnThreads(p *Problem, o Options, threads ...int) (Result, error) {
	o.Threads = 64
	s, err := NewStepper(p, o)
	if err != nil {
		return Result{}, err
	}
	defer s.Close()
	s.r.team.SetSpinning(false)
	for turn := 0; err == nil && s.r.tally.Stop == ""; turn++ {
		err = s.iterate(3, threads[turn%len(threads)])
	}
	return s.r.result(), err
}

// A Stepper takes a run through its iterations one by one.
type Stepper struct{ r *run }

func NewStepper(p *Problem, o Options) (*Stepper, error) {
	r, err := newRun(context.Background(), p, o, nil)
	if err != nil {
		return nil, err
	}
	return &Stepper{r}, r.step(1)
}

func (s *Stepper) iterate(count int64, threads int) error {
	if b := s.r.burster(); b != nil {
		threads = min(threads, b.UsefulThreads())
	}
	return s.r.iterate(count, threads)
}

func (s *Stepper) Iterate(threads int) error { return s.iterate(1, threads) }
func (s *Stepper) Close()                    { s.r.close() }
