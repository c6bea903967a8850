package cluster

import (
	"errors"

	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
)

// hopelessEvaluations is how many may all fail, over a problem's runs, before the job gives up.
const hopelessEvaluations = 20_000

// record keeps a finished run. One in which every evaluation failed is only bad luck if another run of
// the problem has a value, and is held back until then: once the objective is mended, it must be redone.
func (s *session) record(solution *protocol.Solution) {
	problem := solution.Run.Problem
	if solution.Blank == "" {
		s.valued[problem], s.proven = true, true
	}
	s.held[problem] = append(s.held[problem], solution)
	held := s.held[problem]
	if !s.valued[problem] {
		var evaluations int64
		for _, blank := range held {
			evaluations += blank.Run.Evaluations
		}
		if s.failure == nil && (len(held) == s.Runs || evaluations >= hopelessEvaluations) {
			s.failure = errors.New(held[0].Blank)
		}
		return
	}
	delete(s.held, problem)
	for _, solution := range held {
		if s.contents.Runs = append(s.contents.Runs, solution.Run); s.folder != nil {
			s.folder.SaveRun(solution.Run)
		}
	}
}
