//go:build !amd64 || purego

package simd

// Fastest returns Off: this build has no assembly.
func Fastest() Level { return Off }
