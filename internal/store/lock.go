package store

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// takeLock uses locks that the system lifts when their process dies, so a killed job leaves none. It takes
// both kinds: on GPFS only a record lock reaches other nodes, and earlier releases heed only flock.
func takeLock(dir string) (lock *os.File, warnings []string, err error) {
	if lock, err = os.OpenFile(filepath.Join(dir, lockFile), os.O_RDWR|os.O_CREATE, 0o666); err != nil {
		return nil, nil, fmt.Errorf("cannot write in the result folder: %w", err)
	}
	flockErr := unix.Flock(int(lock.Fd()), unix.LOCK_EX|unix.LOCK_NB)
	var recordErr error
	if !errors.Is(flockErr, unix.EWOULDBLOCK) { // or two jobs that start together could shut each other out
		recordErr = lockRecords(lock)
	}
	if flockErr == nil && isHeld(recordErr) {
		// Some network file systems make a record lock of flock, so the holder may be this very file.
		_ = unix.Flock(int(lock.Fd()), unix.LOCK_UN)
		recordErr = lockRecords(lock)
	}
	switch {
	case errors.Is(flockErr, unix.EWOULDBLOCK) || isHeld(recordErr):
		lock.Close()
		return nil, nil, fmt.Errorf("another job is using %s; wait for it to end, or choose another folder", dir)
	case flockErr != nil && recordErr != nil:
		warnings = []string{fmt.Sprintf("%s cannot be locked (%v), so start no other job there", dir, flockErr)}
	}
	return lock, warnings, nil
}

func isHeld(recordErr error) bool {
	return errors.Is(recordErr, unix.EAGAIN) || errors.Is(recordErr, unix.EACCES)
}
