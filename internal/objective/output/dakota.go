package output

import (
	"slices"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/textfile"
)

// ReadDakota fills values from the results file of a Dakota driver. Labels matter only if they are the
// names in another order.
func ReadDakota(path string, names []string, values []float64) error {
	s, err := open(path, "results file")
	if err != nil {
		return err
	}
	defer s.close()
	w := words{text: s.stream(0)}
	labels := make([]string, len(values))
	count, depth, mayBeLabel := 0, 0, false
	for word := w.next("", false); word != ""; word = w.next("", false) {
		if depth > 0 || word[0] == '[' {
			depth += strings.Count(word, "[") - strings.Count(word, "]")
			mayBeLabel = false
			continue
		}
		value, isNumber := textfile.ParseNumber(word)
		switch {
		case count == 0 && strings.HasPrefix(strings.ToLower(word), "fail"):
			return s.errorf("the driver reports a failure: %s", s.textAt(0))
		case isNumber && (!mayBeLabel || !slices.Contains(names, word)):
			if count < len(values) {
				values[count] = value
			}
			count++
			mayBeLabel = true
		case isOverflow(word):
			return s.errorf("in the results file, %w: %s", errOverflow, s.textAt(0))
		case !mayBeLabel:
			return s.errorf("the results file has %s where a number should be: %s", quote(word), s.textAt(0))
		default:
			if count <= len(labels) {
				labels[count-1] = word
			}
			mayBeLabel = false
		}
	}
	if count != len(values) {
		return s.errorf("the count of numbers in the results file is %d, not %d; %s", count, len(values), s.nearest(""))
	}
	reorder(values, labels, names)
	return s.err
}

// reorder puts values in the order of names, if their labels are just those names.
func reorder(values []float64, labels, names []string) {
	byLabel := make(map[string]float64, len(labels))
	for i, label := range labels {
		byLabel[label] = values[i]
	}
	if len(byLabel) != len(values) || !slices.Equal(slices.Sorted(slices.Values(labels)), slices.Sorted(slices.Values(names))) {
		return
	}
	for i, name := range names {
		values[i] = byLabel[name]
	}
}
