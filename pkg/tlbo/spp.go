package tlbo

import "github.com/tlbo-mpi/tlbo-mpi/internal/search"

// In SPP the subpopulations share only the teacher. Each thread runs these phases on whole subpopulations.
var spp = paperAlgorithm(search.Algorithm{Name: string(SPP), HasSubpopulations: true, LeastSharedIteration: 1000}, 4,
	phases{(*thread).teacherPhaseSPP, (*thread).learnerPhaseSPP, (*thread).duplicatePhaseSPP, true})

// teacherPhaseSPP is Algorithm 7. The teacher, the best of all learners, was chosen as the last iteration ended.
func (t *thread) teacherPhaseSPP() {
	factor := t.teachingFactor()
	for _, s := range t.parts {
		mean := t.meanOf(s.subpopulation)
		step := t.step(s, t.teacher, factor, mean) // r_j * (teacher_j - TF * mean_j)
		for learners := range s.all {
			t.moveByStep(learners, step)
			t.keepBetter(learners)
		}
	}
}

// learnerPhaseSPP is Algorithm 8. A partner is another learner of the same subpopulation.
func (t *thread) learnerPhaseSPP() {
	for _, s := range t.parts {
		for learners := range s.all {
			t.choosePartners(learners, s.subpopulation)
			t.moveByPartners(learners) // toward a better partner, or away from a worse one
			t.keepBetter(learners)
		}
	}
}

// duplicatePhaseSPP is Algorithm 9. A learner that equals a later one of its subpopulation has one variable redrawn.
func (t *thread) duplicatePhaseSPP() {
	duplicates := t.findDuplicates(t.subpopulations)
	t.redrawOneVariable(duplicates)
}
