package objective

import (
	"bytes"
	"context"
	"math"
	"slices"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/objective/child"
)

// farewell is how long a child has to finish its own files once its input ends.
const farewell = time.Second

// A lineTalker speaks the lines protocol with one child at a time. It sends a point only when the last
// one is answered, and replaces the child after any failure but NaN, so that nothing left over from
// one point can pass for the answer to the next.
type lineTalker struct {
	*program
	transcript
	slot    int
	request []byte

	process  *child.Process // nil between children
	input    *child.Input
	inbox    *inbox
	answered bool // by this child, at least once
	lateRun  int  // how many points in a row this child was late to read
}

// An outcome is how the exchange of one point went.
type outcome struct {
	failure *failure
	// stale means that the child broke over an earlier point, so this one is owed a new child.
	stale bool
	// stray means that the child had printed a line too many for an earlier point.
	stray bool
}

func (t *lineTalker) attempt(ctx context.Context, a *evaluate.Attempt) error {
	if t.request = t.problem.appendPoint(t.request[:0], a.X); t.process != nil && t.process.LostFolder() {
		t.close()
	}
	for repeated := false; ; {
		if t.process == nil {
			if err := t.start(); err != nil {
				return notStarted(err)
			}
		}
		result, process := t.exchange(ctx, a.Outputs), t.process
		answered := result == outcome{}
		failed := result.failure != nil || answered && slices.ContainsFunc(a.Outputs, math.IsNaN)
		blameless := failed && !repeated && ctx.Err() == nil && process.LostFolder()
		if answered && !blameless {
			t.answered = true
			t.offerFolder(a, process, &t.transcript, func() {}) // the child goes on in it
			return nil
		}
		if t.stop(); result.failure != nil && !blameless {
			t.offerFolder(a, process, &t.transcript, process.Remove)
			return t.explain(result.failure)
		}
		process.Remove()
		if repeated = repeated || blameless; result.stray {
			if err := t.noteStray(); err != nil {
				return err
			}
		}
	}
}

func (t *lineTalker) start() (err error) {
	if t.input, err = child.NewInput(); err != nil {
		return err
	}
	t.inbox, t.stderr = newInbox(t.longestAnswer()), &tail{limit: keptStderr}
	t.answered, t.lateRun = false, 0
	t.process, err = t.children.Start(child.Command{
		Args: t.spec.Command, Stdin: t.input.Stdin, Stdout: t.inbox, Stderr: t.stderr,
		Environment: t.environment(t.slot),
		Prepare:     func(folder string, _ *child.Command) error { return t.spec.stage(folder, nil) },
	})
	if err != nil {
		t.input.End()
	}
	return err
}

func (t *lineTalker) stop() {
	t.process.Kill()
	t.input.End()
	t.process = nil
	t.printed = t.inbox.take(t.printed)
}

func (t *lineTalker) exchange(ctx context.Context, out []float64) outcome {
	if t.printed = t.printed[:0]; t.answered {
		if t.printed = t.inbox.take(t.printed); len(t.printed) > 0 {
			return outcome{stray: true}
		}
	}
	clock := t.startClock()
	t.input.Send(t.request)
	lag := t.watchLag()
	for {
		select {
		case <-ctx.Done():
			return outcome{failure: interrupted()}
		case <-clock.timeout:
			return outcome{failure: t.timedOut()}
		case <-clock.silence:
			t.hintAtSilence(clock)
		case <-lag.next:
			lag.sample(t.input, clock)
		case <-t.inbox.ready:
			t.printed = t.inbox.take(t.printed)
			return t.readAnswer(ctx, out, clock, lag)
		case <-t.process.Done():
			t.printed = t.inbox.take(t.printed)
			// A clean exit ends a line as well as a newline does; a crash may have cut a number short.
			if bytes.ContainsRune(t.printed, '\n') || len(t.printed) > 0 && t.process.State().Success() {
				return t.readAnswer(ctx, out, clock, lag)
			}
			return t.readExit(ctx)
		}
	}
}

func (t *lineTalker) readAnswer(ctx context.Context, out []float64, clock clock, lag lagWatch) outcome {
	unread := t.input.Unread()
	if t.answered && (unread || t.runsBehind(ctx, clock, lag)) {
		return outcome{stray: true}
	}
	line, rest, complete := bytes.Cut(t.printed, []byte("\n"))
	f := parseAnswer(line, out)
	switch {
	case !complete && len(line) >= t.longestAnswer():
		f = t.overlong()
	case f != nil:
	case unread:
		f = &failure{reason: "it answered before it read the point", cure: stdinCure}
	case len(bytes.TrimSpace(rest)) > 0:
		f = &failure{reason: "it printed more than one line for the point", cure: strayCure}
	default:
		t.noteAnswer(clock)
		return outcome{}
	}
	f.anyPoint = unread
	return outcome{failure: f}
}

const stdinCure = "make it read points from stdin or, if it takes the name of a file, use --protocol file; " + filesCure

func (t *lineTalker) readExit(ctx context.Context) outcome {
	unread := t.input.Unread()
	if unread && t.answered {
		return outcome{stale: true}
	}
	t.awaitInterruption(ctx, t.process.State())
	f := ended(t.process.State())
	if f.anyPoint = unread; unread {
		f.reason += " before it read the point"
		f.cure = stdinCure
	}
	return outcome{failure: f}
}

func (t *lineTalker) close() {
	if t.process == nil {
		return
	}
	t.input.End()
	select {
	case <-t.process.Done():
	case <-time.After(farewell):
	}
	t.printed = t.printed[:0]
	defer t.process.Remove()
	t.stop()
	// Words at the end are a summary, but one more answer shows that the child was a point behind.
	line, _, _ := bytes.Cut(t.printed, []byte("\n"))
	if parseAnswer(line, make([]float64, t.spec.outputs())) == nil {
		t.hintAtStray()
	}
}
