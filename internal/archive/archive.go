// Package archive carries a folder through a stream, in bounded memory, as tar. Links stay links.
package archive

import (
	"archive/tar"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Size returns about the bytes that a folder takes on disk.
func Size(dir string) (bytes int64) {
	const block = 4096
	_ = filepath.WalkDir(dir, func(_ string, entry fs.DirEntry, err error) error {
		if err == nil {
			if info, err := entry.Info(); err == nil {
				bytes += (info.Size() + block - 1) / block * block
			}
		}
		return nil
	})
	return bytes
}

// Write writes a folder's files, folders and links. A program may still be at work there, so what cannot be
// read is left out, and only w can make it fail.
func Write(w io.Writer, dir string) error {
	out := tar.NewWriter(w)
	err := filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || path == dir {
			return nil
		}
		info, err := entry.Info()
		if err != nil {
			return nil
		}
		name, _ := filepath.Rel(dir, path)
		header := &tar.Header{Name: name, Mode: int64(info.Mode().Perm()), ModTime: info.ModTime()}
		switch {
		case info.IsDir():
			header.Typeflag = tar.TypeDir
		case info.Mode().IsRegular():
			header.Typeflag, header.Size = tar.TypeReg, info.Size()
			return writeFile(out, header, path)
		default:
			header.Typeflag = tar.TypeSymlink
			if header.Linkname, err = os.Readlink(path); err != nil {
				return nil
			}
		}
		return out.WriteHeader(header)
	})
	return errors.Join(err, out.Close())
}

func writeFile(out *tar.Writer, header *tar.Header, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	if err := out.WriteHeader(header); err != nil {
		return err
	}
	_, err = io.CopyN(out, io.MultiReader(file, zeros{}), header.Size) // it may have shrunk
	return err
}

type zeros struct{}

func (zeros) Read(p []byte) (int, error) {
	clear(p)
	return len(p), nil
}

// Extract fills a folder from what Write wrote, and touches nothing outside it.
func Extract(r io.Reader, dir string) error {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	for in := tar.NewReader(r); err == nil; {
		var header *tar.Header
		if header, err = in.Next(); errors.Is(err, io.EOF) {
			_, err = io.Copy(io.Discard, r)
			return err
		} else if err == nil {
			err = extractEntry(root, header, in)
		}
	}
	return err
}

// extractEntry leaves everything writable by its owner, so that it can be removed again.
func extractEntry(root *os.Root, header *tar.Header, data io.Reader) error {
	mode := fs.FileMode(header.Mode).Perm()
	switch header.Typeflag {
	case tar.TypeDir:
		return root.Mkdir(header.Name, mode|0o700)
	case tar.TypeSymlink:
		return root.Symlink(header.Linkname, header.Name)
	}
	file, err := root.OpenFile(header.Name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode|0o600)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, data)
	return errors.Join(err, file.Close())
}

// Copy fills one folder with what another holds.
func Copy(to, from string) error {
	r, w := io.Pipe()
	defer r.Close()
	go func() { w.CloseWithError(Write(w, from)) }()
	return Extract(r, to)
}
