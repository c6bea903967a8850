package e2e

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// A bench is a folder with a problem file, problem.toml, and what its simulator needs.
type bench struct {
	t   *testing.T
	dir string
}

// newBench takes the problem, and then names and texts in turn.
func newBench(t *testing.T, problem string, files ...string) bench {
	b := bench{t, t.TempDir()}
	for file := range slices.Chunk(append(files, "problem.toml", problem), 2) {
		write(t, b.path(file[0]), file[1])
	}
	return b
}

func (b bench) path(name string) string { return filepath.Join(b.dir, name) }

func (b bench) run(status int, flags string) *process {
	b.t.Helper()
	cmd := command(b.t, "tlbo-mpi", words(flags, "--problem", "problem.toml")...)
	cmd.Dir = b.dir
	return start(b.t, cmd).expect(status)
}

// fileHas returns the text of a file, which must have each of the parts.
func fileHas(t *testing.T, path string, parts ...string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, part := range parts {
		if !strings.Contains(string(text), part) {
			t.Errorf("%s lacks %q:\n%.2000s", path, part, text)
		}
	}
	return string(text)
}

func outputOf(t *testing.T, best *results.Best, name string) float64 {
	t.Helper()
	at := slices.Index(best.Outputs.Names, name)
	if at < 0 {
		t.Fatalf("there is no output %s in %+v", name, best)
	}
	return float64(best.Outputs.Values[at])
}

// echoProblem's simulator prints its deck.
const echoProblem = `
variables = [{ name = "depth", min = 0, max = 5000 }, { name = "width", min = 0, max = 9 }]
[objective]
command = "cat deck.in"
templates = ["deck.in"]
[outputs]
mass = { after = "mass" }
`

func TestEvalLeavesTheFolderOfItsPoint(t *testing.T) {
	t.Parallel()
	b := newBench(t, echoProblem, "deck.in", "caf\xe9\r\nmass = {2*depth}\r\n{width:6.2f}|")
	for _, folder := range []string{"kept/1", "kept/2"} {
		if got := b.run(0, "eval --keep all --at 1.25,3").stdout.String(); !strings.HasPrefix(got, "2.5\n") || !strings.Contains(got, folder) {
			t.Errorf("got %s", got)
		}
		for _, name := range []string{"deck.in", "tlbo-stdout.txt"} {
			if got := fileHas(t, b.path(folder+"/"+name)); got != "caf\xe9\r\nmass = 2.5\r\n  3.00|" {
				t.Errorf("%s is %q", name, got)
			}
		}
	}
	if b.run(0, "eval --at 1,3"); exists(b.path("kept/3")) {
		t.Error("a folder was kept unasked")
	}
}

func TestAPESTTemplateKeepsItsColumns(t *testing.T) {
	t.Parallel()
	b := newBench(t, strings.Replace(echoProblem, `["deck.in"]`, `[{ from = "deck.tpl", to = "deck.in" }]`, 1),
		"deck.tpl", "ptf ~\r\n{ mass ~DEPTH   ~~ width ~ }\r\n")
	b.run(0, "eval --keep all --at 1234.56789012,3")
	if got := fileHas(t, b.path("kept/1/deck.in")); got != "{ mass 1234.56789      3.0 }\r\n" {
		t.Errorf("got %q", got)
	}
}

func TestATemplateIsCheckedBeforeTheFirstCall(t *testing.T) {
	t.Parallel()
	for deck, parts := range map[string][]string{
		"title\n{width}\nmass {dpeth}\n": {"deck.in:3", "dpeth", "did you mean", "depth"},
		"{width}\nmass {depth:6.2f}\n":   {"deck.in:2", "5000", "the width is 6"},
		"{width} {depth} {mass}\n":       {"deck.in:1", "mass is an output"},
		"solver\n{\n  tolerance 1;\n}\n": {"deck.in:2", "markers = "},
	} {
		b := newBench(t, echoProblem, "deck.in", deck)
		if b.run(2, "--out job").mustSay(parts...); exists(b.path("job")) {
			t.Errorf("%q: the job began", deck)
		}
	}
}

func TestAFormulaThatOutgrowsItsFieldIsNeverCut(t *testing.T) {
	t.Parallel()
	b := newBench(t, echoProblem, "deck.in", "mass {depth*width:6.2f}\n")
	b.run(0, "eval --at 100,9")
	b.run(1, "eval --at 200,9").mustSay("deck.in:1", "1800", "the width is 6")
	b.run(1, "--runs 1 --max-evals 40").mustSay("deck.in:1", "the width is 6")
}

func TestAVariableThatNoTemplateUsesEarnsAWarning(t *testing.T) {
	t.Parallel()
	b := newBench(t, echoProblem, "deck.in", "mass {depth}\n")
	b.run(0, "--runs 1 --max-evals 16").mustSay("no template uses width,")
	b.run(0, "eval --at 1,1").mustSay("no template uses width,")
}

func TestAMissingOutputIsNamedWithTheNearestText(t *testing.T) {
	t.Parallel()
	b := newBench(t, echoProblem, "deck.in", "Mass = {depth}\nwidth = {width}\n")
	b.run(1, "eval --keep all --at 7,1").mustSay("output mass", `the nearest line is "Mass = 7"`, "kept/1")
	fileHas(t, b.path("kept/1/tlbo-stdout.txt"), "Mass = 7")
}

