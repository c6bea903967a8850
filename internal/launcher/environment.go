package launcher

import (
	"strconv"
	"strings"
)

// An Environment looks up variables as os.Getenv does.
type Environment func(name string) string

// NewEnvironment makes an Environment of entries such as "A=1".
func NewEnvironment(entries []string) Environment {
	values := map[string]string{}
	for _, entry := range entries {
		name, value, _ := strings.Cut(entry, "=")
		values[name] = value
	}
	return func(name string) string { return values[name] }
}

func (e Environment) has(name string) bool { return e(name) != "" }

// Count returns the first of the variables that holds a count, or 0.
func (e Environment) Count(names ...string) int {
	for _, name := range names {
		if n, err := strconv.Atoi(e(name)); err == nil && n >= 0 {
			return n
		}
	}
	return 0
}
