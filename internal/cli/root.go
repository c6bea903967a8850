package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tlbo-mpi/tlbo-mpi/internal/suggest"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/benchmark"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

const rootHelp = `tlbo-mpi finds the global optimum of a formula, a library function or a program, on one machine or
under mpirun or srun. With no flags it runs the 30 built-in functions, 30 times each.

Results go to stdout, everything else to stderr.
Exit status: 0 done, 1 failed, 2 bad input, 3 stopped early with its state saved.`

const rootExamples = `  tlbo-mpi --expr '(x1 - 1)^2 + (x2 - 2)^2' --bounds=-5:5 --dim 2 --constraint 'x1 + x2 <= 2'
  tlbo-mpi --problem examples/pressure-vessel.toml --out vessel
  tlbo-mpi --command 'python3 simulate.py' --bounds 0:1,10:20 --max-evals 2000 --runs 1 --threads 8
  mpirun -np 16 tlbo-mpi --function rosenbrock --dim 100 --out results --resume`

const workerUsage = "mpirun -np 1 ./dispatcher FLAGS : -np 15 ./worker"

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{SilenceErrors: true, SilenceUsage: true, Version: version(),
		Annotations: map[string]string{usesRanks: ""},
		Args: func(root *cobra.Command, args []string) error {
			if len(args) == 0 {
				return nil
			}
			var names []string
			for _, command := range root.Commands() {
				names = append(names, command.Name())
			}
			return fmt.Errorf("%q is neither a command nor a flag's value%s", args[0], strayHint(args[0], names))
		}}
	root.SetFlagErrorFunc(explainFlagError)
	if a.role == Worker {
		root.Use, root.Long = "worker", "A worker takes its job from the dispatcher:\n\n  "+workerUsage
		libraryFlag(root.Flags())
		root.RunE = func(*cobra.Command, []string) error {
			return errors.New("a worker needs a dispatcher as rank 0: " + workerUsage)
		}
		return root
	}

	flags := newJobFlags()
	root.Use, root.Long, root.Example = "tlbo-mpi", rootHelp, rootExamples
	root.RunE = func(command *cobra.Command, _ []string) error { return a.runJob(command.Context(), flags) }
	root.AddCommand(a.functionsCommand(), a.evalCommand(), a.doctorCommand(), a.reportCommand(),
		a.compareCommand(), a.paperCommand(), a.versionCommand())
	// Any command can be freed from its launcher, as when each task of an srun evaluates its own point.
	for _, command := range root.Commands() {
		if flags := command.Flags(); flags.Lookup(mpiLibraryFlag) == nil {
			libraryFlag(flags)
			flags.Lookup(mpiLibraryFlag).Hidden = true
		}
	}
	addGroups(root, slices.Concat(flags.problem.groups, flags.solver, flags.others))
	return root
}

func strayHint(word string, commands []string) string {
	if strings.HasSuffix(word, ".toml") {
		return "; give a problem file as --problem " + word
	}
	if hint := suggest.Hint(word, commands); hint != "" {
		return hint
	}
	return "; put quotes around a value that has spaces"
}

func explainFlagError(command *cobra.Command, err error) error {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		return fmt.Errorf("--%s cannot be %q: %w", invalid.GetFlag().Name, invalid.GetValue(), invalid.Unwrap())
	}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		var names []string
		command.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
		name := cmp.Or(unknown.GetSpecifiedShortnames(), unknown.GetSpecifiedName())
		// Without their dashes, which would make any two short names look alike.
		return fmt.Errorf("%w%s", err, cmp.Or(strings.Replace(suggest.Hint(name, names), `"`, `"--`, 1), "; see --help"))
	}
	return err
}

// addGroups gives a command its flags, their completions, and a help that shows them by group.
func addGroups(command *cobra.Command, groups []group) {
	for _, g := range groups {
		command.Flags().AddFlagSet(g.FlagSet)
	}
	for flag, choices := range map[string][]string{
		"algorithm": append([]string{autoAlgorithm}, tlbo.Algorithms()...), "record": {"auto", "on", "off"},
		"simd":     {"auto", "avx512", "avx2", "off"},
		"protocol": {"lines", "file", "dakota", "templates"}, "keep": {"best", "none", "failed", "all"},
		"log-level": {"debug", "info", "warn", "error"}, "log-format": {"text", "json"},
	} {
		// A command that lacks the flag needs no completion for it.
		_ = command.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
	}
	_ = command.RegisterFlagCompletionFunc("function", completeFunction)

	standard := (&cobra.Command{}).UsageFunc()
	command.SetUsageFunc(func(asked *cobra.Command) error {
		if asked != command {
			return standard(asked)
		}
		command.Printf("Usage:\n  %s\n\nExamples:\n%s\n", command.UseLine(), command.Example)
		for _, g := range groups {
			command.Printf("\n%s:\n%s", g.title, g.FlagUsagesWrapped(110))
		}
		if command.HasSubCommands() {
			command.Println("\nOther commands, each with its own --help:")
		}
		for _, other := range command.Commands() {
			if other.IsAvailableCommand() {
				command.Printf("  %-12s%s\n", other.Name(), other.Short)
			}
		}
		return nil
	})
}

func completeFunction(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
	names := []cobra.Completion{"all"}
	for _, f := range benchmark.All() {
		names = append(names, cobra.CompletionWithDesc(f.Name, f.ID))
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
