package child

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// newFolder returns an absolute path, which holds from inside the folder too.
func newFolder(parent, prefix string) (string, error) {
	folder, err := filepath.Abs(parent)
	if err == nil {
		folder, err = os.MkdirTemp(folder, prefix)
	}
	if err != nil {
		return "", fmt.Errorf("cannot make a scratch folder (set TMPDIR to a place with room): %w", err)
	}
	return folder, nil
}

// removeFolder also removes folders that a child left read-only, as a copy of a template often is.
func removeFolder(folder string) error {
	if os.RemoveAll(folder) == nil {
		return nil
	}
	_ = filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() {
			_ = os.Chmod(path, 0o700)
		}
		return nil
	})
	return os.RemoveAll(folder)
}
