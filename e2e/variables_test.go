package e2e

import (
	"encoding/csv"
	"fmt"
	"html"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

const everyKind = `
minimize = 'log10(k/rate)^2 + log10(R/1e4)^2 + (solver == "gmres" ? 0 : 1) + metal.rho/1000'
variables = [
  { name = "k", min = 1e-9, max = 1e3, scale = "log" },
  { name = "R", values = "base*10^((0:48)/24)" },
  { name = "solver", choices = ["cg", "gmres"] },
  { name = "metal", choices = [{ name = "brass", rho = 8500 }, { name = "steel", rho = 7850 }, { name = "lead", rho = 11340 }] },
]
[define]
base = 1000
rate = 1e-6
`

func problemFile(t *testing.T, text string) string {
	t.Helper()
	return write(t, filepath.Join(t.TempDir(), "part.toml"), text)
}

func contentsOf(t *testing.T, dir, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func cellsOf(t *testing.T, dir, name string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(contentsOf(t, dir, name))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func within(got results.Float, want, share float64) bool {
	return math.Abs(float64(got)-want) <= share*math.Abs(want)
}

func TestEveryAlgorithmSearchesEveryKindOfVariable(t *testing.T) {
	t.Parallel()
	path := problemFile(t, everyKind)
	for _, algorithm := range tlbo.Algorithms() {
		job := words("--runs 3 --max-evals 20000 --polish --algorithm "+algorithm, "--problem", path)
		for _, r := range alone(t, job...).Problems[0].Runs {
			if !within(r.X[0], 1e-6, 1e-3) || !slices.Equal(r.X[1:], []results.Float{1e4, 2, 2}) ||
				r.Choices["solver"] != "gmres" || r.Choices["metal"] != "steel" {
				t.Errorf("%s found %+v", algorithm, r.Solution)
			}
		}
	}
}

func TestSetReachesTheCostAndTheListedValues(t *testing.T) {
	t.Parallel()
	job := words("--runs 1 --max-evals 5000 --set rate=2*0.01 --set base=1", "--problem", problemFile(t, everyKind))
	if best := alone(t, job...).Problems[0].Best; !within(best.X[0], 0.02, 1e-3) || !within(best.X[1], 100, 1e-12) {
		t.Errorf("got %v", best.X)
	}
	start(t, command(t, "tlbo-mpi", append(job, "--set", "rat=1")...)).expect(2).mustSay(`did you mean "rate"`)
	// Without a file it adds a definition, whose variables count.
	if best := alone(t, words("--runs 1 --expr x1+a --set a=x2 --bounds 1:2")...).Problems[0].Best; len(best.X) != 2 || best.Cost != 2 {
		t.Errorf("got %+v", best)
	}
}

func TestTheEqualityToleranceIsAFlag(t *testing.T) {
	t.Parallel()
	best := alone(t, words("--runs 1 --expr x1 --bounds 0:2 --constraint x1==1 --equality-tolerance 0.25")...).Problems[0].Best
	if !best.Feasible || !within(best.Cost, 0.75, 1e-6) {
		t.Errorf("got %+v", best)
	}
}

func TestALogScaleFindsTwoRatesAmongTwelveDecades(t *testing.T) {
	t.Parallel()
	path := problemFile(t, `
minimize = "sum((k1/(k2 - k1)*(exp(-k1*t) - exp(-k2*t)) - y)^2)"
variables = [{ name = "k1", min = 1e-9, max = 1e3 }, { name = "k2", min = 1e-9, max = 1e3 }]
[define]
t = "10^((4:16)/2)"
y = "2e-4/(3e-7 - 2e-4)*(exp(-2e-4*t) - exp(-3e-7*t))"
`)
	for _, algorithm := range tlbo.Algorithms() {
		successes := func(flags string) (count int) {
			for _, r := range alone(t, words(flags+" --max-evals 20000 --algorithm "+algorithm, "--problem", path)...).Problems[0].Runs {
				if within(r.X[0], 2e-4, 0.01) && within(r.X[1], 3e-7, 0.01) {
					count++
				}
			}
			return count
		}
		linear, log := successes(""), successes("--log 1,k2")
		if t.Logf("%s: %d of 30 without, %d with", algorithm, linear, log); log != 30 || linear == 30 {
			t.Errorf("%s needs no log scale, or it does not help", algorithm)
		}
	}
}

func TestTheNeighboursOfTheBestChoiceAreNotFavoured(t *testing.T) {
	t.Parallel()
	path := problemFile(t, `
minimize = 'c == "b" ? 0 : 1'
variables = [{ name = "c", choices = ["a", "b", "c", "d", "e", "f", "g"] }, { name = "r", min = 0, max = 1 }]
`)
	for _, algorithm := range tlbo.Algorithms() {
		out, tried := t.TempDir(), map[string]float64{}
		alone(t, words("--runs 100 --population 20 --max-evals 600 --record on --algorithm "+algorithm, "--problem", path, "--out", out)...)
		rows := cellsOf(t, out, "evaluations.csv")
		for _, row := range rows[1:] {
			tried[row[slices.Index(rows[0], "c")]]++
		}
		near, far := tried["a"]+tried["c"], tried["f"]+tried["g"]
		if near > 1.25*far || far > 1.25*near || tried["b"] < near {
			t.Errorf("%s tried %v", algorithm, tried)
		}
	}
}

func TestMistakesInVariablesGetTheirCure(t *testing.T) {
	t.Parallel()
	for declaration, cure := range map[string]string{
		`values = ["4.7n"]`:                                 `write "4.7n" as 4.7e-9`,
		`min = "4k7", max = 1e4`:                            `write "4k7" as 4.7e3`,
		`values = ["steel"]`:                                "write choices = [...]",
		`choices = [1, 2]`:                                  "use values = [...]",
		`choices = ["a", "a"]`:                              `the choice "a" twice`,
		`choices = ["steel"], start = "stel"`:               `did you mean "steel"`,
		`choices = [{ name = "a" }, { name = "b", r = 1 }]`: "in each of its choices",
		`min = 0, max = 1, scale = "log"`:                   "a lower bound above 0",
		`min = 1, max = 2, scale = "logarithmic"`:           `"log" or "linear"`,
	} {
		path := problemFile(t, fmt.Sprintf("minimize = 'c'\nvariables = [{ name = 'c', %s }]", declaration))
		start(t, command(t, "tlbo-mpi", "--problem", path)).expect(2).mustSay("part.toml:2", cure)
	}
}

// The names of beam's choices mean something to shells, spreadsheets and browsers, and some of its other
// names are those of the CSV files' own columns.
var beamChoices = []string{"a;=b $(x)", "=steel", `<i>"x",y`, "brass"}

// beam writes a problem whose program logs its calls, and returns it and a function that reads that log.
func beam(t *testing.T) (path string, calls func() []string) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, "beam.sh"), `while read -r a b metal; do
	printf '%s\n' "$metal" >>'`+dir+`/calls'
	if [ "$metal" = "=steel" ]; then rho=1; else rho=2; fi
	echo $((rho*a*b)) $((1000/(a*b*b))) $((a+b)) $a $b
done`)
	path = write(t, filepath.Join(dir, "beam.toml"), `
minimize = "mass + 0*y[1]"
constraints = ["stress <= limit", "cost == 9", 'metal != "brass"']
variables = [
  { name = "run", min = 1, max = 8, integer = true },
  { name = "calls", min = 1, max = 6, integer = true },
  { name = "metal", choices = ['`+strings.Join(beamChoices, "', '")+`'] },
]
[define]
limit = 15
[objective]
command = "sh beam.sh"
outputs = ["mass", "stress", "cost", "y[2]"]
[solver]
runs = 1
population = 40
max-evals = 2000
`)
	return path, func() []string {
		text, _ := os.ReadFile(filepath.Join(dir, "calls"))
		return strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' })
	}
}

