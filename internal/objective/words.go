package objective

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
)

const shellOperators = "|&;<>`$"

// splitWords follows the quoting rules of a POSIX shell and expands nothing. Its errors continue the
// sentence "the command ...".
func splitWords(text string) ([]string, error) {
	if strings.ContainsRune(text, 0) {
		return nil, errors.New("has a NUL character; remove it")
	}
	var words []string
	for {
		text = strings.TrimLeftFunc(text, unicode.IsSpace)
		if rest, continued := strings.CutPrefix(text, "\\\n"); continued {
			text = rest
			continue
		}
		if text == "" {
			return words, nil
		}
		word, rest, err := cutWord(text)
		if err != nil {
			return nil, err
		}
		words, text = append(words, word), rest
	}
}

func cutWord(text string) (word, rest string, err error) {
	if strings.HasPrefix(text, "“") || strings.HasPrefix(text, "‘") {
		return "", "", errors.New(`has a curly quote; type a plain ' or " in its place`)
	}
	var (
		letters strings.Builder
		quote   rune
		escaped bool
	)
	for i, r := range text {
		switch {
		case escaped:
			escaped = false
			letters.WriteString(unescape(r, quote))
		case r == '\\' && quote != '\'':
			escaped = true
		case r == quote:
			quote = 0
		case quote != 0:
			letters.WriteRune(r)
		case r == '\'' || r == '"':
			quote = r
		case unicode.IsSpace(r):
			return letters.String(), text[i:], nil
		case strings.ContainsRune(shellOperators, r):
			operator := text[i : len(text)-len(strings.TrimLeft(text[i:], shellOperators))]
			return "", "", fmt.Errorf("has an unquoted %s, but no shell runs it; put the command in a "+
				"script or inside sh -c '...', or quote the %[1]s to pass it on as text", operator)
		default:
			letters.WriteRune(r)
		}
	}
	switch {
	case quote != 0:
		return "", "", fmt.Errorf("has a %c that is never closed; add the closing quote", quote)
	case escaped:
		return "", "", errors.New(`ends in a backslash; remove it, or write \\`)
	}
	return letters.String(), "", nil
}

// unescape returns what a backslash and r stand for.
func unescape(r, quote rune) string {
	switch {
	case r == '\n':
		return ""
	case quote == '"' && !strings.ContainsRune("\"\\$`", r):
		return `\` + string(r)
	}
	return string(r)
}

// joinWords is the inverse of splitWords.
func joinWords(words []string) string {
	special := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("-_./=:,+@%", r)
	}
	quoted := make([]string, len(words))
	for i, word := range words {
		if word == "" || strings.ContainsFunc(word, special) {
			word = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
		quoted[i] = word
	}
	return strings.Join(quoted, " ")
}
