package evaluate

import "github.com/tlbo-mpi/tlbo-mpi/internal/codec"

// A Status says how a call ended.
type Status int

// The statuses.
const (
	OK Status = iota
	Failed
	Timeout
	// Withdrawn is no call. It takes back the earlier failures at its point, which an outage caused.
	Withdrawn
)

var statusNames = [...]string{"ok", "failed", "timeout", "withdrawn"}

func (s Status) String() string { return statusNames[s] }

// ParseStatus returns the status of a name, and whether there is one.
func ParseStatus(name string) (Status, bool) {
	for s, known := range statusNames {
		if name == known {
			return Status(s), true
		}
	}
	return 0, false
}

// A Call is one call of an objective, as the journal keeps it.
type Call struct {
	// Evaluation numbers the point in its run, from 1. The attempts at a point share it. It is 0 for a
	// check, which repeats a point that has worked to see whether the objective still does.
	Evaluation int64
	X          []float64
	Outputs    []float64 // the cost, a value for each constraint, and the named outputs
	// Sides has the left and the right side of each constraint, where those are known. Rank 0 adds them.
	Sides   []float64
	Status  Status
	Message string // why it failed
	// Retries counts the failed attempts at the point before this one, and Final says that none follows.
	Retries int
	Final   bool
	// Rank and Thread made the call. Threads count from 0 within their rank.
	Rank, Thread   int
	Started, Ended float64 // in seconds on the job's clock
}

// Transfer writes or reads the call.
func (c *Call) Transfer(record *codec.Codec) {
	codec.Int(record, &c.Evaluation)
	codec.Floats(record, &c.X)
	codec.Floats(record, &c.Outputs)
	if status := record.Count(int(c.Status), int(Withdrawn)); record.Reading() {
		c.Status = Status(status)
	}
	codec.Text(record, &c.Message)
	codec.Bool(record, &c.Final)
	codec.Int(record, &c.Retries, &c.Rank, &c.Thread)
	codec.Float(record, &c.Started, &c.Ended)
}
