package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/benchmark"
)

type functionEntry struct {
	ID      string    `json:"id"`
	Name    string    `json:"name"`
	Dim     int       `json:"dim"`
	MinDim  int       `json:"min_dim"`
	MaxDim  int       `json:"max_dim"`
	Lower   []float64 `json:"lower"`
	Upper   []float64 `json:"upper"`
	Optimum float64   `json:"optimum"`
}

func (a *app) functionsCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{Use: "functions", Short: "List the 30 built-in functions", Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			var entries []functionEntry
			for _, f := range benchmark.All() {
				e := functionEntry{ID: f.ID, Name: f.Name, Dim: f.Dim, MinDim: f.MinDim, MaxDim: f.MaxDim,
					Optimum: *f.Optimum(0)}
				for _, v := range f.Domain(0) {
					e.Lower, e.Upper = append(e.Lower, v.Min), append(e.Upper, v.Max)
				}
				entries = append(entries, e)
			}
			a.running = true
			return a.print(asJSON, entries, func(w io.Writer) { writeFunctions(w, entries) })
		}}
	jsonFlag(command.Flags(), &asJSON)
	return command
}

func writeFunctions(w io.Writer, entries []functionEntry) {
	fmt.Fprintln(w, "id\tname\tvariables\t--dim\tbounds\toptimum")
	for _, e := range entries {
		dims := "fixed"
		if e.MinDim < e.MaxDim {
			dims = fmt.Sprintf("%d to %d", e.MinDim, e.MaxDim)
		}
		var bounds []string
		for j := range e.Lower {
			bounds = append(bounds, fmt.Sprintf("%.6g:%.6g", e.Lower[j], e.Upper[j]))
		}
		fmt.Fprintf(w, "%s\t%s\t%d\t%s\t%s\t%.10g\n", e.ID, e.Name, e.Dim, dims,
			strings.Join(slices.Compact(bounds), ","), e.Optimum)
	}
}
