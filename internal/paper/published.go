package paper

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

//go:embed published.json
var publishedJSON []byte

type efficiencyTable struct {
	Population int
	Iterations int64
	Threads    json.RawMessage // a list, but one number in Table 6
	Processes  int
	Layouts    []struct{ Processes, Threads int }
	Efficiency map[string]json.RawMessage // likewise
}

type publishedTables struct {
	Table3, Table4, Table5, Table6, Table7 efficiencyTable
	Table8                                 struct {
		Rows []struct {
			Iterations          int64
			Population, Threads int
			SPG, SPP            float64
		}
	}
	Table9 struct {
		Subpopulation int
		Threads       []int
		Iterations    map[string]struct {
			Sequential float64
			SPP        []float64
		}
	}
}

// listOf reads a number as a list of one.
func listOf[T any](text json.RawMessage) (list []T) {
	if len(text) > 0 && text[0] != '[' {
		text = fmt.Appendf(nil, "[%s]", text)
	}
	_ = json.Unmarshal(text, &list) // nothing gives no list
	return list
}

// publishedTablesFor returns the paper's tables for some functions, with our side still empty.
func publishedTablesFor(functions []string) []Table {
	var p publishedTables
	if err := json.Unmarshal(publishedJSON, &p); err != nil {
		panic(err)
	}
	misprinted := p.Table5.cells(tlbo.SPG, functions)
	for i := range misprinted {
		misprinted[i].Published = nil
	}
	return []Table{
		{Number: 3, Title: "efficiency of SPG by threads, in percent", Cells: p.Table3.cells(tlbo.SPG, functions)},
		{Number: 4, Title: "efficiency of ranks x threads on F1-F15, in percent", Cells: p.Table4.cells(tlbo.SPG, functions)},
		{Number: 5, Title: "efficiency of ranks x threads on F16-F30, in percent", Cells: misprinted,
			Notes: []string{"The printed table repeats F1's row of Table 4, so its figures are left out."}},
		{Number: 6, Title: "efficiency of 15 ranks x 2 threads, in percent", Cells: p.Table6.cells(tlbo.SPG, functions)},
		{Number: 7, Title: "efficiency of SPP by threads, in percent", Cells: p.Table7.cells(tlbo.SPP, functions),
			Notes: []string{"The paper exceeds 100% because its search for duplicates is quadratic. Ours is linear."}},
		{Number: populationTable, Title: "efficiency on F1 by population and iterations, in percent", Cells: p.table8(functions)},
		{Number: iterationsTable, Title: "mean iterations to an error below 1e-3", Cells: p.table9(functions),
			Notes: []string{"Our mean is over the runs that got there, whose share follows it.",
				"The paper's rows for F1, F29 and F30 are known not to reproduce from its pseudocode.",
				"Some of its SPP figures are uncertain: their digits ran together in the copy that we read."}},
	}
}

func (t *efficiencyTable) cells(algorithm tlbo.Algorithm, functions []string) (cells []Cell) {
	var shapes []Shape
	for _, threads := range listOf[int](t.Threads) {
		shapes = append(shapes, Shape{algorithm, max(t.Processes, 1), threads})
	}
	for _, layout := range t.Layouts {
		shapes = append(shapes, Shape{algorithm, layout.Processes, layout.Threads})
	}
	for _, function := range functions {
		for i, efficiency := range listOf[float64](t.Efficiency[function]) {
			cells = append(cells, Cell{Function: function, Population: t.Population, Iterations: t.Iterations,
				Shape: shapes[i], Published: &efficiency})
		}
	}
	return cells
}

func (p *publishedTables) table8(functions []string) (cells []Cell) {
	if !slices.Contains(functions, "F1") {
		return nil
	}
	for _, row := range p.Table8.Rows {
		cells = append(cells,
			Cell{Function: "F1", Population: row.Population, Iterations: row.Iterations,
				Shape: Shape{tlbo.SPG, 1, row.Threads}, Published: &row.SPG},
			Cell{Function: "F1", Population: row.Population, Iterations: row.Iterations,
				Shape: Shape{tlbo.SPP, 1, row.Threads}, Published: &row.SPP})
	}
	return cells
}

func (p *publishedTables) table9(functions []string) (cells []Cell) {
	t := &p.Table9
	for _, function := range functions {
		row, printed := t.Iterations[function]
		if !printed {
			continue
		}
		// The paper names no limit. This one is well above what it needed.
		limit := max(2000, 3*int64(row.Sequential))
		cells = append(cells, Cell{Function: function, Population: t.Subpopulation, Iterations: limit,
			Shape: Shape{tlbo.Sequential, 1, 1}, Published: &row.Sequential})
		for i, threads := range t.Threads {
			cells = append(cells, Cell{Function: function, Population: threads * t.Subpopulation, Iterations: limit,
				Shape: Shape{tlbo.SPP, 1, threads}, Published: &row.SPP[i]})
		}
	}
	return cells
}
