package store

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/sys/unix"

	"github.com/tlbo-mpi/tlbo-mpi/internal/archive"
	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

const (
	bestDir, keptDir = "best", "kept"
	// bestFile says whose folder bestDir is, and that it is ours to replace.
	bestFile       = "best.json"
	incomingPrefix = ".incoming-"
)

// A Keeper puts the folders in which a program has run under a result folder. It is safe for concurrent use.
type Keeper struct {
	evaluate.Keeping
	dir     string
	problem results.Description
	runs    int
	calls   int64 // the most that the job may make, or 0
	warn    func(string)

	mutex     sync.Mutex
	best      *Origin
	used      int64 // bytes in keptDir, and on their way there
	full      bool
	announced bool
}

// An Origin says which call a folder is of.
type Origin struct {
	Run        int   `json:"run"`
	Evaluation int64 `json:"evaluation"`
	results.Solution
	Bytes int64 `json:"-"`
}

// NewKeeper returns the keeper of a job's first problem.
func (c *Contents) NewKeeper(keeping evaluate.Keeping, warn func(string)) *Keeper {
	p := c.Problems[0].Description
	k := &Keeper{Keeping: keeping, dir: c.dir, problem: p, runs: c.Settings.Runs, warn: warn,
		calls: int64(c.Settings.Runs) * cmp.Or(p.MaxEvaluations, 2*c.Settings.Iterations*int64(p.Population)),
		used:  archive.Size(filepath.Join(c.dir, keptDir))}
	entries, _ := os.ReadDir(c.dir)
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), incomingPrefix) { // a kill has left it
			os.RemoveAll(filepath.Join(c.dir, entry.Name()))
		}
	}
	if text, err := os.ReadFile(filepath.Join(c.dir, bestFile)); err == nil && json.Unmarshal(text, &k.best) != nil {
		k.best = nil
	}
	return k
}

// beats orders calls as the summary does, so that the best folder is that of its best point. A call that is
// made again after a kill takes its own place.
func (k *Keeper) beats(o *Origin) bool {
	if k.Mode == evaluate.KeepFailed || !HasValue(&o.Solution) {
		return false
	}
	return k.best == nil || cmp.Or(o.Compare(k.best.Solution, k.problem.Maximize), cmp.Compare(o.Run, k.best.Run),
		cmp.Compare(o.Evaluation, k.best.Evaluation)) <= 0
}

// Offer returns what is to receive a call's folder, or nil if it is not wanted.
func (k *Keeper) Offer(o Origin) func(archived io.Reader) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	listed := k.Mode == evaluate.KeepAll || k.Mode == evaluate.KeepFailed && !HasValue(&o.Solution)
	if listed = listed && k.hasRoom(o.Bytes); !listed && (!k.beats(&o) || !k.diskHolds(o.Bytes)) {
		return nil
	}
	return func(archived io.Reader) {
		if err := k.receive(&o, listed, archived); err != nil && !errors.Is(err, io.ErrClosedPipe) {
			k.warn(fmt.Sprintf("a call's folder could not be kept: %v", err))
		}
	}
}

func (k *Keeper) hasRoom(bytes int64) bool {
	if all := float64(bytes) * float64(k.calls); !k.announced && k.Mode == evaluate.KeepAll && all > 1e9 {
		k.warn(fmt.Sprintf("a kept folder takes %s, and the job may keep %d of them: %s. Keeping stops at %s, "+
			"which --keep-limit changes", size(float64(bytes)), k.calls, size(all), size(float64(k.Limit))))
	}
	if k.announced = true; !k.full && k.used+bytes > k.Limit {
		k.full = true
		k.warn(fmt.Sprintf("%s has reached the limit of %s, so no more folders are kept there; --keep-limit raises it",
			filepath.Join(k.dir, keptDir), size(float64(k.Limit))))
	}
	if k.full || !k.diskHolds(bytes) {
		return false
	}
	k.used += bytes
	return true
}

