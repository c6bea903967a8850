package problemfile

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/tlbo-mpi/tlbo-mpi/internal/suggest"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/formula"
)

// A Value is a table, a list or a plain value. A nil one stands for an absent key, and reads as zero.
type Value struct {
	Key string // an element of a list has the list's

	document       *Document
	offset, length int
	kind           unstable.Kind
	text           string
	items          []*Value // a list's elements, or a table's members in the file's order
	members        map[string]*Value
}

func quote(text string) string { return fmt.Sprintf("%.60q", text) }

func (v *Value) name() string { return quote(v.Key) }

// Fail records a fault at the value's line.
func (v *Value) Fail(format string, args ...any) { v.document.fail(v.offset, format, args...) }

// Place returns PATH:LINE for an offset in the value's text.
func (v *Value) Place(offset int) string {
	if start := strings.Index(v.document.text[v.offset:v.offset+v.length], v.text); start >= 0 && v.IsText() {
		return v.document.place(v.offset + start + offset)
	}
	return v.document.place(v.offset)
}

func (v *Value) is(kind unstable.Kind) bool { return v != nil && v.kind == kind }

// IsText reports whether the value is within quotes.
func (v *Value) IsText() bool { return v.is(unstable.String) }

// IsList reports whether the value is a list.
func (v *Value) IsList() bool { return v.is(unstable.Array) }

// IsTable reports whether the value is a table.
func (v *Value) IsTable() bool { return v.is(unstable.Table) }

// IsBool reports whether the value is true or false.
func (v *Value) IsBool() bool { return v.is(unstable.Bool) }

// expect reports whether the value is present and of one of the kinds.
func (v *Value) expect(what string, kinds ...unstable.Kind) bool {
	if v != nil && !slices.Contains(kinds, v.kind) {
		v.Fail("%s must be %s", v.name(), what)
		return false
	}
	return v != nil
}

// Get returns a table's member, or nil.
func (v *Value) Get(key string) *Value {
	if v == nil {
		return nil
	}
	return v.members[key]
}

// Members returns what a table holds.
func (v *Value) Members() []*Value {
	if !v.expect("a table of key = value", unstable.Table) {
		return nil
	}
	return v.items
}

// Allow records a fault if a table has a key other than these.
func (v *Value) Allow(keys ...string) {
	for _, member := range v.Members() {
		if !slices.Contains(keys, member.Key) && v.document.err == nil {
			hint := suggest.Hint(member.Key, keys)
			if hint == "" {
				hint = "; the keys here are " + strings.Join(keys, ", ")
			}
			member.Fail("unknown key %s%s", member.name(), hint)
		}
	}
}

// List returns a list's elements. Any other value is a list of one.
func (v *Value) List() []*Value {
	switch {
	case v == nil:
		return nil
	case v.IsList():
		return v.items
	}
	return []*Value{v}
}

// Text returns a string.
func (v *Value) Text() string {
	if !v.expect("text within quotes", unstable.String) {
		return ""
	}
	return v.text
}

// Bool returns true or false.
func (v *Value) Bool() bool {
	return v.expect("true or false, without quotes", unstable.Bool) && v.text == "true"
}

// Number returns a number, or the value of a formula such as "2*pi". It may be infinite or NaN.
func (v *Value) Number() float64 {
	numbers := v.Numbers()
	if len(numbers) == 1 {
		return numbers[0]
	}
	if v != nil {
		v.Fail("%s gives %d numbers; it must be one", v.name(), len(numbers))
	}
	return 0
}

// Numbers is Number for a formula that may give an array. It may use the document's Definitions.
func (v *Value) Numbers() []float64 {
	if !v.expect("a number", unstable.Integer, unstable.Float, unstable.String) {
		return nil
	}
	text := v.text
	if !v.IsText() {
		if whole, err := strconv.ParseInt(text, 0, 64); err == nil {
			return []float64{float64(whole)}
		}
		text = strings.ReplaceAll(text, "_", "")
	}
	numbers, err := formula.Constants(formula.Source{Label: v.Key, Text: text}, v.document.Definitions)
	if err != nil {
		v.Fail("%v", err)
	}
	return numbers
}

// Whole returns a whole number from least to most, which may be written like 1e6.
func (v *Value) Whole(least, most uint64) uint64 {
	if v == nil {
		return 0
	}
	whole, err := strconv.ParseUint(strings.ReplaceAll(v.text, "_", ""), 10, 64)
	if err != nil {
		number := v.Number()
		if number != math.Trunc(number) || number < 0 || number >= 1<<64 {
			v.Fail("%s is %v; it must be a whole number from %d to %d", v.name(), number, least, most)
			return 0
		}
		whole = uint64(number)
	}
	if whole < least || whole > most {
		v.Fail("%s is %d; it must be from %d to %d", v.name(), whole, least, most)
		return 0
	}
	return whole
}

// Duration returns a time such as "30s".
func (v *Value) Duration() time.Duration {
	const what = `a time with its unit, within quotes, such as "30s" or "1h30m"`
	if !v.expect(what, unstable.String) {
		return 0
	}
	duration, err := time.ParseDuration(strings.Join(strings.Fields(v.text), ""))
	if err != nil || duration < 0 {
		v.Fail("%s must be %s", v.name(), what)
	}
	return duration
}

// String returns the value's PATH:LINE.
func (v *Value) String() string { return v.document.place(v.offset) }
