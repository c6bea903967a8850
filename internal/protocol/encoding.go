package protocol

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

const (
	magic = 0x69706d2d6f626c74 // "tlbo-mpi"
	// version rises with any change to a message. All ranks of a job must have the same.
	version = 2
)

// kinds numbers the messages.
var kinds = []reflect.Type{
	reflect.TypeFor[Hello](), reflect.TypeFor[Solution](), reflect.TypeFor[Heartbeat](),
	reflect.TypeFor[Checkpoint](), reflect.TypeFor[Notice](), reflect.TypeFor[Failure](),
	reflect.TypeFor[Stopped](), reflect.TypeFor[Job](), reflect.TypeFor[Work](), reflect.TypeFor[Answer](),
	reflect.TypeFor[Lend](), reflect.TypeFor[Stop](), reflect.TypeFor[End](), reflect.TypeFor[Points](),
	reflect.TypeFor[Outputs](), reflect.TypeFor[Exit](), reflect.TypeFor[Calls](), reflect.TypeFor[Written](),
	reflect.TypeFor[Usage](), reflect.TypeFor[Worked](), reflect.TypeFor[Outage](), reflect.TypeFor[Lost](),
	reflect.TypeFor[Offer](), reflect.TypeFor[Chunk](),
}

// Encode returns the bytes of some messages that travel together.
func Encode(messages ...Message) []byte {
	return codec.Write(func(c *codec.Codec) { transferAll(c, &messages) })
}

// Decode returns the messages in a payload, which it may keep parts of.
func Decode(payload []byte) (messages []Message, err error) {
	if err := codec.Read(payload, func(c *codec.Codec) { transferAll(c, &messages) }); err != nil {
		return nil, fmt.Errorf("a message cannot be read: %w", err)
	}
	return messages, nil
}

func transferAll(c *codec.Codec, messages *[]Message) {
	c.Expect(magic, "it is not from a tlbo-mpi job")
	c.Expect(version<<32|tlbo.Engine, "it is from another release; start the same program on every rank")
	codec.Slice(c, messages, func(c *codec.Codec, m *Message) {
		if c.Reading() {
			*m = reflect.New(kinds[c.Count(0, len(kinds)-1)]).Interface().(Message)
		} else {
			c.Count(slices.Index(kinds, reflect.TypeOf(*m).Elem()), len(kinds)-1)
		}
		(*m).transfer(c)
	})
}

// asJSON transfers a message that is sent only once.
func asJSON(c *codec.Codec, m Message) {
	var text []byte
	if !c.Reading() {
		text, _ = json.Marshal(m) // resolved settings are finite
	}
	if codec.Text(c, &text); c.Reading() && json.Unmarshal(text, m) != nil {
		c.Fail("its JSON is not valid")
	}
}

func transferRun(c *codec.Codec, r *results.Run) {
	codec.Int(c, &r.Problem, &r.Run, &r.Rank)
	codec.Int(c, &r.Iterations, &r.Evaluations, &r.Calls, &r.Failures)
	codec.Float(c, &r.Cost, &r.Violation)
	codec.Float(c, &r.Seconds, &r.Started, &r.Ended)
	codec.Floats(c, &r.X)
	codec.Floats(c, &r.Constraints)
	codec.Floats(c, &r.Outputs.Values)
	codec.Bool(c, &r.Feasible)
	codec.Text(c, &r.Stop)
	codec.Optional(c, &r.CostError, func(c *codec.Codec, v *float64) { codec.Float(c, v) })
	codec.Slice(c, &r.History, func(c *codec.Codec, s *tlbo.Sample) { (*search.Sample)(s).Transfer(c) })
}

