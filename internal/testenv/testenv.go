// Package testenv finds the outside tools that tests need.
package testenv

import (
	"os"
	"os/exec"
	"testing"
)

// Need returns the path of a program, and calls Missing if there is none.
func Need(t testing.TB, program string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	if err != nil {
		Missing(t, program)
	}
	return path
}

// Missing skips the test for want of something. In CI, where nothing may be skipped, it fails it.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s is not installed, and CI skips nothing", what)
	}
	t.Skipf("%s is not installed", what)
}
