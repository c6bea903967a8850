// Package output finds numbers in what a simulator has written, in bounded memory.
package output

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
)

// A Reader says where an output stands. It is safe for concurrent use.
type Reader struct {
	// File is within the evaluation's folder. None means stdout.
	File string `json:"file,omitempty"`
	// After is text at whose last place the reading starts.
	After string `json:"after,omitempty"`
	// Regex has one group, which its last match fills with the value.
	Regex string `json:"regex,omitempty"`
	// Key is a path in JSON, such as runs[1].mass.
	Key string `json:"key,omitempty"`
	// Column is a name in a table's header.
	Column string `json:"column,omitempty"`
	// Line counts lines below After, or else from 1 at the top of the file.
	Line int `json:"line,omitempty"`
	// Field counts the words of a line, from 1.
	Field int `json:"field,omitempty"`
	// Count is the length of an array.
	Count int `json:"count,omitempty"`
}

// Validate reports what would keep r from reading any file.
func (r Reader) Validate() error {
	switch {
	case r.File != "" && (!filepath.IsLocal(r.File) || filepath.Clean(r.File) == "."):
		return fmt.Errorf("file %q is not within the evaluation's folder; give a name such as \"result.txt\"", r.File)
	case r.Line < 0 || r.Field < 0 || r.Count < 0:
		return errors.New("line, field and count start at 1")
	case r.After != "" && strings.TrimSpace(r.After) == "", strings.ContainsAny(r.After, "\r\n"):
		return errors.New("after must be visible text of one line; use line to go further down")
	case len(r.After) > longestMatch:
		return fmt.Errorf("after is longer than %d bytes", longestMatch)
	}
	var ways []string
	for _, way := range []struct {
		name string
		used bool
	}{
		{"regex", r.Regex != ""}, {"key", r.Key != ""}, {"column", r.Column != ""},
		{"line", r.Line > 0}, {"field", r.Field > 0 && r.Line == 0},
		{"after", r.After != "" && r.Regex+r.Key != ""},
	} {
		if way.used {
			ways = append(ways, way.name)
		}
	}
	switch {
	case len(ways) > 1:
		return fmt.Errorf("%s and %s do not go together; keep one", ways[0], ways[1])
	case r.Key != "" && !keyPattern.MatchString(r.Key):
		return fmt.Errorf("key %q is not a path such as totals.mass or runs[1].mass, which counts from 1", r.Key)
	case r.Regex != "":
		_, err := compile(r.Regex)
		return err
	}
	return nil
}

// Read fills max(Count, 1) values from the file at path, which errors call shownAs.
func (r Reader) Read(path, shownAs string, values []float64) error {
	count := max(r.Count, 1)
	if len(values) < count {
		return fmt.Errorf("there is room for %d values, and count is %d", len(values), count)
	}
	values = values[:count]
	s, err := open(path, shownAs)
	if err != nil {
		return err
	}
	defer s.close()
	switch {
	case r.Regex != "":
		return s.readMatch(r.Regex, values)
	case r.Key != "":
		return s.readKey(r.Key, values)
	}
	var start int64
	if r.After != "" {
		if start, err = s.lastPlace(r.After); err != nil {
			return err
		}
	}
	if r.Column != "" {
		return s.readColumn(r, start, values)
	}
	return s.readWords(r, start, values)
}
