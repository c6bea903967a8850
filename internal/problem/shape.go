package problem

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/suggest"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/formula"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// The widest bounds that real and integer variables can have.
const unbounded, unboundedInteger = 1e300, 1e15

// items splits a flag's list at its commas.
func items(list string) []string {
	if list == "" {
		return nil
	}
	parts := strings.Split(list, ",")
	for k := range parts {
		parts[k] = strings.TrimSpace(parts[k])
	}
	return parts
}

// eachVariable parses a flag that has one item for all the variables, or one for each.
func eachVariable[T any](name, list string, s *Spec, parse func(item string, v tlbo.Variable) (T, error)) ([]T, error) {
	var values []T
	dim, names := s.Dim, tlbo.Problem{Variables: s.Variables}
	for j, item := range items(list) {
		var v tlbo.Variable
		if j < len(s.Variables) {
			v = s.Variables[j]
		}
		value, err := parse(item, v)
		if err != nil && j < len(s.Variables) {
			err = fmt.Errorf("variable %s: %w", names.VariableName(j), err)
		}
		if err != nil {
			return nil, err
		}
		values = append(values, value)
	}
	switch len(values) {
	case 0, dim:
		return values, nil
	case 1:
		return slices.Repeat(values, dim), nil
	}
	return nil, fmt.Errorf("%s lists %d variables, but the problem has %d; give one item for all, or one for each",
		name, len(values), dim)
}

func (f Flags) applyBounds(s *Spec) error {
	pairs, err := eachVariable("--bounds", f.Bounds, s, parseBounds)
	for j, pair := range pairs {
		v := &s.Variables[j]
		if v.Choices != nil {
			continue
		}
		if v.Values == nil {
			v.Min, v.Max = pair[0], pair[1]
			continue
		}
		v.Values = slices.DeleteFunc(slices.Clone(v.Values), func(value float64) bool {
			return value < pair[0] || value > pair[1]
		})
		if len(v.Values) == 0 {
			return fmt.Errorf("--bounds leaves variable %d (%s) none of its listed values", j+1, v.Name)
		}
	}
	return err
}

func parseBounds(item string, _ tlbo.Variable) (pair [2]float64, err error) {
	ends := strings.Split(item, ":")
	if len(ends) != 2 {
		return pair, fmt.Errorf("--bounds: %.40q is not a pair LO:HI; write pairs with a colon and decimals with "+
			"a point, as in -5:5,0:0.5", item)
	}
	for k, side := range []string{"lower", "upper"} {
		if strings.TrimSpace(ends[k]) == "" {
			return pair, fmt.Errorf("--bounds: the %s bound is missing in %.40q; give a finite one", side, item)
		}
		if pair[k], err = finiteNumber("--bounds", "the "+side+" bound", ends[k]); err != nil {
			return pair, err
		}
	}
	return pair, nil
}

func finiteNumber(flag, what, text string) (float64, error) {
	number, err := formula.Constant(formula.Source{Label: flag, Text: text})
	if err == nil && !search.Finite(number) {
		err = fmt.Errorf("%s: %s is %v; give a finite one", flag, what, number)
	}
	return number, err
}

func (f Flags) applyStart(s *Spec) error {
	for k, list := range f.Starts {
		start, err := eachVariable("--start", list, s, func(item string, v tlbo.Variable) (float64, error) {
			if v.Choices != nil {
				return choiceNumber(v, item)
			}
			if item == "" {
				return 0, fmt.Errorf("--start: a value is missing in %.40q", list)
			}
			return finiteNumber("--start", "a value", item)
		})
		switch {
		case err != nil:
			return err
		case start == nil:
			return errors.New("--start is empty")
		case k > 0:
			s.MoreStarts = append(s.MoreStarts, start)
			continue
		}
		s.Start = nil
		for _, value := range start {
			s.Start = append(s.Start, &value)
		}
	}
	return nil
}

// choiceNumber returns the number of a choice that is given by its name, or else by that number.
func choiceNumber(v tlbo.Variable, text string) (float64, error) {
	if k := slices.Index(v.Choices, text); k >= 0 {
		return float64(k + 1), nil
	}
	if number, err := strconv.Atoi(text); err == nil && number >= 1 && number <= len(v.Choices) {
		return float64(number), nil
	}
	return 0, fmt.Errorf("%.60q is none of its choices%s", text,
		cmp.Or(suggest.Hint(text, v.Choices), fmt.Sprintf(": %.200s", strings.Join(v.Choices, ", "))))
}

// ParsePoint reads a value for each variable, inside its bounds or not, and a choice by its name.
func (s Spec) ParsePoint(flag, list string) ([]float64, error) {
	return eachVariable(flag, list, &s, func(item string, v tlbo.Variable) (float64, error) {
		if v.Choices != nil {
			return choiceNumber(v, item)
		}
		return formula.Constant(formula.Source{Label: flag, Text: item})
	})
}

func (f Flags) applyInteger(s *Spec) error { return forListed("--integer", f.Integer, s, makeInteger) }

func (f Flags) applyLog(s *Spec) error {
	return forListed("--log", f.Log, s, func(v *tlbo.Variable) {
		v.Log = v.Choices == nil && (f.Bounds != "" || v.Min != -unbounded) // a point that is only evaluated needs no scale
	})
}

// forListed changes the variables that a flag lists by name or number, or all of them.
func forListed(flag, list string, s *Spec, change func(*tlbo.Variable)) error {
	chosen, picked := map[string]bool{}, map[string]bool{}
	for _, item := range items(list) {
		chosen[formula.Key(item)] = true
	}
	problem := tlbo.Problem{Variables: s.Variables}
	for j := 0; j < len(s.Variables) && list != ""; j++ {
		name := formula.Key(problem.VariableName(j))
		array, _, _ := strings.Cut(name, "[")
		for _, alias := range []string{"all", strconv.Itoa(j + 1), name, array} {
			if chosen[alias] {
				picked[alias] = true
				change(&s.Variables[j])
			}
		}
	}
	for _, item := range items(list) {
		if !picked[formula.Key(item)] {
			return fmt.Errorf("%s: there is no variable %.40q; give all, or names or numbers from 1 to %d, "+
				"as in 1,3", flag, item, s.Dim)
		}
	}
	return nil
}

func makeInteger(v *tlbo.Variable) {
	v.Integer = true
	if v.Min == -unbounded && v.Max == unbounded {
		v.Min, v.Max = -unboundedInteger, unboundedInteger
	}
}
