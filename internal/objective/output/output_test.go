package output

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	utf "golang.org/x/text/encoding/unicode"
)

func save(t testing.TB, text string) string {
	path := filepath.Join(t.TempDir(), "out")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func read(t testing.TB, r Reader, text string) (string, error) {
	if err := r.Validate(); err != nil {
		t.Fatal(err)
	}
	values := make([]float64, max(r.Count, 1))
	err := r.Read(save(t, text), "stdout", values)
	return strings.Trim(fmt.Sprint(values), "[]"), err
}

type example struct {
	reader     Reader
	text, want string
}

var mass = Reader{After: "mass"}

const pages = "Computing v now\n\nIndex   time   v\n-----------\n0\t0.0\t1.5\t\n1\t0.1\t2.5\t\n\f\n" +
	"Index   time   v\n-----------\n2\t0.2\t3.5\t\n\nIndex   time   i\n0\t0.0\t9\n\nTotal time 5\n"

var readable = []example{
	{mass, "mass = 1\nmass = 2\nbiomass = 3\nmass2 = 4\n", "2"},
	{mass, "mass info R1 v(2) v(1,2) 1.2.3 2026-01-02\n*** WARNING 12 ***\n 12.5kg", "12.5"},
	{mass, "\x1b[1;32mmass\x1b[0m: \x1b[31m\u22124\x1b[0m", "-4"},
	{mass, "mass......7.", "7"},
	{mass, "mass=np.float64(1.5)", "1.5"},
	{Reader{After: "R"}, "R1 = 5", "5"},
	{Reader{After: "v"}, "v(2) = 5", "5"},
	{Reader{After: "y", Count: 7}, "y [1.0D+02, 1.0Q1 1.0-100\n0x1.8p1 -.5 2.0E+00-3.0E+00] 9", "100 10 1e-100 3 -0.5 2 -3"},
	{Reader{After: "y", Count: 7}, "y inf -Infinity 1e999 -nan(ind) NA -1.#INF 1.#QNAN", "+Inf -Inf +Inf NaN NaN -Inf NaN"},
	{Reader{Count: 2}, "Solver v2\n1,2,3", "1 2"},
	{Reader{After: "GAIN", Line: 2, Field: 2}, "GAIN 0\n\n1 2 3\n", "2"},
	{Reader{After: "GAIN", Field: 2}, "a GAIN 4 5\n", "5"},
	{Reader{Line: 2, Field: 2, Count: 2}, "a b\n1 2\n3, 4", "2 4"},
	{Reader{Field: 2}, "1 2\n3 4", "2"},
	{Reader{Line: 2, Count: 2}, "1\nx = 2\n3", "2 3"},
	{Reader{Regex: `^f3\s*=\s*(\S+)$`}, "f3 = 1\nf3 = 2Hz\nxf3 = 3\n", "2"},
	{Reader{Regex: `^y(.*)$`, Count: 2}, "y 1 2\n", "1 2"},
	{Reader{Key: "totals.mass"}, "[INFO] {go\n{\"mass\": 1,\n\"totals\": {\"s\": \"}\\\"\", \"m\\u0061ss\": \"2.5\"}}\nbye {", "2.5"},
	{Reader{Key: "runs[2].a.b"}, `{"runs": [{"a.b": 1}, {"a.b": -Infinity}]}`, "-Inf"},
	{Reader{Key: "y", Count: 3}, "{\"y\": [0]}\n{\"y\": [[1, NaN], [3]]}\n{\"z\": 1}", "1 NaN 3"},
	{Reader{Key: "[2]"}, "[4, 5]\n", "5"},
	{Reader{Column: "v"}, "Run 1\nt,v\n0,1\n\n1,2\n2 rows written\n", "2"},
	{Reader{Column: "v", Count: 2}, "t;v\ns;V\n0;1,5\n# note\n1;nan\n", "1.5 NaN"},
	{Reader{Column: "v", Count: 3}, pages, "1.5 2.5 3.5"},
	{Reader{Column: "v", Count: 2}, "# t v\n0 1\nWarning: step 2 reduced\n1 2\n", "1 2"},
	{Reader{Column: "v"}, "part v\nbeam 1\nplate 2\n", "2"},
	{Reader{Column: "v"}, "t,v\n0,1\n#DIV/0!,2\n", "2"},
	{Reader{Column: "v"}, "v\n1\n2\n", "2"},
	{Reader{Column: "v", After: "time", Count: 1}, "time v\n0 1\n\ntime v\n0 2\n", "2"},
}

func TestValuesAreFoundHoweverTheFileIsSaved(t *testing.T) {
	for _, c := range readable {
		wide, _ := utf.UTF16(utf.LittleEndian, utf.UseBOM).NewEncoder().String(c.text)
		for _, text := range []string{
			c.text, wide, "\ufeff" + c.text, c.text + "\n\xe9\x00\x00\x1a",
			strings.ReplaceAll(c.text, "\n", "\r\n"), strings.ReplaceAll(c.text, "\n", "\r"),
		} {
			if got, err := read(t, c.reader, text); err != nil || got != c.want {
				t.Errorf("%+v in %q: got %s, %v; want %s", c.reader, text, got, err, c.want)
			}
		}
	}
}

func TestMissingValuesShowTheNearestText(t *testing.T) {
	for _, c := range []example{
		{mass, "", `stdout has no "mass"; it is empty`},
		{mass, "Mass = 3\nbye", `the nearest line is "Mass = 3"`},
		{mass, "fatal\x1b[2J\nerror", `it ends with "fatal\x1b[2J error"`},
		{mass, "mass failed", `no number after the last "mass": "mass failed"`},
		{mass, "mass = ****** 5", "asterisks"},
		{mass, "mass\n****** kg 5", "asterisks"},
		{Reader{Count: 3}, "1.5***** 2 3", "asterisks"},
		{Reader{Count: 3}, "1 2", "only 2 of 3"},
		{Reader{Line: 3, Field: 1}, "1\n2\n", "there is no line 3"},
		{Reader{Line: 1}, "a\n2\n", "line 1 in stdout has no number"},
		{Reader{After: "a", Line: 1, Field: 3}, "a\n1 2\n3", `no field 3, only 2: "1 2"`},
		{Reader{Field: 1}, "1.0-2.0", "not a number"},
		{Reader{Regex: `^gain\s*=(.*)`}, "Gain = 2\nbye", `nearest line is "Gain = 2"`},
		{Reader{Regex: `gain=(.*)`}, "gain=1\ngain=failed", `gives "failed"`},
		{Reader{Key: "a.mass"}, `{"a": {"mas": 1}}`, "nearest line"},
		{Reader{Key: "a"}, `{"a": null}`, `holds "null"`},
		{Reader{Key: "a"}, `{"a": {}}`, "an object"},
		{Reader{Key: "a"}, `{"a": [1, 2]}`, "2 numbers, not 1"},
		{Reader{Key: "a"}, `{"a": 1} {"a": 12`, "cut short"},
		{Reader{Column: "volts"}, "t,volt\n1,2", `nearest line is "t,volt"`},
		{Reader{Column: "v"}, "t,v\n", "no rows"},
		{Reader{Column: "v"}, "t,v\n1,2\n2,", "line 3: column \"v\" is empty"},
		{Reader{Column: "v"}, "t,v\n1,2\n2,failed", "not a number"},
		{Reader{Column: "v"}, "t v\n1 2\n2 ****", "asterisks"},
		{Reader{Column: "v"}, "t v\n1 2\n2 failed", "not a number"},
		{Reader{Column: "v"}, "t v\n1 2\n**** ****", "asterisks"},
		{Reader{Column: "v"}, "t v i\n1 2 3\n2 3", "it has 2 values"},
		{Reader{Column: "v", Count: 2}, pages, "3 rows, and count is 2"},
	} {
		if got, err := read(t, c.reader, c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v in %q: got %s, %v; want %s", c.reader, c.text, got, err, c.want)
		}
	}
	if err := mass.Read(filepath.Join(t.TempDir(), "y"), "y.out", []float64{0}); fmt.Sprint(err) != "the program wrote no y.out" {
		t.Errorf("a missing file gives %v", err)
	}
}

func TestReadersThatCannotWorkAreRefused(t *testing.T) {
	for r, want := range map[Reader]string{
		{File: "../y"}: "not within", {File: "/y"}: "not within", {Count: -1}: "start at 1", {After: "a\nb"}: "one line",
		{Regex: "("}: "missing closing", {Regex: "a"}: "0 groups", {Regex: "(a)(b)"}: "2 groups",
		{Regex: "(a)", After: "a"}: "regex and after", {Key: "a", Column: "a"}: "key and column",
		{Column: "a", Field: 1}: "column and field", {Key: "a[0]"}: "from 1", {Key: "a..b"}: "not a path",
	} {
		if err := r.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", r, err, want)
		}
	}
}

