package cluster

import (
	"fmt"
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
	"github.com/tlbo-mpi/tlbo-mpi/internal/reuse"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// openFolder sets the contents to what the result folder holds of the job, if there is one.
func (s *session) openFolder(record store.Job) (err error) {
	load := func() ([]store.Call, error) { return reuse.Load(s.Reuse, &record, s.Problems, s.warn) }
	if s.Out == "" {
		s.contents = &store.Contents{Job: record}
		s.contents.Reused, err = load()
		return err
	}
	s.folder, s.contents, err = store.Open(s.Out, record,
		store.Options{Resume: s.Resume, Overwrite: s.Overwrite, Given: s.Settings, Reuse: load, Cheap: s.isCheap})
	return err
}

// noteFirstCall stops watching the files that the objective has just changed: those are its logs.
func (s *session) noteFirstCall() {
	if !s.called && s.folder != nil && s.contents.ForgetChangedFiles() {
		s.saveLaunch(true)
	}
	s.called = true
}

func (s *session) isCheap(r *results.Run) bool {
	objective := evaluate.Declared(s.Problems[r.Problem].Objective)
	return objective.Formula != nil || !objective.Precious && r.Seconds < 1 && r.Seconds < 1e-3*float64(r.Calls)
}

// describeProblems works out what the workers are sent of each problem.
func (s *session) describeProblems() {
	for i, p := range s.contents.Problems {
		plan := reuse.NewPlan(s.contents.Reused, i, s.Problems[i], p.Population)
		if plan.Untried > 0 {
			s.warn(fmt.Sprintf("%s: %d of the reused points have no cost and no room in the first population; "+
				"raise --population to start from them all", p.Name, plan.Untried))
		}
		definition := p.Definition
		if s.Definitions != nil && s.Definitions[i].Sent != nil {
			definition = s.Definitions[i].Sent
		}
		sent := protocol.Problem{Definition: definition, Reused: encodeCache(&plan.Known), Starts: plan.Starts, Good: plan.Good,
			Description: results.Description{Constraints: p.Constraints, EqualityTolerance: p.EqualityTolerance,
				Maximize: p.Maximize, MaxEvaluations: p.MaxEvaluations}}
		s.sent = append(s.sent, sent)
	}
	s.reused, s.contents.Reused = len(s.contents.Reused), nil
	noteGood := func(r *results.Run) {
		if sent := &s.sent[r.Problem]; !math.IsNaN(float64(r.Cost)) {
			sent.Good, _ = store.RowOf(&r.Solution)
		}
	}
	for i := range s.contents.Runs {
		noteGood(&s.contents.Runs[i])
	}
	for i := range s.contents.Checkpoints {
		noteGood(&s.contents.Checkpoints[i].Run)
	}
}
