package cluster

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

const (
	// A phase is shared only if it would take this long here, and each call is worth sending.
	sharedPhase = 4 * time.Millisecond
	sharedCall  = 50 * time.Microsecond
	// A piece is kept to about pieceTime, so that a worker lent in mid-phase still finds work.
	pieceTime = 500 * time.Millisecond

	failingStreak = 24
)

// A spreader shares the evaluations of one run's phases between its worker and those lent to it.
// Each takes a piece whenever it is idle, and the pieces shrink so that all end together.
type spreader struct {
	*worker
	task, problem int
	callTime      time.Duration // on one thread; 0 until measured

	batch    *tlbo.Batch
	waiting  []piece
	unsent   int           // points in waiting
	away     map[int]piece // by rank
	helpers  map[int]int   // threads by rank
	finished chan localResult
	// failures counts each helper's latest evaluations that all failed, and benched those that sit out
	// this phase for it.
	failures map[int]int
	benched  map[int]bool
}

// A piece is the points of the batch from first to end.
type piece struct{ first, end, ticket int }

type localResult struct {
	retries int
	took    time.Duration
	err     error
}

func newSpreader(w *worker, task, problem int) *spreader {
	return &spreader{worker: w, task: task, problem: problem, away: map[int]piece{}, helpers: map[int]int{},
		finished: make(chan localResult, 1), failures: map[int]int{}, benched: map[int]bool{}}
}

func (s *spreader) spread(ctx context.Context, batch *tlbo.Batch, local func(*tlbo.Batch) error) error {
	n := len(batch.Points)
	s.loans.collect(s.task, s.helpers)
	alone := len(s.helpers) == 0 && (s.job.Threads > 1 || s.callTime*time.Duration(n) < pieceTime)
	if s.callTime > 0 && (alone || s.callTime < sharedCall || s.callTime*time.Duration(s.rounds(n)) < sharedPhase) {
		began := time.Now()
		err := local(batch)
		s.measure(n, time.Since(began))
		return err
	}
	s.batch, s.waiting, s.unsent = batch, append(s.waiting[:0], piece{end: n}), n
	clear(s.benched)
	return s.share(ctx, local)
}

// rounds returns how many calls each local thread makes for n points.
func (s *spreader) rounds(n int) int { return (n + s.job.Threads - 1) / s.job.Threads }

func (s *spreader) measure(n int, took time.Duration) {
	s.callTime = max(took/time.Duration(s.rounds(n)), s.callTime/2, 1)
}

func (s *spreader) share(ctx context.Context, local func(*tlbo.Batch) error) error {
	for here := 0; s.unsent > 0 || here > 0 || len(s.away) > 0; {
		var mine piece
		if here == 0 && s.unsent > 0 {
			mine = s.take(s.job.Threads)
			here = mine.end - mine.first
		}
		s.sendPieces()
		if mine.end > 0 {
			go s.evaluateHere(mine, local)
		}
		// The run must not be left while its own threads are at work on it.
		cancelled := ctx.Done()
		if here > 0 {
			cancelled = nil
		}
		select {
		case result := <-s.finished:
			if result.err != nil {
				return result.err
			}
			s.measure(here, result.took)
			s.batch.Retries, here = s.batch.Retries+result.retries, 0
		case <-s.loans.news:
			s.takeAnswers()
		case <-cancelled:
			return context.Cause(ctx)
		}
	}
	return nil
}

func (s *spreader) evaluateHere(p piece, local func(*tlbo.Batch) error) {
	began := time.Now()
	part := &tlbo.Batch{Points: s.batch.Points[p.first:p.end], Outputs: s.batch.Outputs[p.first:p.end]}
	err := local(part)
	s.finished <- localResult{part.Retries, time.Since(began), err}
}

// take cuts the next piece for a worker with some threads.
func (s *spreader) take(threads int) piece {
	all := s.job.Threads
	for _, lent := range s.helpers {
		all += lent
	}
	rounds := 1
	if s.callTime > 0 {
		rounds = max(min(s.unsent/(2*all), int(pieceTime/s.callTime)), int(sharedPhase/4/s.callTime), 1)
	}
	rest := &s.waiting[len(s.waiting)-1]
	p := piece{first: rest.first, end: min(rest.first+max(rounds*threads, 1), rest.end)}
	if rest.first, s.unsent = p.end, s.unsent-(p.end-p.first); rest.first == rest.end {
		s.waiting = s.waiting[:len(s.waiting)-1]
	}
	return p
}

func (s *spreader) sendPieces() {
	for rank, threads := range s.helpers {
		if _, busy := s.away[rank]; busy || s.benched[rank] || s.unsent == 0 {
			continue
		}
		if s.failures[rank] >= failingStreak {
			s.benched[rank], threads = true, 0
		}
		p := s.take(threads)
		p.ticket = int(tickets.Add(1))
		// Copies, since a helper in this process may still read them after it is recalled.
		points := slices.Clone(s.batch.Points[p.first:p.end])
		for i := range points {
			points[i] = slices.Clone(points[i])
		}
		s.away[rank] = p
		s.link.send(rank, &protocol.Points{Problem: s.problem, Ticket: p.ticket, Points: points})
	}
	// Staying alert costs CPU, and pays only while a poll's delay matters beside a call.
	if len(s.away) > 0 && s.callTime < pieceTime {
		s.link.expect(replyTime + 2*s.callTime)
	}
}

// takeAnswers fills in what helpers have sent, and takes back the pieces of any that are gone.
func (s *spreader) takeAnswers() {
	for _, a := range s.loans.collect(s.task, s.helpers) {
		p, out := s.away[a.rank]
		if !out || p.ticket != a.Ticket {
			continue
		}
		rows := s.batch.Outputs[p.first:p.end]
		if !slices.EqualFunc(rows, a.Outputs.Outputs, func(x, y []float64) bool { return len(x) == len(y) }) {
			s.takeBack(a.rank)
			continue
		}
		for i, row := range rows {
			copy(row, a.Outputs.Outputs[i])
			s.judge(a.rank, row)
		}
		s.batch.Retries += a.Retries
		delete(s.away, a.rank)
	}
	for rank := range s.away {
		if _, lent := s.helpers[rank]; !lent {
			s.takeBack(rank)
		}
	}
}

// judge watches for a helper that fails every point, as one does that has lost a mount or a licence.
// Failing is quick, so it would soon be doing most of the run. It gets one point a phase until it recovers.
func (s *spreader) judge(rank int, outputs []float64) {
	if s.failures[rank]++; !slices.ContainsFunc(outputs, math.IsNaN) {
		s.failures[rank] = 0
	}
	if s.failures[rank] == failingStreak {
		s.warn(fmt.Sprintf("rank %d failed %d evaluations in a row, and gets few until one succeeds", rank, failingStreak))
	}
}

func (s *spreader) takeBack(rank int) {
	p := s.away[rank]
	s.waiting, s.unsent = append(s.waiting, p), s.unsent+p.end-p.first
	delete(s.away, rank)
}
