package problem

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/tlbo-mpi/tlbo-mpi/internal/problemfile"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/formula"
)

const maxNameBytes = 200

var topKeys = []string{
	"name", "minimize", "maximize", "constraints", "variables", "equality-tolerance", "define", "objective", "solver",
}

// A fileReader builds a spec from a document, which collects the faults that it finds.
type fileReader struct {
	Spec
	path     string
	flags    Flags
	formulas map[string]*problemfile.Value // by label
	names    map[string]*problemfile.Value // by formula.Key
	listed   int                           // values, over all variables
}

func (f Flags) loadFile() ([]Spec, map[string]string, error) {
	document, err := problemfile.Read(f.File)
	if err != nil {
		return nil, nil, err
	}
	return f.loadDocument(document)
}

func (f Flags) loadDocument(document *problemfile.Document) ([]Spec, map[string]string, error) {
	r := fileReader{path: f.File, flags: f, formulas: map[string]*problemfile.Value{}, names: map[string]*problemfile.Value{}}
	root := document.Root
	root.Allow(slices.Concat(topKeys, []string{"outputs"})...) // which tables may have too
	r.readDefinitions(root.Get("define"))
	if err := f.applySet(&r.Spec, true); err != nil && document.Err() == nil {
		return nil, nil, fmt.Errorf("%s: %w", r.path, err)
	}
	for name, text := range r.Definitions {
		if value := r.formulas[definitionLabel(name)]; definitionText(value) != text {
			delete(r.formulas, definitionLabel(name)) // its faults are the flag's
		}
	}
	document.Definitions = r.definitionSources()
	solver := readSolver(root.Get("solver"))
	r.readVariables(root.Get("variables"))
	r.readObjective(root)
	r.readConstraints(root)
	r.readName(root.Get("name"))
	switch {
	case document.Err() != nil:
		return nil, nil, document.Err()
	case r.formulas[costLabel] == nil && !r.External():
		return nil, nil, fmt.Errorf(`%s has no objective; add minimize = "FORMULA", or an [objective] table`, r.path)
	case r.Dim == 0:
		return nil, nil, fmt.Errorf(`%s has no variables; add variables = [{ name = "a", min = 0, max = 1 }]`, r.path)
	case f.Dim != 0 && f.Dim != r.Dim:
		return nil, nil, fmt.Errorf("--dim is %d, but %s declares %d variables; change them there",
			f.Dim, r.path, r.Dim)
	}
	if err := f.apply(&r.Spec); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", r.path, err)
	}
	// Build would find the same faults, but only the file knows their lines.
	if _, err := r.compile(); err != nil {
		return nil, nil, r.locate(err)
	}
	return []Spec{r.Spec}, solver, nil
}

func (r *fileReader) locate(err error) error {
	if fault := (*formula.Error)(nil); errors.As(err, &fault) {
		if value := r.formulas[fault.Label]; value != nil {
			return fmt.Errorf("%s: %w", value.Place(fault.Offset), err)
		}
		if strings.HasPrefix(fault.Label, "constraint") {
			fault.Label = "--constraint"
		}
	}
	return err
}

// allow checks the keys of a table, into which a key of the top level may have slid.
func allow(table *problemfile.Value, keys ...string) {
	for _, member := range table.Members() {
		if !slices.Contains(keys, member.Key) {
			refuseTopKey(member)
		}
	}
	table.Allow(keys...)
}

func refuseTopKey(member *problemfile.Value) {
	if slices.Contains(topKeys, member.Key) {
		member.Fail("%q has become part of the table above it; move it before the file's first [table]", member.Key)
	}
}

func (r *fileReader) readName(value *problemfile.Value) {
	name := strings.TrimSpace(value.Text())
	if len(name) > maxNameBytes || strings.ContainsFunc(name, unicode.IsControl) {
		value.Fail("the name must be one line of at most %d bytes", maxNameBytes)
	}
	base := filepath.Base(r.path)
	r.Name = cmp.Or(name, strings.TrimSuffix(base, filepath.Ext(base)), base)
}

