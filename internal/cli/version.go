package cli

import (
	"cmp"
	"fmt"
	"io"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// commit is set by the Makefile, for builds that Go does not stamp.
var commit string

// provenance returns the module's version and the commit, as far as the build recorded them.
func provenance() (release, revision string) {
	revision = commit
	if info, ok := debug.ReadBuildInfo(); ok {
		release = strings.TrimSuffix(info.Main.Version, "(devel)")
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				revision = cmp.Or(revision, setting.Value)
			}
		}
	}
	// go install records only a version, whose last part is the commit unless it is a tag.
	if parts := strings.Split(release, "-"); len(parts) >= 3 {
		revision = cmp.Or(revision, parts[len(parts)-1])
	}
	return release, cmp.Or(revision, release, "unknown")
}

func version() string { return cmp.Or(provenance()) }

func (a *app) versionCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{Use: "version", Short: "Name the commit, engine, format and vector level",
		Args: cobra.NoArgs, RunE: func(*cobra.Command, []string) error {
			_, revision := provenance()
			v := struct {
				Version  string `json:"version"`
				Commit   string `json:"commit"`
				Engine   int    `json:"engine"`
				Format   int    `json:"format"`
				SIMD     string `json:"simd"`
				Go       string `json:"go"`
				Platform string `json:"platform"`
			}{version(), revision, tlbo.Engine, results.Format, simd.Fastest().String(), runtime.Version(),
				runtime.GOOS + "/" + runtime.GOARCH}
			a.running = true
			return a.print(asJSON, v, func(w io.Writer) {
				fmt.Fprintf(w, "tlbo-mpi\t%s\ncommit\t%s\nengine\t%d\nformat\t%d\nvector level\t%s\nbuilt with\t%s for %s\n",
					v.Version, v.Commit, v.Engine, v.Format, v.SIMD, v.Go, v.Platform)
			})
		}}
	jsonFlag(command.Flags(), &asJSON)
	return command
}
