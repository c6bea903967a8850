// Package display turns users' names and numbers into short text that is safe to show.
package display

import (
	"strings"
	"unicode"

	"github.com/rivo/uniseg"
)

// Text returns s on one line, without the characters that could steer a terminal, reorder the text
// around it or make XML invalid.
func Text(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r), unicode.Is(unicode.Bidi_Control, r), r == 0xFFFE, r == 0xFFFF:
			return unicode.ReplacementChar
		}
		return r
	}, s)
}

// Shorten returns Text(s), cut with an ellipsis if it is wider than so many columns.
func Shorten(s string, columns int) string {
	s = Text(s)
	if uniseg.StringWidth(s) <= columns {
		return s
	}
	end := 0
	for g := uniseg.NewGraphemes(s); g.Next() && g.Width() < columns; columns -= g.Width() {
		_, end = g.Positions()
	}
	return s[:end] + "…"
}

// Width returns the number of columns that s takes in a terminal.
func Width(s string) int { return uniseg.StringWidth(s) }

// List joins the first few items with commas, and counts the rest.
func List(items []string, most int) string {
	if len(items) <= most {
		return strings.Join(items, ", ")
	}
	return strings.Join(items[:most], ", ") + " and " + Count(len(items)-most) + " more"
}

// ShellWord quotes a word, if need be, so that a POSIX shell reads it back.
func ShellWord(word string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:/@"
	// A leading = names a program in zsh.
	if word != "" && word[0] != '=' && strings.Trim(word, plain) == "" {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

// Cell puts an apostrophe before whatever a spreadsheet would take for a formula. That includes
// text after a semicolon, where spreadsheets in many countries begin a new cell.
func Cell(text string) string {
	if text == "" {
		return "" // as in most rows of evaluations.csv
	}
	parts := strings.Split(Text(text), ";")
	for i, part := range parts {
		if strings.IndexAny(strings.TrimLeft(part, ` "`), "=+-@＝＋－＠") == 0 {
			parts[i] = "'" + part
		}
	}
	return strings.Join(parts, ";")
}
