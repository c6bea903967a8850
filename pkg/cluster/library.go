package cluster

import (
	"encoding/json"
	"fmt"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// A library gives a worker its problems: the program's own, or built when first needed.
type library struct {
	problems []*tlbo.Problem
	build    Builder
}

func (l *library) problem(index int, definitions []json.RawMessage, warn func(string)) (*tlbo.Problem, error) {
	if l.problems == nil && l.build != nil {
		l.problems = make([]*tlbo.Problem, len(definitions))
	}
	if len(l.problems) != len(definitions) || index < 0 || index >= len(definitions) {
		return nil, fmt.Errorf("this rank has %d problems, and rank 0 has %d", len(l.problems), len(definitions))
	}
	var err error
	if l.problems[index] == nil {
		l.problems[index], err = l.build(definitions[index], warn)
	}
	return l.problems[index], err
}
