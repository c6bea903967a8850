package objective

import (
	"bytes"
	"context"
	"fmt"
	"math/bits"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/objective/child"
)

const strayCure = "print one line for each point, and send all else to stderr"

// A lagWatch measures how long a point lies unread. A child whose stray line passed for an answer is
// one point behind from then on, and that is its only sign: it reads each point just as it answers.
type lagWatch struct {
	next   <-chan time.Time
	unread time.Duration // the last time at which the point was seen to be unread
}

func (t *lineTalker) watchLag() lagWatch {
	if !t.answered {
		return lagWatch{} // a child that is starting is late for good reason
	}
	return lagWatch{next: time.After(time.Millisecond)}
}

func (l *lagWatch) sample(input *child.Input, c clock) {
	if now := time.Since(c.began); input.Unread() {
		l.unread, l.next = now, time.After(now/4)
	}
}

// runsBehind checks a child that read its point late, by waiting for a second line. A child may also
// be late because it tidies up after each answer, so the checks grow rarer while they find nothing.
func (t *lineTalker) runsBehind(ctx context.Context, c clock, lag lagWatch) bool {
	took := time.Since(c.began)
	if lag.unread < took/2 {
		t.lateRun = 0
		return false
	}
	if bytes.ContainsRune(bytes.TrimSpace(t.printed), '\n') {
		return true
	}
	if t.lateRun++; bits.OnesCount(uint(t.lateRun)) > 1 {
		return false
	}
	select {
	case <-t.inbox.ready:
		return true
	case <-ctx.Done():
	case <-t.process.Done():
	case <-time.After(2 * took):
	}
	return false
}

// noteStray warns, or ends the job if stray lines are the rule, as then no answer can be trusted.
func (t *lineTalker) noteStray() error {
	const enough = 8
	t.hintAtStray()
	if strays := t.strays.Add(1); strays < enough || 2*strays < t.answers.Load() {
		return nil
	}
	f := t.explain(&failure{reason: "it prints more lines than it gets points", cure: strayCure})
	return fmt.Errorf("the objective's answers cannot be matched to its points: %s", f.report(t.spec, t.request))
}

func (t *lineTalker) hintAtStray() {
	t.hints.give(hintStrayLine, fmt.Sprintf("%v printed more lines than it got points (%q), so some costs "+
		"may have gone to the wrong points; check the result with the eval command, and make it %s",
		t.spec, shorten(string(t.printed), 80), strayCure))
}
