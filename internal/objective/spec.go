// Package objective evaluates objectives that live outside the process's own code: a function in a
// shared library, or any program.
package objective

import (
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/suggest"
)

const (
	protocolLines = "lines"
	protocolFile  = "file"
	maxOutputs    = 1_000_000
)

// A Spec names an external objective: either Library and Symbol, or Command. Its JSON is stored with
// jobs, so the tags never change.
type Spec struct {
	Library string   `json:"library,omitempty"`
	Symbol  string   `json:"symbol,omitempty"`
	Command []string `json:"command,omitempty"`
	// Outputs counts the cost and the constraint values. Zero means 1.
	Outputs int `json:"outputs,omitempty"`
	// Protocol is "lines" (or empty) or "file".
	Protocol string `json:"protocol,omitempty"`
	// Timeout limits one attempt at a point, the program's start included. Zero means no limit.
	Timeout time.Duration `json:"timeout_ns,omitempty"`
	// Retries is how many more attempts a failed point gets.
	Retries int `json:"retries,omitempty"`
	// ProblemDir is the folder of the problem file, or the one in which the job was started.
	ProblemDir string `json:"problem_dir,omitempty"`
}

// String returns PATH:SYMBOL, or the command quoted as a shell would need it.
func (s Spec) String() string {
	if s.Library != "" {
		return s.Library + ":" + s.Symbol
	}
	return joinWords(s.Command)
}

// Validate reports the first thing that keeps the objective from running on this machine.
func (s Spec) Validate() error {
	switch {
	case s.Outputs < 0 || s.Outputs > maxOutputs:
		return fmt.Errorf("the number of outputs is %d; it must be from 1 to %d", s.Outputs, maxOutputs)
	case s.Retries < 0:
		return fmt.Errorf("the number of retries is %d; it cannot be negative", s.Retries)
	case s.Timeout < 0:
		return fmt.Errorf("the evaluation time-out is %v; it cannot be negative", s.Timeout)
	case s.Protocol != "" && s.Protocol != protocolLines && s.Protocol != protocolFile:
		return fmt.Errorf("unknown protocol %q: the protocols are lines and file%s",
			s.Protocol, suggest.Hint(s.Protocol, []string{protocolLines, protocolFile}))
	case s.Library != "" && len(s.Command) > 0:
		return errors.New("the objective has both a library and a command; give one of them")
	case s.Library != "":
		return s.validateLibrary()
	case len(s.Command) > 0:
		return checkProgram(s.Command[0])
	}
	return errors.New("the objective needs a library or a command")
}

func (s Spec) validateLibrary() error {
	switch {
	case s.Symbol == "":
		return fmt.Errorf("the library %s needs the name of a function: write PATH:SYMBOL", s.Library)
	case s.Timeout > 0:
		return errors.New("a call into a library cannot be timed out; " +
			"drop the time-out, or make the function a program and use --command")
	case s.Protocol == protocolFile:
		return errors.New("a library is called directly and has no protocol; drop it, or use --command")
	}
	_, err := checkFile("library", s.Library)
	return err
}

func (s Spec) outputs() int { return max(s.Outputs, 1) }

// files returns the library, or the program and the files that its arguments name.
func (s Spec) files() (paths []string) {
	if s.Library != "" {
		return []string{s.Library}
	}
	if program, err := exec.LookPath(s.Command[0]); err == nil {
		paths = append(paths, program)
	}
	for _, word := range s.Command[1:] {
		if _, path := splitOption(word); filepath.IsAbs(path) {
			paths = append(paths, path)
		}
	}
	return paths
}

// KeepWords takes over an earlier command that differs only in which of its words named files, as when
// the program has since made or removed one.
func (s *Spec) KeepWords(earlier *Spec) {
	spelt := func(word string) string {
		option, word := splitOption(word)
		path, _ := absolute(word, s.ProblemDir)
		return option + filepath.Clean(path)
	}
	if slices.EqualFunc(s.Command, earlier.Command, func(a, b string) bool { return spelt(a) == spelt(b) }) {
		s.Command = earlier.Command
	}
}

// ParseLibrary reads PATH:SYMBOL. A relative path starts at dir.
func ParseLibrary(text, dir string) (Spec, error) {
	colon := strings.LastIndexByte(text, ':')
	if colon <= 0 || colon == len(text)-1 {
		return Spec{}, fmt.Errorf("the library %q must be PATH:SYMBOL, such as ./libmodel.so:cost", text)
	}
	path, err := absolute(text[:colon], dir)
	if err != nil {
		return Spec{}, err
	}
	return Spec{Library: path, Symbol: text[colon+1:]}, nil
}

// ParseCommand splits a command into words as a shell would, but runs no shell. As the program will
// run in a scratch folder, words that name files in dir become absolute paths.
func ParseCommand(text, dir string) (Spec, error) {
	words, err := splitWords(text)
	if err != nil {
		return Spec{}, fmt.Errorf("the command %q %w", text, err)
	}
	if len(words) == 0 || words[0] == "" {
		return Spec{}, errors.New("the command is empty; give a program, such as 'python3 model.py'")
	}
	if words[0], err = locateProgram(words[0], dir); err != nil {
		return Spec{}, err
	}
	for i := 1; i < len(words); i++ {
		words[i] = locateArgument(words[i], dir)
	}
	dir, err = filepath.Abs(dir)
	return Spec{Command: words, ProblemDir: dir}, err
}
