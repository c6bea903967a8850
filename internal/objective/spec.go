// Package objective evaluates objectives that live outside the process's own code: a function in a
// shared library, or any program.
package objective

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/objective/output"
	"github.com/tlbo-mpi/tlbo-mpi/internal/suggest"
)

// The protocols.
const (
	protocolLines     = "lines"
	protocolFile      = "file"
	protocolDakota    = "dakota"
	protocolTemplates = "templates" // the point is in the templates alone
)

var protocols = []string{protocolLines, protocolFile, protocolDakota, protocolTemplates}

// MaxOutputs is the most values that an objective may give.
const MaxOutputs = 1_000_000

// A Spec names an external objective: either Library and Symbol, or Command. Its JSON is stored with
// jobs, so the tags never change.
type Spec struct {
	Library string   `json:"library,omitempty"`
	Symbol  string   `json:"symbol,omitempty"`
	Command []string `json:"command,omitempty"`
	// Outputs counts the values that it gives: the named ones, or else the cost and the constraint values.
	// Zero means 1.
	Outputs int `json:"outputs,omitempty"`
	// Protocol is one of the four. Empty means "lines".
	Protocol string `json:"protocol,omitempty"`
	// Timeout limits one attempt at a point, the program's start included. Zero means no limit.
	Timeout time.Duration `json:"timeout_ns,omitempty"`
	// Retries is how many more attempts a failed point gets.
	Retries int `json:"retries,omitempty"`
	// ProblemDir is the folder of the problem file, or the one in which the job was started.
	ProblemDir string `json:"problem_dir,omitempty"`

	// Named lists the outputs, if they have names.
	Named []Output `json:"named,omitempty"`
	// Templates are filled in, Files copied and Links linked in each child's folder.
	Templates []Entry  `json:"templates,omitempty"`
	Markers   []string `json:"markers,omitempty"`
	Files     []Entry  `json:"files,omitempty"`
	Links     []Entry  `json:"links,omitempty"`
	Dakota    Dakota   `json:"dakota,omitzero"`
	// Keep says which folders outlast their calls, and KeepLimit how many bytes of them.
	Keep      string `json:"keep,omitempty"`
	KeepLimit int64  `json:"keep_limit,omitempty"`
	// Contents has what Pack has read. It is sent to workers, and not stored.
	Contents *Contents `json:"contents,omitempty"`
}

// An Output is a named value, or an array of Count of them. With no Reader, it comes in its turn in the answer.
type Output struct {
	Name   string         `json:"name"`
	Count  int            `json:"count,omitempty"`
	Reader *output.Reader `json:"reader,omitempty"`
}

// Names returns the name of each value that the objective gives, if they have any: y[1], y[2] for an array.
func (s Spec) Names() (names []string) {
	for _, o := range s.Named {
		if o.Count == 0 {
			names = append(names, o.Name)
		}
		for k := range o.Count {
			names = append(names, fmt.Sprintf("%s[%d]", o.Name, k+1))
		}
	}
	return names
}

func (s Spec) hasReaders() bool { return len(s.Named) > 0 && s.Named[0].Reader != nil }

// DefaultProtocol returns the one that suits the rest of a command's spec.
func (s Spec) DefaultProtocol() string {
	switch {
	case len(s.Templates) > 0:
		return protocolTemplates
	case s.hasReaders():
		return protocolFile
	}
	return protocolLines
}

// OnlyTemplates reports whether the templates are all that the program learns of a point.
func (s Spec) OnlyTemplates() bool { return s.Protocol == protocolTemplates }

func (s Spec) staysUp() bool { return s.Protocol == "" || s.Protocol == protocolLines }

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
	case s.Outputs < 0 || s.Outputs > MaxOutputs:
		return fmt.Errorf("the number of outputs is %d; it must be from 1 to %d", s.Outputs, MaxOutputs)
	case s.Retries < 0:
		return fmt.Errorf("the number of retries is %d; it cannot be negative", s.Retries)
	case s.Timeout < 0:
		return fmt.Errorf("the evaluation time-out is %v; it cannot be negative", s.Timeout)
	case s.Protocol != "" && !slices.Contains(protocols, s.Protocol):
		return fmt.Errorf("unknown protocol %q: the protocols are lines, file, dakota and templates%s",
			s.Protocol, suggest.Hint(s.Protocol, protocols))
	case s.Keep != "" && !slices.Contains(evaluate.KeepModes, s.Keep):
		return fmt.Errorf("keep cannot be %q: choose best, none, failed or all%s", s.Keep, suggest.Hint(s.Keep, evaluate.KeepModes))
	case s.Library != "" && len(s.Command) > 0:
		return errors.New("the objective has both a library and a command; give one of them")
	case s.Library != "":
		return s.validateLibrary()
	case len(s.Command) > 0:
		return s.validateCommand()
	}
	return errors.New("the objective needs a library or a command")
}

func (s Spec) validateCommand() error {
	switch {
	case s.staysUp() && (len(s.Templates) > 0 || s.hasReaders()):
		return errors.New("templates and an [outputs] table need a program that runs once a point; drop protocol lines")
	case s.OnlyTemplates() && len(s.Templates) == 0:
		return errors.New(`protocol templates needs some: templates = ["deck.in"]`)
	case s.Dakota != Dakota{} && s.Protocol != protocolDakota:
		return errors.New(`aprepro, verbatim, parameters-file and results-file need protocol = "dakota"`)
	case s.isStaged(s.Command[0]):
		return nil
	}
	return checkProgram(s.Command[0])
}

func (s Spec) validateLibrary() error {
	switch {
	case len(s.Templates)+len(s.Files)+len(s.Links) > 0 || s.hasReaders() || s.Keep != "":
		return errors.New("a library runs in no folder, and so has no templates, files, links, keep or [outputs] table; " +
			"drop them, or use a command")
	case s.Symbol == "":
		return fmt.Errorf("the library %s needs the name of a function: write PATH:SYMBOL", s.Library)
	case s.Timeout > 0:
		return errors.New("a call into a library cannot be timed out; " +
			"drop the time-out, or make the function a program and use --command")
	case !s.staysUp():
		return errors.New("a library is called directly and has no protocol; drop it, or use --command")
	}
	_, err := checkFile("library", s.Library)
	return err
}

func (s Spec) outputs() int { return max(s.Outputs, 1) }
