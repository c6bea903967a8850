package tlbo

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
)

// A Study is a run whose points you evaluate yourself, by any means and in any order. It ends with the
// bits that Solve would give for the same values. It is safe for concurrent use.
type Study struct {
	mutex sync.Mutex
	run   *run
	asked map[int64]int // the batch's row for each trial that is out
	ended *Result
}

// A Trial is a point to evaluate.
type Trial struct {
	// Number is that of the evaluation in its run, from 1. A known point is not asked for again, so there
	// may be gaps.
	Number int64
	X      []float64
}

// NewStudy begins a run, or goes on from Options.Resume. The problem needs no Objective. Of the other
// options only Settings, Run and SIMD are used. The study must be closed.
func NewStudy(p *Problem, o Options) (*Study, error) {
	problem := *p
	problem.Objective = Func(nil)
	r, err := newRun(context.Background(), &problem, Options{Settings: o.Settings, Run: o.Run, SIMD: o.SIMD, Resume: o.Resume},
		&evaluate.Objective{Precious: true, Named: len(p.Outputs)})
	if err != nil {
		return nil, err
	}
	r.remembered = math.MaxInt32
	s := &Study{run: r, asked: map[int64]int{}}
	s.advance()
	return s, nil
}

// advance takes the run on until it needs a value, or ends.
func (s *Study) advance() {
	r := s.run
	for r.stage != over {
		if r.batch != nil {
			if !r.queue.Settled() {
				return
			}
			r.count(r.tally)
			r.tell()
		}
		r.checkTime()
		if r.takeState(); !r.ask() {
			r.nextStage()
		}
	}
}

// Ask returns the next trial. It reports false if there is none now: the study is Done, or the algorithm
// needs the values of the trials that are out.
func (s *Study) Ask() (Trial, bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.done() {
		return Trial{}, false
	}
	r := s.run
	row, ok := r.queue.Take()
	if !ok {
		return Trial{}, false
	}
	trial := Trial{r.tally.Evaluations + int64(row) + 1, slices.Clone(r.queue.Points[row])}
	s.asked[trial.Number] = row
	return trial, true
}

// Tell gives the cost of a trial, and a value for each of the problem's constraints and then its outputs. A
// cost of NaN says that the evaluation failed, and needs no others. After a resume, a trial that was out at
// the checkpoint may be told as it is; if it is not, Ask hands it out again.
func (s *Study) Tell(t Trial, cost float64, values ...float64) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	r := s.run
	if want := r.space.Width; len(values) != want && (!math.IsNaN(cost) || len(values) > 0) {
		return fmt.Errorf("trial %d is told %d values besides its cost, but the problem has %d", t.Number, len(values), want)
	}
	if s.done() {
		return errors.New("the study has ended")
	}
	row, out := s.asked[t.Number]
	if !out {
		row = int(t.Number - r.tally.Evaluations - 1)
		if !r.queue.TakeRow(row, t.X) {
			return fmt.Errorf("trial %d is not one that the study is waiting for; it may have been told already", t.Number)
		}
	}
	delete(s.asked, t.Number)
	r.queue.Answer(row, append([]float64{cost}, values...))
	s.advance()
	return nil
}

// Done reports whether the run has ended, or the study is closed.
func (s *Study) Done() bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.done()
}

func (s *Study) done() bool { return s.ended != nil || s.run.stage == over }

// Result returns the best of all that has been told. Its Stop is empty until the run has ended, and its X is
// nil until a trial has had a value.
func (s *Study) Result() Result {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.result()
}

func (s *Study) result() Result {
	r := s.run
	switch {
	case s.ended != nil:
		return *s.ended
	case r.stage == over:
		return r.result()
	}
	t := r.tally.Clone()
	t.Stop = ""
	r.count(t)
	return r.resultOf(t)
}

// Checkpoint returns the state from which Options.Resume goes on, with every value that has been told. The
// new study may have larger limits.
func (s *Study) Checkpoint() []byte {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.run.encode()
}

// Close frees the study's memory and goroutines. Result and Checkpoint still work.
func (s *Study) Close() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.ended == nil {
		s.ended = new(s.result())
		s.run.close()
	}
}
