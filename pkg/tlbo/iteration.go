package tlbo

import (
	"cmp"

	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

const (
	defaultPopulation = 240
	defaultIterations = 1000
)

// phases are the three of an iteration, which tell SPG from SPP.
type phases struct {
	teacher, learner, duplicates func(*thread)
	private                      bool // only the teacher is shared
}

// A phase is the one that a population is in.
type phase int

const (
	teacherPhase phase = iota
	learnerPhase
	duplicatePhase
)

// paperAlgorithm completes the description of one of the paper's algorithms.
func paperAlgorithm(a search.Algorithm, subpopulations int, p phases) search.Algorithm {
	a.Defaults = func(s *search.Sizes, _ int) {
		s.Population, s.Subpopulations = cmp.Or(s.Population, defaultPopulation), cmp.Or(s.Subpopulations, subpopulations)
		if s.Evaluations == 0 {
			s.Iterations = cmp.Or(s.Iterations, defaultIterations)
		}
	}
	a.Held = func(s search.Sizes, _ int) int { return s.Population + simd.Lanes*s.Subpopulations }
	a.New = func(r *search.Run) search.Resumable { return newPopulation(r, p) }
	a.LeastSharedIteration = cmp.Or(a.LeastSharedIteration, 3000)
	return a
}

// iterate is the loop of Algorithm 3, on a formula. All threads go through it in step.
func (t *thread) iterate(count int64) {
	for p := &t.population.phases; count > 0 && t.tally.Stop == ""; count-- {
		t.beginIteration()
		if p.teacher(t); t.whole {
			t.phase = learnerPhase
			p.learner(t)
		}
		t.phase = duplicatePhase
		p.duplicates(t)
		t.endIteration()
	}
}

// Burst is the hot path: each stretch of learners is moved, scored and selected while it is in the cache.
func (p *population) Burst(count int64, threads int) {
	// Threads go through the phases together only while none of them can run out of evaluations.
	if ample := p.Tally.Left() / int64(3*p.Population); threads > 1 && ample > 0 {
		count = min(count, ample)
	} else {
		threads = 1
	}
	if p.partition(threads); threads == 1 {
		p.threads[0].iterate(count)
		return
	}
	p.burst[0] = count
	p.Team.Do(threads, p.runBurst)
}

// Ask is the same loop for any other objective, a phase at a time: it returns all the trials of the next.
func (p *population) Ask() *search.Batch {
	if !p.started {
		return p.drawFirst()
	}
	p.partition(1)
	t := p.threads[0]
	switch t.phase {
	case teacherPhase:
		t.beginIteration()
		p.teacher(t)
	case learnerPhase:
		p.learner(t)
	case duplicatePhase: // Tell has found the duplicates
	}
	return &t.batch
}

// Tell ends that phase.
func (p *population) Tell(whole bool) (ended bool) {
	if !p.started {
		p.takeFirst()
		return true
	}
	t := p.threads[0]
	if t.phase == duplicatePhase {
		t.takeRedrawnScores()
	} else {
		t.takeScores()
		if t.whole = whole; whole && t.phase == teacherPhase {
			t.phase = learnerPhase
			return false
		}
		t.phase = duplicatePhase
		if p.duplicates(t); len(t.redrawn) > 0 {
			return false
		}
	}
	t.endIteration()
	return true
}

// drawFirst and takeFirst are line 6 of Algorithm 3.
func (p *population) drawFirst() *search.Batch {
	for _, s := range p.subpopulations {
		p.first.Spans = append(p.first.Spans, search.Span{Blocks: p.Kernels.From(p.blocks, s.slot), N: s.size})
	}
	p.FirstPopulation(p.first.Spans)
	return &p.first
}

func (p *population) takeFirst() {
	p.started, p.relaxation = true, p.NewRelaxation(p.first.Spans)
	p.Tally.EndIteration(false)
}

func (t *thread) beginIteration() {
	if slack := t.population.relaxation.Slack(t.tally.Done()); !t.prepared || slack != t.slack {
		t.slack, t.prepared = slack, true
		t.surveyAfresh()
	}
	t.random, t.phase, t.whole = t.Random.Child(int(t.tally.Iterations)+1), teacherPhase, true
	t.teacherStands = false
}

// endIteration chooses the next teacher: lines 11 to 14 of Algorithm 4, and 11 to 18 of Algorithm 7.
func (t *thread) endIteration() {
	if !t.teacherStands {
		t.chooseTeacher()
	}
	t.phase = teacherPhase
	t.tally.EndIteration(t.whole)
}
