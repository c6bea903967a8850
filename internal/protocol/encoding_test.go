package protocol

import (
	"bytes"
	"encoding/json"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/mpiwire"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

func oneOfEach() []Message {
	run := results.Run{Problem: 1, Run: 2, Iterations: 3, Evaluations: 4, Calls: 10, Failures: 5, Stop: tlbo.StopStall,
		Rank: 6, Seconds: 7, Started: 8, Ended: 9, History: []tlbo.Sample{{Evaluations: 1, Cost: 2, Feasible: true}},
		Solution: results.Solution{Cost: results.Float(math.Inf(-1)), X: []results.Float{5e-324, 0.1},
			Feasible: true, Constraints: []results.Float{-1}, Violation: 2, CostError: new(0.25)}}
	return []Message{
		&Hello{1, mpiwire.Node{Host: "n1", Cores: 2, CPUs: []int{0, 1}}, 1 << 40, "avx2"},
		&Solution{7, run, "NaN", []byte{9}}, &Heartbeat{NoTask, 0.5, Standing{1, 2, 3, 4}},
		&Checkpoint{7, run, []byte{0, 1}, true}, &Notice{"née"}, &Failure{"no", true}, &Stopped{},
		&Calls{1, 2, []evaluate.Call{{Evaluation: 3, X: []float64{4}, Outputs: []float64{5}, Status: evaluate.Timeout,
			Message: "late", Retries: 6, Final: true, Rank: 7, Thread: 8, Started: 9, Ended: 10}}},
		&Usage{[]RankUsage{{1, 2, 3}}}, &Worked{1, []float64{2}}, &Outage{1, "no licence"},
		&Job{Problems: []Problem{{Definition: json.RawMessage(`{"a":1}`), Reused: []byte{1}, Good: []float64{0.1}}},
			Settings: tlbo.Settings{Seed: math.MaxUint64}, Runs: 3},
		&Work{3, []byte("state"), []byte("known")}, &Answer{4}, &Written{5, true}, &Offer{1, 2, 3, evaluate.Call{Evaluation: 4}, 5}, &Chunk{1, 2, []byte{3}},
		&Lend{1, 2, 3}, &Lost{4}, &Stop{}, &End{}, &Exit{},
		&Points{1, 2, 3, [][]float64{{1, 2}, {3, 4}}, []int64{5, 6}},
		&Outputs{2, 1, [][]float64{{math.Inf(1)}}, []*evaluate.Failure{nil, {Reason: "a", Report: "b", TimedOut: true, AnyPoint: true}}, 3, 4},
	}
}

func TestEveryMessageSurvivesTheWireAndNoPartOfOneDoes(t *testing.T) {
	if len(oneOfEach()) != len(kinds) {
		t.Fatal("a kind of message is untested")
	}
	if got, err := Decode(Encode(oneOfEach()...)); err != nil || !reflect.DeepEqual(got, oneOfEach()) {
		t.Errorf("together they came back as %+v, %v", got, err)
	}
	for _, m := range oneOfEach() {
		payload := Encode(m)
		if got, err := Decode(payload); err != nil || !reflect.DeepEqual(got, []Message{m}) {
			t.Errorf("%+v came back as %+v, %v", m, got, err)
		}
		for n := range payload {
			if _, err := Decode(payload[:n]); err == nil {
				t.Errorf("%d of the %d bytes of %T were accepted", n, len(payload), m)
			}
		}
		if _, err := Decode(append(payload, 0)); err == nil {
			t.Errorf("%T was accepted with a byte to spare", m)
		}
	}
}

func TestAnotherReleaseIsNamedAsTheCause(t *testing.T) {
	payload := Encode(&End{})
	payload[8]++
	if _, err := Decode(payload); err == nil || !strings.Contains(err.Error(), "another release") {
		t.Errorf("got %v", err)
	}
}

func FuzzDecode(f *testing.F) {
	for _, m := range oneOfEach() {
		f.Add(Encode(m))
	}
	f.Fuzz(func(t *testing.T, payload []byte) {
		m, err := Decode(payload)
		if err != nil {
			return
		}
		encoded := Encode(m...)
		if again, err := Decode(encoded); err != nil || !bytes.Equal(Encode(again...), encoded) {
			t.Errorf("%+v does not survive a second trip: %v", m, err)
		}
	})
}
