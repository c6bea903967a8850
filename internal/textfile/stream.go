package textfile

import (
	"bufio"
	"io"

	"golang.org/x/text/transform"
)

// Stream gives the text of r, which is not UTF-16 or UTF-32, with Unix line ends and with spaces for
// NULs and for DOS's end of file.
func Stream(r io.Reader) *bufio.Reader {
	buffered := bufio.NewReaderSize(r, 32<<10)
	if head, _ := buffered.Peek(len(ByteOrderMark)); string(head) == ByteOrderMark {
		_, _ = buffered.Discard(len(head))
	}
	return bufio.NewReaderSize(transform.NewReader(buffered, tidier{}), 64<<10)
}

type tidier struct{ transform.NopResetter }

func (tidier) Transform(to, from []byte, atEnd bool) (written, read int, err error) {
	for ; read < len(from); read++ {
		if written == len(to) {
			return written, read, transform.ErrShortDst
		}
		c := from[read]
		switch c {
		case 0, 0x1a:
			c = ' '
		case '\r':
			next := from[read+1 : min(read+3, len(from))]
			if len(next) > 0 && next[0] == '\n' || string(next) == "\r\n" {
				continue
			}
			if len(next) < 2 && !atEnd {
				return written, read, transform.ErrShortSrc
			}
			c = '\n'
		}
		to[written] = c
		written++
	}
	return written, read, nil
}
