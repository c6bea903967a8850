package store

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/tlbo-mpi/tlbo-mpi/internal/atomicfile"
	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// A Folder saves a running job. It writes on a goroutine of its own, so a slow disk delays no worker:
// runs that finish meanwhile share the next flush, and a newer checkpoint replaces a waiting one.
type Folder struct {
	dir        string
	lock, runs *os.File
	journal    *journal
	onDisk     map[runID]bool // checkpoints

	mutex   sync.Mutex
	pending pending

	waiting chan struct{}
	stopped chan struct{}
	failing sync.Once
	failed  chan struct{}
	err     error
}

// pending is what is queued.
type pending struct {
	job         *Job
	finished    []results.Run
	ends        map[runID][]byte
	checkpoints map[runID]Checkpoint
}

func nothingPending() pending {
	return pending{ends: map[runID][]byte{}, checkpoints: map[runID]Checkpoint{}}
}

func newFolder(lock, runs *os.File, c *Contents) *Folder {
	f := &Folder{dir: c.dir, lock: lock, runs: runs, onDisk: map[runID]bool{}, pending: nothingPending(),
		waiting: make(chan struct{}, 1), stopped: make(chan struct{}), failed: make(chan struct{})}
	f.journal = newJournal(filepath.Join(c.dir, journalFile), c.journalLength, f.fail)
	for i := range c.Checkpoints {
		f.onDisk[idOf(&c.Checkpoints[i].Run)] = true
	}
	go func() {
		defer close(f.stopped)
		for range f.waiting {
			if err := f.write(); err != nil {
				f.fail(err)
				return
			}
		}
	}()
	return f
}

func (f *Folder) fail(err error) {
	f.failing.Do(func() {
		f.err = err
		close(f.failed)
	})
}

// SaveCalls queues calls of a run for the journal. Once a kill can no longer lose them, written is called
// from another goroutine.
func (f *Folder) SaveCalls(problem, run int, calls []evaluate.Call, written func()) {
	f.journal.add(callBatch{problem, run, calls, written})
}

// SaveRun queues a finished run, and any state from which it could go on under larger limits.
func (f *Folder) SaveRun(run results.Run, end []byte) {
	f.queue(func(p *pending) {
		if p.finished = append(p.finished, run); len(end) > 0 {
			p.ends[idOf(&run)] = end
		}
		delete(p.checkpoints, idOf(&run))
	})
}

// SaveCheckpoint queues the state of an unfinished run.
func (f *Folder) SaveCheckpoint(c Checkpoint) {
	f.queue(func(p *pending) { p.checkpoints[idOf(&c.Run)] = c })
}

// SaveJob queues job.json, whose last launch has changed.
func (f *Folder) SaveJob(job Job) {
	job.Launches = slices.Clone(job.Launches)
	f.queue(func(p *pending) { p.job = &job })
}

func (f *Folder) queue(add func(*pending)) {
	f.mutex.Lock()
	add(&f.pending)
	f.mutex.Unlock()
	notify(f.waiting)
}

// Failed is closed if a write fails. Flush then says why.
func (f *Folder) Failed() <-chan struct{} { return f.failed }

// Flush waits until all that was queued is on disk. Nothing may be queued after it.
func (f *Folder) Flush() error {
	close(f.waiting)
	f.journal.close()
	if <-f.stopped; f.err != nil {
		return fmt.Errorf("%w; what was saved before is intact, so make room and add --resume", f.err)
	}
	return nil
}

// SaveSummary writes summary.json, and tidies the folder of a job that is complete.
func (f *Folder) SaveSummary(summary *results.Summary, c *Contents) error {
	if summary.Complete {
		removeAll(f.dir, checkpointDir, checkpointExtension)
		if c.journalIsIncidental() {
			os.Remove(filepath.Join(f.dir, journalFile))
		}
	}
	return writeJSON(filepath.Join(f.dir, summaryFile), summary)
}

// journalIsIncidental reports whether the journal has only a few of a quick objective's calls: a program's
// first, which waited for it to start, or some that a busy machine held up. A list of those would mislead.
func (c *Contents) journalIsIncidental() bool {
	var calls int64
	for i := range c.Runs {
		calls += c.Runs[i].Calls
	}
	return (c.Record == "" || c.Record == "auto") && 10*c.recorded < calls && c.recordedSeconds < 2
}

// Close lets another job take the folder.
func (f *Folder) Close() {
	f.runs.Close()
	f.lock.Close()
}

func (f *Folder) write() error {
	f.mutex.Lock()
	p := f.pending
	f.pending = nothingPending()
	f.mutex.Unlock()

	for id, state := range p.ends {
		if err := writeIn(endPath(f.dir, id), state); err != nil {
			return err
		}
	}
	if err := f.appendRuns(p.finished); err != nil {
		return err
	}
	for id, c := range p.checkpoints {
		if err := writeCheckpoint(f.dir, c); err != nil {
			return err
		}
		f.onDisk[id] = true
	}
	if p.job != nil {
		return writeJSON(filepath.Join(f.dir, jobFile), p.job)
	}
	return nil
}

func (f *Folder) appendRuns(finished []results.Run) error {
	if len(finished) == 0 {
		return nil
	}
	if _, err := f.runs.Write(encodeLines(finished)); err != nil {
		return err
	}
	if err := f.runs.Sync(); err != nil {
		return err
	}
	for i := range finished {
		if id := idOf(&finished[i]); f.onDisk[id] {
			os.Remove(checkpointPath(f.dir, id))
			delete(f.onDisk, id)
		}
	}
	return nil
}

func writeCheckpoint(dir string, c Checkpoint) error {
	return writeIn(checkpointPath(dir, idOf(&c.Run)), encodeLine(c.Run), c.State)
}

// writeIn replaces a file of a subfolder, which it makes if need be.
func writeIn(path string, parts ...[]byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return atomicfile.Write(path, parts...)
}

func checkpointPath(dir string, id runID) string {
	return filepath.Join(dir, checkpointDir, id.String()+checkpointExtension)
}
