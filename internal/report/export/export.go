// Package export writes a report's figures and table as files for a paper. It holds all the font and
// PDF code, which only the command needs.
package export

import (
	"io"
	"iter"
	"path/filepath"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// Write puts the table, as Markdown and LaTeX, and each figure, as SVG and PDF, in the folder "export"
// of dir. It returns the paths of the files that it wrote. Calls is as for report.Write.
func Write(dir string, s *results.Summary, calls iter.Seq[*store.Call]) ([]string, error) {
	files := report.Tables(s)
	for _, f := range report.Figures(s, calls) {
		files = append(files,
			report.File{Name: f.File + ".svg", Write: f.WriteSVG},
			report.File{Name: f.File + ".pdf", Write: func(w io.Writer) error { return writePDF(w, f.Figure) }})
	}
	return report.WriteFiles(filepath.Join(dir, "export"), files...)
}
