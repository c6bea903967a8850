package objective

import (
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// files returns the library, or the program and the files that its arguments and its folder need.
func (s Spec) files() (paths []string) {
	if s.Library != "" {
		return []string{s.Library}
	}
	if program, err := exec.LookPath(s.Command[0]); err == nil {
		paths = append(paths, program)
	}
	for _, word := range s.Command[1:] {
		if _, path := splitOption(word); filepath.IsAbs(path) {
			paths = append(paths, path)
		}
	}
	if s.Contents != nil {
		for _, f := range slices.Concat(s.Contents.Templates, s.Contents.Files) {
			paths = append(paths, f.From)
		}
	}
	for _, link := range s.Links {
		paths = append(paths, link.From)
	}
	return paths
}

// KeepWords takes over an earlier command that differs only in which of its words named files, as when
// the program has since made or removed one.
func (s *Spec) KeepWords(earlier *Spec) {
	spelt := func(word string) string {
		option, word := splitOption(word)
		path, _ := absolute(word, s.ProblemDir)
		return option + filepath.Clean(path)
	}
	if slices.EqualFunc(s.Command, earlier.Command, func(a, b string) bool { return spelt(a) == spelt(b) }) {
		s.Command = earlier.Command
	}
}

// ParseLibrary reads PATH:SYMBOL. A relative path starts at dir.
func ParseLibrary(text, dir string) (Spec, error) {
	colon := strings.LastIndexByte(text, ':')
	if colon <= 0 || colon == len(text)-1 {
		return Spec{}, fmt.Errorf("the library %q must be PATH:SYMBOL, such as ./libmodel.so:cost", text)
	}
	path, err := absolute(text[:colon], dir)
	if err != nil {
		return Spec{}, err
	}
	return Spec{Library: path, Symbol: text[colon+1:]}, nil
}

// ParseCommand returns the spec of a command alone.
func ParseCommand(text, dir string) (s Spec, err error) {
	err = s.SetCommand(text, dir)
	return s, err
}

// SetCommand splits a command into words as a shell would, but runs no shell. As the program will run in a
// scratch folder, words that name files in dir become absolute paths, unless the spec puts those in that folder.
func (s *Spec) SetCommand(text, dir string) error {
	words, err := splitWords(text)
	if err != nil {
		return fmt.Errorf("the command %q %w", text, err)
	}
	if len(words) == 0 || words[0] == "" {
		return errors.New("the command is empty; give a program, such as 'python3 model.py'")
	}
	if s.isStaged(words[0]) {
		words[0] = "./" + filepath.Clean(words[0])
	} else if words[0], err = locateProgram(words[0], dir); err != nil {
		return err
	}
	for i := 1; i < len(words); i++ {
		if _, word := splitOption(words[i]); !s.isStaged(word) && !s.isWritten(word) {
			words[i] = locateArgument(words[i], dir)
		}
	}
	s.Command = words
	s.ProblemDir, err = filepath.Abs(dir)
	return err
}
