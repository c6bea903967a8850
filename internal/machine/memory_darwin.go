package machine

import "golang.org/x/sys/unix"

func installedMemory() int64 {
	bytes, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return unknown
	}
	return int64(bytes)
}
