package problem

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/objective"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/formula"
)

// finishProgram lays the flags over the spec of a library or a command, whose text starts its paths at dir.
// The text comes last, since its words depend on the files.
func (f Flags) finishProgram(program *objective.Spec, library, command, dir string) error {
	for _, list := range []struct {
		flag    string
		paths   []string
		entries *[]objective.Entry
	}{{"--templates", f.Templates, &program.Templates}, {"--files", f.Files, &program.Files}, {"--links", f.Links, &program.Links}} {
		for _, path := range splitPaths(list.paths) {
			entry, err := objective.NewEntry(path, "", ".")
			if err != nil {
				return fmt.Errorf("%s: %w", list.flag, err)
			}
			if !slices.Contains(*list.entries, entry) {
				*list.entries = append(*list.entries, entry)
			}
		}
	}
	if library == "" {
		return program.SetCommand(command, dir)
	}
	parsed, err := objective.ParseLibrary(library, dir)
	program.Library, program.Symbol = parsed.Library, parsed.Symbol
	return err
}

// splitPaths cuts lists at their commas, but for a path that has one in it.
func splitPaths(lists []string) (paths []string) {
	for _, list := range lists {
		if _, err := os.Stat(list); err == nil {
			paths = append(paths, list)
		} else {
			paths = append(paths, items(list)...)
		}
	}
	return paths
}

// parseOutput reads a name, or y[50] for an array.
func parseOutput(text string) (o objective.Output, err error) {
	name, count, isArray := strings.Cut(text, "[")
	if o.Name = strings.TrimSpace(name); isArray {
		digits, closed := strings.CutSuffix(count, "]")
		if o.Count, err = strconv.Atoi(strings.TrimSpace(digits)); err != nil || !closed || o.Count < 1 || o.Count > objective.MaxOutputs {
			return o, fmt.Errorf("the output %.60q must be a name, or an array with its length, such as y[50]", text)
		}
	}
	return o, formula.CheckName(o.Name)
}

func (f Flags) programFlags() []string {
	return given(flag{"--outputs", f.Outputs != 0 || f.OutputNames != nil}, flag{"--protocol", f.Protocol != ""},
		flag{"--eval-timeout", f.EvalTimeout != 0}, flag{"--retries", f.Retries != nil},
		flag{"--templates", f.Templates != nil}, flag{"--files", f.Files != nil}, flag{"--links", f.Links != nil},
		flag{"--keep", f.Keep != ""}, flag{"--keep-limit", f.KeepLimit != 0})
}

// Adjust lays the other flags of a library or a program over a spec, and reads the files that travel with it.
func (f Flags) Adjust(s *Spec) error {
	if !s.External() {
		if names := f.programFlags(); len(names) > 0 {
			return fmt.Errorf("%s is for a --library or a --command, and this objective is neither; drop it", names[0])
		}
		return nil
	}
	program := s.Program
	if err := f.nameOutputs(program); err != nil {
		return err
	}
	if s.Formula != "" && !s.hasNamedOutputs() {
		return errors.New("a formula for the cost of a library or a program needs the names of its outputs, as in --outputs mass,stress")
	}
	// Defaults are spelt out, so that stating one is no change to a job that resumes.
	program.Protocol = cmp.Or(f.Protocol, program.Protocol)
	program.Timeout = cmp.Or(f.EvalTimeout, program.Timeout)
	program.Retries = *cmp.Or(f.Retries, &program.Retries)
	program.Keep, program.KeepLimit = cmp.Or(f.Keep, program.Keep), cmp.Or(f.KeepLimit, program.KeepLimit)
	if program.Library == "" {
		program.Protocol = cmp.Or(program.Protocol, program.DefaultProtocol())
		if program.ProblemDir == "" { // the first release did not store it
			program.ProblemDir, _ = os.Getwd()
		}
	} else if program.Protocol != "" {
		return errors.New("a library is called directly; drop --protocol, or use --command")
	}
	if err := program.Validate(); err != nil {
		return err
	}
	return program.Pack()
}

func (f Flags) nameOutputs(program *objective.Spec) error {
	if f.Outputs != 0 || f.OutputNames != nil {
		if len(program.Named) > 0 && program.Named[0].Reader != nil {
			return errors.New("the file's [outputs] table names the outputs; drop --outputs")
		}
		program.Outputs, program.Named = f.Outputs, nil
	}
	for _, text := range f.OutputNames {
		o, err := parseOutput(text)
		if err != nil {
			return fmt.Errorf("--outputs: %w", err)
		}
		program.Named = append(program.Named, o)
	}
	if program.Outputs = max(program.Outputs, 1); program.Named != nil {
		program.Outputs = 0
		for _, o := range program.Named {
			program.Outputs += max(o.Count, 1)
		}
	}
	return nil
}
