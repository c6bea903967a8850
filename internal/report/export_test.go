package report_test

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report"
	"github.com/tlbo-mpi/tlbo-mpi/internal/report/export"
	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
)

func TestClusterLinksNoFontOrPDFCode(t *testing.T) {
	const module = "github.com/tlbo-mpi/tlbo-mpi/"
	heavy := regexp.MustCompile(`(?m)^.*(fpdf|go-fonts|go-latex|x/image|gonum.org/v1/plot).*$`)
	for name, want := range map[string]bool{"pkg/cluster": false, "internal/report/export": true} {
		linked, err := exec.Command(testenv.Need(t, "go"), "list", "-deps", module+name).Output()
		if err != nil {
			t.Fatal(err)
		}
		if found := heavy.FindAllString(string(linked), -1); (found != nil) != want {
			t.Errorf("the font and PDF code in %s is %q", name, found)
		}
	}
}

func TestExportCopesWithAwkwardJobs(t *testing.T) {
	for name, s := range report.AwkwardJobs() {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			paths, err := export.Write(dir, s, nil)
			if err != nil {
				t.Fatal(err)
			}
			found, _ := filepath.Glob(filepath.Join(dir, "export", "*"))
			if !slices.Equal(slices.Sorted(slices.Values(paths)), found) {
				t.Errorf("returned %v, but the folder has %v", paths, found)
			}
			for _, path := range paths {
				switch content := report.Read(t, path); filepath.Ext(path) {
				case ".svg":
					report.SVGText(t, content)
				case ".pdf":
					if !strings.HasPrefix(content, "%PDF-") || !strings.HasSuffix(content, "%%EOF\n") {
						t.Errorf("%s is not a whole PDF", path)
					}
				}
			}
		})
	}
}

func TestExportNamesItsFiles(t *testing.T) {
	paths, err := export.Write(t.TempDir(), report.Job(2, 1, report.BenchmarkSketch("../Six-Hump Camel", 2)), nil)
	for i := range paths {
		paths[i] = filepath.Base(paths[i])
	}
	want := "table.md table.tex 01-six-hump-camel-convergence.svg 01-six-hump-camel-convergence.pdf " +
		"01-six-hump-camel-final-costs.svg 01-six-hump-camel-final-costs.pdf timeline.svg timeline.pdf"
	if got := strings.Join(paths, " "); got != want || err != nil {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestExportHasThePlotsOfCalls(t *testing.T) {
	s, calls := report.RecordedJob()
	dir := t.TempDir()
	if _, err := export.Write(dir, s, calls); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"01-wing-calls", "01-wing-variable-1-x1", "01-wing-variable-2-x2", "timeline"} {
		if !strings.HasPrefix(report.Read(t, dir, "export", name+".pdf"), "%PDF-") ||
			len(report.SVGText(t, report.Read(t, dir, "export", name+".svg"))) == 0 {
			t.Errorf("%s is empty", name)
		}
	}
}
