// Package textfile reads text as people and their programs save it.
package textfile

import (
	"bytes"
	"errors"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// ByteOrderMark may start a file in Unicode.
const ByteOrderMark = "\ufeff"

// Decode returns a file's text with Unix line ends. Bytes of a legacy code page stay as they are,
// since nothing says which one it is.
func Decode(data []byte) (string, error) {
	for _, magic := range []string{"PK\x03\x04", `{\rtf`, "%PDF", "\xd0\xcf\x11\xe0"} {
		if bytes.HasPrefix(data, []byte(magic)) {
			return "", errors.New("is a formatted document; save it as plain text")
		}
	}
	if wide := wideEncoding(data); wide != nil {
		var err error
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return "", errors.New("is damaged UTF-16 or UTF-32; save it as UTF-8")
		}
		data = bytes.TrimPrefix(data, []byte(ByteOrderMark))
	}
	const dosEndOfFile = "\x1a"
	text := strings.TrimRight(string(data), "\x00"+dosEndOfFile)
	if strings.Contains(text, "\x00") {
		return "", errors.New("is not text, or mixes encodings; save it as UTF-8")
	}
	return UnixLines(text), nil
}

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// UnixLines turns every kind of line end into a line feed.
func UnixLines(text string) string {
	if !strings.Contains(text, "\r") {
		return text
	}
	return lineEnds.Replace(text)
}

// Wide returns the UTF-16 or UTF-32 of a file that starts with head, or nil if it is in neither. Stray NULs
// do not mislead it. The encoding treats a byte order mark as any other character.
func Wide(head []byte) encoding.Encoding {
	head = head[:min(len(head), 512)]
	wide := wideEncoding(head)
	if wide == nil {
		return nil
	}
	text, _ := wide.NewDecoder().Bytes(head)
	if bytes.HasPrefix(text, []byte(ByteOrderMark)) ||
		bytes.IndexByte(text, 0) < 0 && 4*bytes.Count(head, []byte{0}) >= len(head) {
		return wide
	}
	return nil
}

// wideEncoding knows UTF-16 and UTF-32 by their byte order mark or, as our files start with ASCII, by
// their zero bytes.
func wideEncoding(data []byte) encoding.Encoding {
	if len(data) < 4 {
		return nil
	}
	switch head := string(data[:4]); {
	case head == "\xff\xfe\x00\x00" || head[1:] == "\x00\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case head[:2] == "\x00\x00":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case head[:2] == "\xff\xfe" || head[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case head[:2] == "\xfe\xff" || head[0] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
