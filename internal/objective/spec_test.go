package objective

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestSpecJSONIsStable(t *testing.T) {
	const stored = `{"library":"/l.so","symbol":"f","command":["a","b"],"outputs":2,"protocol":"file",` +
		`"timeout_ns":1000000000,"retries":3}`
	spec := Spec{Library: "/l.so", Symbol: "f", Command: []string{"a", "b"}, Outputs: 2, Protocol: "file", Timeout: time.Second, Retries: 3}
	text, _ := json.Marshal(spec)
	var back Spec
	if err := json.Unmarshal([]byte(stored), &back); err != nil || !reflect.DeepEqual(back, spec) {
		t.Errorf("read %+v, %v", back, err)
	}
	if string(text) != stored {
		t.Errorf("wrote %s", text)
	}
}

func TestWordsSplitAsInTheShell(t *testing.T) {
	for _, text := range []string{
		`a  b	c`, `'a b' "c d"`, `a'b'"c"d`, `'' ""`, `a\ b \| \\`, `"a\"b\\c\d\$"`, `'a\b' '|;&>$'`,
		"a \\\n b\\\nc", `модель '名 前'`, `"it's" 'say "so"'`,
	} {
		printed, err := exec.Command("sh", "-c", `printf '%s\0' `+text).Output()
		if err != nil {
			t.Fatal(err)
		}
		want := strings.Split(strings.TrimSuffix(string(printed), "\x00"), "\x00")
		if got, err := splitWords(text); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %q, %v; the shell gives %q", text, got, err, want)
		}
	}
}

func FuzzWords(f *testing.F) {
	f.Add(`a 'b c' "d\"" e\ f '' it\'s`)
	f.Fuzz(func(t *testing.T, text string) {
		words, err := splitWords(text)
		if err != nil {
			return
		}
		if again, err := splitWords(joinWords(words)); err != nil || !slices.Equal(again, words) {
			t.Errorf("%q came back as %q, %v", words, again, err)
		}
	})
}

func TestParseCommandRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"sim | tail -1": "unquoted |, but no shell runs it; put the command in a script",
		"sim>log":       "unquoted >,",
		"make && sim":   "unquoted &&,",
		"a; b":          "unquoted ;,",
		"sim $HOME":     "unquoted $,",
		"sim 'a":        "never closed",
		`sim \`:         "ends in a backslash",
		"sim “a b”":     "curly quote",
		"sim \x00":      "NUL",
		"N=2 sim":       "put env before it",
		" ":             "empty",
	} {
		_, err := ParseCommand(text, t.TempDir())
		wantError(t, err, want)
	}
}

func TestParseMakesPathsAbsolute(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("HOME", dir)
	writeFile(t, dir, "sim", "#!/bin/sh\n", 0o755)
	writeFile(t, dir, "my data", "", 0o644)
	writeFile(t, dir, "sh", "", 0o644)
	if err := os.Mkdir(filepath.Join(dir, "run"), 0o755); err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]string{
		"sim 'my data' new.txt ''":      "D/sim|D/my data|new.txt|",
		"./sim --in='my data' --n=3":    "D/sim|--in=D/my data|--n=3",
		"sh run run/ ./run --project=.": "sh|run|D/run/|D/run|--project=D",
		"~/sim ~/run":                   "D/sim|D/run",
		"./absent":                      "D/absent",
	} {
		spec, err := ParseCommand(text, dir)
		if got := strings.ReplaceAll(strings.Join(spec.Command, "|"), dir, "D"); err != nil || got != want {
			t.Errorf("%s: got %s, %v; want %s", text, got, err, want)
		}
	}
	if spec, err := ParseLibrary("a:b.so:f", dir); err != nil || spec.String() != dir+"/a:b.so:f" {
		t.Errorf("got %v, %v", spec, err)
	}
	for _, text := range []string{"lib.so", "lib.so:", ":f"} {
		_, err := ParseLibrary(text, dir)
		wantError(t, err, "PATH:SYMBOL")
	}
}

func TestValidate(t *testing.T) {
	dir := t.TempDir()
	plain := writeFile(t, dir, "model.py", "", 0o644)
	sh := []string{"sh"}
	for want, spec := range map[string]Spec{
		"needs a library or a command": {},
		"both a library and a command": {Library: plain, Command: sh},
		`did you mean "lines"`:         {Command: sh, Protocol: "line"},
		"outputs is -1":                {Command: sh, Outputs: -1},
		"retries is -1":                {Command: sh, Retries: -1},
		"time-out is -1s":              {Command: sh, Timeout: -time.Second},
		"cannot be timed out":          {Library: plain, Symbol: "f", Timeout: time.Second},
		"has no protocol":              {Library: plain, Symbol: "f", Protocol: "file"},
		"the name of a function":       {Library: plain},
		"build it first":               {Library: dir + "/libabsent.so", Symbol: "f"},
		"is a folder":                  {Library: dir, Symbol: "f"},
		"is not on PATH":               {Command: []string{"no-such-program"}},
		`did you mean "model.py"`:      {Command: []string{dir + "/modle.py"}},
		"chmod +x":                     {Command: []string{plain}},
		"Windows line ends":            {Command: []string{writeFile(t, dir, "a", "#!/bin/sh\r\n", 0o755)}},
		"byte order mark":              {Command: []string{writeFile(t, dir, "b", "\uFEFF#!/bin/sh\n", 0o755)}},
	} {
		wantError(t, spec.Validate(), want)
	}
}
