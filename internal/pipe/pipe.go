// Package pipe tells whether the reader of a pipe has caught up.
package pipe

import (
	"os"
	"runtime"

	"golang.org/x/sys/unix"
)

// Unread returns how many bytes wait in a pipe. Linux answers at either end, and macOS only at the reader's.
func Unread(end *os.File) int {
	request := uint(0x541b) // FIONREAD, which x/sys/unix lacks on macOS
	if runtime.GOOS == "darwin" {
		request = 0x4004667f
	}
	waiting, _ := unix.IoctlGetInt(int(end.Fd()), request)
	return waiting
}
