package evaluate

import (
	"context"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/team"
)

func closed() <-chan struct{} {
	done := make(chan struct{})
	close(done)
	return done
}

// Ranks come, go and decline at random, while first attempts fail and points repeat.
func TestEachPointIsCalledUntilItWorksAndThenNeverAgain(t *testing.T) {
	for seed := range uint64(30) {
		var mutex sync.Mutex
		random, calls, journal := rand.New(rand.NewPCG(seed, 0)), map[float64]int{}, &Cache{}
		draw := func(n int) int {
			mutex.Lock()
			defer mutex.Unlock()
			return random.IntN(n)
		}
		objective := Objective{Precious: true, Retries: 1, Point: func(_ context.Context, a *Attempt) (*Failure, error) {
			runtime.Gosched()
			mutex.Lock()
			defer mutex.Unlock()
			if calls[a.X[0]]++; calls[a.X[0]] == 1 && int(a.X[0])%3 == 0 {
				return &Failure{}, nil
			}
			a.Outputs[0] = -a.X[0]
			return nil, nil
		}}
		host := Host{Epoch: time.Now(), RecordAll: true, Helpers: &Helpers{}, Record: func(rows []Call) <-chan struct{} {
			for i := range rows {
				journal.Add(&rows[i])
			}
			return closed()
		}}
		host.Helpers.Call = func(ctx context.Context, rank, thread int, p *Piece) error {
			if host.Helpers.Lend(1+draw(4), draw(3)); draw(5) == 0 {
				return ErrDeclined
			}
			return (&Caller{Objective: &objective, Host: &host, Thread: thread}).Call(ctx, p)
		}
		threads := team.New()
		q := NewQueue(t.Context(), Config{Objective: objective, Host: host, Dim: 1, Threads: 1 + draw(3), Team: threads})
		for first := int64(1); first < 500; first += 50 {
			points := make([]float64, 50)
			for i := range points {
				points[i] = float64(draw(300))
			}
			q.callTime = 0 // so that ranks are worth using
			host.Helpers.Lend(1, 2)
			q.Begin(len(points), first, func(i int, x []float64) { x[0] = points[i] })
			if err := q.Evaluate(3); err != nil {
				t.Fatal(err)
			}
			for i, x := range points {
				if q.States[i] != Answered || q.Outputs[i][0] != -x {
					t.Fatalf("seed %d: point %v has %v", seed, x, q.Outputs[i])
				}
			}
		}
		var total int64
		for x, n := range calls {
			if total += int64(n); n != 1 && int(x)%3 != 0 || n != 2 && int(x)%3 == 0 {
				t.Fatalf("seed %d: %v was called %d times", seed, x, n)
			}
		}
		if counted, unrecorded := q.Calls(); counted != total || journal.Calls != total || unrecorded != 0 {
			t.Errorf("seed %d: of %d calls, %d are counted and %d recorded", seed, total, counted, journal.Calls)
		}
		q.Close()
		threads.Close()
	}
}

func TestAThreadWaitsUntilItsLastCallIsWritten(t *testing.T) {
	var calls atomic.Int64
	receipts := make(chan chan struct{}, 10)
	q := NewQueue(t.Context(), Config{Dim: 1, Threads: 1, Team: team.New(),
		Objective: Objective{Point: func(_ context.Context, a *Attempt) (*Failure, error) {
			a.Outputs[0] = float64(calls.Add(1))
			return nil, nil
		}},
		Host: Host{Epoch: time.Now(), RecordAll: true, Record: func([]Call) <-chan struct{} {
			written := make(chan struct{})
			receipts <- written
			return written
		}}})
	defer q.Close()
	q.Begin(3, 1, func(i int, x []float64) { x[0] = float64(i) })
	done := make(chan error)
	go func() { done <- q.Evaluate(1) }()
	for want := int64(1); want <= 3; want++ {
		written := <-receipts
		if time.Sleep(10 * time.Millisecond); calls.Load() != want {
			t.Fatalf("%d calls were made while call %d was not on disk", calls.Load(), want)
		}
		close(written)
	}
	if err := <-done; err != nil {
		t.Error(err)
	}
}

func TestAResumeTakesUpAPointBetweenItsAttempts(t *testing.T) {
	known, calls := &Cache{}, 0
	known.Add(&Call{Evaluation: 1, X: []float64{0}, Outputs: []float64{0}, Status: Failed, Retries: 1})
	q := NewQueue(t.Context(), Config{Dim: 1, Threads: 1, Team: team.New(), Host: Host{Epoch: time.Now(), Known: known},
		Objective: Objective{Retries: 3, Point: func(context.Context, *Attempt) (*Failure, error) {
			calls++
			return &Failure{}, nil
		}}})
	defer q.Close()
	q.Begin(1, 1, func(_ int, x []float64) { x[0] = 0 })
	if err := q.Evaluate(1); err != nil || calls != 2 || q.Retries[0] != 3 {
		t.Errorf("%d more calls, and %d retries in all; %v", calls, q.Retries[0], err)
	}
}
