package cluster

import (
	"fmt"
	"io"
	"path/filepath"
	"sync"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// uploads are the folders that workers are sending. Disks are slow, so each message is dealt with on a
// goroutine of its own; a worker sends the next only once it has its answer.
type uploads struct {
	keeper   *store.Keeper
	warnings chan string
	mutex    sync.Mutex
	open     map[uploadID]*incoming
	closed   bool
	running  sync.WaitGroup
}

type uploadID struct{ rank, number int }

type incoming struct {
	*io.PipeWriter
	received chan struct{}
}

func (s *session) openUploads() {
	if keeping := evaluate.Declared(s.Problems[0].Objective).Keep; keeping.IsOn() && s.folder != nil {
		u := &s.uploads
		u.open, u.warnings = map[uploadID]*incoming{}, make(chan string, 16)
		u.keeper = s.contents.NewKeeper(keeping, func(text string) {
			select {
			case u.warnings <- text:
			default:
			}
		})
	}
}

func (s *session) takeOffer(rank int, m *protocol.Offer) {
	u, link, description := &s.uploads, s.link, &s.contents.Problems[0].Description
	origin := store.Origin{Run: m.Task%s.Runs + 1, Evaluation: m.Call.Evaluation, Bytes: m.Bytes,
		Solution: store.SolutionOf(description, &m.Call)}
	store.Label(description, &origin.Solution, nil)
	u.running.Go(func() {
		receive := u.keeper.Offer(origin)
		r, w := io.Pipe()
		in := &incoming{w, make(chan struct{})}
		u.mutex.Lock()
		wanted := receive != nil && !u.closed
		if wanted {
			u.open[uploadID{rank, m.Upload}] = in
		}
		u.mutex.Unlock()
		if link.send(rank, &protocol.Written{Ticket: m.Ticket, Refused: !wanted}); wanted {
			receive(r)
			r.Close()
			close(in.received)
		}
	})
}

func (s *session) takeChunk(rank int, m *protocol.Chunk) {
	u, link, id := &s.uploads, s.link, uploadID{rank, m.Upload}
	link.expect(replyTime)
	u.running.Go(func() {
		u.mutex.Lock()
		in := u.open[id]
		if len(m.Data) == 0 {
			delete(u.open, id)
		}
		u.mutex.Unlock()
		refused := in == nil
		if in != nil && len(m.Data) > 0 {
			_, err := in.Write(m.Data)
			refused = err != nil
		} else if in != nil {
			in.Close()
			<-in.received
		}
		link.send(rank, &protocol.Written{Ticket: m.Ticket, Refused: refused})
	})
}

// closeUploads drops the folders that have not come whole, and says if the best point's is not there.
func (s *session) closeUploads(best *results.Best) {
	u := &s.uploads
	if u.keeper == nil {
		return
	}
	u.mutex.Lock()
	u.closed = true
	for _, in := range u.open {
		in.CloseWithError(io.ErrClosedPipe)
	}
	u.mutex.Unlock()
	u.running.Wait()
	for len(u.warnings) > 0 {
		s.warn(<-u.warnings)
	}
	if best != nil && store.HasValue(&best.Solution) && !u.keeper.Holds(best.X) {
		s.warn(fmt.Sprintf("%s is not the folder of the best point, which was reused or not kept when it was called; "+
			"tlbo-mpi eval --keep all makes that", filepath.Join(s.Out, "best")))
	}
}
