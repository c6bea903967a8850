package objective

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

// Templates travel from rank 0, and so do files within these sizes. Larger ones are copied from their own
// path, which every node must then see.
const (
	largestTemplate = 64 << 20
	largestSentFile = 4 << 20
	mostSentBytes   = 16 << 20
	mostFiles       = 100_000
)

// An Entry is a file or a folder, and its name in a child's folder.
type Entry struct {
	From string `json:"from"`
	To   string `json:"to"`
}

// NewEntry returns the entry of a path that starts at dir. Without another name it keeps its own or, if that
// leads out of dir, the last part of it.
func NewEntry(path, name, dir string) (Entry, error) {
	from, err := absolute(path, dir)
	if err != nil {
		return Entry{}, err
	}
	if name == "" {
		if name = path; !filepath.IsLocal(path) || strings.HasPrefix(path, "~/") {
			name = filepath.Base(from)
		}
	}
	if _, err := os.Stat(from); errors.Is(err, fs.ErrNotExist) {
		return Entry{}, fmt.Errorf("%s does not exist%s", from, cmp.Or(nearestFile(from), "; correct the path"))
	} else if err != nil {
		return Entry{}, err
	}
	if !filepath.IsLocal(name) {
		return Entry{}, fmt.Errorf("the name %q leads out of the program's folder", name)
	}
	return Entry{filepath.Clean(from), filepath.Clean(name)}, nil
}

// isStaged reports whether a word names something that the spec puts in a child's folder.
func (s Spec) isStaged(word string) bool {
	word = filepath.Clean(word)
	return filepath.IsLocal(word) && slices.ContainsFunc(slices.Concat(s.Templates, s.Files, s.Links), func(e Entry) bool {
		if e.To == "." { // the contents of a folder
			_, err := os.Stat(filepath.Join(e.From, word))
			return err == nil
		}
		return word == e.To || strings.HasPrefix(word, e.To+"/") || strings.HasPrefix(e.To, word+"/")
	})
}

// isCopied reports whether a name in a child's folder is a copy of one of the files.
func (s Spec) isCopied(name string) bool {
	return s.Contents != nil && slices.ContainsFunc(s.Contents.Files, func(f File) bool { return f.To == filepath.Clean(name) })
}

// isWritten reports whether a word names a file that outputs are read from, or one of a Dakota driver's two.
// One of that name may be lying beside the problem file, from a run by hand.
func (s Spec) isWritten(word string) bool {
	if parameters, results := s.Dakota.files(); s.Dakota != (Dakota{}) || s.Protocol == protocolDakota {
		if slices.Contains([]string{parameters, results}, filepath.Clean(word)) {
			return true
		}
	}
	return slices.ContainsFunc(s.Named, func(o Output) bool {
		return o.Reader != nil && o.Reader.File != "" && filepath.Clean(o.Reader.File) == filepath.Clean(word)
	})
}

// Contents are the templates and the files of a spec, with each folder's files one by one.
type Contents struct {
	Templates, Files []File
}

// A File is a file or an empty folder. One that is Large has no Data.
type File struct {
	Entry
	Mode  fs.FileMode
	Data  []byte `json:",omitempty"`
	Large bool   `json:",omitempty"`
}

// Pack reads the spec's Contents.
func (s *Spec) Pack() error {
	if len(s.Templates)+len(s.Files) == 0 {
		return nil
	}
	c := &Contents{}
	for _, e := range s.Templates {
		info, err := os.Stat(e.From)
		switch {
		case err != nil:
			return fmt.Errorf("cannot read the template: %w", err)
		case !info.Mode().IsRegular() || info.Size() > largestTemplate:
			return fmt.Errorf("the template %s must be a file of at most %d MB; list a folder under files, and the "+
				"templates in it one by one", e.From, largestTemplate>>20)
		}
		data, err := os.ReadFile(e.From)
		if err != nil {
			return fmt.Errorf("cannot read the template: %w", err)
		}
		c.Templates = append(c.Templates, File{Entry: e, Mode: info.Mode(), Data: data})
	}
	room := int64(mostSentBytes)
	for _, e := range s.Files {
		if err := c.addFiles(e, &room, nil); err != nil {
			return fmt.Errorf("cannot read the files: %w", err)
		}
	}
	s.Contents = c
	return nil
}

