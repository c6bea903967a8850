package cluster

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// A catalogue gives the workers of a process their problems: the program's own, or built when first needed.
type catalogue struct {
	problems []*tlbo.Problem
	build    Builder

	mutex   sync.Mutex
	entries map[int]*entry
}

// An entry is a problem, and what its runs in this process share.
type entry struct {
	building      sync.Mutex
	*tlbo.Problem // with the starts that reused points give it
	objective     evaluate.Objective
	reused        *evaluate.Cache
	evidence      evaluate.Evidence
	bestOffered   atomic.Pointer[results.Solution] // to be kept; a worse one need not be
}

// entry returns that of a problem, which may have yet to be built.
func (c *catalogue) entry(index int) *entry {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.entries == nil {
		c.entries = map[int]*entry{}
	}
	if c.entries[index] == nil {
		c.entries[index] = &entry{}
	}
	return c.entries[index]
}

// problem returns the entry of a problem, complete.
func (c *catalogue) problem(index int, job *protocol.Job, warn func(string)) (*entry, error) {
	if index < 0 || index >= len(job.Problems) || c.build == nil && len(c.problems) != len(job.Problems) {
		return nil, fmt.Errorf("this rank has %d problems, and rank 0 has %d", len(c.problems), len(job.Problems))
	}
	e, sent := c.entry(index), &job.Problems[index]
	e.building.Lock()
	defer e.building.Unlock()
	if e.Problem != nil {
		return e, nil
	}
	p, err := c.original(index, sent.Definition, warn)
	if err != nil {
		return nil, err
	}
	if e.reused, err = decodeCache(sent.Reused); err != nil {
		return nil, err
	}
	e.evidence.Worked(sent.Good)
	e.Problem, e.objective = new(*p), evaluate.Declared(p.Objective)
	e.objective.Named = len(p.Outputs)
	e.MoreStarts = slices.Concat(p.MoreStarts, sent.Starts)
	e.objective.Batch = func(ctx context.Context, b *evaluate.Batch) error { return p.Objective.Evaluate(ctx, (*tlbo.Batch)(b)) }
	return e, nil
}

func (c *catalogue) original(index int, definition json.RawMessage, warn func(string)) (*tlbo.Problem, error) {
	if c.build == nil {
		return c.problems[index], nil
	}
	return c.build(definition, warn)
}

func encodeCache(c *evaluate.Cache) []byte {
	if c == nil || c.Len() == 0 && c.Calls == 0 {
		return nil
	}
	return codec.Write(c.Transfer)
}

func decodeCache(data []byte) (*evaluate.Cache, error) {
	if len(data) == 0 {
		return nil, nil
	}
	c := &evaluate.Cache{}
	if err := codec.Read(data, c.Transfer); err != nil {
		return nil, fmt.Errorf("the known points cannot be read: %w", err)
	}
	return c, nil
}
