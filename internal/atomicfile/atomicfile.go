// Package atomicfile replaces files so that a reader, or a crash, finds the old or the new one whole.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write puts the parts at path, and on disk, or else leaves path as it was.
func Write(path string, parts ...[]byte) error {
	return Stream(path, func(w io.Writer) (err error) {
		for i := 0; i < len(parts) && err == nil; i++ {
			_, err = w.Write(parts[i])
		}
		return err
	})
}

// Stream is Write for content that is too large for memory. The writer that write gets has no buffer.
func Stream(path string, write func(io.Writer) error) error {
	// Not os.CreateTemp, whose files only their owner can read.
	temporary := filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+"."+rand.Text()[:8]+".tmp")
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		if err = write(file); err == nil {
			err = file.Sync()
		}
		if closing := file.Close(); err == nil {
			err = closing
		}
		if err == nil {
			err = os.Rename(temporary, path)
		}
	}
	if err == nil {
		return nil
	}
	os.Remove(temporary)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

// Sweep removes what writes that were killed left in a folder. Nobody may be writing there.
func Sweep(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if left, _ := filepath.Match(".*.????????.tmp", entry.Name()); left {
			os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
}
