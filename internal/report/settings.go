package report

import (
	"strconv"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

const program = "tlbo-mpi"

// A fact is a name and its value.
type fact struct{ Name, Value string }

// settingFacts lists the settings in force. Each problem's own section has its population and budget.
func settingFacts(s *results.Summary) []fact {
	set := s.Settings
	var facts []fact
	add := func(inForce bool, name, value string) {
		if inForce {
			facts = append(facts, fact{name, value})
		}
	}
	add(true, "Algorithm", string(set.Algorithm))
	add(set.Population > 0, "Population", display.Count(set.Population))
	add(set.Subpopulations > 1, "Subpopulations", display.Count(set.Subpopulations))
	add(true, "Runs of each problem", display.Count(set.Runs))
	add(true, "Seed", strconv.FormatUint(set.Seed, 10))
	add(set.Polish, "Polish", "yes")
	add(set.Iterations > 0, "Iteration limit", display.Count(set.Iterations))
	add(set.MaxEvaluations > 0, "Evaluation limit", display.Count(set.MaxEvaluations))
	if set.Target != nil {
		add(true, "Target", display.Exact(*set.Target))
	}
	if set.Tolerance != nil {
		add(true, "Tolerance", display.Exact(*set.Tolerance))
	}
	add(set.Stall > 0, "Stall limit", display.Plural(set.Stall, "iteration"))
	add(set.TimeLimit > 0, "Time limit", set.TimeLimit.String())
	add(s.Version != "", "Version", display.Text(s.Version))
	add(true, "Engine", strconv.Itoa(s.Engine))
	add(true, "Format", strconv.Itoa(s.Format))
	return facts
}

// commandLine returns a line for a POSIX shell that runs the program with the arguments. They may
// begin with the program's name; a job's own arguments begin with a flag.
func commandLine(arguments []string) string {
	if len(arguments) == 0 {
		return ""
	}
	var words []string
	if strings.HasPrefix(arguments[0], "-") {
		words = append(words, program)
	}
	for _, argument := range arguments {
		words = append(words, display.ShellWord(argument))
	}
	return strings.Join(words, " ")
}
