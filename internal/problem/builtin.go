package problem

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/benchmark"
)

func (f Flags) builtins() ([]Spec, error) {
	functions, err := lookupFunctions(cmp.Or(f.Function, "all"))
	if err != nil {
		return nil, err
	}
	specs := make([]Spec, len(functions))
	for k, function := range functions {
		s := &specs[k]
		if f.Shift {
			function, s.ShiftSeed = function.Shifted(f.Seed), &f.Seed
		}
		s.Name, s.Function, s.Dim = function.Name, function.ID, cmp.Or(f.dimension(), function.Dim)
		domain := function.Domain(s.Dim)
		if domain == nil {
			return nil, f.dimensionError(function, functions)
		}
		if f.Bounds != "" || f.Integer != "" || f.Log != "" {
			s.Variables = domain
		}
		if err := cmp.Or(f.applySet(s, false), f.apply(s)); err != nil {
			return nil, fmt.Errorf("%s: %w", s.Name, err)
		}
	}
	return specs, nil
}

// lookupFunctions returns each function of a list once, in the list's order.
func lookupFunctions(list string) (functions []benchmark.Function, err error) {
	for _, name := range items(list) {
		named := benchmark.All()
		if !strings.EqualFold(name, "all") {
			if named[0], err = benchmark.Lookup(name); err != nil {
				return nil, err
			}
			named = named[:1]
		}
		for _, function := range named {
			if !slices.ContainsFunc(functions, func(f benchmark.Function) bool { return f.ID == function.ID }) {
				functions = append(functions, function)
			}
		}
	}
	return functions, nil
}

func (f Flags) dimensionError(misfit benchmark.Function, chosen []benchmark.Function) error {
	dim, cause := f.dimension(), "--dim"
	if f.Dim == 0 {
		cause = given(flag{"--bounds", len(items(f.Bounds)) > 1}, flag{"--start", true})[0]
	}
	var fitting []string
	for _, function := range chosen {
		if dim >= function.MinDim && dim <= function.MaxDim {
			fitting = append(fitting, function.ID)
		}
	}
	_, err := misfit.Problem(dim)
	if len(fitting) == 0 {
		return fmt.Errorf("%s: %w", cause, err)
	}
	return fmt.Errorf("%s: %w; for those that can have %d, give --function %s",
		cause, err, dim, strings.Join(fitting, ","))
}
