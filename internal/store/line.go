package store

import (
	"cmp"
	"encoding/json"
	"errors"
	"math"
	"strconv"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// A line is a run as runs.jsonl and a checkpoint's head hold it. Its own fields hide the Run's
// fields of the same JSON names, whose null would lose the sign of an infinity.
type line struct {
	Format  int `json:"format"`
	Engine  int `json:"engine"`
	Problem int `json:"problem"` // from 1
	results.Run
	Cost        exact      `json:"cost"`
	Violation   exact      `json:"violation,omitempty"`
	Calls       *int64     `json:"calls"` // the first release called once an evaluation
	Constraints []exact    `json:"constraints,omitempty"`
	History     [][3]exact `json:"history,omitempty"` // evaluations, cost, and 1 if feasible
}

// An exact is a JSON number or, if not finite, one of the strings "+Inf", "-Inf" and "NaN".
type exact float64

func (e exact) MarshalJSON() ([]byte, error) {
	v := float64(e)
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return strconv.AppendQuote(nil, strconv.FormatFloat(v, 'g', -1, 64)), nil
	}
	return json.Marshal(v)
}

func (e *exact) UnmarshalJSON(text []byte) error {
	number, err := strconv.Unquote(string(text))
	if err != nil {
		number = string(text)
	}
	*(*float64)(e), err = strconv.ParseFloat(number, 64)
	return err
}

func convert[To, From ~float64](values []From) (converted []To) {
	for _, v := range values {
		converted = append(converted, To(v))
	}
	return converted
}

func encodeLine(r results.Run) []byte {
	l := line{results.Format, tlbo.Engine, r.Problem + 1, r, exact(r.Cost), exact(r.Violation), &r.Calls,
		convert[exact](r.Constraints), make([][3]exact, len(r.History))}
	for i, sample := range r.History {
		if l.History[i] = [3]exact{exact(sample.Evaluations), exact(sample.Cost)}; sample.Feasible {
			l.History[i][2] = 1
		}
	}
	text, _ := json.Marshal(l) // no field can fail
	return append(text, '\n')
}

func encodeLines(runs []results.Run) (lines []byte) {
	for _, run := range runs {
		lines = append(lines, encodeLine(run)...)
	}
	return lines
}

func decodeLine(text []byte, job *Job) (results.Run, error) {
	var l line
	if err := json.Unmarshal(text, &l); err != nil {
		return results.Run{}, err
	}
	r := l.Run
	r.Problem, r.Cost, r.Violation = l.Problem-1, results.Float(l.Cost), results.Float(l.Violation)
	r.Constraints = convert[results.Float](l.Constraints)
	r.Calls = *cmp.Or(l.Calls, &r.Evaluations)
	for _, s := range l.History {
		r.History = append(r.History, tlbo.Sample{Evaluations: int64(s[0]), Cost: float64(s[1]), Feasible: s[2] == 1})
	}
	if !job.Holds(&r) {
		return r, errors.New("it is not a run of this job")
	}
	return r, nil
}
