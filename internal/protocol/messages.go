// Package protocol defines the messages between the dispatcher and the workers, and their encoding.
// A task is one run of one problem: problem*runs + run - 1.
package protocol

import (
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/mpiwire"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// A Message is a pointer to one of the types of this file. Whoever sends one no longer changes it.
type Message interface{ transfer(*codec.Codec) }

// NoTask is the task of a worker that has none.
const NoTask = -1

// The values of Job.Record.
const RecordAuto, RecordOn, RecordOff = "auto", "on", "off"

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
		End   []byte // the state from which it could go on under larger limits, if any
	}
	// Heartbeat shows that a worker lives, and how far it is.
	Heartbeat struct {
		Task int
		Done float64
		Standing
	}
	// Checkpoint is an unfinished task: the best of it so far, and its state if it has one yet.
	Checkpoint struct {
		Task     int
		Run      results.Run
		State    []byte
		GoesBack bool // it replaces later ones, which were of no use
	}
	// Calls are for the journal. Written answers them.
	Calls struct {
		Task, Ticket int
		Calls        []evaluate.Call
	}
	// Offer asks whether the folder of a call is to be kept. Unless Written refuses, Chunks of it follow.
	Offer struct {
		Task, Upload, Ticket int
		Call                 evaluate.Call
		Bytes                int64
	}
	// Chunk is some of an archive, which an empty one ends. Written answers each.
	Chunk struct {
		Upload, Ticket int
		Data           []byte
	}
	// Usage is the calls so far for the worker's runs, by the rank that made them.
	Usage struct{ Ranks []RankUsage }
	// Worked names a point at which an objective has given a value. The dispatcher passes it on to all.
	Worked struct {
		Problem int
		X       []float64
	}
	// Outage gives back all of a worker's tasks, as the objective has stopped working in this one.
	Outage struct {
		Task int
		Text string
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
		Problems    []Problem
		Settings    tlbo.Settings
		Runs        int
		Threads     int
		FirstSlot   int // of its threads on its node
		SIMD        string
		Share       bool // workers may be lent to each other
		Folder      bool
		Record      string
		Checkpoints bool    // there is a folder, or a worker that could give a run up
		Clock       float64 // the job's age in seconds

		HeartbeatEvery, CheckpointEvery time.Duration
		Patience                        int // unanswered heartbeats, after which the dispatcher is gone
	}
	// Work is Algorithm 10's work signal.
	Work struct {
		Task  int
		State []byte // to resume from
		Known []byte // an evaluate.Cache of the run's calls in the journal
	}
	// Answer follows a heartbeat. Cancel names a task that somebody else has finished.
	Answer struct{ Cancel int }
	// Written says that what came with a ticket is on disk, or is not wanted.
	Written struct {
		Ticket  int
		Refused bool
	}
	// Lend lets a task use an idle worker. With no threads, it takes that worker back.
	Lend struct{ Task, Rank, Threads int }
	// Lost says that a rank will not answer the Points that it has.
	Lost struct{ Rank int }
	// Stop asks for a last checkpoint.
	Stop struct{}
	// End is Algorithm 10's end of work signal.
	End struct{}
	// Exit says that no further job will come.
	Exit struct{}
)

// Between a task's worker and one that is lent to it.
type (
	// Points asks one thread for some calls.
	Points struct {
		Task, Ticket, Thread int
		Points               [][]float64
		Evaluations          []int64
	}
	// Outputs answers Points, as an evaluate.Piece does. With no outputs it declines them.
	Outputs struct {
		Ticket, Retries int
		Outputs         [][]float64
		Failures        []*evaluate.Failure
		Started, Ended  float64
	}
)