// addFiles follows links, so that a child cannot write through one to the user's own files.
func (c *Contents) addFiles(e Entry, room *int64, parents []fs.FileInfo) error {
	info, err := os.Stat(e.From)
	switch {
	case err != nil:
		return err
	case len(c.Files) >= mostFiles:
		return fmt.Errorf("there are more than %d; list their folder under links", mostFiles)
	case slices.ContainsFunc(parents, func(parent fs.FileInfo) bool { return os.SameFile(parent, info) }):
		return fmt.Errorf("%s is a link to a folder that holds it", e.From)
	case !info.IsDir() && !info.Mode().IsRegular():
		return fmt.Errorf("%s is neither a file nor a folder", e.From)
	case slices.ContainsFunc(c.Templates, func(t File) bool { return t.To == e.To }):
		return nil
	}
	f := File{Entry: e, Mode: info.Mode(), Large: !info.IsDir() && info.Size() > min(largestSentFile, *room)}
	if !info.IsDir() && !f.Large {
		f.Data, err = os.ReadFile(e.From)
		*room -= info.Size()
	}
	if c.Files = append(c.Files, f); !info.IsDir() {
		return err
	}
	entries, err := os.ReadDir(e.From)
	for i := 0; i < len(entries) && err == nil; i++ {
		name := entries[i].Name()
		// A result folder would be copied into its own kept folders.
		if _, notResults := os.Stat(filepath.Join(e.From, name, "runs.jsonl")); notResults != nil {
			err = c.addFiles(Entry{filepath.Join(e.From, name), filepath.Join(e.To, name)}, room, append(parents, info))
		}
	}
	return err
}

// checkShared makes sure that this node sees what does not travel.
func (s Spec) checkShared() error {
	shared := slices.Clone(s.Links)
	for i := 0; s.Contents != nil && i < len(s.Contents.Files); i++ {
		if f := &s.Contents.Files[i]; f.Large {
			shared = append(shared, f.Entry)
		}
	}
	for _, e := range shared {
		if _, err := os.Stat(e.From); err != nil {
			return fmt.Errorf("links, and files of over %d MB, must be at the same path on every node: %w", largestSentFile>>20, err)
		}
	}
	return nil
}

// stage puts the files, the filled templates and the links in a child's folder.
func (s Spec) stage(folder string, filled [][]byte) error {
	if c := s.Contents; c != nil {
		for _, f := range c.Files {
			if err := f.write(folder); err != nil {
				return err
			}
		}
		for i, f := range c.Templates {
			f.Data = filled[i]
			if err := f.write(folder); err != nil {
				return err
			}
		}
	}
	for _, link := range s.Links {
		path := filepath.Join(folder, link.To)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.Symlink(link.From, path)); err != nil {
			return err
		}
	}
	return nil
}

func (f File) write(folder string) error {
	path := filepath.Join(folder, f.To)
	if f.Mode.IsDir() {
		return os.MkdirAll(path, 0o777)
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	if f.Mode&0o111 != 0 { // a child that is forked meanwhile would hold it open, and it could not be run
		syscall.ForkLock.RLock()
		defer syscall.ForkLock.RUnlock()
	}
	if !f.Large {
		return os.WriteFile(path, f.Data, f.Mode.Perm()|0o600)
	}
	from, err := os.Open(f.From)
	if err != nil {
		return err
	}
	defer from.Close()
	to, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, f.Mode.Perm()|0o600)
	if err != nil {
		return err
	}
	_, err = io.Copy(to, from)
	return errors.Join(err, to.Close())
}

const filesCure = `it starts in a new folder, so list what it needs there: files = [...] under [objective], or --files`

// missingFile returns a cure if a program's words name a file that is beside the problem, but not in its folder.
func (s Spec) missingFile(said string) string {
	isSeparator := func(r rune) bool { return r <= ' ' || strings.ContainsRune("\"'`:,;()[]<>=‘’“”", r) }
	words := strings.FieldsFunc(said, isSeparator)
	for _, word := range words[max(len(words)-500, 0):] {
		if word = strings.TrimRight(word, ".!"); !filepath.IsLocal(word) || s.isStaged(word) || s.isWritten(word) || s.ProblemDir == "" {
			continue
		}
		if info, err := os.Stat(filepath.Join(s.ProblemDir, word)); err == nil && info.Mode().IsRegular() && strings.Contains(word, ".") {
			return fmt.Sprintf("it starts in a new folder, without %s; add files = [%[1]q] under [objective], or --files", filepath.Clean(word))
		}
	}
	if lower := strings.ToLower(said); strings.Contains(lower, "no such file") {
		return filesCure
	}
	return ""
}
