package store

import (
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"github.com/tlbo-mpi/tlbo-mpi/internal/atomicfile"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

const checkpointExtension = ".checkpoint"

// A Folder saves a running job. It writes on a goroutine of its own, so a slow disk delays no worker:
// runs that finish meanwhile share the next flush, and a newer checkpoint replaces a waiting one.
type Folder struct {
	dir        string
	lock, runs *os.File
	onDisk     map[runID]bool // checkpoints

	mutex       sync.Mutex
	finished    []results.Run
	checkpoints map[runID]Checkpoint

	waiting chan struct{}
	stopped chan struct{}
	err     error
}

func newFolder(dir string, lock, runs *os.File, c *Contents) *Folder {
	f := &Folder{dir: dir, lock: lock, runs: runs, onDisk: map[runID]bool{}, checkpoints: map[runID]Checkpoint{},
		waiting: make(chan struct{}, 1), stopped: make(chan struct{})}
	for i := range c.Checkpoints {
		f.onDisk[idOf(&c.Checkpoints[i].Run)] = true
	}
	go func() {
		defer close(f.stopped)
		for range f.waiting {
			if f.err = f.write(); f.err != nil {
				return
			}
		}
	}()
	return f
}

// SaveRun queues a finished run.
func (f *Folder) SaveRun(run results.Run) {
	f.queue(func() {
		f.finished = append(f.finished, run)
		delete(f.checkpoints, idOf(&run))
	})
}

// SaveCheckpoint queues the state of an unfinished run.
func (f *Folder) SaveCheckpoint(c Checkpoint) { f.queue(func() { f.checkpoints[idOf(&c.Run)] = c }) }

func (f *Folder) queue(add func()) {
	f.mutex.Lock()
	add()
	f.mutex.Unlock()
	select {
	case f.waiting <- struct{}{}:
	default:
	}
}

// Failed is closed if a write fails. Nothing more is saved then, and Flush says why.
func (f *Folder) Failed() <-chan struct{} { return f.stopped }

// Flush waits until all that was queued is on disk. Nothing may be queued after it.
func (f *Folder) Flush() error {
	close(f.waiting)
	if <-f.stopped; f.err != nil {
		return fmt.Errorf("%w; what was saved before is intact, so make room and add --resume", f.err)
	}
	return nil
}

// SaveSummary writes summary.json.
func (f *Folder) SaveSummary(summary *results.Summary) error {
	if summary.Complete {
		removeCheckpoints(f.dir)
	}
	return writeJSON(filepath.Join(f.dir, summaryFile), summary)
}

func removeCheckpoints(dir string) {
	dir = filepath.Join(dir, checkpointDir)
	stale, _ := os.ReadDir(dir)
	for _, entry := range stale {
		if filepath.Ext(entry.Name()) == checkpointExtension {
			os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
	os.Remove(dir)
}

// Close lets another job take the folder.
func (f *Folder) Close() {
	f.runs.Close()
	f.lock.Close()
}

func (f *Folder) write() error {
	f.mutex.Lock()
	finished, checkpoints := f.finished, f.checkpoints
	f.finished, f.checkpoints = nil, map[runID]Checkpoint{}
	f.mutex.Unlock()

	if err := f.appendRuns(finished); err != nil {
		return err
	}
	for id, c := range checkpoints {
		if err := os.MkdirAll(filepath.Join(f.dir, checkpointDir), 0o777); err != nil {
			return err
		}
		if err := atomicfile.Write(f.checkpointPath(id), encodeLine(c.Run), c.State); err != nil {
			return err
		}
		f.onDisk[id] = true
	}
	return nil
}

func (f *Folder) appendRuns(finished []results.Run) error {
	if len(finished) == 0 {
		return nil
	}
	var lines []byte
	for _, run := range finished {
		lines = append(lines, encodeLine(run)...)
	}
	if _, err := f.runs.Write(lines); err != nil {
		return err
	}
	if err := f.runs.Sync(); err != nil {
		return err
	}
	for i := range finished {
		if id := idOf(&finished[i]); f.onDisk[id] {
			os.Remove(f.checkpointPath(id))
			delete(f.onDisk, id)
		}
	}
	return nil
}

func (f *Folder) checkpointPath(id runID) string {
	return filepath.Join(f.dir, checkpointDir, fmt.Sprintf("%d-%d%s", id.problem+1, id.run, checkpointExtension))
}
