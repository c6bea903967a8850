package mpiwire

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"strconv"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/ebitengine/purego"

	"github.com/tlbo-mpi/tlbo-mpi/internal/clib"
	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
)

// This file holds what the ranks do. The test binary is its own MPI program:
//
//	mpirun -np N mpiwire.test rank SCENARIO [LIBRARY]

// patience only ends a test that is broken. It is far more than a busy machine needs.
const patience = 5 * time.Minute

var userSignal = make(chan os.Signal, 1)

// The main thread is the one that gets a signal sent to the process, so the signals scenario stays on it.
func init() { runtime.LockOSThread() }

func TestMain(m *testing.M) {
	if len(os.Args) < 3 || os.Args[1] != "rank" {
		os.Exit(m.Run())
	}
	signal.Notify(userSignal, syscall.SIGUSR1, syscall.SIGHUP, syscall.SIGTERM)
	w, err := Open(append(os.Args, "")[3])
	if err != nil {
		if LaunchRank() != 0 {
			os.Exit(0)
		}
		fmt.Fprintln(os.Stderr, "refused:", err)
		os.Exit(2)
	}
	if os.Args[2] != "signals" {
		runtime.UnlockOSThread()
	}
	map[string]func(*World){
		"describe": describe, "exchange": exchange, "signals": signals, "unread": unread, "largest": largest,
		"stopped": stopped, "stuck": stuck, "idle": idle, "steady": steady, "compute": compute, "flood": flood,
		"latency": latency, "expecting": expecting, "bulk": bulk, "dead": dead, "abort": abort,
	}[os.Args[2]](w)
	check(w, w.Close(patience) == nil, "Close failed")
	_, open := <-w.Receive()
	for open {
		_, open = <-w.Receive()
	}
	check(w, recoversFromNil(), "no panic after Close")
}

// job prepares ranks that play a scenario.
func job(t testing.TB, mpi testenv.MPI, ranks int, scenario ...string) *exec.Cmd {
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	cmd := mpi.Command(t, ranks, program, append([]string{"rank"}, scenario...)...)
	cmd.Env = append(cmd.Env, "GORACE=atexit_sleep_ms=0")
	return cmd
}

func check(w *World, ok bool, format string, args ...any) {
	if !ok {
		fmt.Fprintf(os.Stderr, "rank %d: %s\n", w.Rank(), fmt.Sprintf(format, args...))
		w.Abort(1)
	}
}

func next(w *World) Packet {
	select {
	case packet := <-w.Receive():
		return packet
	case <-time.After(patience):
		check(w, false, "nothing arrived")
		return Packet{}
	}
}

func describe(w *World) {
	_, err := Open("")
	check(w, err != nil, "a second Open succeeded")
	check(w, w.Rank() == LaunchRank(), "the launcher promised rank %d", LaunchRank())
	fmt.Printf("rank %d of %d: %s, %s, %d cores\n",
		w.Rank(), w.Size(), w.Launcher(), w.Library().ABI, w.Node().Cores)
}

// pattern makes a payload that tells its sender, stream and place. The sizes straddle those at which
// the libraries change protocol.
func pattern(from, stream, index int) []byte {
	sizes := []int{1, 2, 200, 1000, 4096, 8000, 9000, 33_000, 70_000}
	size := sizes[(index+from)%len(sizes)]
	if index%100 == 50 {
		size = 3 << 20
	}
	payload := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{byte(from), byte(stream), byte(index)}).Read(payload)
	payload[0] = byte(stream)
	return payload
}

// exchange has every rank send to every rank, itself included, from several goroutines at once.
func exchange(w *World) {
	const streams, count = 2, 120
	var senders sync.WaitGroup
	for stream := range streams {
		senders.Go(func() {
			for index := range count {
				payload := pattern(w.Rank(), stream, index)
				for to := range w.Size() {
					w.Send(to, payload)
				}
			}
		})
	}
	seen := make([][streams]int, w.Size())
	for i := range w.Size() * streams * count {
		packet := next(w)
		stream := int(packet.Payload[0])
		index := seen[packet.From][stream]
		check(w, bytes.Equal(packet.Payload, pattern(packet.From, stream, index)),
			"payload %d from rank %d is wrong", index, packet.From)
		seen[packet.From][stream]++
		if i%100 == 0 {
			runtime.GC()
		}
	}
	senders.Wait()
	w.Send(w.Rank(), nil)
	check(w, len(next(w).Payload) == 0, "an empty payload grew")
}

// unread sends more than the channel holds to a late reader, and closes at once. Rank 0 in turn sends
// what nobody reads. Neither may lose a packet that is wanted, or keep the job from closing.
func unread(w *World) {
	const count = 3 * unreadLimit
	if w.Rank() == 1 {
		for i := range count {
			w.Send(0, binary.AppendUvarint(nil, uint64(i)))
		}
		return
	}
	for len(w.Receive()) < unreadLimit {
		time.Sleep(time.Millisecond)
	}
	for i := range count {
		got, _ := binary.Uvarint(next(w).Payload)
		check(w, got == uint64(i), "packet %d came in place of %d", got, i)
	}
	w.Send(1, make([]byte, 1<<20))
	w.Send(1, []byte("too late"))
}

