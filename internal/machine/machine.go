// Package machine tells how much memory this process may use.
package machine

import (
	"math"
	"sync"
)

const unknown = math.MaxInt64

var memory = sync.OnceValue(installedMemory)

// Memory returns the bytes that are installed or, if less, that the process is allowed.
func Memory() int64 { return memory() }
