package template

import (
	"bytes"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func numbers(v ...float64) Value { return Value{Numbers: v} }
func whole(v float64) Value      { return Value{Numbers: []float64{v}, Whole: true} }
func text(s string) Value        { return Value{Text: s, IsText: true} }

func parse(deck string) (*Set, error) { return Parse([]Source{{"deck", []byte(deck)}}, [2]string{}) }

// fill puts v in every field.
func fill(deck string, v Value) (string, error) {
	s, err := parse(deck)
	if err != nil {
		return "", err
	}
	files, err := s.Fill(slices.Repeat([]Value{v}, len(s.Fields())))
	return string(bytes.Join(files, nil)), err
}

func TestValuesAreWrittenAsAsked(t *testing.T) {
	for _, c := range []struct {
		deck  string
		value Value
		want  string
	}{
		{"a } {x}\r\n", numbers(0.30000000000000004), "a } 0.30000000000000004\r\n"},
		{"{x}", numbers(25e6, 1e18, 1e-7), "25000000 1e+18 1e-07"},
		{"{x:10.4f}|", numbers(math.Pi), "    3.1416|"},
		{"{x:-7.2f}|", numbers(1, 2), "1.00    2.00   |"},
		{"{x:+08.2f} {x:.2e} {x:.1E} {x:.3} {x:G}", numbers(12.5), "+0012.50 1.25e+01 1.2E+01 12.5 12.5"},
		{"{x:12.4D}", numbers(-1250), " -1.2500D+03"},
		{"{x:04d} {x:d} {x:3s}", numbers(7), "0007 7   7"},
		{"{x:d}", numbers(math.Copysign(0, -1)), "0"},
		{"{x:8}", numbers(math.Pi, 5, -1e-5/3, 1e20/3), "3.141593      5.0 -3.33e-6 3.333e19"},
		{"{x:5}", numbers(1.0/3, 0.99999999, 1234, 0), ".3333   1.0 1234.   0.0"},
		{"{x:06}", numbers(-1.5), "-001.5"},
		{"{x:5}", whole(12345), "12345"},
		{"{x} {x:-6s}|{x:6}", text("$é{y}"), "$é{y} $é{y} | $é{y}"},
		{"ptf ~\r\n~x     ~|{y}\r\n", numbers(2), "     2.0|{y}\r\n"},
		{"JTF $ \n$x   $ $ X        $", numbers(math.Pi), "3.1416       3.1416"},
		{"\ufeffptf #\n#n #", whole(1234), "\ufeff1234"},
		{"ptf ~\n~m    ~", text("steel"), "  steel"},
	} {
		if got, err := fill(c.deck, c.value); err != nil || got != c.want {
			t.Errorf("%q: got %q, %v; want %q", c.deck, got, err, c.want)
		}
	}
}

func TestFaultsNameTheirPlace(t *testing.T) {
	for _, c := range []struct {
		deck  string
		value Value
		want  []string
	}{
		{"\r\n\r\n{x", numbers(1), []string{"deck:3", "markers"}},
		{"\r{x\n}", numbers(1), []string{"deck:2", "markers"}},
		{"{ }", numbers(1), []string{"deck:1", "empty", "markers"}},
		{`{"a": {x}}`, numbers(1), []string{"deck:1", "markers"}},
		{"{x:10q}", numbers(1), []string{"not a format", "markers"}},
		{"\n{x:5.2f}", numbers(123.5), []string{"deck:2", "{x:5.2f}", "123.5", "width is 5"}},
		{"{x:3}", text("steel"), []string{`"steel"`, "width is 3"}},
		{"{x:.3s}", text("steel"), []string{"longer than 3"}},
		{"{x:f}", text("steel"), []string{"takes a number"}},
		{"{x}", numbers(math.NaN()), []string{"NaN"}},
		{"{x:9}", numbers(math.Inf(-1)), []string{"-Inf"}},
		{"{x:d}", numbers(1.5), []string{"1.5", "whole"}},
		{"ptf ~\n~x~", numbers(math.Pi), []string{"deck:2", "3 digits"}},
		{"ptf ~\n~x       ~ ~x~", numbers(math.Pi), []string{"narrowest"}},
		{"ptf ~\n~n    ~", whole(12345678), []string{"12345678", "width is 7"}},
		{"ptf ~\n~x    ~", numbers(1, 2), []string{"one number"}},
		{"ptf ~\n\nabout ~5", numbers(1), []string{"deck:3", "markers"}},
		{"caf\xe9 {x}", text("é"), []string{"not Unicode"}},
		{"\xff\xfea\x00\x00\xd8b\x00", numbers(1), []string{"damaged"}},
	} {
		_, err := fill(c.deck, c.value)
		for _, want := range c.want {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%q: got %v, want %q", c.deck, err, want)
			}
		}
	}
}

