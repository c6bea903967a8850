package objective

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
)

const examples = "../../examples/"

// exampleSpec reads the [objective] table of a problem file. It looks for a library in built.
func exampleSpec(t *testing.T, file, built string) Spec {
	t.Helper()
	var problem struct {
		Objective struct {
			Library, Command, Protocol string
			Outputs                    int
		}
	}
	text, err := os.ReadFile(examples + file)
	if err == nil {
		err = toml.Unmarshal(text, &problem)
	}
	if err != nil {
		t.Fatal(err)
	}
	table := problem.Objective
	spec, err := ParseLibrary(table.Library, built)
	if table.Command != "" {
		spec, err = ParseCommand(table.Command, filepath.Dir(examples+file))
	}
	if err != nil {
		t.Fatal(err)
	}
	spec.Outputs, spec.Protocol = table.Outputs, table.Protocol
	return spec
}

func TestExamplesGiveTheirBestKnownValues(t *testing.T) {
	t.Setenv("PYTHONDONTWRITEBYTECODE", "1")
	testenv.Need(t, "python3")
	built := t.TempDir()
	compile(t, "cc", built+"/libatoms.so", "-Wall", "-Werror", "-shared", "-fPIC", examples+"c/atoms.c")
	compile(t, "gfortran", built+"/libcantilever.so", "-Wall", "-Werror", "-frecursive", "-shared", "-fPIC",
		examples+"fortran/cantilever.f90")
	s := math.Pow(2, 1.0/6) / math.Sqrt(8)
	widths := []float64{6.016016, 5.309174, 4.49433, 3.501475, 2.152665}
	radius := math.Cbrt(330 / (2 * math.Pi))
	for file, best := range map[string]struct{ x, outputs []float64 }{
		"c/atoms.toml":            {[]float64{s, s, s, s, -s, -s, -s, s, -s, -s, -s, s}, []float64{-6}},
		"fortran/cantilever.toml": {widths, []float64{1.339956, 0}},
		"python/can_lines.toml":   {[]float64{radius, 2 * radius}, []float64{264.357, 0}},
		"python/can_file.toml":    {[]float64{radius, 2 * radius}, []float64{264.357, 0}},
	} {
		f := open(t, exampleSpec(t, file, built))
		batch := f.batch(best.x, best.x)
		if err := f.Evaluate(t.Context(), batch); err != nil {
			t.Fatal(err)
		}
		for k, want := range best.outputs {
			if got := batch.Outputs[1][k]; !(math.Abs(got-want) <= 1e-6*max(1, math.Abs(want))) {
				t.Errorf("%s: output %d is %v, want %v (%v)", file, k, got, want, f.FirstFailure())
			}
		}
	}
}

func TestWhatFortranReallyPrints(t *testing.T) {
	dir := t.TempDir()
	source := writeFile(t, dir, "echo.f90", `real(8) :: x
do
  read (*, *, end=1) x
  write (*, '(D25.17, E26.17, ",", F12.1)') x, x, 1 / (x - x)
  flush (6)
end do
1 end
`, 0o644)
	f := open(t, Spec{Command: []string{compile(t, "gfortran", dir+"/echo", source)}, Outputs: 3})
	batch := f.batch([]float64{100}, []float64{-1e-200})
	err := f.Evaluate(t.Context(), batch)
	got := written(batch.Outputs[0]) + ", " + written(batch.Outputs[1])
	if err != nil || got != "100 100 +Inf, -1e-200 -1e-200 +Inf" {
		t.Errorf("got %s; %v, %v", got, err, f.FirstFailure())
	}
}
