package objective

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/suggest"
)

// absolute leaves symbolic links alone: a virtual environment's python is one, and needs its own path.
func absolute(path, dir string) (string, error) {
	if rest, found := strings.CutPrefix(path, "~/"); found {
		home, err := os.UserHomeDir()
		return filepath.Join(home, rest), err
	}
	if filepath.IsAbs(path) {
		return path, nil
	}
	return filepath.Abs(filepath.Join(dir, path))
}

// locateProgram leaves a name that only PATH can run as it is, for each node to look up.
func locateProgram(name, dir string) (string, error) {
	path, err := absolute(name, dir)
	switch {
	case err != nil:
		return "", err
	case runnable(path):
		return path, nil
	case runnable(name) && !strings.Contains(name, "/"):
		return name, nil
	}
	if variable, _, found := strings.Cut(name, "="); found && !strings.Contains(variable, "/") {
		return "", fmt.Errorf("the command sets %s, but no shell runs it; put env before it", variable)
	}
	if _, err := os.Stat(path); err == nil || strings.Contains(name, "/") {
		return path, nil
	}
	return name, nil
}

func runnable(program string) bool {
	_, err := exec.LookPath(program)
	return err == nil
}

// splitOption parts --option= from its value.
func splitOption(word string) (option, value string) {
	if name, value, found := strings.Cut(word, "="); found && strings.HasPrefix(name, "-") {
		return name + "=", value
	}
	return "", word
}

// locateArgument makes FILE or --option=FILE absolute.
func locateArgument(word, dir string) string {
	option, word := splitOption(word)
	path, err := absolute(word, dir)
	if err != nil || word == "" {
		return option + word
	}
	// A folder must look like a path, or one named "run" would break "uv run model.py".
	pathLike := strings.Contains(word, "/") || word == "." || word == ".."
	if info, err := os.Stat(path); err != nil || info.IsDir() && !pathLike {
		return option + word
	}
	if strings.HasSuffix(word, "/") && !strings.HasSuffix(path, "/") {
		path += "/"
	}
	return option + path
}

func checkProgram(program string) error {
	if !strings.Contains(program, "/") {
		if !runnable(program) {
			return fmt.Errorf("the program %q is not on PATH; install it, or give its path", program)
		}
		return nil
	}
	head, err := checkFile("program", program)
	firstLine, _, _ := bytes.Cut(head, []byte("\n"))
	switch {
	case err != nil:
		return err
	case !runnable(program):
		return fmt.Errorf("the program %s is not executable; run chmod +x on it, "+
			"or put its interpreter first, as in 'python3 model.py'", program)
	case bytes.HasPrefix(firstLine, []byte(byteOrderMark+"#!")):
		return fmt.Errorf("the script %s starts with a byte order mark, which hides its #! line; "+
			"save it as UTF-8 without one", program)
	case bytes.HasPrefix(firstLine, []byte("#!")) && bytes.HasSuffix(firstLine, []byte("\r")):
		return fmt.Errorf("the script %s has Windows line ends, which break its #! line; "+
			"save it with Unix ones, or run dos2unix on it", program)
	}
	return nil
}

// checkFile makes sure that path is an ordinary file, and returns its first bytes if it can be read.
func checkFile(kind, path string) ([]byte, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("the %s %s does not exist%s", kind, path, cmp.Or(nearestFile(path), "; build it first, or correct the path"))
	case err != nil:
		return nil, fmt.Errorf("the %s cannot be reached: %w", kind, err)
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("the %s %s is a folder or a device; name a file", kind, path)
	}
	head := make([]byte, 256)
	length := 0
	if file, err := os.Open(path); err == nil {
		length, _ = file.Read(head)
		file.Close()
	}
	return head[:length], nil
}

func nearestFile(path string) string {
	entries, _ := os.ReadDir(filepath.Dir(path))
	var names []string
	for _, entry := range entries {
		if !entry.IsDir() && entry.Name() != filepath.Base(path) {
			names = append(names, entry.Name())
		}
	}
	return suggest.Hint(filepath.Base(path), names)
}
