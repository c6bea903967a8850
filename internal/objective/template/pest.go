package template

import (
	"regexp"
	"strings"
)

var pestLine = regexp.MustCompile(`^(\x{feff}?)[ \t]*(?i:[pj]tf)[ \t]+([^\pL\pN\s])[ \t]*(?:\r*\n|\r|$)`)

// cutPESTLine returns the marker that a PEST template declares, if text is one, and the text without
// that line.
func cutPESTLine(text string) (marker, rest string) {
	match := pestLine.FindStringSubmatch(text)
	if match == nil {
		return "", text
	}
	return match[2], match[1] + text[len(match[0]):]
}

// shareDigits gives every PEST field of a name the room of the narrowest, so that the model sees one value.
func (s *Set) shareDigits() {
	narrowest := map[string]int{}
	for _, p := range s.places {
		name := strings.ToLower(p.Formula)
		if room, seen := narrowest[name]; p.PEST && (!seen || p.format.width < room) {
			narrowest[name] = p.format.width
		}
	}
	for i, p := range s.places {
		if p.PEST {
			s.places[i].format.room = narrowest[strings.ToLower(p.Formula)]
		}
	}
}
