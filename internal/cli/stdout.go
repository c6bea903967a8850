package cli

import (
	"bytes"
	"io"
	"io/fs"
	"os"
	"sync"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/pipe"
)

// logDrainTime bounds the wait for a launcher to read the log.
const logDrainTime = 2 * time.Second

// A heldOutput keeps the results back until the log is complete. Open MPI 5 reads a rank's stdout in pieces,
// and if a line of stderr comes between two of them, it moves part of a line to stderr and so breaks JSON.
type heldOutput struct {
	to io.Writer

	mutex sync.Mutex
	held  *bytes.Buffer // nil if writes go straight through
}

func newHeldOutput(to io.Writer) *heldOutput {
	h := &heldOutput{to: to}
	if os.Getenv("PRTE_LAUNCHED") != "" {
		h.held = new(bytes.Buffer)
	}
	return h
}

func (h *heldOutput) Write(text []byte) (int, error) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if h.held != nil {
		return h.held.Write(text)
	}
	return h.to.Write(text)
}

// release writes what was held, and holds nothing more.
func (h *heldOutput) release() (err error) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if h.held != nil && h.held.Len() > 0 {
		awaitReader(os.Stderr)
		_, err = h.held.WriteTo(h.to)
	}
	h.held = nil
	return err
}

func awaitReader(log *os.File) {
	if info, err := log.Stat(); err != nil || info.Mode()&fs.ModeNamedPipe == 0 {
		return
	}
	for began := time.Now(); pipe.Unread(log) > 0 && time.Since(began) < logDrainTime; {
		time.Sleep(time.Millisecond)
	}
}