// diskHolds keeps a twentieth of the disk, or a gigabyte, free for the results themselves.
func (k *Keeper) diskHolds(bytes int64) bool {
	var disk unix.Statfs_t
	if unix.Statfs(k.dir, &disk) != nil || disk.Blocks == 0 {
		return true
	}
	free, total := float64(disk.Bavail)*float64(disk.Bsize), float64(disk.Blocks)*float64(disk.Bsize)
	if free-float64(bytes) >= math.Min(total/20, 1e9) {
		return true
	}
	k.warn(fmt.Sprintf("the disk of %s is nearly full, so the folders of calls are not kept until there is room", k.dir))
	return false
}

func size(bytes float64) string {
	unit := min(max(int(math.Log10(bytes))/3, 1), 4)
	return fmt.Sprintf("%.3g %cB", bytes/math.Pow10(3*unit), "kMGT"[unit-1])
}

func (k *Keeper) receive(o *Origin, listed bool, archived io.Reader) error {
	incoming := filepath.Join(k.dir, incomingPrefix+rand.Text())
	defer os.RemoveAll(incoming)
	err := os.Mkdir(incoming, 0o777)
	if err == nil {
		err = archive.Extract(archived, incoming)
	}
	k.mutex.Lock()
	defer k.mutex.Unlock()
	if err == nil && listed {
		var name string
		if name, err = k.list(o, incoming); err == nil && k.beats(o) {
			err = os.Symlink(name, incoming)
		}
	}
	if err == nil && k.beats(o) {
		err = k.replaceBest(o, incoming)
	}
	return err
}

// list moves a folder into keptDir. Further attempts at its point get .2, .3 and so on.
func (k *Keeper) list(o *Origin, folder string) (name string, err error) {
	first := strconv.FormatInt(o.Evaluation, 10)
	if k.runs > 1 {
		first = fmt.Sprintf("%d-%s", o.Run, first)
	}
	name = filepath.Join(keptDir, first)
	for attempt := 2; exists(filepath.Join(k.dir, name)); attempt++ {
		name = filepath.Join(keptDir, fmt.Sprintf("%s.%d", first, attempt))
	}
	return name, errors.Join(os.MkdirAll(filepath.Join(k.dir, keptDir), 0o777), os.Rename(folder, filepath.Join(k.dir, name)))
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func (k *Keeper) replaceBest(o *Origin, folder string) error {
	best, marker := filepath.Join(k.dir, bestDir), filepath.Join(k.dir, bestFile)
	if exists(best) && !exists(marker) {
		return fmt.Errorf("%s is not this job's; move it away", best)
	}
	if err := writeJSON(marker, o); err != nil {
		return err
	}
	k.best = o
	old := filepath.Join(k.dir, incomingPrefix+rand.Text())
	defer os.RemoveAll(old)
	_ = os.Rename(best, old) // there may be none yet
	return os.Rename(folder, best)
}

// Holds reports whether the best folder is that of a point, as far as one is to be kept.
func (k *Keeper) Holds(x []results.Float) bool {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	return k.Mode == evaluate.KeepFailed || k.best != nil && slices.Equal(k.best.X, x)
}

// removeKept removes the folders that an earlier job has kept, and nothing that only has a like name.
func removeKept(dir string) {
	if !exists(filepath.Join(dir, jobFile)) {
		return
	}
	if os.Remove(filepath.Join(dir, bestFile)) == nil {
		os.RemoveAll(filepath.Join(dir, bestDir))
	}
	entries, _ := os.ReadDir(filepath.Join(dir, keptDir))
	ours := regexp.MustCompile(`^\d+(-\d+)?(\.\d+)?$`)
	for _, entry := range entries {
		if ours.MatchString(entry.Name()) {
			os.RemoveAll(filepath.Join(dir, keptDir, entry.Name()))
		}
	}
	os.Remove(filepath.Join(dir, keptDir))
}
