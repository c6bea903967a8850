package cluster

import (
	"bufio"
	"context"
	"errors"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/archive"
	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
)

// chunkBytes is how much of a folder is on its way to rank 0 at a time.
const chunkBytes = 1 << 20

// keep returns what sends the folders of a task's calls to rank 0, which may share no disk with this rank.
// It is nil if none are kept.
func (w *worker) keep(task int, p *entry) func(context.Context, string, *evaluate.Call) error {
	mode, description := p.objective.Keep.Mode, &w.job.Problems[task/w.job.Runs].Description
	if !p.objective.Keep.IsOn() || !w.job.Folder {
		return nil
	}
	return func(ctx context.Context, folder string, call *evaluate.Call) error {
		s := store.SolutionOf(description, call)
		switch best := p.bestOffered.Load(); {
		case call.Evaluation == 0, mode == evaluate.KeepFailed && store.HasValue(&s):
			return nil
		case mode != evaluate.KeepBest:
		case !store.HasValue(&s) || best != nil && best.Compare(s, p.Maximize) < 0:
			return nil
		default:
			p.bestOffered.Store(&s)
		}
		upload := &upload{w, ctx, int(tickets.Add(1))}
		offer := &protocol.Offer{Task: task, Upload: upload.number, Call: *call, Bytes: archive.Size(folder)}
		offer.Call.X, offer.Call.Outputs = store.RowOf(&s) // copies
		err := upload.send(func(ticket int) protocol.Message { offer.Ticket = ticket; return offer })
		if err == nil {
			chunks := bufio.NewWriterSize(upload, chunkBytes)
			err = errors.Join(archive.Write(chunks, folder), chunks.Flush())
			err = errors.Join(err, upload.sendChunk(nil))
		}
		if errors.Is(err, errRefused) {
			return nil
		}
		return err
	}
}

var errRefused = errors.New("rank 0 does not want the folder")

// An upload writes to a folder on rank 0.
type upload struct {
	*worker
	ctx    context.Context
	number int
}

func (u *upload) Write(p []byte) (int, error) {
	for data := range slices.Chunk(p, chunkBytes) {
		if err := u.sendChunk(slices.Clone(data)); err != nil {
			return 0, err
		}
	}
	return len(p), nil
}

func (u *upload) sendChunk(data []byte) error {
	return u.send(func(ticket int) protocol.Message {
		return &protocol.Chunk{Upload: u.number, Ticket: ticket, Data: data}
	})
}

// send waits for rank 0 to deal with a message.
func (u *upload) send(message func(ticket int) protocol.Message) error {
	r := u.receipts.issue(func(ticket int) { u.tell(message(ticket)) })
	u.link.expect(replyTime)
	if <-r.done; u.ctx.Err() != nil {
		return context.Cause(u.ctx)
	}
	if r.refused {
		return errRefused
	}
	return nil
}
