package cli

import (
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// usesRanks is the annotation of a command that gives work to other ranks.
const usesRanks = "uses ranks"

// An invocation is what must be known of a command line before the job is joined. It is read leniently:
// a rank with a mistake in its flags must still join, or the others would wait for it.
type invocation struct {
	needsRanks bool
	examines   bool // the doctor does, on every rank
	mpiLibrary string
	warnings   []string
}

func readInvocation(role Role, args []string) invocation {
	root := (&app{role: role}).rootCommand()
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd(args...)
	command, rest, _ := root.Find(args)
	command.InitDefaultHelpFlag()
	command.InitDefaultVersionFlag()

	flags := command.Flags()
	values, err := flagValues(flags, rest)
	last := func(name string) string {
		if given := values[name]; len(given) > 0 {
			return given[len(given)-1]
		}
		return ""
	}
	// Past an unknown flag, a value such as -cosh(x) would pass for -h.
	asksForText := err == nil && slices.ContainsFunc([]string{"help", "version"}, func(name string) bool {
		asked, _ := strconv.ParseBool(last(name))
		return asked
	})
	completing := len(args) > 0 && strings.HasPrefix(args[0], cobra.ShellCompRequestCmd)
	if err != nil {
		flags.ParseErrorsAllowlist.UnknownFlags = true
		values, _ = flagValues(flags, rest)
	}
	invoked := invocation{mpiLibrary: last(mpiLibraryFlag), warnings: repeatWarnings(flags, values)}
	if !asksForText && !completing {
		_, invoked.needsRanks = command.Annotations[usesRanks]
		invoked.examines = command.Name() == "doctor"
	}
	return invoked
}

// flagValues returns all the values given to each flag, without judging them.
func flagValues(flags *pflag.FlagSet, args []string) (map[string][]string, error) {
	values := map[string][]string{}
	err := flags.ParseAll(args, func(flag *pflag.Flag, value string) error {
		values[flag.Name] = append(values[flag.Name], value)
		return nil
	})
	return values, err
}
