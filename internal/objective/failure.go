package objective

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
)

const (
	shownPoint = 2000 // bytes
	shownText  = 2000
)

// A failure is an attempt at a point that gave no usable answer.
type failure struct {
	reason, cure    string
	printed, stderr string
	// anyPoint marks a failure that came before the objective had seen the point.
	anyPoint bool
	timedOut bool
}

func (f *failure) Error() string { return f.reason }

// report sets out all that is known of the failure, an item a line.
func (f *failure) report(spec Spec, point []byte) string {
	text := f.reason
	add := func(label, value string) {
		if value = printable(value); value == "" {
			value = "(nothing)"
		}
		text += fmt.Sprintf("\n  %-9s%s", label+":", strings.ReplaceAll(value, "\n", "\n           "))
	}
	shown := shorten(string(point), shownPoint)
	if spec.Library != "" {
		add("library", spec.String())
		add("point", shown)
	} else {
		add("command", spec.String())
		add("point", shown)
		add("printed", shorten(f.printed, shownText))
		add("stderr", shorten(f.stderr, shownText))
	}
	if f.cure != "" {
		add("cure", f.cure)
	}
	return text
}

func (f *failure) describe(spec Spec, point []byte) *evaluate.Failure {
	return &evaluate.Failure{Reason: f.brief(), Report: f.report(spec, point), TimedOut: f.timedOut, AnyPoint: f.anyPoint}
}

// brief gives the reason and the last line of stderr.
func (f *failure) brief() string {
	if stderr := printable(f.stderr); stderr != "" {
		return fmt.Sprintf("%s (stderr ends: %s)", f.reason, shorten(stderr[strings.LastIndexByte(stderr, '\n')+1:], 200))
	}
	return f.reason
}

// summary tells the failure in one line.
func (f *failure) summary(point []byte) string {
	text := fmt.Sprintf("an evaluation failed at %s: %s", shorten(string(point), 200), f.brief())
	if text += ". Failed points are counted and ranked last"; f.cure != "" {
		text += "; a likely cure: " + f.cure
	}
	return text
}

// shorten trims text and, if it is over the limit, drops its middle.
func shorten(text string, limit int) string {
	if text = strings.TrimSpace(text); len(text) <= limit {
		return text
	}
	return strings.ToValidUTF8(text[:limit/2]+" ... "+text[len(text)-limit/2:], "")
}

// printable keeps a program's output from driving the user's terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, strings.ReplaceAll(strings.TrimSpace(text), "\r\n", "\n"))
}
