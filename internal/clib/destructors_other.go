//go:build !linux || cgo

package clib

// prepareExit has nothing to do where exit runs the destructors by itself.
func prepareExit() {}
