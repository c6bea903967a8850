package problem

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// build takes flags to a problem the way a worker gets it: through JSON.
func build(t *testing.T, f Flags) *tlbo.Problem {
	t.Helper()
	specs, _, err := Load(f)
	if err != nil {
		t.Fatal(err)
	}
	p, closeProblem, err := throughJSON(t, specs[0]).Build(nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := closeProblem(); err != nil {
			t.Error(err)
		}
	})
	return p
}

func throughJSON(t *testing.T, spec Spec) (received Spec) {
	t.Helper()
	text, err := json.Marshal(spec)
	if err == nil {
		err = json.Unmarshal(text, &received)
	}
	if err != nil || !reflect.DeepEqual(received, spec) {
		t.Fatalf("%+v came back as %+v, %v", spec, received, err)
	}
	return received
}

func outputs(t *testing.T, p *tlbo.Problem, x ...float64) []float64 {
	t.Helper()
	batch := tlbo.Batch{Points: [][]float64{x}, Outputs: [][]float64{make([]float64, 1+len(p.Constraints))}}
	if err := p.Objective.Evaluate(t.Context(), &batch); err != nil {
		t.Fatal(err)
	}
	return batch.Outputs[0]
}

func write(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

func refusal(f Flags) string {
	specs, _, err := Load(f)
	if err == nil {
		_, _, err = specs[0].Build(nil)
	}
	return fmt.Sprint(err)
}

func TestFunctionLists(t *testing.T) {
	for list, want := range map[string]int{"": 30, "ALL": 30, "F1, rosenbrock,sphere": 2, "F1,rosenbrock,all": 30} {
		specs, _, err := Load(Flags{Function: list})
		if err != nil || len(specs) != want || specs[0].Name != "sphere" || !specs[0].Builtin() {
			t.Errorf("%q gives %d problems, %v", list, len(specs), err)
		}
	}
}

func TestSpecKeysAreStable(t *testing.T) {
	for want, f := range map[string]Flags{
		`{"name":"shifted-sphere","function":"F1","shift_seed":7,"dim":30}`: {Function: "F1", Shift: true, Seed: 7},
		`{"name":"sphere","function":"F1","dim":30}`:                        {Function: "F1", Seed: 7},
		`{"name":"formula","formula":"x1","maximize":true,"dim":1,"variables":[{"name":"","min":0,"max":2,` +
			`"integer":true}],"start":[1],"constraints":["x1 == 1"]}`: {
			Expr: "x1", Bounds: "0:2", Integer: "all", Starts: []string{"1"}, Maximize: true, Constraints: []string{"x1 == 1"},
		},
	} {
		specs, _, err := Load(f)
		if got, _ := json.Marshal(specs); string(got) != "["+want+"]" {
			t.Errorf("got %s, %v\nwant %s", got, err, want)
		}
	}
}

func TestDimension(t *testing.T) {
	for want, f := range map[int]Flags{
		1: {Expr: "(3*x1-2)^2", Bounds: "-5:5"},
		2: {Expr: "sum(x)", Bounds: "0:1,0:2"},
		3: {Expr: "x1", Bounds: "0:1", Constraints: []string{"x3 <= 1"}},
		4: {Expr: "sum(x)", Bounds: "0:1", Starts: []string{"0,0,0,0"}},
		5: {Expr: "sum(x)", Dim: 5, BoundsOptional: true, Integer: "2"},
		6: {Function: "sphere", Dim: 6, Starts: []string{"1"}},
		7: {Function: "F1", Bounds: "0:1" + strings.Repeat(",0:1", 6)},
	} {
		if got := len(build(t, f).Variables); got != want {
			t.Errorf("%+v has %d variables, want %d", f, got, want)
		}
	}
}

func TestShapeFlags(t *testing.T) {
	p := build(t, Flags{Expr: "sum(x)", Bounds: "−pi:pi, 0:9, 1:1", Integer: "2,x3", Starts: []string{"1/2,3,1"}})
	want := []tlbo.Variable{
		{Min: -math.Pi, Max: math.Pi}, {Min: 0, Max: 9, Integer: true}, {Min: 1, Max: 1, Integer: true},
	}
	if !reflect.DeepEqual(p.Variables, want) || !slices.Equal(p.Start, []float64{0.5, 3, 1}) {
		t.Errorf("got %v from %v", p.Variables, p.Start)
	}
}

func TestBuiltinKeepsItsOptimumOnlyWhereItHolds(t *testing.T) {
	for _, c := range []struct {
		Flags
		known bool
	}{
		{Flags{Starts: []string{"1"}}, true},
		{Flags{Bounds: "-1:1", Integer: "all"}, true},
		{Flags{Bounds: "5:9", Shift: true}, true},
		{Flags{Bounds: "5:9"}, false},
		{Flags{Integer: "all", Shift: true}, false},
		{Flags{Maximize: true}, false},
		{Flags{Constraints: []string{"x1 >= 1"}}, false},
	} {
		c.Function = "sphere"
		if p := build(t, c.Flags); (p.Optimum != nil) != c.known || p.Maximize != c.Maximize {
			t.Errorf("%+v has optimum %v", c.Flags, p.Optimum)
		}
	}
}

func TestConstraintsJoinAShiftedBuiltin(t *testing.T) {
	f := Flags{Function: "booth", Shift: true, Seed: 3}
	cost := outputs(t, build(t, f), 1, 3)[0]
	f.Constraints = []string{"x1 + x2 <= 1"}
	if got := outputs(t, build(t, f), 1, 3); cost == 0 || !slices.Equal(got, []float64{cost, 3}) {
		t.Errorf("got %v, want %v and 3", got, cost)
	}
}

func TestExternalObjectiveOfAFileTakesFlagsAndFormulaConstraints(t *testing.T) {
	testenv.Need(t, "sh")
	dir := t.TempDir()
	write(t, dir, "model.sh", "#!/bin/sh\nwhile read a b; do echo $b $a; done\n")
	f := Flags{Retries: new(0), Constraints: []string{"a == 4"}, File: write(t, dir, "p.toml", `
		constraints = ["a + b <= 1"]
		variables = [{name = "a", min = 0, max = 9}, {name = "b", min = 0, max = 9}]
		[objective]
		command = "./model.sh"
		outputs = 2
		retries = 3
		maximize = true
		eval-timeout = "2m"`)}
	p := build(t, f)
	want := []tlbo.Constraint{{Name: "g1"}, {Name: "a + b <= 1"}, {Name: "a == 4", Equality: true}}
	if got := outputs(t, p, 2, 7); !slices.Equal(got, []float64{7, 2, 8, -2}) || !slices.Equal(p.Constraints, want) {
		t.Errorf("got %v for %v", got, p.Constraints)
	}
	specs, _, _ := Load(f)
	if s := specs[0]; !s.Maximize || s.Program.Retries != 0 || s.Program.Timeout != 2*time.Minute ||
		s.Describe() != filepath.Join(dir, "model.sh") {
		t.Errorf("got %+v with %+v", s, s.Program)
	}
}

func TestRefusedFlags(t *testing.T) {
	const vessel = "../../examples/pressure-vessel.toml"
	for want, f := range map[string]Flags{
		"--function and --expr":                  {Function: "F1", Expr: "x1"},
		"--bounds needs a problem":               {Bounds: "0:1"},
		`did you mean "sphere"`:                  {Function: "F2,sphre"},
		"--dim: beale (F3) has exactly 2":        {Function: "F3", Dim: 3},
		"give --function F1,F2,F7,F8,F9,":        {Dim: 20},
		"--start: beale":                         {Function: "F3", Starts: []string{"1,2,3"}},
		"--dim is -1":                            {Function: "F1", Dim: -1},
		"from 1 to 100000":                       {Expr: "x1", Bounds: "0:1", Dim: 1 << 40},
		"the limit is 100000":                    {Expr: "x99999999999", Bounds: "0:1"},
		"--shift moves":                          {File: vessel, Shift: true},
		"minimum there is unknown":               {Function: "F17", Dim: 9, Shift: true},
		"--outputs is for":                       {Function: "F1", Outputs: 2},
		"--protocol is for":                      {Expr: "x1", Bounds: "0:1", Protocol: "file"},
		"--eval-timeout is for":                  {EvalTimeout: time.Second},
		"--retries is for":                       {File: vessel, Retries: new(0)},
		"drop --protocol":                        {Library: "a.so:f", Bounds: "0:1", Protocol: "lines"},
		"have no bounds":                         {Expr: "x1"},
		"add --dim":                              {Expr: "sum(x)", Bounds: "0:1"},
		"is unclear":                             {Command: "cat", Bounds: "0:1", Constraints: []string{"x2 <= 1"}},
		"the upper bound is +Inf":                {Expr: "x1", Bounds: "0:inf"},
		"the lower bound is missing":             {Expr: "x1", Bounds: ":1"},
		"not a pair LO:HI":                       {Expr: "x1", Bounds: "-5,5"},
		"x2: its lower bound 2 is above":         {Expr: "x1", Bounds: "0:1,2:1"},
		"lists 2 variables, but the problem has": {Expr: "x1", Bounds: "0:1,0:1", Dim: 3},
		`no variable "0"`:                        {Expr: "x1", Bounds: "0:1", Integer: "0"},
		"its start 2 is outside":                 {Expr: "x1", Bounds: "0:1", Starts: []string{"2"}},
		"--start: a value is NaN":                {Expr: "x1", Bounds: "0:1", Starts: []string{"nan"}},
		"--start: a value is missing":            {Expr: "x1", Bounds: "0:1", Starts: []string{"1,"}},
		"constraint 1: a constraint compares":    {Function: "F1", Constraints: []string{"x1"}},
		"--constraint: unknown name":             {File: vessel, Constraints: []string{"volum <= 1"}},
		"declares 4 variables":                   {File: vessel, Dim: 5},
		"no such file":                           {File: "absent.toml"},
		"is a directory":                         {File: "."},
		"larger than the limit":                  {File: "/dev/zero"},
	} {
		if got := refusal(f); !strings.Contains(got, want) {
			t.Errorf("%+v: got %s, want %s", f, got, want)
		}
	}
}
