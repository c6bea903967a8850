package results_test

import (
	"context"
	"encoding/json"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/cluster"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

func TestAGoModelsSummaryHasNamesAndAChangedCostNeedsNoCall(t *testing.T) {
	var calls atomic.Int64
	simulate := func(ctx context.Context, x, outputs []float64) error {
		calls.Add(1)
		outputs[0], outputs[1] = x[0]*x[1], x[0]+x[1]
		return ctx.Err()
	}
	c, err := cluster.Join("none")
	if err != nil {
		t.Fatal(err)
	}
	defer c.Close(0)
	run := func(job cluster.Job, judge func(x, outputs, g []float64) float64, parts ...string) {
		t.Helper()
		job.Runs, job.Problems = 1, []*tlbo.Problem{{
			Name: "part", Objective: tlbo.NewModel(2, simulate, judge), Outputs: []string{"mass", "price"},
			Variables: []tlbo.Variable{{Name: "n", Min: 1, Max: 4, Integer: true, Log: true}, {Name: "metal", Choices: []string{"a", "b", "c"}}},
		}}
		summary, err := c.Run(t.Context(), job)
		if err != nil {
			t.Fatal(err)
		}
		text, _ := json.Marshal(summary.Problems[0])
		for _, part := range parts {
			if !strings.Contains(string(text), part) {
				t.Errorf("%s lacks %s", text, part)
			}
		}
	}
	out := t.TempDir()
	run(cluster.Job{Out: out, Record: "on", Settings: tlbo.Settings{Population: 200, MaxEvaluations: 400}}, nil,
		`"log":["n"]`, `"choices":{"metal":"a"},"outputs":{"mass":1,"price":2}`)
	before := calls.Load()
	run(cluster.Job{Reuse: []string{out}, Settings: tlbo.Settings{MaxEvaluations: 1}},
		func(_, outputs, _ []float64) float64 { return -outputs[1] },
		`"cost":-7`, `"choices":{"metal":"c"},"outputs":{"mass":12,"price":7}`)
	if made := calls.Load() - before; made != 0 {
		t.Errorf("the second job made %d calls", made)
	}
}
