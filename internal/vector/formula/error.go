package formula

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

// windowRunes is how much of a long formula is shown on each side of a fault.
const windowRunes = 48

// An Error is a fault at one place in a formula.
type Error struct {
	Source
	Offset  int // in bytes, from the start of Text
	Message string
}

// Error gives the message, then the formula with a caret under the fault.
func (e *Error) Error() string {
	before, after := e.Text[:e.Offset], e.Text[e.Offset:]
	before = before[strings.LastIndexByte(before, '\n')+1:]
	after, _, _ = strings.Cut(after, "\n")
	before = strings.TrimLeft(printable(lastRunes(before, windowRunes)), " ")
	line := strings.TrimRight(before+printable(firstRunes(after, windowRunes)), " ")
	message := e.Message
	if e.Label != "" {
		message = e.Label + ": " + message
	}
	if line == "" {
		return message
	}
	return fmt.Sprintf("%s\n    %s\n    %s^", message, line, strings.Repeat(" ", uniseg.StringWidth(before)))
}

func firstRunes(text string, count int) string {
	for at := range text {
		if count--; count < 0 {
			return text[:at] + "..."
		}
	}
	return text
}

func lastRunes(text string, count int) string {
	for at := len(text); at > 0; count-- {
		if count == 0 {
			return "..." + text[at:]
		}
		_, size := utf8.DecodeLastRuneInString(text[:at])
		at -= size
	}
	return text
}

// printable keeps tabs and control characters from moving the caret or the user's terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.Is(unicode.Cf, r):
			return -1
		case unicode.IsControl(r):
			return utf8.RuneError
		}
		return r
	}, text)
}

// quote shows a piece of the user's text in a message.
func quote(text string) string { return fmt.Sprintf("%q", firstRunes(text, windowRunes)) }

// fail abandons the compilation. Each exported function turns that into an error with catch, which
// spares the recursive parser and unroller a check after every call.
func (s *Source) fail(offset int, format string, args ...any) {
	panic(&Error{Source: *s, Offset: offset, Message: fmt.Sprintf(format, args...)})
}

func catch(err *error) {
	switch fault := recover().(type) {
	case nil:
	case *Error:
		*err = fault
	default:
		panic(fault)
	}
}
