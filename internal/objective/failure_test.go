package objective

import (
	"math"
	"path/filepath"
	"testing"
)

// quickPoints is how many first points an objective may fail at, however quickly.
const quickPoints = 1000

func TestFailingFromTheStartStopsTheJob(t *testing.T) {
	inBothProtocols(t, func(t *testing.T, spec Spec) {
		f := eachPoint(t, spec, `printf 'half%s' way; echo "no licence for $x" >&2; exit 7`)
		_, _, err := f.try(t.Context(), upTo(quickPoints)...)
		wantError(t, err, "failed at each of its first", "exit status 7", "command: sh -c", "point:   ",
			"printed: halfway", "stderr:  no licence for ")
		wantError(t, f.FirstFailure(), "point:   1\n", "stderr:  no licence for 1")
	})
}

func TestWhatFailsFromTheStartIsExplained(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		script string
		points int
		want   string
	}{
		{"exit 1", 3, "exit status 1 before it read the point"},
		{"echo 1", 3, "use --protocol file"},
		{"yes 1", 3, "answered before it read the point"},
		{"while read x; do echo nan; done", quickPoints, "it answered NaN"},
		{"while read x; do echo 1 2; done", quickPoints, "set --outputs"},
		{`while read x; do printf '\033[1mwelcome\n1\n'; done`, quickPoints, "printed: \uFFFD[1mwelcome"},
	} {
		t.Run(c.want, func(t *testing.T) {
			t.Parallel()
			_, _, err := shell(t, Spec{}, c.script).try(t.Context(), upTo(c.points)...)
			wantError(t, err, c.want)
		})
	}
}

// Not parallel: a file that is open for writing while another test forks cannot be run.
func TestProgramThatCannotStart(t *testing.T) {
	for _, script := range []string{"echo 1\n", "#!/no/such/interpreter\n"} {
		f := open(t, Spec{Command: []string{writeFile(t, t.TempDir(), "model", script, 0o755)}})
		_, _, err := f.try(t.Context(), 1, 2, 3)
		wantError(t, err, "could not be started", "#! line")
	}
	f := eachPoint(t, Spec{}, "echo 1")
	t.Setenv("TMPDIR", filepath.Join(f.dir, "absent"))
	_, _, err := f.try(t.Context(), 1, 2, 3)
	wantError(t, err, "set TMPDIR")
}

func TestFailingOnPartOfTheBoxGoesOn(t *testing.T) {
	inBothProtocols(t, func(t *testing.T, spec Spec) {
		// A long run of bad luck first, then 70%.
		f := eachPoint(t, spec, `[ $x -gt 16 ] && [ $((x % 10)) -ge 7 ] || exit 1; echo $x`)
		costs, _, err := f.try(t.Context(), upTo(100)...)
		if err != nil {
			t.Fatal(err)
		}
		for i, cost := range costs {
			x := i + 1
			if good := x > 16 && x%10 >= 7; good && cost != float64(x) || !good && !math.IsNaN(cost) {
				t.Errorf("point %d costs %v", x, cost)
			}
		}
		if count := f.countHints("an evaluation failed"); count != 1 {
			t.Errorf("%d hints", count)
		}
	})
}
