package objective

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
)

func TestEightCallsRunAtOnce(t *testing.T) {
	inBothProtocols(t, func(t *testing.T, spec Spec) {
		// No child answers until all eight have a point.
		f := eachPoint(t, spec, `echo $$ >>$D/pids
			until [ $(wc -l <$D/pids) -ge 8 ]; do sleep 0.02; done; echo $x`)
		for range 2 {
			var calls sync.WaitGroup
			for _, x := range upTo(8) {
				calls.Go(func() { f.expect([]float64{x}, fmt.Sprint(x), 0) })
			}
			calls.Wait()
		}
		pids := awaitWords(t, filepath.Join(f.dir, "pids"), 16)
		slices.Sort(pids)
		want := map[string]int{protocolLines: 8, protocolFile: 16}[spec.Protocol]
		if got := len(slices.Compact(pids)); got != want {
			t.Errorf("%d children, want %d", got, want)
		}
	})
}

func TestEachKindOfFailureIsRetriedAndTheSearchGoesOn(t *testing.T) {
	inBothProtocols(t, func(t *testing.T, spec Spec) {
		spec.Retries = 2
		f := eachPoint(t, spec, `case $x in
			2) kill -KILL $$;; 3) echo oops;; 4) echo NaN;; 5) exit 0;; 6) printf 6; exit 1;; 7) echo 7 7;;
			8) if mkdir $D/once 2>/dev/null; then exit 1; fi; echo 8;;
			9) echo inf;; *) echo $x;; esac`)
		f.expect(upTo(10), "1 NaN NaN NaN NaN NaN NaN 8 +Inf 10", 6*2+1)
	})
}

func TestANaNConstraintFailsThePoint(t *testing.T) {
	f := eachPoint(t, Spec{Outputs: 3}, `echo "$x, nan, 1"`)
	f.expect([]float64{1}, "NaN", 0)
}

func TestHangingOnceIsEndedRetriedAndCounted(t *testing.T) {
	inBothProtocols(t, func(t *testing.T, spec Spec) {
		spec.Timeout, spec.Retries = 2*time.Second, 1
		f := eachPoint(t, spec, `if [ ! -e $D/pids ]; then sleep 600 & echo $$ $! >$D/pids; wait; fi; echo $x`)
		f.expect(upTo(2), "1 2", 1)
		awaitDeath(t, awaitWords(t, filepath.Join(f.dir, "pids"), 2)...)
		wantError(t, f.FirstFailure(), "no answer within 2s")
		if f.countHints("raise --eval-timeout") != 1 {
			t.Errorf("hints: %q", f.hints)
		}
	})
}

func TestCancellingOrClosingEndsTheChildInFlight(t *testing.T) {
	inBothProtocols(t, func(t *testing.T, spec Spec) {
		for _, want := range []error{context.Canceled, errClosed} {
			f := eachPoint(t, spec, `sleep 600 & echo $$ $! >$D/pids; wait`)
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			done := f.inBackground(ctx, 1)
			pids := awaitWords(t, filepath.Join(f.dir, "pids"), 2)
			if errors.Is(want, errClosed) {
				f.Close()
			} else {
				cancel()
			}
			if err := <-done; !errors.Is(err, want) || f.FirstFailure() != nil {
				t.Errorf("got %v and the failure %v", err, f.FirstFailure())
			}
			awaitDeath(t, pids...)
		}
	})
}

func TestASignalForTheJobIsNotThePointsFailure(t *testing.T) {
	inBothProtocols(t, func(t *testing.T, spec Spec) {
		spec.Retries = 1
		for _, death := range []string{"kill -TERM $$", "kill -USR1 $$", "exit 130", "exit 129"} {
			f := eachPoint(t, spec, `echo $$ >$D/pids; `+death)
			f.program().signalGrace = time.Hour
			ctx, cancel := context.WithCancel(t.Context())
			done := f.inBackground(ctx, 1)
			awaitDeath(t, awaitWords(t, filepath.Join(f.dir, "pids"), 1)...)
			time.Sleep(50 * time.Millisecond)
			cancel()
			if err := <-done; !errors.Is(err, context.Canceled) || f.FirstFailure() != nil {
				t.Errorf("%s: got %v and the failure %v", death, err, f.FirstFailure())
			}
		}
		f := eachPoint(t, spec, `kill -TERM $$`)
		f.program().signalGrace = time.Millisecond
		f.expect([]float64{1}, "NaN", 1)
	})
}

