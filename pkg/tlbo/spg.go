package tlbo

import "github.com/tlbo-mpi/tlbo-mpi/internal/search"

// In SPG the subpopulations share everything. With one subpopulation it is sequential TLBO: Algorithms 4
// and 5 are then Algorithms 1 and 2. Each thread runs these phases on its own parts of the population.
var (
	spgPhases  = phases{(*thread).teacherPhaseSPG, (*thread).learnerPhaseSPG, (*thread).duplicatePhaseSPG, false}
	spg        = paperAlgorithm(search.Algorithm{Name: string(SPG), HasSubpopulations: true}, 1, spgPhases)
	sequential = paperAlgorithm(search.Algorithm{Name: string(Sequential), OneThread: true}, 1, spgPhases)
)

// teacherPhaseSPG is Algorithm 4. The teacher, the best of all learners, was chosen as the last iteration ended.
func (t *thread) teacherPhaseSPG() {
	factor := t.teachingFactor()
	mean := t.meanOf(&t.population.everyone)
	for _, s := range t.parts {
		step := t.step(s, t.teacher, factor, mean) // r_j * (teacher_j - TF * mean_j)
		for learners := range s.all {
			t.moveByStep(learners, step)
			t.keepBetter(learners)
		}
	}
}

// learnerPhaseSPG is Algorithm 5. A partner is any other learner, as the teacher phase left it.
func (t *thread) learnerPhaseSPG() {
	t.waitForOthers()
	for _, s := range t.parts {
		for learners := range s.all {
			t.choosePartners(learners, &t.population.everyone)
			t.moveByPartners(learners) // toward a better partner, or away from a worse one
			t.keepBetter(learners)
		}
	}
}

// duplicatePhaseSPG is Algorithm 6. A learner that equals any later one has one variable redrawn.
func (t *thread) duplicatePhaseSPG() {
	t.chooseTeacher() // waits for the others' learners, and stands if there are no duplicates
	duplicates := t.findDuplicates(t.population.subpopulations)
	t.redrawOneVariable(duplicates)
}
