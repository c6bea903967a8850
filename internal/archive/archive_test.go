package archive

import (
	"archive/tar"
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

var mesh = bytes.Repeat([]byte("node\r\n\x00\xff"), 20_000)

func sample(t *testing.T) string {
	dir := t.TempDir()
	if err := errors.Join(
		os.MkdirAll(filepath.Join(dir, "case", "empty"), 0o777),
		os.WriteFile(filepath.Join(dir, "case", "maillé 1.msh"), mesh, 0o444),
		os.WriteFile(filepath.Join(dir, strings.Repeat("run", 60)), nil, 0o755),
		os.Symlink("/no/such/table", filepath.Join(dir, "table")),
		syscall.Mkfifo(filepath.Join(dir, "pipe"), 0o666),
	); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestACopyHasTheFilesFoldersAndLinks(t *testing.T) {
	to := t.TempDir()
	if err := Copy(to, sample(t)); err != nil {
		t.Fatal(err)
	}
	if got, err := os.ReadFile(filepath.Join(to, "case", "maillé 1.msh")); !bytes.Equal(got, mesh) {
		t.Errorf("the mesh has %d bytes, want %d: %v", len(got), len(mesh), err)
	}
	for name, want := range map[string]os.FileMode{
		"case/empty": os.ModeDir | 0o700, "case/maillé 1.msh": 0o600, strings.Repeat("run", 60): 0o700,
	} {
		if info, err := os.Stat(filepath.Join(to, name)); err != nil || info.Mode()&^0o077 != want {
			t.Errorf("%s: got %v, %v; want mode %v", name, info, err, want)
		}
	}
	if target, err := os.Readlink(filepath.Join(to, "table")); target != "/no/such/table" {
		t.Errorf("the link leads to %q: %v", target, err)
	}
	if _, err := os.Lstat(filepath.Join(to, "pipe")); err == nil {
		t.Error("the pipe was copied")
	}
}

func TestSizeCountsWholeBlocks(t *testing.T) {
	if got, least := Size(sample(t)), int64(len(mesh)); got < least || got > least+8*4096 || got%4096 != 0 {
		t.Errorf("got %d bytes for files of %d", got, least)
	}
	if got := Size(filepath.Join(t.TempDir(), "none")); got != 0 {
		t.Errorf("got %d bytes for no folder", got)
	}
}

func TestAStreamThatEndsWithinAFileIsAnError(t *testing.T) {
	var stream bytes.Buffer
	if err := Write(&stream, sample(t)); err != nil {
		t.Fatal(err)
	}
	if stream.Truncate(stream.Len() / 2); Extract(&stream, t.TempDir()) == nil {
		t.Error("half a stream passed for a folder")
	}
}

func TestExtractStaysInItsFolder(t *testing.T) {
	for name, headers := range map[string][]tar.Header{
		"by name": {{Name: "../stray"}},
		"by link": {{Name: "up", Typeflag: tar.TypeSymlink, Linkname: ".."}, {Name: "up/stray"}},
	} {
		var stream bytes.Buffer
		parent, out := t.TempDir(), tar.NewWriter(&stream)
		err := os.Mkdir(filepath.Join(parent, "in"), 0o777)
		for _, header := range headers {
			err = errors.Join(err, out.WriteHeader(&header))
		}
		if err = errors.Join(err, out.Close()); err != nil {
			t.Fatal(err)
		}
		err = Extract(&stream, filepath.Join(parent, "in"))
		if entries, _ := os.ReadDir(parent); err == nil || len(entries) != 1 {
			t.Errorf("%s: got %v, and %v", name, err, entries)
		}
	}
}
