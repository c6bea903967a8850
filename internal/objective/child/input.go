package child

import (
	"bytes"
	"os"

	"golang.org/x/sys/unix"

	"github.com/tlbo-mpi/tlbo-mpi/internal/pipe"
)

// roomy is a length that fits in any pipe.
const roomy = 2048

// An Input is a pipe to a child's stdin that can tell whether the child has read it.
type Input struct {
	// Stdin is the child's end. We keep it open too, to ask how much it holds.
	Stdin  *os.File
	writer *os.File
	sent   int
}

// NewInput makes the pipe.
func NewInput() (*Input, error) {
	reader, writer, err := os.Pipe()
	return &Input{Stdin: reader, writer: writer}, err
}

// Send never blocks: what does not fit in the pipe follows in the background. Writing fails only after
// End, when nobody waits for an answer.
func (in *Input) Send(message []byte) {
	in.sent = len(message)
	written := 0
	if raw, err := in.writer.SyscallConn(); err == nil {
		_ = raw.Write(func(descriptor uintptr) bool {
			written, _ = unix.Write(int(descriptor), message)
			return true
		})
	}
	if rest := bytes.Clone(message[max(written, 0):]); len(rest) > 0 {
		go func() { _, _ = in.writer.Write(rest) }()
	}
}

// Unread reports whether the last message, or a good part of a long one, is still in the pipe.
func (in *Input) Unread() bool {
	return pipe.Unread(in.Stdin) >= min(in.sent, roomy)
}

// End gives the child an end of file.
func (in *Input) End() {
	in.writer.Close()
	in.Stdin.Close()
}
