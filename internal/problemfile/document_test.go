package problemfile

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const sample = `# Größe "in" mm
name = "it's # 1"
long = """
a + b"""
list = [{ min = -1.5e-3 }, 'x']
[define]
b = 2
`

// flat writes out a value with the line of everything in it.
func flat(v *Value) string {
	text := fmt.Sprintf("%s@%v=%q", v.Key, v, v.text)
	for _, item := range v.items {
		text += "(" + flat(item) + ")"
	}
	return text
}

func parsed(text string) string {
	d, err := Parse("f", []byte(text))
	if err != nil {
		return err.Error()
	}
	return flat(d.Root)
}

func encoded(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	text, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestSavedAndPastedFormsReadAlike(t *testing.T) {
	const want = `@f:1=""(name@f:2="it's # 1")(long@f:3="a + b")(list@f:5=""(list@f:5=""(min@f:5="-1.5e-3"))` +
		`(list@f:5="x"))(define@f:6=""(b@f:7="2"))`
	replaced := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(sample) }
	for form, text := range map[string]string{
		"plain":             sample,
		"BOM":               "\ufeff" + sample,
		"CRLF":              replaced("\n", "\r\n"),
		"CR":                replaced("\n", "\r"),
		"DOS end of file":   sample + "\x1a",
		"UTF-16LE":          encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), replaced("\n", "\r\n")),
		"UTF-16BE":          encoded(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), sample),
		"UTF-16LE, no BOM":  encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), sample),
		"UTF-16BE, no BOM":  encoded(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), sample),
		"UTF-32LE":          encoded(t, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), sample),
		"UTF-32BE":          encoded(t, utf32.UTF32(utf32.BigEndian, utf32.UseBOM), sample),
		"legacy comment":    encoded(t, charmap.Windows1252, sample),
		"Markdown fence":    "```toml " + sample + "```",
		"minus signs":       replaced("-", "−"),
		"no-break spaces":   replaced(" = ", "\u00a0=\u202f\u200b"),
		"curly quotes":      replaced(`"it`, "“it", `1"`, "1”", `"""`, "“””", "'x'", "‘x’"),
		"one curly quote":   replaced(`1"`, "1”"),
		"full-width commas": replaced(",", "，"),
	} {
		if got := parsed(text); got != want {
			t.Errorf("%s:\ngot  %s\nwant %s", form, got, want)
		}
	}
}

func TestValidTOMLKeepsItsMeaning(t *testing.T) {
	for text, want := range map[string]string{
		`a = "say “so” \" # −"`: `say “so” " # −`, `a = ""`: "", `a = 'c:\'`: `c:\`, `a = """"b"""""`: `"b""`,
		`a = '''''b'''`: "''b", `a = """"""`: "", `a = "“"`: "“", `a = "“”"`: "“”", `a = '’’’'`: "’’’",
	} {
		if d, err := Parse("f", []byte(text)); err != nil || d.Root.Get("a").Text() != want {
			t.Errorf("%s reads as %s", text, parsed(text))
		}
	}
}

func TestFaultsNameTheirLineAndCause(t *testing.T) {
	for text, want := range map[string]string{
		"a = 'Gr\xf6\xdfe'":       "save the file as UTF-8",
		"z = 2":                   "given twice, here and at f:1",
		"z.b = 2":                 "cannot hold",
		"a = 0,5":                 "decimals with a point",
		"a = {min = 0,5, b = 1}":  "decimals with a point",
		"a = .5":                  "a digit on each side",
		"a = 5.":                  "a digit on each side",
		`a = "C:\model"`:          "backslash",
		"a = \"b +\nc\"":          "close the quotes",
		"a = True":                "true or false",
		"a = 2*pi":                "within quotes",
		"a = x1 + x2":             "within quotes",
		"a: 1":                    "key = value",
		"; note":                  "starts with #",
		"a = [{b = 1} {b = 2}]":   "comma",
		strings.Repeat("[", 1000): "nest more than",
	} {
		if got := parsed("z = 1\n" + text); !strings.HasPrefix(got, "f:2: ") || !strings.Contains(got, want) {
			t.Errorf("%.40s\ngot %s\nwant %s", text, got, want)
		}
	}
	for text, want := range map[string]string{`{\rtf1 a = 1}`: "plain text", "a = 1\n\x00b\x00": "mixes encodings"} {
		if got := parsed(text); !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}
