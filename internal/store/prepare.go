package store

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"path/filepath"

	"github.com/tlbo-mpi/tlbo-mpi/internal/atomicfile"
)

// prepare makes the folder say what the contents do, and opens runs.jsonl. A kill between any two of its
// steps leaves a folder that resumes.
func (c *Contents) prepare() (*os.File, error) {
	for _, dir := range []string{"", checkpointDir, endDir} {
		atomicfile.Sweep(filepath.Join(c.dir, dir))
	}
	if c.fresh {
		if err := c.clear(); err != nil {
			return nil, err
		}
	}
	if len(c.Checkpoints) == 0 {
		removeAll(c.dir, checkpointDir, checkpointExtension) // any that are there are of no use
	}
	if len(c.Runs) < len(c.Problems)*c.Settings.Runs {
		os.Remove(filepath.Join(c.dir, summaryFile)) // it may say that a smaller job is complete
	}
	for i := 0; c.statesChanged && i < len(c.Checkpoints); i++ {
		if err := writeCheckpoint(c.dir, c.Checkpoints[i]); err != nil {
			return nil, err
		}
	}
	runs := filepath.Join(c.dir, runsFile)
	if c.reopened {
		lines := encodeLines(c.Runs)
		if err := atomicfile.Write(runs, lines); err != nil {
			return nil, err
		}
		c.wholeLines = int64(len(lines))
	}
	if err := writeJSON(filepath.Join(c.dir, jobFile), c.Job); err != nil {
		return nil, err
	}
	return openLines(runs, c.wholeLines)
}

// clear removes an earlier job's files, and no others. The points that are reused are saved first, as they
// may be that job's.
func (c *Contents) clear() error {
	reused := filepath.Join(c.dir, reusedFile)
	var rows []byte
	for i := range c.Reused {
		rows = appendRow(rows, c.Reused[i].Problem, c.Reused[i].Run, &c.Reused[i].Call)
	}
	if len(rows) == 0 {
		os.Remove(reused)
	} else if err := atomicfile.Write(reused, rows); err != nil {
		return err
	}
	removeAll(c.dir, endDir, endExtension)
	removeKept(c.dir)
	for _, name := range resultFiles {
		if err := os.Remove(filepath.Join(c.dir, name)); err != nil && !os.IsNotExist(err) {
			return err
		}
	}
	return nil
}

// removeAll removes the files of one kind from a subfolder, and then that if it is empty.
func removeAll(dir, subfolder, extension string) {
	dir = filepath.Join(dir, subfolder)
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == extension {
			os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
	os.Remove(dir)
}

// openLines opens a file for more lines after so many bytes, which are those of its whole ones.
func openLines(path string, length int64) (*os.File, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, err
	}
	last := []byte{'\n'}
	if err = file.Truncate(length); err == nil && length > 0 {
		_, err = file.ReadAt(last, length-1)
	}
	if err == nil && last[0] != '\n' {
		_, err = io.WriteString(file, "\n")
	}
	if err != nil {
		file.Close()
		return nil, err
	}
	syncDir(filepath.Dir(path))
	return file, nil
}

// syncDir makes new names last through a power cut, on the file systems that can.
func syncDir(dir string) {
	if folder, err := os.Open(dir); err == nil {
		_ = folder.Sync()
		folder.Close()
	}
}

func writeJSON(path string, value any) error {
	var text bytes.Buffer
	if err := WriteJSON(&text, value); err != nil {
		return err
	}
	return atomicfile.Write(path, text.Bytes())
}

// WriteJSON writes a document as all of the program's are: indented, and with "<=" left readable.
func WriteJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	return encoder.Encode(value)
}
