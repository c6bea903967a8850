package child

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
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

func isGone(folder string) bool {
	_, err := os.Lstat(folder)
	return errors.Is(err, fs.ErrNotExist)
}

// remake makes a scratch folder again if it has been removed. Its name has been seen by then, so a folder
// of that name may be somebody else's.
func remake(folder string) error {
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return fmt.Errorf("cannot make the scratch folder again: %w", err)
	}
	info, err := os.Lstat(folder)
	if err == nil && (!info.IsDir() || int(info.Sys().(*syscall.Stat_t).Uid) != os.Geteuid() && os.Geteuid() != 0) {
		err = fmt.Errorf("the scratch folder %s has been replaced by another user's", folder)
	}
	return err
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
