package store

import (
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
)

// syncEvery bounds what a power cut can cost. A killed process costs nothing that has been written.
const syncEvery = time.Second

// A journal appends calls to its file, which it makes when the first comes. It has a goroutine of its own,
// so that no call waits behind a checkpoint, and another for flushing, so that none waits for the disk.
type journal struct {
	path   string
	length int64 // of its whole lines, as it was found
	fail   func(error)

	mutex   sync.Mutex
	batches []callBatch
	waiting chan struct{}
	dirty   chan struct{}
	closed  chan struct{}
	done    sync.WaitGroup
}

type callBatch struct {
	problem, run int
	calls        []evaluate.Call
	written      func()
}

func newJournal(path string, length int64, fail func(error)) *journal {
	j := &journal{path: path, length: length, fail: fail,
		waiting: make(chan struct{}, 1), dirty: make(chan struct{}, 1), closed: make(chan struct{})}
	j.done.Go(j.write)
	return j
}

func (j *journal) add(b callBatch) {
	j.mutex.Lock()
	j.batches = append(j.batches, b)
	j.mutex.Unlock()
	notify(j.waiting)
}

// notify leaves a signal in a channel of one place, unless one is there already.
func notify(channel chan struct{}) {
	select {
	case channel <- struct{}{}:
	default:
	}
}

func (j *journal) write() {
	var file *os.File
	var text []byte
	defer close(j.dirty)
	for range j.waiting {
		j.mutex.Lock()
		batches := j.batches
		j.batches = nil
		j.mutex.Unlock()

		text = text[:0]
		for _, b := range batches {
			for i := range b.calls {
				text = appendRow(text, b.problem, b.run, &b.calls[i])
			}
		}
		var err error
		if file == nil {
			if file, err = openLines(j.path, j.length); err == nil {
				j.done.Go(func() { j.flush(file) })
			}
		}
		if err == nil {
			_, err = file.Write(text)
		}
		if err != nil {
			j.fail(fmt.Errorf("cannot record an evaluation: %w", err))
			return
		}
		for _, b := range batches {
			b.written()
		}
		notify(j.dirty)
	}
}

func (j *journal) flush(file *os.File) {
	defer file.Close()
	for range j.dirty {
		if err := file.Sync(); err != nil {
			j.fail(fmt.Errorf("cannot record an evaluation: %w", err))
		}
		select {
		case <-time.After(syncEvery):
		case <-j.closed:
		}
	}
}

// close waits until all that was added is on disk.
func (j *journal) close() {
	close(j.closed)
	close(j.waiting)
	j.done.Wait()
}
