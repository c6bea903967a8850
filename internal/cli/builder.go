package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"runtime"
	"sync"

	"github.com/tlbo-mpi/tlbo-mpi/internal/objective/native"
	"github.com/tlbo-mpi/tlbo-mpi/internal/problem"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// A builder makes problems, and ends their programs when the process is done.
type builder struct {
	mutex   sync.Mutex
	closers []func() error
	stdout  *io.Writer // the app's, which a library must be kept from printing to
}

func (b *builder) build(spec problem.Spec, warn func(string)) (*tlbo.Problem, error) {
	if spec.External() && spec.Program.Library != "" {
		*b.stdout = native.DivertStdout()
		// With no processor to spare, Go's monitor wakes every 20 µs to take one back from a C call.
		runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + 2)
	}
	p, closer, err := spec.Build(warn)
	if err == nil {
		b.mutex.Lock()
		defer b.mutex.Unlock()
		b.closers = append(b.closers, closer)
	}
	return p, err
}

func (b *builder) fromJSON(definition json.RawMessage, warn func(string)) (*tlbo.Problem, error) {
	spec, err := parseSpec(definition)
	if err != nil {
		return nil, err
	}
	return b.build(spec, warn)
}

func parseSpec(definition json.RawMessage) (spec problem.Spec, err error) {
	if err := json.Unmarshal(definition, &spec); err != nil {
		return spec, fmt.Errorf("a problem's definition cannot be read: %w", err)
	}
	if spec.Dim == 0 {
		return spec, errors.New("the problem is a Go program's own, so only that program can work on it")
	}
	return spec, nil
}

func (b *builder) close() {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	for _, closer := range b.closers {
		_ = closer() // the results are out, and leftovers are the watchdog's
	}
}