func (r *fileReader) readObjective(root *problemfile.Value) {
	minimize, maximize, program, outputs := root.Get("minimize"), root.Get("maximize"), root.Get("objective"), root.Get("outputs")
	cost := minimize
	switch {
	case maximize.IsBool() && minimize != nil:
		maximize.Fail(`to maximize a formula, write maximize = "FORMULA" in place of minimize`)
	case maximize != nil && minimize != nil:
		failAtLater(root, minimize, maximize, "")
	case maximize != nil && !maximize.IsBool():
		cost, r.Maximize = maximize, true
	}
	if cost != nil {
		r.Formula, r.formulas[costLabel] = cost.Text(), cost
	}
	switch {
	case program.IsText():
		program.Fail(`[objective] is a table for a command or a library; a formula is minimize = "FORMULA"`)
	case program != nil:
		if own := program.Get("maximize"); cost == nil {
			r.Maximize = cmp.Or(own, maximize).Bool()
		} else if own != nil {
			own.Fail("%s at %v already says which way to go; drop this", cost.Key, cost)
		}
		if r.readProgram(program, outputs); cost != nil && !r.hasNamedOutputs() && r.flags.OutputNames == nil {
			failAtLater(root, cost, program, `, or name the outputs that the formula uses: outputs = ["mass"]`)
		}
	case outputs != nil:
		outputs.Fail("outputs are those of a command or a library; add an [objective] table")
	}
}

// failAtLater refuses the second of two keys that do not go together.
func failAtLater(root, a, b *problemfile.Value, otherwise string) {
	if slices.Index(root.Members(), a) > slices.Index(root.Members(), b) {
		a, b = b, a
	}
	b.Fail("the file has both %s and %s; keep one%s", a.Key, b.Key, otherwise)
}

func (r *fileReader) readConstraints(root *problemfile.Value) {
	for k, value := range root.Get("constraints").List() {
		r.Constraints = append(r.Constraints, value.Text())
		r.formulas[constraintLabel(k)] = value
	}
	if value := root.Get("equality-tolerance"); value != nil {
		if r.EqualityTolerance = value.Number(); !search.Finite(r.EqualityTolerance) || r.EqualityTolerance <= 0 {
			value.Fail("the equality tolerance is %v; it must be above 0, such as 1e-6", r.EqualityTolerance)
		}
	}
}

func (r *fileReader) readDefinitions(table *problemfile.Value) {
	for _, value := range table.Members() {
		refuseTopKey(value)
		r.declare(value.Key, value)
		if r.Definitions == nil {
			r.Definitions = map[string]string{}
		}
		r.Definitions[value.Key] = definitionText(value)
		r.formulas[definitionLabel(value.Key)] = value
	}
}

// definitionText writes a number or a list as the formula that gives it.
func definitionText(value *problemfile.Value) string {
	if value.IsText() {
		return value.Text()
	}
	if !value.IsList() {
		return finiteText(value)
	}
	var elements []string
	for _, element := range value.List() {
		if element.IsList() {
			element.Fail("formulas have no matrices; define each row of %s under a name of its own", value.Key)
		}
		elements = append(elements, definitionText(element))
	}
	return "[" + strings.Join(elements, ", ") + "]"
}

func finiteText(value *problemfile.Value) string {
	number := value.Number()
	if !search.Finite(number) {
		value.Fail("%.60q is %v; it must be finite", value.Key, number)
	}
	return strconv.FormatFloat(number, 'g', -1, 64)
}

// declare claims a name for a variable or a definition, and reports whether it may have it.
func (r *fileReader) declare(name string, value *problemfile.Value) bool {
	key := formula.Key(name)
	switch err := formula.CheckName(name); {
	case err != nil:
		value.Fail("%v", err)
	case len(name) > maxNameBytes:
		value.Fail("a name may have at most %d bytes", maxNameBytes)
	case r.names[key] != nil:
		value.Fail("the name %q is also given at %v; rename one", name, r.names[key])
	default:
		r.names[key] = value
		return true
	}
	return false
}
