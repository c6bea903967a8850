// Package problemfile reads the TOML of a problem file, as people save and paste it, into values that
// know their line. Package problem gives the values their meaning.
package problemfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/textfile"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/formula"
)

const (
	maxBytes   = 16 << 20
	maxNesting = 16
)

// A Document is a parsed file. Reading its values never fails: a value of the wrong kind reads as
// zero, and the first such fault is kept for Err.
type Document struct {
	Root *Value
	// Definitions are the names that a formula in the place of a number may use.
	Definitions map[string]formula.Source
	path        string
	text        string
	err         error
}

// Read parses the file at path.
func Read(path string) (*Document, error) {
	data, err := readLimited(path)
	if cause := (*fs.PathError)(nil); errors.As(err, &cause) {
		return nil, fmt.Errorf("cannot read the problem file %s: %w", path, cause.Err)
	} else if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

func readLimited(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, maxBytes+1))
}

// Parse is Read for a file's content.
func Parse(path string, data []byte) (*Document, error) {
	if len(data) > maxBytes {
		return nil, fmt.Errorf("%s is larger than the limit of %d MiB; declare like variables once, with a count",
			path, maxBytes>>20)
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s %w", path, err)
	}
	d := &Document{path: path}
	if d.repair(text); d.err == nil {
		d.parse()
	}
	return d, d.err
}

// Err returns the first fault found in the document.
func (d *Document) Err() error { return d.err }

// place returns PATH:LINE for an offset in the text.
func (d *Document) place(offset int) string {
	return fmt.Sprintf("%s:%d", d.path, 1+strings.Count(d.text[:offset], "\n"))
}

func (d *Document) fail(offset int, format string, args ...any) {
	if d.err == nil {
		d.err = fmt.Errorf("%s: %s", d.place(offset), fmt.Sprintf(format, args...))
	}
}