func TestOutputsSidesAndChoicesAreShownByName(t *testing.T) {
	t.Parallel()
	path, calls := beam(t)
	out := t.TempDir()
	table := succeed(t, command(t, "tlbo-mpi", "--problem", path, "--out", out, "--record", "on")).stdout.String()
	for _, line := range []string{"metal += =steel", "mass += 18", `y += \[3, 6\]`, "stress <= limit +9 <= 15, met", "cost == 9 +9 == 9, met.*"} {
		if !regexp.MustCompile("(?m)^  " + line + "$").MatchString(table) {
			t.Errorf("the table lacks %q:\n%s", line, table)
		}
	}
	for line := range strings.Lines(table) {
		if display.Width(strings.TrimSuffix(line, "\n")) > 80 {
			t.Errorf("too wide: %s", line)
		}
	}
	seen := slices.Compact(slices.Sorted(slices.Values(calls())))
	if want := slices.Sorted(slices.Values(beamChoices[:3])); !slices.Equal(seen, want) {
		t.Errorf("the program got %q, want %q", seen, want)
	}

	summary := strings.Join(strings.Fields(contentsOf(t, out, "summary.json")), "")
	for _, part := range []string{`"x":[3,6,2]`, `"choices":{"metal":"=steel"}`, `"sides":[[9,15],[9,9],[null,null]]`,
		`"outputs":{"mass":18,"stress":9,"cost":9,"y":[3,6]}`} {
		if !strings.Contains(summary, part) {
			t.Errorf("summary.json lacks %s", part)
		}
	}

	const columns = `run_2|calls|metal|mass|stress|cost_2|y[1]|y[2]|stress <= limit|cost == 9|metal != "brass"|` +
		"stress <= limit (left)|stress <= limit (right)|cost == 9 (left)|cost == 9 (right)"
	for _, name := range []string{"runs.csv", "evaluations.csv"} {
		rows := cellsOf(t, out, name)
		isBest := func(row []string) bool {
			return strings.Contains(strings.Join(row, "|"), "|3|6|'=steel|18|9|9|3|6|-6|0|0|9|15|9|9|")
		}
		if !strings.Contains(strings.Join(rows[0], "|"), columns) || !slices.ContainsFunc(rows, isBest) {
			t.Errorf("%s begins %q", name, rows[:2])
		}
	}

	page := html.UnescapeString(contentsOf(t, out, "report.html"))
	for _, part := range []string{"=steel", "stress", "9 <= 15"} {
		if !strings.Contains(page, part) {
			t.Errorf("the report lacks %q", part)
		}
	}
}

