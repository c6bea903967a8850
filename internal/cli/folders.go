package cli

import (
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/tlbo-mpi/tlbo-mpi/internal/compare"
	"github.com/tlbo-mpi/tlbo-mpi/internal/report"
	"github.com/tlbo-mpi/tlbo-mpi/internal/report/export"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

func (a *app) reportCommand() *cobra.Command {
	var exporting bool
	command := &cobra.Command{Use: "report DIR", Short: "Rebuild the report of a result folder", Args: folders(1),
		Long: "Rebuild report.html, runs.csv and evaluations.csv from a result folder, also while its job is running.",
		RunE: func(_ *cobra.Command, args []string) error {
			dir := args[0]
			contents, err := a.readFolder(dir)
			if err != nil {
				return err
			}
			a.running = true
			summary := contents.Summary()
			var exported []string
			if err = report.Write(dir, summary, contents.Calls()); err == nil && exporting {
				exported, err = export.Write(dir, summary, contents.Calls())
			}
			if err != nil {
				return err
			}
			for _, path := range append([]string{filepath.Join(dir, "report.html")}, exported...) {
				fmt.Fprintln(a.stdout, path)
			}
			return nil
		}}
	command.Flags().BoolVar(&exporting, "export", false,
		"also write the figures as SVG and PDF, and the table as Markdown and LaTeX")
	return command
}

func (a *app) compareCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{Use: "compare DIR DIR", Short: "Test whether one job did better than another",
		Args: folders(2), RunE: func(_ *cobra.Command, args []string) error {
			var summaries [2]*results.Summary
			for i, dir := range args {
				contents, err := a.readFolder(dir)
				if err != nil {
					return err
				}
				summaries[i] = contents.Summary()
			}
			comparison, err := compare.Compare(summaries[0], summaries[1])
			if err != nil {
				return err
			}
			if a.running = true; asJSON {
				return store.WriteJSON(a.stdout, comparison)
			}
			return comparison.WriteText(a.stdout, args[0], args[1])
		}}
	jsonFlag(command.Flags(), &asJSON)
	return command
}

func folders(n int) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) != n {
			return fmt.Errorf("%s takes %s that --out made: tlbo-mpi %s", command.Name(), plural(n, "folder"), command.Use)
		}
		return nil
	}
}

func (a *app) readFolder(dir string) (*store.Contents, error) {
	contents, err := store.Read(dir)
	if err != nil {
		return nil, err
	}
	for _, warning := range contents.Warnings {
		a.log.Warn(warning)
	}
	return contents, nil
}