func largest(w *World) {
	if w.Rank() == 0 {
		payload := make([]byte, MaxPayload)
		payload[0], payload[MaxPayload-1] = 1, 2
		w.Send(1, payload)
		return
	}
	got := next(w).Payload
	check(w, len(got) == MaxPayload && got[0] == 1 && got[MaxPayload-1] == 2, "got %d wrong bytes", len(got))
}

var nowhere *int

func recoversFromNil() (recovered bool) {
	defer func() { recovered = recover() != nil }()
	return *nowhere < 0
}

// signals waits for the launcher's signal in running Go code, which a foreign handler does not survive.
func signals(w *World) {
	check(w, recoversFromNil(), "no panic")
	for _, sent := range []syscall.Signal{syscall.SIGUSR1, syscall.SIGHUP, syscall.SIGTERM} {
		purego.SyscallN(clib.Symbol(purego.RTLD_DEFAULT, "raise"), uintptr(sent))
		check(w, <-userSignal == sent, "%v was not delivered", sent)
	}
	fmt.Println("ready")
	for len(userSignal) == 0 {
		crunch(1000)
	}
	fmt.Println("got", <-userSignal)
}

// stopped has all ranks from 2 up stop, each in the middle of a large send.
func stopped(w *World) {
	switch w.Rank() {
	case 0:
		for range w.Size() - 2 {
			packet := nextSmall(w)
			pid, _ := strconv.Atoi(string(packet.Payload))
			fmt.Println("pid", pid)
			for w.Send(packet.From, nil); !isStopped(pid); {
				time.Sleep(10 * time.Millisecond)
			}
		}
		talkPastTheLost(w)
		fmt.Println("close:", w.Close(300*time.Millisecond))
		w.Abort(5)
	case 1:
		echo(w)
	default:
		w.Send(0, []byte(strconv.Itoa(os.Getpid())))
		next(w) // a rank that stopped sooner might take its id with it
		w.Send(0, make([]byte, 32<<20))
		awaitLaunch(w)
		parkPoller(w)
		_ = syscall.Kill(os.Getpid(), syscall.SIGSTOP)
	}
}

// dead has rank 2 die, which Hydra announces with a signal.
func dead(w *World) {
	switch w.Rank() {
	case 0:
		w.Send(2, nil)
		<-userSignal
		talkPastTheLost(w)
		fmt.Println("close failed:", w.Close(300*time.Millisecond) != nil)
		w.Abort(5)
	case 1:
		echo(w)
	default:
		next(w)
		os.Exit(1)
	}
}

const echoes = 100

// talkPastTheLost swamps the ranks from 2 up, and then needs rank 1 to answer.
func talkPastTheLost(w *World) {
	for to := 2; to < w.Size(); to++ {
		for range 5000 {
			w.Send(to, make([]byte, 1000))
		}
		w.Send(to, make([]byte, 1<<20))
	}
	for index := range echoes {
		w.Send(1, pattern(0, 0, index))
		w.Expect(time.Second)
		packet := next(w)
		for packet.From != 1 {
			packet = next(w)
		}
		check(w, bytes.Equal(packet.Payload, pattern(0, 0, index)), "echo %d is wrong", index)
	}
}

func echo(w *World) {
	for range echoes {
		w.Send(0, next(w).Payload)
	}
	<-time.After(patience) // until the Abort
}

// awaitLaunch returns once the poller has dealt with all earlier sends, as it takes them in order.
func awaitLaunch(w *World) {
	for range 2 {
		w.Send(w.Rank(), nil)
		next(w)
	}
}

// parkPoller returns once the poller is stuck outside MPI. A rank that is stopped inside, half-way through
// a queue in shared memory, can hold up its reader in a way that no caller of MPI can help.
func parkPoller(w *World) {
	w.poller.mutex.Lock()
	w.poller.alarm.ring()
	stacks := make([]byte, 1<<20)
	for !bytes.Contains(stacks[:runtime.Stack(stacks, true)], []byte("takeOrders")) {
		time.Sleep(time.Millisecond)
	}
}

func nextSmall(w *World) Packet {
	for {
		if packet := next(w); len(packet.Payload) < 100 {
			return packet
		}
	}
}

// state returns the letter by which ps describes a process, or 0 if it is gone.
func state(pid int) byte {
	out, _ := exec.Command("ps", "-o", "stat=", "-p", strconv.Itoa(pid)).Output()
	return append(bytes.TrimSpace(out), 0)[0]
}

func isStopped(pid int) bool { return state(pid) == 'T' }

func abort(w *World) {
	if w.Rank() == 0 {
		w.Abort(7)
	}
	next(w)
}

// stuck aborts with a poller that takes no orders, as if it hung inside MPI.
func stuck(w *World) {
	if w.Rank() == 0 {
		(&World{poller: newPoller(w.poller.mpi, 0, w.Size())}).Abort(6)
	}
	next(w)
}