func TestEveryChoicesNameStaysText(t *testing.T) {
	t.Parallel()
	path, _ := beam(t)
	for k, cell := range []string{"a;'=b $(x)", "'=steel", `<i>"x",y`} {
		name, out := beamChoices[k], t.TempDir()
		job := words("--max-evals 1", "--problem", path)
		table := succeed(t, command(t, "tlbo-mpi", append(job, "--start", fmt.Sprint("3,6,", k+1), "--out", out)...)).stdout.String()
		page := contentsOf(t, out, "report.html")
		if !strings.Contains(table, "= "+name+"\n") || !strings.Contains(html.UnescapeString(page), name) || strings.Contains(page, `<i>"x"`) {
			t.Errorf("the table or the report garbles %q", name)
		}
		if row := cellsOf(t, out, "runs.csv")[1]; !slices.Contains(row, cell) {
			t.Errorf("runs.csv lacks %q: %q", cell, row)
		}
		if got := alone(t, append(job, "--reuse", filepath.Join(out, "runs.csv"))...).Problems[0].Best.Choices["metal"]; got != name {
			t.Errorf("%q came back as %q", name, got)
		}
	}
}

func TestReuseJudgesNamedOutputsAnewWithNoCall(t *testing.T) {
	t.Parallel()
	path, calls := beam(t)
	out := t.TempDir()
	alone(t, "--problem", path, "--out", out, "--record", "on")
	before := len(calls())
	for _, name := range []string{"", "evaluations.csv", "runs.csv"} {
		job := words("--max-evals 1 --set limit=10", "--problem", path, "--reuse", filepath.Join(out, name))
		best := alone(t, job...).Problems[0].Best
		if !slices.Equal(best.X, []results.Float{3, 6, 2}) || best.Sides[0] != [2]results.Float{9, 10} || len(calls()) != before {
			t.Errorf("%q gave %+v after %d calls", name, best, len(calls())-before)
		}
	}
}

func TestReuseTellsAVariableNamedCostFromTheCost(t *testing.T) {
	t.Parallel()
	path := problemFile(t, "variables = [{ name = 'cost', min = 0, max = 1 }]\n[objective]\ncommand = 'cat'")
	out, job := t.TempDir(), words("--runs 1", "--problem", path)
	first := alone(t, append(job, "--max-evals", "20", "--out", out)...).Problems[0].Best
	again := alone(t, append(job, "--max-evals", "1", "--reuse", filepath.Join(out, "runs.csv"))...).Problems[0].Runs[0]
	if again.Cost != first.Cost || again.Calls != 0 {
		t.Errorf("got %+v, want the cost %v with no call", again, first.Cost)
	}
}

func TestFlagsNameOutputs(t *testing.T) {
	t.Parallel()
	job := "--command cat --bounds 1:4,1:4 --integer all --runs 1 --max-evals 200 --outputs "
	for _, algorithm := range tlbo.Algorithms() {
		best := alone(t, words(job+"a,b --expr a+2*b --constraint a*x2==4 --algorithm "+algorithm)...).Problems[0].Best
		if best.Cost != 6 || best.Sides[0] != [2]results.Float{4, 4} || !slices.Equal(best.Outputs.Names, []string{"a", "b"}) {
			t.Errorf("%s found %+v", algorithm, best)
		}
	}
	if best := alone(t, words(job+"a,b --maximize")...).Problems[0].Best; best.Cost != 4 || len(best.Constraints) != 0 {
		t.Errorf("the first output is not the cost of %+v", best)
	}
	start(t, command(t, "tlbo-mpi", words(job+"mass,b --expr mas")...)).expect(2).mustSay(`did you mean "mass"`)
	start(t, command(t, "tlbo-mpi", words(job+"a,x2")...)).expect(2).mustSay(`"x2" has the name of a variable`)
}

func TestALibrarysOutputsHaveNamesToo(t *testing.T) {
	t.Parallel()
	best := newModel(t).run("--library " + filepath.Join(bin, "libmodel.so") + ":sum_and_product --outputs total,area " +
		"--constraint area>=12 --bounds 1:6,1:6 --integer all --runs 1 --max-evals 400")
	if best.Cost != 7 || !slices.Equal(best.Outputs.Values, []results.Float{7, 12}) {
		t.Errorf("got %+v", best)
	}
}

func TestScalesChoicesAndOutputsGiveTheSameBitsUnderMPI(t *testing.T) {
	t.Parallel()
	program, _ := beam(t)
	for _, path := range []string{problemFile(t, everyKind), program} {
		job := words("--runs 3 --max-evals 1000 --json", "--problem", path)
		want := alone(t, job...)
		testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
			sameBits(t, succeed(t, mpi.Command(t, 3, "tlbo-mpi", job...)).summary(), want)
		})
	}
}
