//go:build !linux

package tlbo

func yieldCore() {}
