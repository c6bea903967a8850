package table

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// read returns the columns a and b of a table.
func read(t testing.TB, text string) (string, error) {
	path := filepath.Join(t.TempDir(), "t.csv")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	table, err := Open(path, []string{"a", "b"})
	var values []float64
	for more := true; err == nil && more; {
		more, err = table.Next()
		for _, name := range []string{"a", "b"} {
			if more && err == nil {
				var value float64
				value, err = table.Number(table.Column(name))
				values = append(values, value)
			}
		}
	}
	return fmt.Sprint(values), err
}

func TestTablesAsPeopleSaveThemReadAlike(t *testing.T) {
	for _, text := range []string{
		"a,b\n1.5,-2\n3,\n",
		"\ufeffa,b\r\n1.5,-2\r\n3,NA\r\n",
		"sep=;\nb;a\n\u22122;1,5\n;3\n;;\n",
		"Designs, 2026\n\nnote\t A\tB \nfine, really\t1.5D0\t-2\n# no\n\t3\t",
		"\"a\", \"b\"\n\"1,5\", -2e0\n3",
		"Values of a and b\n\n#  a     b\n  1.5  -2\n  3    NA\n",
		"a \"stray, \"quote\na,b,\"note\n(long)\"\n1.5,-2,\"x\ny\"\n3\n",
		strings.Repeat("banner\r", 50) + "a,b\r0x1.8p0,-2.0+000\r3,-nan(ind)\r",
		"\xff\xfea\x00,\x00b\x00\n\x001\x00.\x005\x00,\x00-\x002\x00\n\x003\x00",
	} {
		if got, err := read(t, text); err != nil || got != "[1.5 -2 3 NaN]" {
			t.Errorf("%q: got %s, %v", text, got, err)
		}
	}
}

func TestWhatCannotBeReadIsNamed(t *testing.T) {
	for text, want := range map[string]string{
		"":                    "is empty",
		"a;c\n1;2\n":          `has no column "b"`,
		"a,b\n1,2\n1,5,2,5\n": "line 3: it has 4 values",
		"a,b\n\"1,500\",2\n":  "a fraction or thousands",
		"a,b\n1,2 kg\n":       `line 2: b is "2 kg"`,
		"PK\x03\x04":          "formatted document",
	} {
		if _, err := read(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzTable(f *testing.F) {
	f.Add("a;b\n1,5;2\n")
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := read(t, text); err != nil && !strings.Contains(err.Error(), "t.csv") {
			t.Errorf("%v does not name the file", err)
		}
	})
}
