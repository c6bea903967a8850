package store

import (
	"os"

	"golang.org/x/sys/unix"
)

// lockRecords takes a record lock that belongs to the open file. A process's own would not keep out a
// second job in the same process, and would be lost when that job closed the file.
func lockRecords(file *os.File) error {
	return unix.FcntlFlock(file.Fd(), unix.F_OFD_SETLK, &unix.Flock_t{Type: unix.F_WRLCK})
}
