// Package fault describes what went wrong inside an objective, in the same words wherever it was called.
package fault

import (
	"fmt"
	"runtime/debug"
)

// Panic turns what recover returned into an error. Call it in the deferred function, where the stack
// still shows the objective.
func Panic(recovered any) error {
	return fmt.Errorf("the objective panicked: %v\n%s", recovered, debug.Stack())
}

// First returns an objective's account of its first failed evaluation, or nil if it has none.
func First(objective any) error {
	if witness, ok := objective.(interface{ FirstFailure() error }); ok {
		return witness.FirstFailure()
	}
	return nil
}