func TestFormulasKeepTheirOwnSigns(t *testing.T) {
	for _, formula := range []string{"c ? a : b", "c?a:d?1:2", "x[1:3]", "sum((1:3))", `m == "a:}{" ? 1 : 10`} {
		for _, markers := range [][2]string{{"{", "}"}, {"<<", ">>"}, {"[[", "]]"}, {"@", "@"}} {
			deck := fmt.Sprintf("%[1]s%[3]s%[2]s\n%[1]s %[3]s :5.1f%[2]s", markers[0], markers[1], formula)
			s, err := Parse([]Source{{"deck", []byte(deck)}}, markers)
			if err != nil {
				t.Fatal(err)
			}
			if got := s.Fields(); !slices.Equal(got, []Field{{formula, "deck", 1, false}, {formula, "deck", 2, false}}) {
				t.Errorf("%q: got %v", deck, got)
			}
		}
	}
}

func TestEncodingsAreKept(t *testing.T) {
	for _, e := range []encoding.Encoding{
		unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		for _, first := range []string{"", "ptf ~\r\n"} {
			field := "{x}"
			if first != "" {
				field = "~x~"
			}
			deck, _ := e.NewEncoder().String(first + "* 5 µF\r\nC " + field + "\rend\n\x1a")
			want, _ := e.NewEncoder().String("* 5 µF\r\nC 1.5\rend\n\x1a")
			if got, err := fill(deck, numbers(1.5)); err != nil || got != want {
				t.Errorf("%v: got %q, %v", e, got, err)
			}
		}
	}
}

func TestPESTNamesShareDigitsAcrossTemplates(t *testing.T) {
	s, err := Parse([]Source{{"a", []byte("ptf ~\n~k       ~")}, {"b", []byte("ptf @\n@K  @")}}, [2]string{})
	if err != nil {
		t.Fatal(err)
	}
	files, err := s.Fill([]Value{numbers(math.E), numbers(math.E)})
	if got := fmt.Sprintf("%q", files); err != nil || got != `["     2.718" "2.718"]` || !s.Fields()[1].PEST {
		t.Errorf("got %s, %v, %v", got, err, s.Fields())
	}
	if s.Check(0, numbers(999)) != nil || s.Check(0, numbers(-1.23e-9)) == nil {
		t.Error("Check disagrees with the narrowest field")
	}
	if _, err := s.Fill(nil); err == nil {
		t.Error("too few values were taken")
	}
}

func TestMemoryGrowsOnlyWithTheDeck(t *testing.T) {
	deck := strings.Repeat(strings.Repeat("mesh ", 2000)+"{x}", 1000)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	got, err := fill(deck, numbers(1.5))
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; err != nil || len(got) != len(deck) || used > 12*uint64(len(deck)) {
		t.Errorf("%d bytes became %d with %d allocated: %v", len(deck), len(got), used, err)
	}
}

func FuzzTemplate(f *testing.F) {
	for _, deck := range []string{"a {x:10.4f} {c?1:2}\r\n", "ptf ~\n~x   ~", "\xff\xfe{\x00x\x00}\x00"} {
		f.Add(deck, 1.5)
	}
	f.Fuzz(func(t *testing.T, deck string, v float64) {
		got, err := fill(deck, numbers(v))
		if err != nil && (!strings.HasPrefix(err.Error(), "deck") || strings.Contains(err.Error(), "\n")) {
			t.Errorf("the error is %q", err)
		}
		if err == nil && !strings.ContainsAny(deck, "{fF") && got != deck {
			t.Errorf("%q became %q", deck, got)
		}
	})
}

func FuzzFittedNumber(f *testing.F) {
	f.Add(math.MaxFloat64, uint8(9))
	f.Add(-1e-10/3, uint8(23))
	f.Fuzz(func(t *testing.T, v float64, size uint8) {
		width := int(size%30) + 1
		got, err := fill(fmt.Sprintf("{x:%d}", width), numbers(v))
		if err != nil {
			if width > 12 && math.Abs(v) <= math.MaxFloat64 {
				t.Error(err)
			}
			return
		}
		back, err := strconv.ParseFloat(strings.TrimSpace(got), 64)
		if err != nil || len(got) != width || !strings.Contains(got, ".") ||
			math.Abs(back-v) > 0.0051*math.Abs(v) || width >= 24 && back != v {
			t.Errorf("%v in %d characters is %q", v, width, got)
		}
	})
}
