package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	show "github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
)

// singleValued is the annotation of a flag that defines the problem, and that keeps only its last value.
// Other flags are repeated on purpose, as when a batch script's defaults are overridden.
const singleValued = "single-valued"

func warnIfRepeated(flag *pflag.Flag) {
	if _, collects := flag.Value.(pflag.SliceValue); !collects && flag.NoOptDefVal == "" {
		flag.Annotations = map[string][]string{singleValued: nil}
	}
}

func repeatWarnings(flags *pflag.FlagSet, values map[string][]string) (warnings []string) {
	flags.VisitAll(func(flag *pflag.Flag) {
		given := values[flag.Name]
		if _, single := flag.Annotations[singleValued]; single && len(given) > 1 {
			warnings = append(warnings, fmt.Sprintf("--%s is given %d times, and only the last, %q, counts; %s",
				flag.Name, len(given), given[len(given)-1], repeatAdvice(flag.Name, given)))
		}
	})
	return warnings
}

func repeatAdvice(name string, values []string) string {
	list := fmt.Sprintf("write --%s %s", name, show.ShellWord(strings.Join(values, ",")))
	switch name {
	case "bounds", "at":
		return "to give each variable its own, " + list
	case "function", "integer", "log":
		return "to name them all, " + list
	case "expr":
		return fmt.Sprintf("a job has one objective, so add them up as --expr %s, or make one a --constraint",
			show.ShellWord("("+strings.Join(values, ") + (")+")"))
	case "problem", "library", "command":
		return "a job has one objective, so start a job for each"
	}
	return "give it once"
}

// beginLog sets the log up as a command's flags say, and gives the warnings that have waited for it.
func (a *app) beginLog(flags logFlags) error {
	if err := flags.apply(a.log); err != nil {
		return err
	}
	for _, warning := range a.invoked.warnings {
		a.log.Warn(warning)
	}
	return nil
}
