// Package report presents a job's results: as a web page, as a CSV file of its runs, and as figures
// and tables for a paper.
package report

import (
	"bytes"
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
	_, err := writeFiles(dir, []file{
		{"runs.csv", func(w io.Writer) error { return writeCSV(w, s) }},
		{"report.html", func(w io.Writer) error { return writePage(w, s) }},
	})
	return err
}

// Export puts the table, as Markdown and LaTeX, and each figure, as SVG and PDF, in the folder
// "export" of dir. It returns the paths of the files that it wrote.
func Export(dir string, s *results.Summary, _ iter.Seq[*store.Call]) ([]string, error) {
	t := newTable(s)
	files := []file{{"table.md", t.writeMarkdown}, {"table.tex", t.writeLaTeX}}
	var figures []figure
	for i := range s.Problems {
		figures = append(figures, problemFigures(s, i)...)
	}
	if plan := newSchedule(s); !plan.empty() {
		figures = append(figures, timeline(s, plan))
	}
	for _, f := range figures {
		files = append(files, file{f.file + ".svg", f.WriteSVG}, file{f.file + ".pdf", f.WritePDF})
	}
	return writeFiles(filepath.Join(dir, "export"), files)
}

type file struct {
	name  string
	write func(io.Writer) error
}

func writeFiles(dir string, files []file) ([]string, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fmt.Errorf("cannot make the report's folder: %w", err)
	}
	var paths []string
	for _, f := range files {
		path := filepath.Join(dir, f.name)
		var content bytes.Buffer
		if err := f.write(&content); err != nil {
			return paths, fmt.Errorf("cannot write %s: %w", path, err)
		}
		if err := atomicfile.Write(path, content.Bytes()); err != nil {
			return paths, err
		}
		paths = append(paths, path)
	}
	return paths, nil
}
