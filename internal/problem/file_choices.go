package problem

import (
	"maps"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/problemfile"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/formula"
)

// readChoices returns the names of a variable's choices, and keeps their properties. Every choice must have
// the same ones.
func (r *fileReader) readChoices(list *problemfile.Value, variable string) []string {
	names, properties := []string{}, map[string]Property{}
	for k, item := range list.List() {
		name := item
		if item.IsTable() {
			if name = item.Get("name"); name == nil {
				item.Fail(`a choice needs a name, as in { name = "steel", rho = 7850 }`)
			}
			for _, member := range item.Members() {
				if member != name {
					properties[member.Key] = addProperty(properties[member.Key], member, k)
				}
			}
		} else if !item.IsText() {
			item.Fail("a choice is a name within quotes; for numbers, use values = [...]")
		}
		names = append(names, name.Text())
		for _, key := range slices.Sorted(maps.Keys(properties)) {
			if p := properties[key]; len(p.Numbers) != k+1 && len(p.Texts) != k+1 {
				item.Fail("variable %s: %s must be a number in each of its choices, or a text in each", variable, key)
			}
		}
	}
	if len(properties) > 0 {
		if r.Properties == nil {
			r.Properties = map[string]map[string]Property{}
		}
		r.Properties[variable] = properties
	}
	return names
}

// addProperty adds a choice's value. The first choice's says whether the property is a text.
func addProperty(p Property, value *problemfile.Value, choice int) Property {
	if err := formula.CheckName(value.Key); err != nil {
		value.Fail("%v", err)
	}
	if value.IsText() && (choice == 0 || p.Texts != nil) {
		p.Texts = append(p.Texts, value.Text())
		return p
	}
	number := value.Number()
	if !search.Finite(number) {
		value.Fail("%s is %v; it must be finite", value.Key, number)
	}
	p.Numbers = append(p.Numbers, number)
	return p
}