func TestDakotaResults(t *testing.T) {
	for text, want := range map[string]string{
		"  1.5000000000000000E+00 mass\r\n 2D0 stress\r\n": "[1.5 2] <nil>",
		"1 stress\n2 mass":                      "[2 1] <nil>",
		"1 stress\n2 f":                         "[1 2] <nil>",
		"nan inf [ 1 2 ] [3 4]\n[[ 1 2\n3 4 ]]": "[NaN +Inf] <nil>",
		" Failed to converge":                   "reports a failure",
		"1 mass":                                "is 1, not 2",
		"1 2 3":                                 "is 3, not 2",
		"mass 1 stress 2":                       `"mass" where a number should be`,
		"1 **** 2":                              "asterisks",
	} {
		values := make([]float64, 2)
		err := ReadDakota(save(t, text), []string{"mass", "stress"}, values)
		if got := fmt.Sprint(values, err); !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for i, c := range readable {
		f.Add(c.text, uint8(i))
	}
	path := filepath.Join(f.TempDir(), "out")
	f.Fuzz(func(t *testing.T, text string, which uint8) {
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		r := readable[int(which)%len(readable)].reader
		for name, err := range map[string]error{
			"stdout":  r.Read(path, "stdout", make([]float64, max(r.Count, 1))),
			"results": ReadDakota(path, []string{"a", "b"}, make([]float64, 2)),
		} {
			if err != nil && (strings.ContainsFunc(err.Error(), unicode.IsControl) || len(err.Error()) > 1200) {
				t.Errorf("%s: the error is not one short line: %q", name, err)
			}
		}
	})
}
