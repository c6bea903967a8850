package store

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// On a local file system the two kinds do not see each other, just as flock sees no other node on GPFS.
func TestTheLockExcludesEitherKind(t *testing.T) {
	for kind, take := range map[string]func(*os.File) error{
		"flock": func(f *os.File) error { return unix.Flock(int(f.Fd()), unix.LOCK_EX|unix.LOCK_NB) },
		"fcntl": func(f *os.File) error {
			return unix.FcntlFlock(f.Fd(), unix.F_SETLK, &unix.Flock_t{Type: unix.F_WRLCK})
		},
	} {
		dir := t.TempDir()
		ours, warnings, err := takeLock(dir)
		if err != nil || len(warnings) > 0 {
			t.Fatal(warnings, err)
		}
		theirs, err := os.OpenFile(filepath.Join(dir, lockFile), os.O_RDWR, 0)
		if err != nil {
			t.Fatal(err)
		}
		if take(theirs) == nil {
			t.Errorf("%s took a folder that a job holds", kind)
		}
		ours.Close()
		if err := take(theirs); err != nil {
			t.Fatalf("%s: the lock outlived its job: %v", kind, err)
		}
		if _, _, err := takeLock(dir); !strings.Contains(fmt.Sprint(err), "another job is using") {
			t.Errorf("in a folder that %s holds, got %v", kind, err)
		}
		theirs.Close()
	}
}
