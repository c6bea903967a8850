package objective

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/objective/child"
)

// A program is what the evaluators of one command share.
type program struct {
	spec     Spec
	problem  *Problem
	hints    *hints
	children child.Supervisor
	// patience is how long a first answer may take before the user hears of it.
	patience time.Duration
	// signalGrace is how long after a child the job itself may get the same signal.
	signalGrace time.Duration

	slowest atomic.Int64 // the longest that an answer has taken, as a time.Duration
	answers atomic.Int64
	strays  atomic.Int64
}

func newProgram(spec Spec, problem *Problem, hints *hints) *program {
	return &program{spec: spec, problem: problem, hints: hints, patience: 5 * time.Second, signalGrace: 2 * time.Second}
}

func (p *program) newEvaluator(slot int) (evaluator, error) {
	if !p.spec.staysUp() {
		return &fileRunner{program: p, slot: slot}, nil
	}
	return &lineTalker{program: p, slot: slot}, nil
}

// environment returns what a child is told of its place in the job.
func (p *program) environment(slot int) []string {
	return []string{"TLBO_SLOT=" + strconv.Itoa(slot), "TLBO_PROBLEM_DIR=" + p.spec.ProblemDir}
}

func (p *program) close() error { return p.children.Close() }

// longestAnswer bounds the memory that a child's stdout can cost.
func (p *program) longestAnswer() int { return 4<<20 + 64*p.spec.outputs() }

func (p *program) overlong() *failure {
	return &failure{reason: fmt.Sprintf("it printed a line of over %d MB", p.longestAnswer()>>20)}
}

// A clock times one attempt.
type clock struct {
	began            time.Time
	timeout, silence <-chan time.Time
}

// startClock expects an answer within ten times the slowest one so far.
func (p *program) startClock() clock {
	c := clock{began: time.Now(), silence: time.After(p.patience + 10*time.Duration(p.slowest.Load()))}
	if p.spec.Timeout > 0 {
		c.timeout = time.After(p.spec.Timeout)
	}
	return c
}

func (p *program) noteAnswer(c clock) {
	p.answers.Add(1)
	if took := int64(time.Since(c.began)); took > p.slowest.Load() {
		p.slowest.Store(took)
	}
}

func (p *program) hintAtSilence(c clock) {
	text := fmt.Sprintf("%v has given no answer to a point for %v. Unless it is just slow, ",
		p.spec, time.Since(c.began).Round(time.Second))
	if p.mayNotFlush() {
		text += flushCure
	} else {
		text += "it hangs; --eval-timeout ends such evaluations"
	}
	p.hints.give(hintSilence, text)
}

const flushCure = "make it read one line at a time, and end each answer with a newline and a flush " +
	"(Python: print(cost, flush=True); C: fflush(stdout); Fortran: flush(6))"

func (p *program) mayNotFlush() bool { return p.spec.staysUp() && p.answers.Load() == 0 }

func (p *program) timedOut() *failure {
	f := &failure{reason: "it gave no answer within " + p.spec.Timeout.String(), cure: "raise --eval-timeout", timedOut: true}
	if p.mayNotFlush() {
		f.cure += ", or " + flushCure
	}
	return f
}

func notStarted(err error) *failure {
	f := &failure{reason: "it could not be started: " + err.Error(), anyPoint: true}
	if path, ok := errors.AsType[*fs.PathError](err); ok && path.Op == "fork/exec" {
		if errors.Is(err, syscall.ENOEXEC) || errors.Is(err, syscall.ENOENT) {
			f.cure = "a script needs a #! line that names an installed interpreter, " +
				"and a binary must be built for this machine"
		}
	}
	return f
}

// awaitInterruption gives the job time to be cancelled if the child died of a signal that asks jobs
// to stop. Batch systems send those to every process, in no fixed order, and the point is not to blame.
func (p *program) awaitInterruption(ctx context.Context, state *os.ProcessState) {
	signal := syscall.Signal(state.ExitCode() - 128) // as a shell reports the death of its child
	if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		signal = status.Signal()
	}
	switch signal {
	case syscall.SIGINT, syscall.SIGTERM, syscall.SIGUSR1, syscall.SIGHUP:
		select {
		case <-ctx.Done():
		case <-time.After(p.signalGrace):
		}
	}
}

func ended(state *os.ProcessState) *failure {
	if state.Success() {
		return &failure{reason: "it ended without an answer"}
	}
	return &failure{reason: "it ended with " + state.String()}
}

// A transcript is what a child wrote during one attempt.
type transcript struct {
	printed []byte
	stderr  *tail
}

func (t *transcript) explain(f *failure) *failure {
	f.printed, f.stderr = shorten(string(t.printed), shownText), t.stderr.String()
	return f
}

func (t *transcript) declined() *failure {
	return t.explain(&failure{reason: "it answered NaN"})
}

// interrupted is never counted: the caller sees that its context is cancelled.
func interrupted() *failure { return &failure{reason: "it was interrupted"} }
