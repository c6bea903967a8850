package report

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

func written(t testing.TB, s *results.Summary) (dir string) {
	t.Helper()
	return writtenWith(t, s, nil)
}

func writtenWith(t testing.TB, s *results.Summary, calls iter.Seq[*store.Call]) (dir string) {
	t.Helper()
	dir = t.TempDir()
	if err := Write(dir, s, calls); err != nil {
		t.Fatal(err)
	}
	return dir
}

func read(t testing.TB, path ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func wantAll(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is missing", want)
		}
	}
}

func wantNone(t *testing.T, text string, unwanted ...string) {
	t.Helper()
	for _, word := range unwanted {
		if strings.Contains(text, word) {
			t.Errorf("%q should be left out", word)
		}
	}
}

// svgText checks that a figure is well formed, has only the elements that a chart draws and stays on
// its page, and returns its text.
func svgText(t *testing.T, svg string) (lines []string) {
	t.Helper()
	offPage := regexp.MustCompile(`NaN|Inf|[ML,]-|\d{4}\.|e\+`)
	for decoder := xml.NewDecoder(strings.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return lines
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "path", "text"}, token.Name.Local) {
				t.Errorf("the figure has a %s element", token.Name.Local)
			}
			if token.Name.Local == "path" && offPage.MatchString(token.Attr[0].Value) {
				t.Errorf("a path leaves the page: %.200s", token.Attr[0].Value)
			}
		case xml.CharData:
			if line := bytes.TrimSpace(token); len(line) > 0 {
				lines = append(lines, string(line))
			}
		}
	}
}

func TestFailedWriteKeepsTheOldFile(t *testing.T) {
	dir := written(t, unfinishedJob())
	path, failure := filepath.Join(dir, "report.html"), errors.New("disk full")
	old := read(t, path)
	_, err := WriteFiles(dir, File{"report.html", func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<20))
		return failure
	}})
	if entries, _ := os.ReadDir(dir); !errors.Is(err, failure) || read(t, path) != old || len(entries) != 2 {
		t.Errorf("got the error %v and the files %v; want the old two, unchanged", err, entries)
	}
	if err := Write(path, unfinishedJob(), nil); err == nil || !strings.Contains(err.Error(), path) {
		t.Errorf("writing into a file gave %v; want an error that names it", err)
	}
}

func BenchmarkWrite(b *testing.B) {
	sphere, wide := benchmarkSketch("sphere", 30), benchmarkSketch("sphere", 10_000)
	wide.Bounds = slices.Repeat([][2]float64{{-5, 5}}, len(wide.Variables))
	for _, c := range []struct {
		name string
		job  func() *results.Summary
	}{
		{"1-run", func() *results.Summary { return job(1, 1, sphere) }},
		{"default", defaultJob},
		{"1000-runs", func() *results.Summary { return job(1000, 16, sphere) }},
		{"100000-runs-1000-ranks", func() *results.Summary { return job(100_000, 1000, sphere) }},
		{"10000-variables", func() *results.Summary { return job(30, 4, wide) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			s, dir := c.job(), b.TempDir()
			for b.Loop() {
				if err := Write(dir, s, nil); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(len(read(b, dir, "report.html")))/1000, "kB-page")
		})
	}
}

func BenchmarkWriteCalls(b *testing.B) {
	for _, r := range []recording{
		{calls: 500, variables: 10, ranks: 16, busy: 16, threads: 1, constrained: true},
		{calls: 1_000_000, variables: 10, ranks: 1000, busy: 1000, threads: 8, constrained: true},
	} {
		b.Run(fmt.Sprint(r.calls), func(b *testing.B) {
			s, dir := r.summary(), b.TempDir()
			for b.Loop() {
				if err := Write(dir, s, r.journal()); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(len(read(b, dir, "report.html")))/1000, "kB-page")
		})
	}
}
