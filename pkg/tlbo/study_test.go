package tlbo_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

func newStudy(t *testing.T, p *tlbo.Problem, o tlbo.Options) *tlbo.Study {
	t.Helper()
	s, err := tlbo.NewStudy(p, o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

func tell(t *testing.T, s *tlbo.Study, p *tlbo.Problem, trial tlbo.Trial) {
	t.Helper()
	batch := tlbo.Batch{Points: [][]float64{slices.Clone(trial.X)}, Outputs: [][]float64{make([]float64, 1+len(p.Constraints))}}
	err := p.Objective.Evaluate(context.Background(), &batch)
	if err = errors.Join(err, s.Tell(trial, batch.Outputs[0][0], batch.Outputs[0][1:]...)); err != nil {
		t.Fatal(err)
	}
}

func TestAStudyToldInAnyOrderAcrossResumesHasTheBitsOfSolve(t *testing.T) {
	eachAlgorithm(t, func(t *testing.T, o tlbo.Options) {
		p, random := mixed(), rand.New(rand.NewPCG(1, 2))
		o.MaxEvaluations, o.Polish = 1500, true
		want := solve(t, p, o)
		var out []tlbo.Trial
		asked := map[[4]float64]bool{}
		s := newStudy(t, p, o)
		for !s.Done() {
			if trial, ok := s.Ask(); ok {
				if asked[[4]float64(trial.X)] {
					t.Fatalf("%v was asked for twice", trial)
				}
				if asked[[4]float64(trial.X)], out = true, append(out, trial); random.IntN(3) > 0 {
					continue
				}
			}
			if random.IntN(50) == 0 {
				s.Close()
				o.Resume = s.Checkpoint()
				s = newStudy(t, p, o)
				for _, trial := range out[1:] { // these were out at the checkpoint
					tell(t, s, p, trial)
				}
				out = out[:1]
			}
			i := random.IntN(len(out))
			tell(t, s, p, out[i])
			out = slices.Delete(out, i, i+1)
		}
		if got := s.Result(); bits(got) != bits(want) || int(got.Calls) != len(asked) {
			t.Errorf("%d calls of %d\n got %s\nwant %s", got.Calls, len(asked), bits(got), bits(want))
		}
	})
}

func TestAStudyShowsWhatItHasAndRefusesWhatItDidNotAsk(t *testing.T) {
	s := newStudy(t, &tlbo.Problem{Variables: tlbo.Box(1, 0, 1), Constraints: make([]tlbo.Constraint, 1)},
		tlbo.Options{Settings: tlbo.Settings{MaxEvaluations: 3}})
	refused := func(err error, want string) {
		t.Helper()
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	var trials []tlbo.Trial
	for trial, ok := s.Ask(); ok; trial, ok = s.Ask() {
		trials = append(trials, trial)
	}
	refused(s.Tell(trials[2], 1), "0 values besides its cost, but the problem has 1")
	refused(s.Tell(tlbo.Trial{Number: 9, X: []float64{0}}, 1, 0), "not one that the study is waiting for")
	if err := errors.Join(s.Tell(trials[2], 7, -1), s.Tell(trials[0], math.NaN())); err != nil {
		t.Fatal(err)
	}
	refused(s.Tell(trials[2], 1, 0), "told already")
	if r := s.Result(); s.Done() || r.Cost != 7 || r.Evaluations != 2 || r.Failures != 1 || r.Stop != "" {
		t.Errorf("got %+v", r)
	}
	if err := s.Tell(trials[1], 5, 0); err != nil || !s.Done() || s.Result().Cost != 5 || s.Result().Stop != tlbo.StopMaxEvaluations {
		t.Errorf("got %+v, %v", s.Result(), err)
	}
	refused(s.Tell(trials[1], 5, 0), "has ended")
}

func TestAFinishedStudyGoesOnUnderALargerLimit(t *testing.T) {
	eachAlgorithm(t, func(t *testing.T, o tlbo.Options) {
		p, calls := shifted(t, "ackley", 3), 0
		for _, o.MaxEvaluations = range []int64{5, 130, 400} {
			s := newStudy(t, p, o)
			for trial, ok := s.Ask(); ok; trial, ok = s.Ask() {
				tell(t, s, p, trial)
				calls++
			}
			if r := s.Result(); r.Evaluations != o.MaxEvaluations || int(r.Calls) != calls || r.Calls > r.Evaluations {
				t.Errorf("%d calls gave %+v", calls, r)
			}
			o.Resume = s.Checkpoint()
		}
	})
}

func TestAResumePastTheTimeLimitKeepsWhatWasTold(t *testing.T) {
	p, o := quick(tlbo.Box(2, 0, 2)), budget(1000)
	o.Algorithm, o.Population, o.TimeLimit = tlbo.SPG, 10, time.Hour
	s := newStudy(t, p, o)
	for told := 1; told <= 25; told++ {
		trial, _ := s.Ask()
		if err := s.Tell(trial, float64(-told)); err != nil {
			t.Fatal(err)
		}
	}
	o.Resume, o.TimeLimit = s.Checkpoint(), time.Nanosecond
	s = newStudy(t, p, o)
	for trial, ok := s.Ask(); ok; trial, ok = s.Ask() {
		tell(t, s, p, trial)
	}
	if r := s.Result(); r.Cost != -25 || r.Evaluations < 25 || r.Evaluations > 40 || r.Stop != tlbo.StopTimeLimit {
		t.Errorf("got %+v", r)
	}
}
