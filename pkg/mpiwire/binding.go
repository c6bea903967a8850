package mpiwire

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"

	"github.com/tlbo-mpi/tlbo-mpi/internal/clib"
)

const (
	threadFunneled = 1           // MPI_THREAD_FUNNELED
	anyTag         = ^uintptr(0) // -1
)

// A binding makes the calls into one MPI library. All but abort belong to one thread.
type binding struct {
	abi     ABI
	release func() // says that no thread is inside the library any more
	fn      struct {
		initThread, setErrhandler, commRank, commSize, errorString, finalize, abort uintptr
		iprobe, getCount, irecv, isend, issend, ibarrier, test                      uintptr
	}
	world, byteType, errorsReturn, anySource uintptr
	// sourceField is the index of MPI_SOURCE in a status. MPI_TAG follows it.
	sourceField int

	// What MPI writes to lives here, on the heap, so that a poll allocates nothing.
	args    [7]uintptr
	status  [8]int32
	request uint64 // MPICH uses the low half
	integer int32
}

// bind makes the library's symbols public, as Open MPI's plug-ins may need them, and looks up ours.
func bind(library Library) (*binding, error) {
	handle, err := dlopen(library.Path, purego.RTLD_GLOBAL)
	if err != nil {
		return nil, err
	}
	b := &binding{abi: library.ABI, world: 0x44000000, byteType: 0x4c00010d, errorsReturn: 0x54000001}
	b.anySource, b.sourceField = ^uintptr(1), 2 // -2
	symbols := map[string]*uintptr{
		"MPI_Init_thread": &b.fn.initThread, "MPI_Comm_set_errhandler": &b.fn.setErrhandler,
		"MPI_Comm_rank": &b.fn.commRank, "MPI_Comm_size": &b.fn.commSize, "MPI_Error_string": &b.fn.errorString,
		"MPI_Finalize": &b.fn.finalize, "MPI_Abort": &b.fn.abort, "MPI_Iprobe": &b.fn.iprobe,
		"MPI_Get_count": &b.fn.getCount, "MPI_Irecv": &b.fn.irecv, "MPI_Isend": &b.fn.isend,
		"MPI_Issend": &b.fn.issend, "MPI_Ibarrier": &b.fn.ibarrier, "MPI_Test": &b.fn.test,
	}
	if library.ABI == OpenMPI {
		b.anySource, b.sourceField = ^uintptr(0), 0 // -1
		symbols["ompi_mpi_comm_world"] = &b.world
		symbols["ompi_mpi_byte"] = &b.byteType
		symbols["ompi_mpi_errors_return"] = &b.errorsReturn
	}
	for name, address := range symbols {
		if *address = clib.Symbol(handle, name); *address == 0 {
			return nil, fmt.Errorf("%s lacks %s; name an MPI 3 library with --mpi-library", library.Path, name)
		}
	}
	return b, nil
}

// address is for memory that is on the heap and outlives the call, as the binding's own does.
func address[T any](p *T) uintptr { return uintptr(unsafe.Pointer(p)) }

// call copies its arguments because purego would move them to the heap.
func (b *binding) call(function uintptr, args ...uintptr) error {
	code, _, _ := purego.SyscallN(function, b.args[:copy(b.args[:], args)]...)
	if int32(code) == 0 {
		return nil
	}
	var text [1024]byte
	purego.SyscallN(b.fn.errorString, code, uintptr(unsafe.Pointer(&text)), address(&b.integer))
	line, _, _ := strings.Cut(strings.TrimRight(string(text[:]), "\x00"), "\n")
	return fmt.Errorf("MPI error: %s", strings.TrimSuffix(line, ", error stack:"))
}

// start initialises MPI and returns this process's place in the world.
func (b *binding) start() (rank, size int, err error) {
	b.release = clib.Use()
	// Open MPI would give the core away in every empty probe of an oversubscribed job. The poller
	// sleeps by itself, and behind a computing thread each yield costs it a whole time slice.
	if name := "OMPI_MCA_mpi_yield_when_idle"; clib.SetDefault(name, "0") {
		defer os.Unsetenv(name) // it would not suit a child that uses MPI
	}
	clib.KeepSignalHandlers(func() { err = b.call(b.fn.initThread, 0, 0, threadFunneled, address(&b.integer)) })
	if err == nil {
		err = b.call(b.fn.setErrhandler, b.world, b.errorsReturn)
	}
	if err == nil {
		err = b.call(b.fn.commRank, b.world, address(&b.integer))
		rank = int(b.integer)
	}
	if err == nil {
		err = b.call(b.fn.commSize, b.world, address(&b.integer))
		size = int(b.integer)
	}
	return rank, size, err
}

// finalize ends MPI. From 4.2, MPICH takes leave of its launcher only in an exit handler, which a Go program
// never runs; the launcher would take the process for crashed, and kill the job.
func (b *binding) finalize() (err error) {
	defer b.release()
	clib.KeepSignalHandlers(func() {
		if err = b.call(b.fn.finalize); err == nil && b.abi == MPICH {
			clib.RunExitHandlers(b.fn.finalize)
		}
	})
	return err
}

func (b *binding) abort(status int) { purego.SyscallN(b.fn.abort, b.world, uintptr(status)) }

// An envelope describes a message that waits to be received.
type envelope struct{ from, tag, size int }

// probe looks for a message. An error, as after the death of some rank, counts as finding none.
func (b *binding) probe() (envelope, bool) {
	err := b.call(b.fn.iprobe, b.anySource, anyTag, b.world, address(&b.integer), address(&b.status))
	if err != nil || b.integer == 0 {
		return envelope{}, false
	}
	err = b.call(b.fn.getCount, address(&b.status), b.byteType, address(&b.integer))
	from, tag := b.status[b.sourceField], b.status[b.sourceField+1]
	return envelope{from: int(from), tag: int(tag), size: int(b.integer)}, err == nil
}

// A transfer is a send, receive or barrier that MPI has begun.
type transfer struct {
	payload []byte
	tag     int
	request uint64
	pinner  runtime.Pinner
	err     error
}

// transfers saves two allocations a message: the transfer and its pinner's insides.
var transfers = sync.Pool{New: func() any { return new(transfer) }}

// release gives up a transfer that has ended, and returns its outcome.
func (t *transfer) release() (payload []byte, err error) {
	payload, err = t.payload, t.err
	t.payload = nil
	transfers.Put(t)
	return payload, err
}

// begin starts an MPI_Isend, MPI_Issend or MPI_Irecv, which take the same arguments.
func (b *binding) begin(function uintptr, peer, tag int, payload []byte) *transfer {
	t := transfers.Get().(*transfer)
	t.payload, t.tag = payload, tag
	data := unsafe.SliceData(payload)
	if len(payload) > 0 {
		t.pinner.Pin(data)
	}
	t.err = b.call(function, address(data), uintptr(len(payload)), b.byteType, uintptr(peer), uintptr(tag),
		b.world, address(&b.request))
	t.request = b.request
	return t
}

func (b *binding) beginBarrier() *transfer {
	err := b.call(b.fn.ibarrier, b.world, address(&b.request))
	return &transfer{request: b.request, err: err}
}

// ended reports whether a transfer is over, well or with t.err. It is not asked again once it is.
func (b *binding) ended(t *transfer) bool {
	if t.err == nil {
		b.request = t.request
		t.err = b.call(b.fn.test, address(&b.request), address(&b.integer), address(&b.status))
		if t.err == nil && b.integer == 0 {
			return false
		}
	}
	t.pinner.Unpin()
	return true
}