func TestAMissingDataFileAsksForFiles(t *testing.T) {
	t.Parallel()
	problem := strings.Replace(echoProblem, "cat deck.in", "sh deck.in", 1)
	b := newBench(t, problem, "deck.in", "cat table.dat # {depth} {width}\n", "table.dat", "mass 4\n")
	b.run(1, "eval --at 1,1").mustSay(`files = ["table.dat"]`)
	for _, flag := range []string{"--files", "--links"} {
		if got := b.run(0, "eval --at 1,1 "+flag+" table.dat").stdout.String(); !strings.HasPrefix(got, "4\n") {
			t.Errorf("%s: got %s", flag, got)
		}
	}
}

func TestReadersDoNotSeeStderr(t *testing.T) {
	t.Parallel()
	b := newBench(t, strings.Replace(echoProblem, "cat deck.in", "sh deck.in", 1),
		"deck.in", "printf 'mass '; echo 'warning 12' >&2; echo {depth}; echo 'mass {width}' >&2\n")
	if got := b.run(0, "eval --keep all --at 7,1").stdout.String(); !strings.HasPrefix(got, "7\n") {
		t.Errorf("got %s", got)
	}
	fileHas(t, b.path("kept/1/tlbo-stderr.txt"), "warning 12\nmass 1")
}

func TestTheNameOfAChoiceStaysText(t *testing.T) {
	t.Parallel()
	const name = "$(touch made);`touch made`>made|{x}*"
	b := newBench(t, strings.Replace(echoProblem, `min = 0, max = 9`, `choices = ['`+name+`', "plain"]`, 1),
		"deck.in", "{width}\nmass {depth + (width == \"plain\" ? 1e4 : 0)}\n")
	best := b.run(0, "--runs 1 --max-evals 24 --out job --json").summary().Problems[0].Best
	fileHas(t, b.path("job/best/deck.in"), name+"\n")
	if best.Choices["width"] != name || exists(b.path("made")) || exists(b.path("job/best/made")) {
		t.Errorf("got %+v, or a shell has run the name", best)
	}
}

func TestReuseJudgesKnownOutputsByNewFormulas(t *testing.T) {
	t.Parallel()
	const simulator = `
variables = [{ name = "k", values = [1, 2, 3, 4] }]
[objective]
command = "sh deck.in"
templates = ["deck.in"]
[outputs]
up = { after = "up" }
down = { after = "down" }
[solver]
runs = 1
max-evals = 60
`
	b := newBench(t, `minimize = "up"`+simulator, "deck.in", `echo {k} >>"$TLBO_PROBLEM_DIR/calls"; echo up {10*k} down {-k}`)
	b.run(0, "--out first --start 1 --start 2 --start 3 --start 4")
	calls := fileHas(t, b.path("calls"), "1", "2", "3", "4")
	for formulas, cost := range map[string]results.Float{
		`minimize = "2*down"`: -8,
		"minimize = \"up\"\nconstraints = [\"down <= -1.5\"]": 20,
		"maximize = \"k\"\nconstraints = [\"up == 30\"]":      3,
	} {
		write(t, b.path("problem.toml"), formulas+simulator)
		best := b.run(0, "--reuse first --json").summary().Problems[0].Best
		if now := fileHas(t, b.path("calls")); best.Cost != cost || !best.Feasible || now != calls {
			t.Errorf("%s: got %+v, and the calls %q after %q", formulas, best, now, calls)
		}
	}
}

func TestFilesLeftByARunByHandAreNotRead(t *testing.T) {
	t.Parallel()
	const driver = `
variables = [{ name = "k", min = 0, max = 9, integer = true }]
[objective]
command = "sh driver.sh params.in results.out"
protocol = "dakota"
verbatim = true
`
	b := newBench(t, driver, "driver.sh", `sed -n 2p "$1" >"$2"`, "params.in", "1 variables\n8 k\n", "results.out", "old")
	if got := b.run(0, "eval --at 3").stdout.String(); got != "3\n" || fileHas(t, b.path("results.out")) != "old" {
		t.Errorf("got %s, or the user's own results were overwritten", got)
	}
	b = newBench(t, strings.Replace(echoProblem, `{ after`, `{ file = "result.txt", after`, 1),
		"deck.in", "{depth} {width}", "result.txt", "mass 4")
	b.run(1, "eval --at 1,1 --files result.txt").mustSay("output mass", "result.txt")
}

func TestACaseFolderIsCopiedWithItsScriptAndItsTemplate(t *testing.T) {
	t.Parallel()
	b := newBench(t, `
minimize = "mass + sum(v)"
variables = [{ name = "r", min = 0, max = 9, count = 2 }, { name = "metal", choices = [{ name = "brass", rho = 8500 }, { name = "tin", rho = 7300 }] }]
[objective]
command = "./run"
templates = [{ from = "case/in/deck.json", to = "in/deck.json" }, "trace.csv"]
markers = ["<<", ">>"]
files = [{ from = "case", to = "." }]
[outputs]
mass = { file = "result.json", key = "parts[1].mass" }
v = { file = "trace.csv", after = "second", column = "v", count = 2 }
`, "trace.csv", "first\nt,v\n0,100\n1,100\nsecond\nt,v\ns,V\n0,<<r[1]>>\n1,<<r[2]:.3>>\n")
	if err := errors.Join(os.MkdirAll(b.path("case/in"), 0o777),
		os.WriteFile(b.path("case/run"), []byte("#!/bin/sh\ncp in/deck.json result.json\n"), 0o777)); err != nil {
		t.Fatal(err)
	}
	write(t, b.path("case/in/deck.json"), `{"parts": [{"metal": "<<metal:-8s>>", "mass": <<metal.rho>>}]}`)
	if got := b.run(0, "eval --keep all --at 1,2.2501,tin").stdout.String(); !strings.HasPrefix(got, "7303.25\n") {
		t.Errorf("got %s", got)
	}
	fileHas(t, b.path("kept/1/result.json"), `"tin     "`)
}
