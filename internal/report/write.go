// Package report presents a job's results: as a web page, as a CSV file of its runs, and as figures
// and tables for a paper.
package report

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"iter"
	"os"
	"path/filepath"

	"github.com/tlbo-mpi/tlbo-mpi/internal/atomicfile"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// Write puts report.html and runs.csv in dir. A reader sees the old file or the new, never a part.
func Write(dir string, s *results.Summary, _ iter.Seq[*store.Call]) error {
	_, err := WriteFiles(dir,
		File{"runs.csv", func(w io.Writer) error { return writeCSV(w, s) }},
		File{"report.html", func(w io.Writer) error { return writePage(w, s) }})
	return err
}

// Tables returns the table of results as Markdown and as LaTeX.
func Tables(s *results.Summary) []File {
	t := newTable(s)
	return []File{{"table.md", t.writeMarkdown}, {"table.tex", t.writeLaTeX}}
}

// Figures returns the figures of the page. Calls is as for Write.
func Figures(s *results.Summary, _ iter.Seq[*store.Call]) []Figure {
	var figures []Figure
	for i := range s.Problems {
		figures = append(figures, problemFigures(s, i)...)
	}
	if plan := newSchedule(s); !plan.empty() {
		figures = append(figures, timeline(s, plan))
	}
	return figures
}

// A File is a name and a way to write its content.
type File struct {
	Name  string
	Write func(io.Writer) error
}

// WriteFiles replaces each file in dir whole, and returns the paths of those that it wrote.
func WriteFiles(dir string, files ...File) ([]string, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fmt.Errorf("cannot make the report's folder: %w", err)
	}
	var paths []string
	for _, f := range files {
		path := filepath.Join(dir, f.Name)
		err := atomicfile.Stream(path, func(w io.Writer) error {
			buffered := bufio.NewWriterSize(w, 1<<16)
			return cmp.Or(f.Write(buffered), buffered.Flush())
		})
		if err != nil {
			return paths, err
		}
		paths = append(paths, path)
	}
	return paths, nil
}
