// Package template fills values into a simulator's input files, and leaves all other bytes as they are.
package template

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"

	"github.com/tlbo-mpi/tlbo-mpi/internal/textfile"
)

// A Source is a template as it was saved.
type Source struct {
	Name string
	Data []byte
}

// A Field is a place for a value.
type Field struct {
	Formula  string
	Template string
	Line     int
	// PEST says that Formula is a bare name whose case does not matter.
	PEST bool
}

// A Value is text or numbers. Several numbers are written with spaces between them.
type Value struct {
	Numbers []float64
	Text    string
	IsText  bool
	// Whole marks an integer variable, which is never rounded and needs no decimal point.
	Whole bool
}

// A Set holds the templates of one problem. It is safe for concurrent use.
type Set struct {
	files  []file
	places []place
}

type file struct {
	// texts surround the file's fields, so there is one more of them.
	texts []string
	wide  encoding.Encoding
}

type place struct {
	Field
	format format
	// written is the field with its markers, for messages.
	written string
	// legacy says that the file is in an unknown code page.
	legacy bool
}

// Parse finds the fields of the sources. Zero markers mean { and }.
func Parse(sources []Source, markers [2]string) (*Set, error) {
	if markers == [2]string{} {
		markers = [2]string{"{", "}"}
	}
	for _, marker := range markers {
		if strings.TrimSpace(marker) == "" || strings.ContainsAny(marker, "\r\n") {
			return nil, errors.New(`markers must be two visible texts, such as ["<<", ">>"]`)
		}
	}
	s := &Set{}
	for _, source := range sources {
		if err := s.add(source, markers); err != nil {
			return nil, err
		}
	}
	s.shareDigits()
	return s, nil
}

// Fields returns each place, in order.
func (s *Set) Fields() []Field {
	fields := make([]Field, len(s.places))
	for i, p := range s.places {
		fields[i] = p.Field
	}
	return fields
}

// Fill takes a value for each field, and returns a file for each source.
func (s *Set) Fill(values []Value) ([][]byte, error) {
	if len(values) != len(s.places) {
		return nil, fmt.Errorf("the templates have %d fields, and got %d values", len(s.places), len(values))
	}
	results := make([][]byte, len(s.files))
	field := 0
	for i, f := range s.files {
		data := []byte(f.texts[0])
		var err error
		for _, text := range f.texts[1:] {
			if data, err = s.places[field].append(data, values[field]); err != nil {
				return nil, err
			}
			data = append(data, text...)
			field++
		}
		if f.wide != nil {
			if data, err = f.wide.NewEncoder().Bytes(data); err != nil {
				return nil, err
			}
		}
		results[i] = data
	}
	return results, nil
}

// Check returns the error that Fill would give for this value in this field.
func (s *Set) Check(field int, v Value) error {
	_, err := s.places[field].append(nil, v)
	return err
}

func (p *place) append(data []byte, v Value) ([]byte, error) {
	if v.IsText {
		text, err := p.format.text(v.Text)
		if p.legacy && !isASCII(v.Text) {
			err = errors.New("is not ASCII, and the template is not Unicode; save the template as UTF-8")
		}
		if err != nil {
			return nil, p.errorf("%q %w", v.Text, err)
		}
		return append(data, text...), nil
	}
	if p.PEST && len(v.Numbers) != 1 {
		return nil, p.errorf("a PEST field takes one number, not %d", len(v.Numbers))
	}
	for i, number := range v.Numbers {
		text, err := p.format.number(number, v.Whole)
		if err != nil {
			return nil, p.errorf("%s %w", textfile.AppendNumber(nil, number), err)
		}
		if i > 0 {
			data = append(data, ' ')
		}
		data = append(data, text...)
	}
	return data, nil
}

func (p *place) errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: field %.60q: %w", p.Template, p.Line, p.written, fmt.Errorf(format, args...))
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}
