package output

import (
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
)

func TestAValueAtAWindowsEdgeIsReadWhole(t *testing.T) {
	const line = " mass = 12345.5 "
	for _, edge := range []int{windowBytes, windowBytes - longestMatch, windowBytes - overlap} {
		for shift := range len(line) + 1 {
			text := strings.Repeat("-", overlap) + line + "biomass = 1 " + strings.Repeat("-", edge-shift-12)
			for _, r := range []Reader{mass, {Regex: ` mass = (\S+)`}} {
				if got, err := read(t, r, text); err != nil || got != "12345.5" {
					t.Errorf("%+v, %d bytes from the end: got %s, %v", r, edge-shift, got, err)
				}
			}
		}
	}
}

func TestLargeFilesAreReadInBoundedMemory(t *testing.T) {
	const size, allowed = 64 << 20, 24 << 20
	defer debug.SetGCPercent(debug.SetGCPercent(25))
	for _, c := range []struct {
		reader             Reader
		start, filler, end string
	}{
		{mass, "mass = 7 ", "x", ""},
		{mass, "mass ", "x", " 7"},
		{Reader{Regex: `mass = (\S+)`}, "mass = 7 ", "x", ""},
		{Reader{Line: 2, Field: 1}, "", "x", "\n7"},
		{Reader{Key: "mass"}, `{"log": "`, "x", `", "mass": 7}`},
		{Reader{Column: "v"}, "t,v\n", "1," + strings.Repeat(" ", 200) + "2\n", "2,7\n"},
	} {
		path := save(t, c.start)
		file, err := os.OpenFile(path, os.O_APPEND|os.O_WRONLY, 0)
		if err != nil {
			t.Fatal(err)
		}
		block := strings.Repeat(c.filler, 1<<16/len(c.filler))
		for _, text := range append(slices.Repeat([]string{block}, size>>16), c.end) {
			if _, err := file.WriteString(text); err != nil {
				t.Fatal(err)
			}
		}
		file.Close()
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		values := []float64{0}
		err = c.reader.Read(path, "stdout", values)
		runtime.ReadMemStats(&after)
		if err != nil || values[0] != 7 || after.HeapSys > before.HeapSys+allowed {
			t.Errorf("%+v: got %v, %v; the heap grew from %d to %d", c.reader, values, err, before.HeapSys, after.HeapSys)
		}
		os.Remove(path)
	}
}
