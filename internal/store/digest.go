package store

import (
	"crypto/sha256"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"time"
)

// largestRead is the size beyond which a file is known by its length and time, and not by its contents.
const largestRead = 64 << 20

// Digests returns, for each path, a text that changes when the file does.
func Digests(paths []string) map[string]string {
	digests := map[string]string{}
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil || !info.Mode().IsRegular() {
			continue
		}
		digests[path] = fmt.Sprintf("%d bytes at %s", info.Size(), info.ModTime().UTC().Format(time.RFC3339))
		if file, err := os.Open(path); err == nil {
			if sum := sha256.New(); info.Size() <= largestRead {
				if _, err := io.Copy(sum, file); err == nil {
					digests[path] = fmt.Sprintf("sha256:%x", sum.Sum(nil))
				}
			}
			file.Close()
		}
	}
	return digests
}

// ChangedFiles returns the files of p that other no longer has, or has with other contents.
func (p *Problem) ChangedFiles(other *Problem) (paths []string) {
	for _, path := range slices.Sorted(maps.Keys(p.Files)) {
		if other.Files[path] != p.Files[path] {
			paths = append(paths, path)
		}
	}
	return paths
}

// ForgetChangedFiles drops the files that no longer match their digests, and reports whether there were any.
func (j *Job) ForgetChangedFiles() (found bool) {
	j.Problems = slices.Clone(j.Problems) // the folder may be writing the old ones
	for i := range j.Problems {
		p := &j.Problems[i]
		now := Problem{Files: Digests(slices.Collect(maps.Keys(p.Files)))}
		for _, path := range p.ChangedFiles(&now) {
			delete(now.Files, path)
			found = true
		}
		p.Files = now.Files
	}
	return found
}
