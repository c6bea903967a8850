//go:build !purego

package simd

import "golang.org/x/sys/cpu"

// Fastest returns the best level that this CPU has.
func Fastest() Level {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return Off
	case !cpu.X86.HasAVX512F || !cpu.X86.HasAVX512DQ || !cpu.X86.HasAVX512VL:
		return AVX2
	}
	return AVX512
}
