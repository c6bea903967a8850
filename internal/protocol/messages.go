// Package protocol defines the messages between the dispatcher and the workers, and their encoding.
// A task is one run of one problem: problem*runs + run - 1.
package protocol

import (
	"encoding/json"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/mpiwire"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// A Message is a pointer to one of the types of this file. Whoever sends one no longer changes it.
type Message interface{ transfer(*codec.Codec) }

// NoTask is the task of a worker that has none.
const NoTask = -1

// From a worker to the dispatcher.
type (
	// Hello is a worker's first idle signal.
	Hello struct {
		Job    int // how many the rank has begun, this one included
		Node   mpiwire.Node
		Memory int64 // of the node, in bytes
		SIMD   string
	}
	// Solution ends a task, and is an idle signal.
	Solution struct {
		Task  int
		Run   results.Run
		Blank string // why, if every evaluation failed
	}
	// Heartbeat shows that a worker lives, and how far it is.
	Heartbeat struct {
		Task   int
		Done   float64
		Proven bool // the objective has given a value here
	}
	// Checkpoint is an unfinished task: the best of it so far, and its state if it has one yet.
	Checkpoint struct {
		Task   int
		Run    results.Run
		State  []byte
		Afresh bool // the state that the worker was given was of no use
	}
	// Notice is advice for the user.
	Notice struct{ Text string }
	// Failure ends the job.
	Failure struct {
		Text     string
		BadInput bool
	}
	// Stopped says that the worker has sent all that it has, after a Stop or a signal of its own.
	Stopped struct{}
)

// From the dispatcher to a worker.
type (
	// Job is all that a worker needs to know.
	Job struct {
		Definitions []json.RawMessage
		Settings    tlbo.Settings
		Runs        int
		Threads     int
		SIMD        string
		Share       bool // workers may be lent to each other
		History     bool
		Checkpoints bool // there is a folder, or a worker that could be lost
		Proven      bool
		Clock       float64 // the job's age in seconds

		HeartbeatEvery, CheckpointEvery time.Duration
		Patience                        int // unanswered heartbeats, after which the dispatcher is gone
	}
	// Work is Algorithm 10's work signal.
	Work struct {
		Task  int
		State []byte // to resume from
	}
	// Answer follows a heartbeat. Cancel names a task that somebody else has finished.
	Answer struct {
		Cancel int
		Proven bool // the objective has given a value somewhere
	}
	// Lend lets a task use an idle worker. With no threads, it takes that worker back.
	Lend struct{ Task, Rank, Threads int }
	// Stop asks for a last checkpoint.
	Stop struct{}
	// End is Algorithm 10's end of work signal.
	End struct{}
	// Exit says that no further job will come.
	Exit struct{}
)

// Between a task's worker and one that is lent to it.
type (
	// Points asks for evaluations.
	Points struct {
		Problem, Ticket int
		Points          [][]float64
	}
	// Outputs answers Points, and is the lent worker's idle signal.
	Outputs struct {
		Ticket, Retries int
		Outputs         [][]float64
	}
)
