package objective

import "testing"

const strayHint = "printed more lines than it got points"

func TestTwoLinesAtOnceFailThePoint(t *testing.T) {
	f := eachPoint(t, Spec{}, `if [ $x = 2 ]; then printf '0\n2\n'; else echo $x; fi`)
	f.expect(upTo(4), "1 NaN 3 4", 0)
	wantError(t, f.FirstFailure(), "more than one line")
}

func TestALineBetweenPointsIsNotTheNextAnswer(t *testing.T) {
	t.Parallel()
	f := eachPoint(t, Spec{}, `echo $x; if [ $x = 1 ]; then until [ -e $D/go ]; do sleep 0.01; done; echo 99; fi`)
	f.expect(upTo(1), "1", 0)
	writeFile(t, f.dir, "go", "", 0o644)
	inbox := f.pool.all()[0].evaluator.(*lineTalker).inbox
	eventually(t, "the stray line", func() bool { return len(inbox.ready) > 0 })
	f.expect([]float64{2, 3}, "2 3", 0)
	if f.countHints(strayHint) != 1 {
		t.Errorf("hints: %q", f.hints)
	}
}

// The stray line passes for the answer to point 2, and nothing is ever left over in the pipe.
func TestAChildThatRunsAPointBehindIsCaught(t *testing.T) {
	t.Parallel()
	f := eachPoint(t, Spec{}, `if [ $x = 2 ]; then echo 99; fi; sleep 0.3; echo $x`)
	f.expect(upTo(5), "1 99 3 4 5", 0)
	if f.countHints(strayHint) != 1 {
		t.Errorf("hints: %q", f.hints)
	}
}

func TestAnAnswerLeftOverAtTheEndIsReported(t *testing.T) {
	t.Parallel()
	for farewell, want := range map[string]int{"echo 1": 1, "echo 1 point done": 0} {
		f := shell(t, Spec{}, "while read x; do echo $x; done; "+farewell)
		f.expect(upTo(1), "1", 0)
		if f.Close(); f.countHints(strayHint) != want {
			t.Errorf("%s: hints: %q", farewell, f.hints)
		}
	}
}

func TestAStrayLineForEveryPointStopsTheJob(t *testing.T) {
	t.Parallel()
	f := eachPoint(t, Spec{}, `echo 99; sleep 0.05; echo $x`)
	_, _, err := f.try(t.Context(), upTo(100)...)
	wantError(t, err, "cannot be matched", "send all else to stderr")
}

func TestTidyingUpAfterAnAnswerIsNoStray(t *testing.T) {
	t.Parallel()
	f := eachPoint(t, Spec{}, `echo $x; sleep 0.02`)
	if f.expect(upTo(9), written(upTo(9)), 0); len(f.hints) > 0 {
		t.Errorf("hints: %q", f.hints)
	}
}
