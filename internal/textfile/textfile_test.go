package textfile

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func TestStreamTidiesLineEndsHoweverTheBytesArrive(t *testing.T) {
	const text, want = ByteOrderMark + "a\r\nb\rc\r\r\nd\r\re\x00\xe9\x1a\r", "a\nb\nc\nd\n\ne \xe9 \n"
	for _, r := range []io.Reader{strings.NewReader(text), iotest.OneByteReader(strings.NewReader(text))} {
		if got, err := io.ReadAll(Stream(r)); err != nil || string(got) != want {
			t.Errorf("got %q, %v", got, err)
		}
	}
}

func TestStrayNULsAreNotTakenForWideText(t *testing.T) {
	for head, want := range map[string]bool{
		"a\x00=\x001\x00": true, "\xfe\xff\x00a": true, "a\x00\x00\x00b\x00\x00\x00": true,
		"\x00\x00\x00\x00mass = 1": false, "a\x00mass = 1": false, "mass = 1": false, "": false,
	} {
		if got := Wide([]byte(head)) != nil; got != want {
			t.Errorf("%q: wide is %v", head, got)
		}
	}
}
