package objective

import (
	"bytes"
	"context"
	"strconv"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/objective/child"
)

// A fileRunner speaks the file protocol: a child for each point.
type fileRunner struct {
	*program
	transcript
	slot       int
	lostFolder bool // the last child's was removed while it ran
}

func (r *fileRunner) attempt(ctx context.Context, a *evaluate.Attempt) error {
	err := r.run(ctx, a)
	if err != nil && r.lostFolder && ctx.Err() == nil { // the point is not to blame
		return r.run(ctx, a)
	}
	return err
}

func (r *fileRunner) run(ctx context.Context, a *evaluate.Attempt) error {
	stdout := &tail{limit: r.longestAnswer()}
	r.stderr = &tail{limit: keptStderr}
	clock := r.startClock()
	process, err := r.children.Start(child.Command{
		Args: r.spec.Command, File: appendPoint(nil, a.X), Stdout: stdout, Stderr: r.stderr,
		Environment: append(r.environment(r.slot), "TLBO_EVALUATION="+strconv.FormatInt(a.Evaluation, 10)),
	})
	if r.lostFolder = false; err != nil {
		return notStarted(err)
	}
	f := r.await(ctx, process, clock)
	process.Kill()
	r.lostFolder = process.LostFolder()
	var whole bool
	r.printed, whole = stdout.contents()
	if f == nil {
		f = r.readAnswer(whole, a.Outputs)
	}
	if f != nil {
		return r.explain(f)
	}
	r.noteAnswer(clock)
	return nil
}

// await returns nil if the child exits with status 0.
func (r *fileRunner) await(ctx context.Context, process *child.Process, clock clock) *failure {
	for {
		select {
		case <-ctx.Done():
			return interrupted()
		case <-clock.timeout:
			return r.timedOut()
		case <-clock.silence:
			r.hintAtSilence(clock)
		case <-process.Done():
			if process.State().Success() {
				return nil
			}
			r.awaitInterruption(ctx, process.State())
			return ended(process.State())
		}
	}
}

// readAnswer takes the last line that is not blank, whatever came before. An answer over several lines
// counts only if it is all that was printed, or a number in the chatter could pass for the cost.
func (r *fileRunner) readAnswer(whole bool, out []float64) *failure {
	text := bytes.TrimSpace(r.printed)
	lastLine := bytes.LastIndexAny(text, "\r\n") + 1
	switch {
	case lastLine == 0 && !whole:
		return r.overlong()
	case len(text) == 0:
		return &failure{
			reason: "it ended without an answer",
			cure:   "read the point from the file that is the last argument, and print the answer on stdout",
		}
	}
	f := parseAnswer(text[lastLine:], out)
	if f != nil && whole && parseAnswer(text, out) == nil {
		return nil
	}
	return f
}

func (r *fileRunner) close() {}
