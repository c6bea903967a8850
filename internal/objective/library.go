package objective

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/objective/native"
)

// unset is a NaN that no arithmetic makes. It shows which outputs a function wrote.
const unset = 0x7ff8_0000_dead_beef

type library struct {
	spec     Spec
	function native.Function
}

func openLibrary(spec Spec, hints *hints) (*library, error) {
	function, err := native.Load(spec.Library, spec.Symbol)
	if err != nil {
		return nil, err
	}
	if native.LooksLikeFortran(spec.Symbol) {
		hints.give(hintFortran, fmt.Sprintf("%s looks like a Fortran name; the call will crash unless the "+
			"function takes n by value: integer(c_int), value :: n", spec.Symbol))
	}
	return &library{spec, function}, nil
}

func (l *library) newEvaluator(int) (evaluator, error) {
	// The spare room takes the writes of a function that has more outputs than the user said.
	const spare = 1024
	stack, err := native.NewStack()
	if err != nil {
		return nil, err
	}
	return &libraryCaller{library: l, stack: stack, out: make([]float64, l.spec.outputs()+spare)}, nil
}

// close leaves the library loaded: unloading would crash threads that it started, such as OpenMP's.
func (l *library) close() error { return nil }

// A libraryCaller gives the function copies, so that nothing it writes reaches the search.
type libraryCaller struct {
	*library
	stack  *native.Stack
	x, out []float64
	nan    failure
}

func (c *libraryCaller) attempt(_ context.Context, a *evaluate.Attempt) error {
	out := a.Outputs
	c.x = append(c.x[:0], a.X...)
	written := len(out)
	if written == 1 {
		written = 0
	}
	fill(c.out[:written+1], math.Float64frombits(unset))
	cost := c.function.Call(c.stack, c.x, c.out)
	if !isUnset(c.out[written]) {
		return fmt.Errorf("%v wrote out[%d], but --outputs is %d; set it to the number of values that the "+
			"function gives (with one, it must return the cost instead)", c.spec, written, len(out))
	}
	out[0] = cost
	copy(out, c.out[:written])
	return nil
}

func (c *libraryCaller) declined() *failure {
	c.nan = failure{reason: "it gave NaN"}
	if n := c.spec.outputs(); n > 1 && slices.ContainsFunc(c.out[:n], isUnset) {
		c.nan.reason = "it did not set all of its outputs"
		c.nan.cure = "with several --outputs it must be void f(const double *x, int n, double *out), and fill out"
	}
	return &c.nan
}

func (c *libraryCaller) close() { c.stack.Free() }

func isUnset(v float64) bool { return math.Float64bits(v) == unset }
