package compare

import (
	"fmt"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// A Warning is a reason to doubt the comparison.
type Warning struct {
	Kind     string   `json:"kind"` // stable, unlike Message
	Message  string   `json:"message"`
	Problems []string `json:"problems"` // empty if it is about a whole job
}

// warn adds a warning, or adds the problems to one that says the same.
func (c *Comparison) warn(kind, message string, problems ...string) {
	i := slices.IndexFunc(c.Warnings, func(w Warning) bool { return w.Message == message })
	if i < 0 {
		i = len(c.Warnings)
		c.Warnings = append(c.Warnings, Warning{Kind: kind, Message: message, Problems: []string{}})
	}
	c.Warnings[i].Problems = append(c.Warnings[i].Problems, problems...)
}

func (c *Comparison) checkJobs(a, b *results.Summary) {
	c.checkComplete("A", a)
	c.checkComplete("B", b)
	x, y := a.Settings, b.Settings
	if !sameOptional(x.Target, y.Target) || !sameOptional(x.Tolerance, y.Tolerance) || x.Stall != y.Stall {
		c.warn("different_stop_rules", "The jobs differ in --target, --tolerance or --stall, which end runs early")
	}
}

func (c *Comparison) checkComplete(side string, s *results.Summary) {
	if s.Complete {
		return
	}
	finished := 0
	for _, p := range s.Problems {
		finished += len(p.Runs)
	}
	c.warn("incomplete", fmt.Sprintf("%s is incomplete, with %s of %s; those that finish first may not be typical",
		side, display.Count(finished), display.Plural(s.Settings.Runs*len(s.Problems), "run")))
}

func (w Warning) line() string {
	const mostNamed = 4
	if len(w.Problems) == 0 {
		return w.Message + "."
	}
	names := make([]string, len(w.Problems))
	for i, name := range w.Problems {
		names[i] = shortName(name)
	}
	return w.Message + " (" + display.List(names, mostNamed) + ")."
}
