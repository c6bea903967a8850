package cluster

import (
	"errors"
	"slices"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// record keeps a finished run. One in which every evaluation failed is only bad luck if another run of
// the problem has a value, and is held back until then: once the objective is mended, it must be redone.
func (s *session) record(solution *protocol.Solution) {
	problem := solution.Run.Problem
	s.label(&solution.Run)
	delete(s.known, solution.Task)
	s.progress.noteFinished(solution.Task, &solution.Run)
	if solution.Blank == "" {
		s.valued[problem] = true
	}
	s.held[problem] = append(s.held[problem], solution)
	held := s.held[problem]
	if !s.valued[problem] {
		var evaluations int64
		for _, blank := range held {
			evaluations += blank.Run.Evaluations
		}
		if s.failure == nil && (len(held) == s.Runs || evaluate.Hopeless(evaluations)) {
			s.failure = errors.New(held[0].Blank)
		}
		return
	}
	delete(s.held, problem)
	for _, solution := range held {
		if s.contents.Runs = append(s.contents.Runs, solution.Run); s.folder != nil {
			s.folder.SaveRun(solution.Run, solution.End)
		}
	}
}

// label adds to a run what its worker leaves out: names, and the sides of the constraints.
func (s *session) label(r *results.Run) {
	var sides []float64
	if len(r.X) > 0 && s.contents.Problems[r.Problem].Relations != nil {
		sides = evaluate.Declared(s.Problems[r.Problem].Objective).Sides(store.RowOf(&r.Solution))
	}
	store.Label(&s.contents.Problems[r.Problem].Description, &r.Solution, sides)
}

// saveCalls has calls written to the journal, and keeps their results in case their run goes to another worker.
func (s *session) saveCalls(rank int, m *protocol.Calls) {
	link := s.link
	if sides := evaluate.Declared(s.Problems[m.Task/s.Runs].Objective).Sides; sides != nil {
		m.Calls = slices.Clone(m.Calls) // a worker in this process may still be reading them
		for i := range m.Calls {
			m.Calls[i].Sides = sides(m.Calls[i].X, m.Calls[i].Outputs)
		}
	}
	s.folder.SaveCalls(m.Task/s.Runs, m.Task%s.Runs+1, m.Calls, func() { link.send(rank, &protocol.Written{Ticket: m.Ticket}) })
	known := s.known[m.Task]
	if known == nil && !s.dispatcher.finished[m.Task] {
		known = &evaluate.Cache{Noisy: s.contents.Settings.Noisy}
		s.known[m.Task] = known
	}
	var took time.Duration
	for i := range m.Calls {
		call := &m.Calls[i]
		if s.contents.NoteCall(call); known != nil {
			known.Add(call)
		}
		took = time.Duration((call.Ended - call.Started) * float64(time.Second))
	}
	if took < longestAlert { // its thread will soon be waiting for the next answer
		s.link.expect(replyTime + 2*took)
	}
}

// saveLaunch brings the launch's record up to date: at the end, and otherwise as often as checkpoints are saved.
func (s *session) saveLaunch(last bool) {
	if !last && (len(s.progress.usage) == 0 || time.Since(s.launchSaved) < max(s.CheckpointEvery, time.Second)) {
		return
	}
	launch := s.launch()
	launch.Workers, s.launchSaved = s.progress.withUsage(launch.Workers), time.Now()
	if launch.Ended = s.contents.Seconds(); len(s.contents.Runs) < s.tasks() {
		launch.Ended = s.clock()
	}
	if s.folder != nil {
		s.folder.SaveJob(s.contents.Job)
	}
}
