package mpiwire

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
)

// BenchmarkJob reports what the ranks measure of themselves. Run it with -benchtime 1x.
func BenchmarkJob(b *testing.B) {
	for _, mpi := range []testenv.MPI{testenv.OpenMPI(b), testenv.MPICH(b)} {
		for _, c := range []struct {
			scenario string
			ranks    int
		}{
			{"idle", 2}, {"expecting", 2}, {"steady", 9}, {"compute", 2}, {"flood", 2},
			{"latency", 2}, {"bulk", 2},
			{"largest", 2}, // needs 3 GB of memory
		} {
			b.Run(mpi.Name+"/"+c.scenario, func(b *testing.B) {
				bound := mpi
				if c.scenario == "compute" {
					bound.Flags = append(slices.Clip(mpi.Flags), "-bind-to", "core")
				}
				for b.Loop() {
					out, err := job(b, bound, c.ranks, c.scenario).CombinedOutput()
					if err != nil {
						b.Fatalf("%v\n%s", err, out)
					}
					for line := range strings.Lines(string(out)) {
						var value float64
						var unit string
						if _, err := fmt.Sscan(line, &value, &unit); err == nil {
							b.ReportMetric(value, unit)
						}
					}
				}
			})
		}
	}
}

const span = 3 * time.Second

// usage returns the process's CPU time and the number of its context switches, which cause most of it.
func usage() (time.Duration, int64) {
	var u syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &u)
	return time.Duration(u.Utime.Nano() + u.Stime.Nano()), u.Nvcsw + u.Nivcsw
}

// reportCPU prints how much of a core the whole process uses during work.
func reportCPU(work func()) {
	start := time.Now()
	usedBefore, switchesBefore := usage()
	work()
	used, switches := usage()
	seconds := time.Since(start).Seconds()
	fmt.Println(100*(used-usedBefore).Seconds()/seconds, "%cpu")
	fmt.Println(float64(switches-switchesBefore)/seconds, "switches/s")
}

func idle(w *World) {
	if w.Rank() == 0 {
		reportCPU(func() { time.Sleep(span) })
	}
}

func expecting(w *World) {
	w.Expect(span)
	idle(w)
}

// steady has rank 0 answer 1,500 messages a second from workers that do not wait for the answers.
func steady(w *World) {
	const total = 1500 * int(span/time.Second)
	each := total / (w.Size() - 1)
	warmUp(w)
	if w.Rank() > 0 {
		period := span / time.Duration(each)
		time.Sleep(period * time.Duration(w.Rank()) / time.Duration(w.Size()))
		start := time.Now()
		for i := range each {
			time.Sleep(time.Until(start.Add(time.Duration(i) * period)))
			w.Send(0, make([]byte, 300))
		}
		return
	}
	reportCPU(func() {
		for range each * (w.Size() - 1) {
			w.Send((<-w.Receive()).From, make([]byte, 40))
		}
	})
}

// warmUp touches the heap and MPI's buffers, as a long job does once.
func warmUp(w *World) {
	const each = 3000
	if w.Rank() > 0 {
		for range each {
			w.Send(0, make([]byte, 300))
		}
		for len(next(w).Payload) > 0 {
		}
		return
	}
	for range each * (w.Size() - 1) {
		w.Send((<-w.Receive()).From, make([]byte, 40))
	}
	for to := 1; to < w.Size(); to++ {
		w.Send(to, nil)
	}
}

var sink uint64

func crunch(steps int) {
	x := sink
	for range steps {
		x = x*6364136223846793005 + 1
		x ^= x >> 29
	}
	sink = x
}

// compute measures what MPI takes from a worker on one core, which is silent or reports every 5 ms.
func compute(w *World) {
	if w.Rank() == 0 {
		for packet := next(w); len(packet.Payload) > 0; packet = next(w) {
			w.Send(1, packet.Payload)
		}
		return
	}
	check(w, w.Node().Cores == 1, "not bound to one core")
	runtime.LockOSThread()
	go func() {
		for range w.Receive() {
		}
	}()
	silent := overhead(func() {})
	talking := overhead(func() { w.Send(0, make([]byte, 300)) })
	w.Send(0, nil)
	check(w, w.Close(patience) == nil, "Close failed")
	runtimeAlone := overhead(func() {})
	fmt.Println(silent-runtimeAlone, "%stolen-silent")
	fmt.Println(talking-runtimeAlone, "%stolen-talking")
}

// overhead returns the CPU time spent on all but the work, in percent of the work's.
func overhead(report func()) float64 {
	var own time.Duration
	before, _ := usage()
	for start := time.Now(); time.Since(start) < span; report() {
		begun := threadTime()
		for threadTime()-begun < 5*time.Millisecond {
			crunch(100_000)
		}
		own += threadTime() - begun
	}
	after, _ := usage()
	return 100 * float64(after-before-own) / float64(own)
}

func flood(w *World) {
	const count, ahead = 300_000, 1000
	start := time.Now()
	for i := range count + ahead {
		if w.Rank() == 0 && i < count {
			w.Send(1, (<-w.Receive()).Payload)
		}
		if w.Rank() == 1 && i < count {
			w.Send(0, make([]byte, 100))
		}
		if w.Rank() == 1 && i >= ahead {
			<-w.Receive()
		}
	}
	if w.Rank() == 1 {
		fmt.Println(count/time.Since(start).Seconds(), "answers/s")
	}
}

func latency(w *World) {
	const trips = 100
	for _, c := range []struct {
		unit         string
		lull, expect time.Duration
	}{{"us/trip-after-lull", 13 * time.Millisecond, 0}, {"us/trip-expected", 0, 20 * time.Millisecond}} {
		var times []time.Duration
		for range trips {
			if w.Rank() == 1 {
				w.Send(0, next(w).Payload)
				w.Expect(c.expect)
				continue
			}
			time.Sleep(c.lull)
			start := time.Now()
			w.Send(1, make([]byte, 256))
			w.Expect(c.expect)
			next(w)
			times = append(times, time.Since(start))
		}
		if slices.Sort(times); w.Rank() == 0 {
			fmt.Println(times[trips/2].Microseconds(), c.unit)
		}
	}
}

func bulk(w *World) {
	const size, count = 32 << 20, 8
	if w.Rank() == 0 {
		payload := make([]byte, size)
		for range count {
			w.Send(1, payload)
		}
		return
	}
	start := time.Now()
	for range count {
		next(w)
	}
	fmt.Println(size*count/1e6/time.Since(start).Seconds(), "MB/s")
}
