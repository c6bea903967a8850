package search

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"unicode"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// Choices have no order, so none may lie between two others. Each gets a coordinate of its own, its key, and
// the one with the highest key is taken (Bean's random keys). Two choices need only one coordinate.

// MaxChoices is the most that a variable may have.
const MaxChoices = 1000

// choiceAxis numbers the choices from 1.
func choiceAxis(v Variable) (Axis, error) {
	switch {
	case len(v.Choices) == 0:
		return Axis{}, errors.New("its list of choices is empty")
	case len(v.Choices) > MaxChoices:
		return Axis{}, fmt.Errorf("it has %d choices; the limit is %d", len(v.Choices), MaxChoices)
	case v.Values != nil || v.Step != 0 || v.Log:
		return Axis{}, errors.New("it has choices, and so can have no values, step or scale")
	}
	seen := map[string]bool{}
	for _, name := range v.Choices {
		switch {
		case strings.TrimSpace(name) == "" || strings.ContainsFunc(name, unicode.IsControl):
			return Axis{}, fmt.Errorf("its choice %.60q must be one line of text", name)
		case seen[name]:
			return Axis{}, fmt.Errorf("it has the choice %.60q twice", name)
		}
		seen[name] = true
	}
	a, err := gridAxis(1, float64(len(v.Choices)), 1)
	a.choices = len(v.Choices)
	return a, err
}

// Keys returns the number of keys that stand for the variable, or 0 if it has its own coordinate.
func (a *Axis) Keys() int {
	if a.choices <= 2 {
		return 0
	}
	return a.choices
}

// Choose sets the keys of a variable so that a choice, from 0, wins by a margin that a search can cross.
func Choose(keys []float64, choice int) {
	for k := range keys {
		keys[k] = 0.4
	}
	keys[choice] = 0.6
}

// chosen returns the number, from 1, of the highest key in a lane. Keys tie on the bounds, where the first
// must not be favoured, so a hash of them all decides.
func chosen(keys []simd.Vector, lane int, random simd.Stream) float64 {
	highest, ties := math.Inf(-1), 0
	for k := range keys {
		if key := keys[k][lane]; key > highest {
			highest, ties = key, 1
		} else if key == highest {
			ties++
		}
	}
	for k := 0; k < len(keys) && ties > 1; k++ {
		random = random.Child(int(math.Float64bits(keys[k][lane] + 0)))
	}
	skip := random.Below(0, ties)
	for k := range keys {
		if keys[k][lane] == highest {
			if skip--; skip < 0 {
				return float64(k + 1)
			}
		}
	}
	return 1 // the keys are NaN, in a lane that nobody reads
}
