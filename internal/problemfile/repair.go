package problemfile

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/formula"
)

const (
	curlyDoubleQuotes = "“”„‟«»＂″"
	curlySingleQuotes = "‘’‚‛′"
)

// repair sets the document's text to TOML that means what the user saw, line for line. Outside strings
// it makes typeset quotes, signs and spaces plain, and quotes names in other scripts. It drops comments,
// so their encoding does not matter. Valid TOML keeps its meaning.
func (d *Document) repair(text string) {
	var plain strings.Builder
	for nesting := 0; text != ""; {
		length, repaired := nextPiece(text)
		switch repaired {
		case "[", "{":
			nesting++
		case "]", "}":
			nesting--
		}
		plain.WriteString(repaired)
		text, d.text = text[length:], plain.String()
		if nesting > maxNesting {
			d.fail(len(d.text), "brackets nest more than %d deep; close the earlier ones", maxNesting)
			return
		}
	}
	for at, r := range d.text {
		if r == utf8.RuneError {
			d.fail(at, "this line has a character that is not UTF-8, perhaps of a legacy code page; "+
				"save the file as UTF-8")
			return
		}
	}
}

// nextPiece returns the length of the comment, string, word or character that starts the text, and
// its plain form.
func nextPiece(text string) (length int, plain string) {
	switch r, size := utf8.DecodeRuneInString(text); {
	case r == '#' || strings.HasPrefix(text, "```"): // a Markdown fence comes along with copied text
		return lineLength(text), ""
	case r == '"' || strings.ContainsRune(curlyDoubleQuotes, r):
		return quoted(text, `"`, curlyDoubleQuotes)
	case r == '\'' || strings.ContainsRune(curlySingleQuotes, r):
		return quoted(text, `'`, curlySingleQuotes)
	case formula.InName(r):
		rest := strings.TrimLeftFunc(text, formula.InName)
		word := text[:len(text)-len(rest)]
		if utf8.RuneCountInString(word) < len(word) && strings.HasPrefix(strings.TrimLeftFunc(rest, isBlank), "=") {
			return len(word), `"` + word + `"`
		}
		return len(word), word
	case unicode.Is(unicode.Cf, r): // a byte order mark, or another invisible one
		return size, ""
	case isBlank(r):
		return size, " "
	case len(formula.PlainSymbol(r)) == 1 && r != '＃' && r != '＇':
		return size, formula.PlainSymbol(r)
	default:
		return size, text[:size]
	}
}

func lineLength(text string) int {
	line, _, _ := strings.Cut(text, "\n")
	return len(line)
}

func isBlank(r rune) bool { return r != '\n' && unicode.IsSpace(r) }

// quoted is nextPiece for a string. A curly quote ends it only if it would otherwise stay open, or if
// it began with one.
func quoted(text, straight, curly string) (length int, plain string) {
	width, start := opening(text, straight, curly)
	delimiter := strings.Repeat(straight, width)
	end, after := -1, 0
	if strings.HasPrefix(text, delimiter) {
		end, after = closing(text, start, width, straight, "")
	}
	if end < 0 {
		end, after = closing(text, start, width, straight, curly)
	}
	if end < 0 {
		return len(text), delimiter + text[start:] // for the parser to report
	}
	return after, delimiter + text[start:end] + delimiter
}

// opening returns how many quotes begin a string, 1 or 3, and where its content starts.
func opening(text, straight, curly string) (width, start int) {
	quotes := straight
	if !strings.HasPrefix(text, straight) {
		quotes += curly
	}
	_, first := utf8.DecodeRuneInString(text)
	for range 3 {
		r, size := utf8.DecodeRuneInString(text[start:])
		if !strings.ContainsRune(quotes, r) {
			return 1, first
		}
		start += size
	}
	return 3, start
}

// closing finds the quotes that end a string: where they start, or -1, and where they stop.
func closing(text string, at, width int, straight, others string) (end, after int) {
	for run := 0; at < len(text); {
		r, size := utf8.DecodeRuneInString(text[at:])
		switch {
		case string(r) == straight || strings.ContainsRune(others, r):
			if run++; run == 1 {
				end = at
			}
			if run == width {
				// A long string may end in quotes of its own, just before its last three.
				for extra := 0; width == 3 && extra < 2 && strings.HasPrefix(text[at+size:], straight); extra++ {
					_, first := utf8.DecodeRuneInString(text[end:])
					end, at = end+first, at+1
				}
				return end, at + size
			}
		case r == '\n' && width == 1:
			return -1, 0
		case r == '\\' && straight == `"`:
			run, size = 0, 2
		default:
			run = 0
		}
		at += size
	}
	return -1, 0
}
