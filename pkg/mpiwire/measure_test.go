package mpiwire

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
)

// BenchmarkJob reports what the ranks measure of themselves. Run it with -benchtime 1x.
func BenchmarkJob(b *testing.B) {
	for _, mpi := range []testenv.MPI{testenv.OpenMPI(b), testenv.MPICH(b)} {
		for _, c := range []struct {
			scenario string
			ranks    int
		}{{"idle", 2}, {"steady", 9}, {"compute", 2}, {"flood", 2}, {"latency", 2}, {"bulk", 2}} {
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

const span = 2 * time.Second

func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func threadTime() time.Duration {
	var used unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &used)
	return time.Duration(used.Nano())
}

// percentCPU returns how much of a core the whole process uses during work.
func percentCPU(work func()) float64 {
	start, used := time.Now(), cpuTime()
	work()
	return 100 * float64(cpuTime()-used) / float64(time.Since(start))
}

func idle(w *World) {
	if used := percentCPU(func() { time.Sleep(span) }); w.Rank() == 0 {
		fmt.Println(used, "%cpu")
	}
}

// steady has rank 0 answer 1,500 messages a second from workers that do not wait for the answers.
func steady(w *World) {
	const total = 1500 * int(span/time.Second)
	each := total / (w.Size() - 1)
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
	fmt.Println(percentCPU(func() {
		for range each * (w.Size() - 1) {
			w.Send((<-w.Receive()).From, make([]byte, 40))
		}
	}), "%cpu")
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

// compute has a worker on one core report after each 5 ms of work, and measures the CPU time of all
// threads but the working one, in silence and with that traffic.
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
	for _, unit := range []string{"%stolen-silent", "%stolen-talking"} {
		var own time.Duration
		start, used := time.Now(), cpuTime()
		for time.Since(start) < span {
			before := threadTime()
			for threadTime()-before < 5*time.Millisecond {
				crunch(100_000)
			}
			own += threadTime() - before
			if unit == "%stolen-talking" {
				w.Send(0, make([]byte, 300))
			}
		}
		fmt.Println(100*float64(cpuTime()-used-own)/float64(own), unit)
	}
	w.Send(0, nil)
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
	w.Expect(span)
	if used := percentCPU(func() { time.Sleep(span / 2) }); w.Rank() == 0 {
		fmt.Println(used, "%cpu-expecting")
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
