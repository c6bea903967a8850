package simd

import (
	"fmt"
	"slices"
)

// A Level is an instruction set.
type Level uint8

// The levels, from the slowest.
const (
	Off Level = iota
	AVX2
	AVX512
)

var levelNames = []string{"off", "avx2", "avx512"}

func (l Level) String() string { return levelNames[l] }

// Supported returns the levels that this CPU and build can run, from the slowest.
func Supported() []Level { return []Level{Off, AVX2, AVX512}[:Fastest()+1] }

// ParseLevel returns the named level, or the fastest for "auto" and "".
func ParseLevel(name string) (Level, error) {
	if name == "auto" || name == "" {
		return Fastest(), nil
	}
	switch index := slices.Index(levelNames, name); {
	case index < 0:
		return Off, fmt.Errorf("unknown vector level %q; choose auto, avx512, avx2 or off", name)
	case Level(index) > Fastest():
		return Off, fmt.Errorf("this machine cannot run %s; choose auto or %s, which give the same results",
			name, Fastest())
	default:
		return Level(index), nil
	}
}