func TestSilenceEarnsOneHint(t *testing.T) {
	t.Parallel()
	python := testenv.Need(t, "python3")
	for want, f := range map[string]*fixture{
		"flush=True": shell(t, Spec{}, `unset PYTHONUNBUFFERED; exec `+python+
			` -c 'for line in open(0): print(1)'`),
		"--eval-timeout": shell(t, Spec{Protocol: protocolFile}, "sleep 600"),
	} {
		f.program().patience = 100 * time.Millisecond
		ctx, cancel := context.WithCancel(t.Context())
		first, second := f.inBackground(ctx, 1), f.inBackground(ctx, 2)
		eventually(t, "a hint", func() bool { return f.countHints(want) > 0 })
		time.Sleep(200 * time.Millisecond)
		cancel()
		if errors.Join(<-first, <-second) == nil || f.countHints("no answer") != 1 {
			t.Errorf("hints: %q", f.hints)
		}
	}
}

func TestLongLines(t *testing.T) {
	inBothProtocols(t, func(t *testing.T, spec Spec) {
		x := upTo(100_000)
		spec.Command, spec.Outputs = []string{"cat"}, len(x)
		f := open(t, spec)
		batch := f.batch(x, x)
		if err := f.Evaluate(t.Context(), batch); err != nil || !slices.Equal(batch.Outputs[1], x) {
			t.Errorf("the point did not come back: %v, %v", err, f.FirstFailure())
		}
	})
}

func TestBlankLinesCRLFAndMuchStderr(t *testing.T) {
	inBothProtocols(t, func(t *testing.T, spec Spec) {
		f := eachPoint(t, spec, `head -c 1000000 /dev/zero >&2; printf '\r\n\n  %s.0D0 \r\n\n' $x`)
		f.expect(upTo(3), "1 2 3", 0)
	})
}

func TestAnEndlessLineFails(t *testing.T) {
	inBothProtocols(t, func(t *testing.T, spec Spec) {
		f := eachPoint(t, spec, `head -c 20000000 /dev/zero | tr '\0' 0`)
		f.expect(upTo(1), "NaN", 0)
		wantError(t, f.FirstFailure(), "a line of over 4 MB")
	})
}

func TestCapturedOutputIsBounded(t *testing.T) {
	end, box := &tail{limit: 10}, newInbox(10)
	for i := range 1000 {
		fmt.Fprintln(end, i)
		fmt.Fprintln(box, i)
	}
	if end.String() != "7\n998\n999\n" || len(end.text) > 20 || string(box.take(nil)) != "0\n1\n2\n3\n4\n" {
		t.Errorf("kept %q and %q", end.text, box.text)
	}
}

func TestFileProtocolChatter(t *testing.T) {
	t.Parallel()
	for script, want := range map[string]string{
		`echo meshing; echo 5 5; echo 1 2; echo`:       "1",
		`yes step | head -c 20000000; echo; echo 1 2`:  "1",
		`printf '10%%\r99%%\r1 2'`:                     "1",
		`echo 1; echo 2`:                               "1",
		`echo step; echo 1; echo 2`:                    "NaN",
		`echo 1 2; echo done`:                          "NaN",
		`echo 1 2; exit 1`:                             "NaN",
		`echo 1 2; sleep 600 >/dev/null 2>/dev/null &`: "1",
	} {
		shell(t, Spec{Protocol: protocolFile, Outputs: 2}, script).expect(upTo(1), want, 0)
	}
}

func TestAChildThatLeavesBetweenPointsIsReplaced(t *testing.T) {
	t.Parallel()
	for _, answer := range []string{`echo $x`, `printf $x`, `echo $x; sleep 0.05; exit 1`} {
		shell(t, Spec{}, "read x; "+answer).expect(upTo(4), "1 2 3 4", 0)
	}
}

func BenchmarkProgram(b *testing.B) {
	for _, protocol := range bothProtocols {
		b.Run(protocol, func(b *testing.B) {
			benchmarkPoint(b, Spec{Command: []string{"cat"}, Protocol: protocol, Outputs: 2})
		})
	}
}

func benchmarkPoint(b *testing.B, spec Spec) {
	f := open(b, spec)
	const points = 24 // a usual batch
	call := f.through(b.Context(), f.batch(slices.Repeat([][]float64{{0.1, 0.2}}, points)...), true)
	b.ReportAllocs()
	for b.Loop() {
		if err := call(); err != nil || f.FirstFailure() != nil {
			b.Fatal(err, f.FirstFailure())
		}
	}
	b.ReportMetric(float64(b.Elapsed())/float64(points*b.N), "ns/point")
}
