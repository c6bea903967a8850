package problem

import (
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/problemfile"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

const everyKind = `
maximize = "sum(w*weights) + 半径 + σ + x6"
equality-tolerance = 1e-6
constraints = "w <= grade"
variables = [
  { name = "半径", min = "-pi", max = 1_000, start = 2 },
  { name = "w", min = 0, max = 0x10, count = 3, start = [1, 2, 3] },
  { name = "grade", values = [0.25, 8, 2] },
  { min = 0, max = 1, step = 0.25 },
]
[define]
σ = "2*offset"
offset = -0.5
weights = [1, 10, "10^2"]
[solver]
max-evals = 1e6
seed = 18446744073709551615
algorithm = "spp"
polish = true
target = -2
time-limit = "90s"
`

func TestFileOfEveryKind(t *testing.T) {
	f := Flags{File: write(t, t.TempDir(), "kinds.toml", everyKind)}
	p := build(t, f)
	want := []tlbo.Variable{
		{Name: "半径", Min: -math.Pi, Max: 1000},
		{Name: "w[1]", Max: 16}, {Name: "w[2]", Max: 16}, {Name: "w[3]", Max: 16},
		{Name: "grade", Values: []float64{0.25, 8, 2}}, {Max: 1, Step: 0.25},
	}
	if !reflect.DeepEqual(p.Variables, want) || p.Name != "kinds" || !p.Maximize || p.EqualityTolerance != 1e-6 ||
		!slices.Equal(p.Start[:4], []float64{2, 1, 2, 3}) || !math.IsNaN(p.Start[4]) {
		t.Errorf("got %+v", p)
	}
	if got := outputs(t, p, 1000, 1, 2, 3, 2, 0.5); !slices.Equal(got, []float64{1320.5, -1, 0, 1}) {
		t.Errorf("got %v", got)
	}
	if _, solver, _ := Load(f); !maps.Equal(solver, map[string]string{
		"max-evals": "1000000", "seed": "18446744073709551615", "algorithm": "spp", "polish": "true",
		"target": "-2", "time-limit": "1m30s",
	}) {
		t.Errorf("got %v", solver)
	}
}

func TestCommandLineWinsOverTheFile(t *testing.T) {
	p := build(t, Flags{File: write(t, t.TempDir(), "p.toml", everyKind), Bounds: "1:4", Integer: "w", Starts: []string{"2"}})
	if v := p.Variables; v[0].Min != 1 || v[0].Integer || !v[3].Integer || !slices.Equal(v[4].Values, []float64{2}) ||
		!slices.Equal(p.Start, slices.Repeat([]float64{2}, 6)) {
		t.Errorf("got %+v", p)
	}
}

func TestRefusedFiles(t *testing.T) {
	const cost, a = "minimize = 'a'\n", "variables = [{name = 'a', min = 0, max = 1}]\n"
	declared := func(fields string) string { return cost + "variables = [\n{" + fields + "}]" }
	for text, want := range map[string]string{
		"":                               "p.toml has no objective",
		cost:                             "p.toml has no variables",
		a + "minimise = 'a'":             `:2: unknown key "minimise"; did you mean "minimize"?`,
		a + cost + "maximize = 'a'":      ":3: the file has both minimize and maximize",
		a + cost + "maximize = true":     `:3: to maximize a formula`,
		a + "minimize = 3":               `:2: "minimize" must be text`,
		a + "objective = 'a'":            `:2: [objective] is a table`,
		a + "[objective]\noutputs = 2":   ":2: [objective] takes either",
		a + "[objective]\ncommand='./z'": ":3: the program",
		a + "[define]\n" + cost:          `:3: "minimize" has become part of the table above`,
		a + "[solver]\n" + cost:          `:3: "minimize" has become part of the table above`,

		a + "minimize = '''\na +\n2a'''":                   ":4: formula: an operator is missing",
		a + cost + "constraints = [\n'a <= 1',\n'a']":      ":5: constraint 2: a constraint compares",
		a + cost + "[define]\nb = 'c'\nc = 'b'":            ":5: definition of c: the definitions go round",
		a + cost + "[define]\nunused = '1 +'":              ":4: definition of unused",
		a + cost + "[define]\na = 1":                       `:1: the name "a" is also given at`,
		a + cost + "[define]\nm = [[1], [2]]":              ":4: formulas have no matrices",
		a + cost + "equality-tolerance = 0":                ":3: the equality tolerance is 0",
		a + cost + "[solver]\nmax_evals = 1":               `:4: unknown key "max_evals"; did you mean "max-evals"?`,
		a + cost + "[solver]\nruns = 1.5":                  `:4: "runs" is 1.5; it must be a whole number`,
		a + cost + "[solver]\nruns = 0":                    `:4: "runs" is 0`,
		a + cost + "[solver]\ntime-limit = 60":             `:4: "time-limit" must be a time with its unit`,
		a + cost + "[solver]\nalgorithm = 'adaptiv'":       `did you mean "adaptive"?`,
		cost + "[variables]\na = [0, 1]":                   ":2: write the variables as a list",
		cost + "variables = ['a']":                         ":2: write the variables as a list",
		declared("name = 'a', max = 1"):                    ":3: variable a has no lower bound",
		declared("name = 'a', min = 0, max = inf"):         ":3: variable a: its upper bound is +Inf",
		declared("name = 'a', min = 0, max = '1,5'"):       "decimals",
		declared("name = 'a', min = 0, maxx = 1"):          `:3: unknown key "maxx"; did you mean "max"?`,
		declared("name = 'a b', min = 0, max = 1"):         `:3: "a b" cannot be a name`,
		declared("values = []"):                            ":3: variable x1: its list of values is empty",
		declared("values = [1], min = 0"):                  "both bounds and a list",
		declared("min = 0, max = 1, step = 0"):             "step of 0",
		declared("min = 0, max = 1, start = 2"):            ":3: variable x1: its start 2 is outside",
		declared("min = 0, max = 1, start = nan"):          "its start is NaN",
		declared("values = 1, start = [1, 1]"):             "2 starts for a count of 1",
		declared("values = 1, count = 1e9"):                "from 1 to 100000",
		declared("values = 1, count = 1e5},{values = 1"):   "more than 100000 variables",
		declared("values = 1},{name = 'x1', values = [1]"): "also means variable 1",
	} {
		if got := refusal(Flags{File: write(t, t.TempDir(), "p.toml", text)}); !strings.Contains(got, want) {
			t.Errorf("%s\ngot %s\nwant %s", text, got, want)
		}
	}
}

func TestTenThousandVariables(t *testing.T) {
	const n = 10_000
	p := build(t, Flags{File: write(t, t.TempDir(), "p.toml", `
		minimize = "sum(w^2)"
		constraints = ["w[2:n] >= w[1:n-1]"]
		variables = [{name = "w", min = 0, max = 2, count = 10000}]`)})
	if got := outputs(t, p, slices.Repeat([]float64{2}, n)...); len(got) != n || got[0] != 4*n {
		t.Errorf("%d outputs, cost %v", len(got), got[0])
	}
}

var designProblems = []struct {
	name string
	best float64
	at   []float64
}{
	{"pressure-vessel", 6059.714335, []float64{0.8125, 0.4375, 42.0984455958, 176.6365958432}},
	{"welded-beam", 1.724852309, []float64{0.2057296398, 3.4704886657, 9.0366239104, 0.2057296398}},
	{"spring", 0.01266523279, []float64{0.0516890527, 0.3567175381, 11.2889775780}},
	{"speed-reducer", 2996.348165, []float64{3.5, 0.7, 17, 7.3, 7.8, 3.3502146661, 5.2866832298}},
	{"three-bar-truss", 263.8958434, []float64{0.7886751346, 0.4082482905}},
	{"gear-train", 2.700857149e-12, []float64{43, 16, 19, 49}},
}

func example(name string) string { return filepath.Join("..", "..", "examples", name+".toml") }

func TestExamplesGiveTheirBestKnownValues(t *testing.T) {
	for _, d := range designProblems {
		p := build(t, Flags{File: example(d.name)})
		p.Start = d.at
		got := outputs(t, p, d.at...)
		feasible := !slices.ContainsFunc(got[1:], func(g float64) bool { return !(g <= 0) })
		if err := p.Validate(); err != nil || !feasible || !(math.Abs(got[0]/d.best-1) < 1e-9) {
			t.Errorf("%s gives %v, %v; want %v", d.name, got, err, d.best)
		}
	}
}

func FuzzProblemFile(f *testing.F) {
	f.Add([]byte(everyKind))
	f.Add([]byte("\ufeffminimize = “a”\r\n[[variables]]\nname = ‘a’\nmin = −1\nmax = 1\n[objective]\nlibrary='a:b'"))
	for _, d := range designProblems {
		text, err := os.ReadFile(example(d.name))
		if err != nil {
			f.Fatal(err)
		}
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var specs []Spec
		document, err := problemfile.Parse("p.toml", data)
		if err == nil {
			specs, _, err = Flags{File: "p.toml"}.loadDocument(document)
		}
		if err != nil {
			if !strings.HasPrefix(err.Error(), "p.toml") {
				t.Fatalf("the error does not name the file: %v", err)
			}
			return
		}
		if spec := throughJSON(t, specs[0]); !spec.External() {
			if _, _, err := spec.Build(nil); err != nil {
				t.Fatalf("loaded, but does not build: %v", err)
			}
		}
	})
}
