package cli

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/spf13/pflag"

	"github.com/tlbo-mpi/tlbo-mpi/internal/problem"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
)

// problems returns what the flags name, or else what the folder to resume holds. Settings that the
// command line leaves open are filled in from the same place.
func (j *jobFlags) problems() ([]problem.Spec, error) {
	var stored *store.Job
	if j.job.Resume && j.job.Out != "" {
		if job, err := store.ReadJob(j.job.Out); err == nil {
			stored = &job
		} else if !errors.Is(err, store.ErrNoJob) {
			return nil, err
		}
	}
	problemFlags := given(j.problem.groups...)
	if stored != nil && !slices.ContainsFunc(problemFlags, func(f *pflag.Flag) bool { return !mayChange(f) }) {
		return j.adopt(stored)
	}
	j.job.Command = appendFlags([]string{"tlbo-mpi"}, slices.Concat(problemFlags, given(j.solver...)))
	for _, path := range j.job.Reuse {
		j.job.Command = append(j.job.Command, "--reuse", path)
	}
	specs, solver, err := j.problem.load(j.job.Settings.Seed)
	if err != nil {
		return nil, err
	}
	if stored != nil && specs[0].External() {
		if earlier, err := parseSpec(stored.Problems[0].Definition); err == nil && earlier.External() {
			specs[0].Program.KeepWords(earlier.Program)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(solver)) {
		if flag := j.solverFlag(name); !flag.Changed {
			if err := flag.Value.Set(solver[name]); err != nil {
				return nil, fmt.Errorf("%s: %s in [solver] cannot be %q: %w", j.problem.File, name, solver[name], err)
			}
		}
	}
	return specs, nil
}

// mayChange reports whether a problem's flag leaves it the same problem.
func mayChange(f *pflag.Flag) bool {
	return slices.Contains([]string{"eval-timeout", "retries", "keep", "keep-limit"}, f.Name)
}

func (j *jobFlags) solverFlag(name string) *pflag.Flag {
	return cmp.Or(j.solver[0].Lookup(name), j.solver[1].Lookup(name))
}

// adopt takes a stored job's problems and settings. Flags that were given stay, so that the store can
// refuse a change by name.
func (j *jobFlags) adopt(stored *store.Job) (specs []problem.Spec, err error) {
	for _, p := range stored.Problems {
		spec, err := parseSpec(p.Definition)
		if err != nil {
			return nil, fmt.Errorf("cannot resume the job in %s: %w", j.job.Out, err)
		}
		if err := j.problem.flags().Adjust(&spec); err != nil {
			return nil, err
		}
		specs = append(specs, spec)
	}
	values := map[*pflag.Flag]string{}
	for _, flag := range given(j.solver...) {
		values[flag] = flag.Value.String()
	}
	j.job.Settings, j.job.Runs, j.job.Command = stored.Settings.Settings, stored.Settings.Runs, stored.Command
	for flag, value := range values {
		err = errors.Join(err, flag.Value.Set(value))
	}
	if len(j.job.Reuse) == 0 {
		j.job.Reuse = stored.Reuse
	}
	// The command that repeats the job takes the values that were given.
	for _, flag := range given(slices.Concat(j.problem.groups, j.solver)...) {
		if flag.NoOptDefVal != "" {
			continue // a switch cannot change
		}
		command := slices.Clone(j.job.Command)
		if at := slices.Index(command, "--"+flag.Name); at >= 0 && at+1 < len(command) {
			command = slices.Delete(command, at, at+2)
		}
		j.job.Command = appendFlags(command, []*pflag.Flag{flag})
	}
	return specs, err
}

// appendFlags spells flags out as arguments.
func appendFlags(args []string, flags []*pflag.Flag) []string {
	for _, flag := range flags {
		name, values := "--"+flag.Name, []string{flag.Value.String()}
		if repeated, ok := flag.Value.(pflag.SliceValue); ok {
			values = repeated.GetSlice()
		}
		for _, value := range values {
			switch {
			case flag.NoOptDefVal == "":
				args = append(args, name, value)
			case value == flag.NoOptDefVal:
				args = append(args, name)
			default:
				args = append(args, name+"="+value)
			}
		}
	}
	return args
}