func (m *Hello) transfer(c *codec.Codec)  { asJSON(c, m) }
func (m *Job) transfer(c *codec.Codec)    { asJSON(c, m) }
func (m *Notice) transfer(c *codec.Codec) { codec.Text(c, &m.Text) }
func (m *Lend) transfer(c *codec.Codec)   { codec.Int(c, &m.Task, &m.Rank, &m.Threads) }
func (m *Answer) transfer(c *codec.Codec) { codec.Int(c, &m.Cancel) }
func (m *Lost) transfer(c *codec.Codec)   { codec.Int(c, &m.Rank) }
func (*Stopped) transfer(*codec.Codec)    {}
func (*Stop) transfer(*codec.Codec)       {}
func (*End) transfer(*codec.Codec)        {}
func (*Exit) transfer(*codec.Codec)       {}

func (m *Solution) transfer(c *codec.Codec) {
	codec.Int(c, &m.Task)
	transferRun(c, &m.Run)
	codec.Text(c, &m.Blank)
	codec.Text(c, &m.End)
}

func (m *Heartbeat) transfer(c *codec.Codec) {
	codec.Int(c, &m.Task)
	codec.Float(c, &m.Done, &m.Cost, &m.Violation)
	codec.Int(c, &m.Calls, &m.Failures)
}

func (m *Checkpoint) transfer(c *codec.Codec) {
	codec.Int(c, &m.Task)
	transferRun(c, &m.Run)
	codec.Text(c, &m.State)
	codec.Bool(c, &m.GoesBack)
}

func (m *Failure) transfer(c *codec.Codec) {
	codec.Text(c, &m.Text)
	codec.Bool(c, &m.BadInput)
}

func (m *Calls) transfer(c *codec.Codec) {
	codec.Int(c, &m.Task, &m.Ticket)
	codec.Slice(c, &m.Calls, func(c *codec.Codec, call *evaluate.Call) { call.Transfer(c) })
}

func (m *Offer) transfer(c *codec.Codec) {
	codec.Int(c, &m.Task, &m.Upload, &m.Ticket)
	m.Call.Transfer(c)
	codec.Int(c, &m.Bytes)
}

func (m *Chunk) transfer(c *codec.Codec) {
	codec.Int(c, &m.Upload, &m.Ticket)
	codec.Text(c, &m.Data)
}

func (m *Written) transfer(c *codec.Codec) {
	codec.Int(c, &m.Ticket)
	codec.Bool(c, &m.Refused)
}

func (m *Usage) transfer(c *codec.Codec) {
	codec.Slice(c, &m.Ranks, func(c *codec.Codec, u *RankUsage) {
		codec.Int(c, &u.Rank)
		codec.Int(c, &u.Calls)
		codec.Float(c, &u.Busy)
	})
}

func (m *Worked) transfer(c *codec.Codec) {
	codec.Int(c, &m.Problem)
	codec.Floats(c, &m.X)
}

func (m *Outage) transfer(c *codec.Codec) {
	codec.Int(c, &m.Task)
	codec.Text(c, &m.Text)
}

func (m *Work) transfer(c *codec.Codec) {
	codec.Int(c, &m.Task)
	codec.Text(c, &m.State)
	codec.Text(c, &m.Known)
}

func (m *Points) transfer(c *codec.Codec) {
	codec.Int(c, &m.Task, &m.Ticket, &m.Thread)
	codec.Slice(c, &m.Points, codec.Floats)
	codec.Slice(c, &m.Evaluations, func(c *codec.Codec, number *int64) { codec.Int(c, number) })
}

func (m *Outputs) transfer(c *codec.Codec) {
	codec.Int(c, &m.Ticket, &m.Retries)
	codec.Slice(c, &m.Outputs, codec.Floats)
	codec.Float(c, &m.Started, &m.Ended)
	codec.Slice(c, &m.Failures, func(c *codec.Codec, failure **evaluate.Failure) {
		codec.Optional(c, failure, func(c *codec.Codec, f *evaluate.Failure) {
			codec.Text(c, &f.Reason)
			codec.Text(c, &f.Report)
			codec.Bool(c, &f.TimedOut)
			codec.Bool(c, &f.AnyPoint)
		})
	})
}
