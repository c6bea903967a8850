package output

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/tlbo-mpi/tlbo-mpi/internal/textfile"
)

// A source is an output file in which ASCII is written as ASCII.
type source struct {
	name string
	file *os.File
	size int64
	// err is the first fault of the disk, which explains any value that is then missed.
	err error
}

func open(path, name string) (*source, error) {
	s := &source{name: name}
	// Opening a named pipe would wait for ever.
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("the program wrote no %s", name)
	case err != nil:
		return nil, s.unreadable(err)
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a plain file", name)
	}
	if s.file, err = os.Open(path); err != nil {
		return nil, s.unreadable(err)
	}
	s.size = info.Size()
	if err := s.narrow(); err != nil {
		s.close()
		return nil, s.unreadable(err)
	}
	return s, nil
}

// narrow replaces UTF-16 or UTF-32 with a nameless copy in UTF-8, which can be searched from its end.
func (s *source) narrow() error {
	wide := textfile.Wide(s.bytes(nil, 0, 512))
	if wide == nil {
		return s.err
	}
	narrow, err := os.CreateTemp("", "tlbo-output-")
	if err != nil {
		return err
	}
	os.Remove(narrow.Name())
	original := s.file
	defer original.Close()
	s.file = narrow
	s.size, err = io.Copy(narrow, wide.NewDecoder().Reader(original))
	return err
}

func (s *source) close() { s.file.Close() }

func (s *source) unreadable(err error) error {
	if fault := (*fs.PathError)(nil); errors.As(err, &fault) {
		err = fault.Err
	}
	return fmt.Errorf("%s cannot be read: %w", s.name, err)
}

// ReadAt notes a fault, so that those who scan the file need only know that it has ended.
func (s *source) ReadAt(p []byte, offset int64) (int, error) {
	n, err := s.file.ReadAt(p, offset)
	if err != nil && !errors.Is(err, io.EOF) && s.err == nil {
		s.err = s.unreadable(err)
	}
	return n, err
}

// bytes returns what the file has from start to end, in buffer if that is large enough.
func (s *source) bytes(buffer []byte, start, end int64) []byte {
	start, end = max(start, 0), min(end, s.size)
	size := int(max(end-start, 0))
	if cap(buffer) < size {
		buffer = make([]byte, size)
	}
	n, _ := s.ReadAt(buffer[:size], start)
	return buffer[:n]
}

func (s *source) from(start int64) io.Reader { return io.NewSectionReader(s, start, s.size-start) }

func (s *source) stream(start int64) *bufio.Reader { return textfile.Stream(s.from(start)) }
