package formula

import (
	"regexp"
	"strconv"
	"sync"
)

// prefixed matches a number as a circuit diagram has it: 4.7n, 100 pF, 4k7 or 1Meg.
var prefixed = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^([-+]?\d+(?:\.\d+)?) ?([Mm][Ee][Gg]|[fpnuµμmkKMGT])(\d*)(?:F|H|Hz|V|A|W|s|m|g|Pa|N|[Oo]hms?|Ω)?$`)
})

// withoutPrefix spells such a number with an exponent, or returns "" for any other text. It is only advice,
// since M is a thousandth to SPICE and a million to everybody else.
func withoutPrefix(text string) string {
	parts := prefixed().FindStringSubmatch(text)
	if parts == nil {
		return ""
	}
	exponent, known := map[string]int{"f": -15, "p": -12, "n": -9, "u": -6, "µ": -6, "μ": -6, "m": -3, "k": 3, "K": 3, "G": 9, "T": 12}[parts[2]]
	if !known {
		exponent = 6
	}
	if parts[3] != "" {
		parts[1] += "." + parts[3]
	}
	return parts[1] + "e" + strconv.Itoa(exponent)
}
