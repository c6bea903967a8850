// Package report presents a job's results: as a web page, as CSV files of its runs and calls, and as
// the figures and tables that package export writes for a paper.
package report

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"

	"github.com/tlbo-mpi/tlbo-mpi/internal/atomicfile"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// Write puts report.html and runs.csv in dir, and evaluations.csv if the job has a journal. Calls are
// the journal's rows, which it goes through once, or nil. A reader never sees a part of a file.
func Write(dir string, s *results.Summary, calls iter.Seq[*store.Call]) error {
	const callsName = "evaluations.csv"
	if _, err := WriteFiles(dir, File{"runs.csv", func(w io.Writer) error { return writeRuns(w, s) }}); err != nil {
		return err
	}
	c := newContent(s, calls != nil)
	if best, err := os.Stat(filepath.Join(dir, "best")); err == nil {
		c.hasBest = best.IsDir()
	}
	var callsErr error
	if calls != nil {
		_, callsErr = WriteFiles(dir, File{callsName, func(w io.Writer) error { return writeCalls(w, s, calls, c.add) }})
	} else if err := os.Remove(filepath.Join(dir, callsName)); !errors.Is(err, fs.ErrNotExist) {
		callsErr = err
	}
	// A disk that is too full for the calls may still have room for the page.
	_, err := WriteFiles(dir, File{"report.html", func(w io.Writer) error { return writePage(w, c) }})
	return errors.Join(callsErr, err)
}

// Tables returns the table of results as Markdown and as LaTeX.
func Tables(s *results.Summary) []File {
	t := newTable(s)
	return []File{{"table.md", t.writeMarkdown}, {"table.tex", t.writeLaTeX}}
}

// Figures returns the figures of the page. Calls is as for Write.
func Figures(s *results.Summary, calls iter.Seq[*store.Call]) []Figure {
	c := newContent(s, calls != nil)
	if calls != nil {
		for call := range calls {
			c.add(call)
		}
	}
	var all []Figure
	for i := range s.Problems {
		figures, variables := problemFigures(c, i)
		all = append(append(all, figures...), variables...)
	}
	if plan := newSchedule(s, c.usage); !plan.empty() && !plan.oneBar() {
		all = append(all, timeline(s, plan))
	}
	return all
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
