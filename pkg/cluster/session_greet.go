package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

var errNoWorkers = marked{errors.New("no worker answers any more"), ErrStopped}

// receiveFirstIdleSignals waits for them all, since a node's cores cannot be shared out until its ranks
// are known, and then gives each the job. It reports whether the job can go on.
func (s *session) receiveFirstIdleSignals(ctx context.Context) bool {
	greeted := map[int]*protocol.Hello{}
	s.link.expect(replyTime)
	patience := time.NewTimer(s.WorkerTimeout)
	defer patience.Stop()
	for waiting := true; waiting && len(greeted) < s.workers; {
		select {
		case e := <-s.link.inbox():
			switch m := e.message.(type) {
			case *protocol.Hello:
				if s.invited(e.rank, m) {
					s.hosts[e.rank], greeted[e.rank] = m.Node.Host, m
				}
			case *protocol.Failure:
				s.fail(e.rank, m)
				return false
			}
		case <-patience.C:
			waiting = !s.remote()
		case <-ctx.Done():
			return false
		}
	}
	ranks := slices.Sorted(maps.Keys(greeted))
	hellos := make([]*protocol.Hello, len(ranks))
	for i, rank := range ranks {
		hellos[i] = greeted[rank]
	}
	if len(ranks) == 0 {
		s.failure, s.lostRank = errNoWorkers, true
		return false
	}
	if silent := s.workers - len(ranks); silent > 0 {
		s.warn(fmt.Sprintf("%d of %d workers have not answered; starting without them", silent, s.workers))
	}
	if err := s.checkRunsFit(hellos); err != nil {
		s.failure = marked{err, ErrInput}
		return false
	}
	threads := s.shareThreads(hellos)
	if s.OnStart != nil {
		s.OnStart(s.plan(hellos, threads))
	}
	s.contents.Launches = append(s.contents.Launches, results.Launch{Started: s.clock()})
	for i, rank := range ranks {
		s.admit(rank, threads[i])
	}
	s.saveLaunch(true)
	return true
}

// invited tells this job's workers from ranks that it does not use, and from greetings meant for a job
// that has ended.
func (s *session) invited(rank int, hello *protocol.Hello) bool {
	return rank <= s.workers && (!s.remote() || hello.Job == s.jobs)
}

func (s *session) admit(rank, threads int) {
	host := s.hosts[rank]
	job := &protocol.Job{Problems: slices.Clone(s.sent), Settings: s.contents.Settings.Settings, Runs: s.Runs,
		Threads: threads, FirstSlot: s.slots[host], SIMD: s.SIMD, Share: s.dispatcher.share,
		Folder: s.Out != "", Record: protocol.RecordOff, Clock: s.clock(),
		Checkpoints:    s.Out != "" || s.workers > 1 && (s.remote() || s.makesCalls()),
		HeartbeatEvery: s.heartbeatEvery(), CheckpointEvery: s.CheckpointEvery, Patience: dispatcherPatience * s.patience()}
	if job.Folder {
		job.Record = cmp.Or(s.contents.Record, protocol.RecordAuto)
	}
	s.slots[host] += threads
	s.launch().Workers = append(s.launch().Workers, results.Worker{Rank: rank, Host: host, Threads: threads})
	s.link.send(rank, job)
	s.dispatcher.join(rank, threads)
}
