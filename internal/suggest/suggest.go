// Package suggest finds the name that a user most likely meant.
package suggest

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// longestWord keeps the quadratic comparison away from text that is no name.
const longestWord = 100

// Hint returns `; did you mean "name"?` for the candidate nearest to word, or "" if none is near.
func Hint(word string, candidates []string) string {
	length := utf8.RuneCountInString(word)
	if length > longestWord {
		return ""
	}
	word = strings.ToLower(word)
	nearest, least := "", min(length, max(1, (length+1)/3)+1)
	for _, candidate := range candidates {
		lower := strings.ToLower(candidate)
		distance := levenshtein.ComputeDistance(word, lower)
		if length >= 3 && (strings.HasPrefix(lower, word) || distance == 2 && letters(lower) == letters(word)) {
			distance = min(distance, 1)
		}
		if distance < least {
			nearest, least = candidate, distance
		}
	}
	if nearest == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", nearest)
}

// letters returns those of a word in order, which are the same if two have been swapped.
func letters(word string) string { return string(slices.Sorted(slices.Values([]rune(word)))) }
