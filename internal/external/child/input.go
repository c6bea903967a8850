package child

import (
	"bytes"
	"os"

	"golang.org/x/sys/unix"
)

// roomy is a length that fits twice in any pipe.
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

// Send writes a message, and does not block provided that the last one is not Unread. Writing fails
// only after End, when nobody waits for an answer.
func (in *Input) Send(message []byte) {
	in.sent = len(message)
	if len(message) <= roomy {
		_, _ = in.writer.Write(message)
		return
	}
	message = bytes.Clone(message)
	go func() { _, _ = in.writer.Write(message) }()
}

// Unread reports whether the last message, or a good part of a long one, is still in the pipe.
func (in *Input) Unread() bool {
	waiting, err := unix.IoctlGetInt(int(in.Stdin.Fd()), countUnread)
	return err == nil && waiting >= min(in.sent, roomy)
}

// End gives the child an end of file.
func (in *Input) End() {
	in.writer.Close()
	in.Stdin.Close()
}
