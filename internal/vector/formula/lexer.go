package formula

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	numberToken
	nameToken
	symbolToken
	textToken        // a choice's name within quotes
	superscriptToken // the exponent of x²
)

type token struct {
	kind       tokenKind
	start, end int
	text       string // a symbol's plain spelling, a name's key, or a text
	number     float64
}

type lexer struct {
	source *Source
	at     int
}

func (l *lexer) next() token {
	l.skip(func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
	t := token{start: l.at}
	rest := l.source.Text[l.at:]
	switch r, _ := utf8.DecodeRuneInString(rest); {
	case rest == "":
	case isDigit(r) || r == '.' && len(rest) > 1 && isDigit(rune(rest[1])):
		t.kind, t.number = numberToken, l.number()
	case startsName(r):
		t.kind, t.text = nameToken, Key(l.name())
	case (r == '"' || r == '\'') && strings.ContainsRune(rest[1:], r):
		t.kind = textToken
		t.text, _, _ = strings.Cut(rest[1:], string(r))
		l.at += len(t.text) + 2
	case isSuperscript(r):
		digits := strings.ReplaceAll(norm.NFKC.String(l.skip(isSuperscript)), "−", "-")
		t.kind, t.number = superscriptToken, l.parseFloat(digits, t.start)
	default:
		t.kind, t.text = symbolToken, l.symbol()
	}
	t.end = l.at
	return t
}

// skip passes over the runes that match, and returns them.
func (l *lexer) skip(match func(rune) bool) string {
	rest := l.source.Text[l.at:]
	length := len(rest) - len(strings.TrimLeftFunc(rest, match))
	l.at += length
	return rest[:length]
}

// name reads one, with any property: metal.rho.
func (l *lexer) name() string {
	start := l.at
	l.skip(InName)
	if rest, dotted := strings.CutPrefix(l.source.Text[l.at:], "."); dotted {
		if r, _ := utf8.DecodeRuneInString(rest); startsName(r) {
			l.at++
			l.skip(InName)
		}
	}
	return l.source.Text[start:l.at]
}

func (l *lexer) number() float64 {
	start := l.at
	digits := l.skip(func(r rune) bool { return isDigit(r) || r == '.' })
	// An e is an exponent only before digits: 2e is a slip for 2*e.
	if rest := l.source.Text[l.at:]; rest != "" && (rest[0] == 'e' || rest[0] == 'E') {
		exponent := lexer{l.source, l.at + 1}
		sign := ""
		if r, size := utf8.DecodeRuneInString(rest[1:]); PlainSymbol(r) == "-" || PlainSymbol(r) == "+" {
			sign = PlainSymbol(r)
			exponent.at += size
		}
		if power := exponent.skip(isDigit); power != "" {
			digits, l.at = digits+"e"+sign+power, exponent.at
		}
	}
	return l.parseFloat(digits, start)
}

func (l *lexer) parseFloat(digits string, start int) float64 {
	number, err := strconv.ParseFloat(digits, 64)
	switch {
	case math.IsInf(number, 0):
		l.source.fail(start, "%s is too large; numbers end near 1.8e308", quote(digits))
	case err != nil:
		l.source.fail(start, "%s is not a number; write numbers like 1500.25 or 1.5e3", quote(digits))
	}
	return number
}

func (l *lexer) symbol() string {
	rest := l.source.Text[l.at:]
	r, size := utf8.DecodeRuneInString(rest)
	symbol := PlainSymbol(r)
	if len(rest) > size {
		if pair := pairedSymbol(symbol + rest[size:size+1]); pair != "" {
			l.at += size + 1
			return pair
		}
	}
	if len(symbol) < 2 && !strings.ContainsAny(symbol, "+-*/^()[],:?<>=") {
		l.source.failAtSymbol(l.at)
	}
	l.at += size
	return symbol
}

func pairedSymbol(pair string) string {
	switch pair {
	case "<=", ">=", "==", "!=", "&&", "||":
		return pair
	case ".*", "./", ".^": // MATLAB's and Julia's element-wise operators
		return pair[1:]
	case "**":
		return "^"
	case "~=":
		return "!="
	case "=<":
		return "<="
	case "=>":
		return ">="
	}
	return ""
}

// PlainSymbol returns the ASCII for a symbol that may have been pasted from a typeset page, or "".
func PlainSymbol(r rune) string {
	switch {
	case r < utf8.RuneSelf:
		return string(r)
	case r >= '！' && r <= '～' && !unicode.IsDigit(r):
		return string(r - '！' + '!')
	case strings.ContainsRune("−‐‑‒–—﹣", r):
		return "-"
	case strings.ContainsRune("×·⋅∙∗", r):
		return "*"
	case strings.ContainsRune("÷∕⁄", r):
		return "/"
	case strings.ContainsRune("≤≦⩽", r):
		return "<="
	case strings.ContainsRune("≥≧⩾", r):
		return ">="
	case r == 'ˆ':
		return "^"
	case r == '≠':
		return "!="
	}
	return ""
}

func (s *Source) failAtSymbol(at int) {
	r, _ := utf8.DecodeRuneInString(s.Text[at:])
	s.fail(at, "%s has no meaning in a formula%s", strconv.QuoteRune(r), symbolCure(r))
}

func symbolCure(r rune) string {
	switch {
	case unicode.Is(unicode.Quotation_Mark, r) || r == '`':
		return "; remove the quotes (a shell takes only straight ones)"
	case r == '|':
		return `; write abs(a) for |a|, and || for "or"`
	case r == '&':
		return `; write && for "and"`
	case r == '{' || r == '}':
		return "; group with ( )"
	case r == '%':
		return "; the remainder of a/b is a - b*floor(a/b)"
	case r == '√':
		return "; write sqrt(...)"
	case r == '∑':
		return "; write sum(...)"
	case r == '.':
		return "; functions need no prefix such as np. or math."
	case r == ';':
		return "; give one formula, and separate arguments with commas"
	case unicode.IsDigit(r):
		return "; write numbers with the digits 0 to 9"
	case r == utf8.RuneError:
		return "; the text is damaged or not UTF-8, so type this character again"
	}
	return ""
}

func isDigit(r rune) bool { return r >= '0' && r <= '9' }

func isSuperscript(r rune) bool {
	return r >= utf8.RuneSelf && strings.ContainsRune("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", r)
}

// startsName leaves out ˆ, which Unicode counts as a letter but a PDF uses for ^.
func startsName(r rune) bool { return r == '_' || unicode.IsLetter(r) && r != 'ˆ' }

// InName reports whether a character may stand in a name, though perhaps not first.
func InName(r rune) bool {
	const nonJoiner, joiner = '\u200c', '\u200d' // part of Persian and Indic words
	return startsName(r) || unicode.IsDigit(r) ||
		r >= utf8.RuneSelf && (unicode.IsMark(r) || r >= '₀' && r <= '₉' || r == nonJoiner || r == joiner)
}

// Key returns the form in which names are compared, so that those that read alike are the same: é in
// one character or two, µ and μ, x₁ and x1.
func Key(name string) string { return norm.NFKC.String(name) }
