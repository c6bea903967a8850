//go:build !linux

package store

import (
	"errors"
	"os"
)

// lockRecords does nothing on macOS, where flock and record locks are one kind.
func lockRecords(*os.File) error { return errors.ErrUnsupported }
