package paper

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// WriteCSV writes a line for each cell.
func (t *Tables) WriteCSV(w io.Writer) error {
	records := [][]string{{"table", "function", "population", "iterations", "algorithm", "ranks", "threads", "ours",
		"published", "success", "skipped"}}
	for _, table := range t.Tables {
		for _, c := range table.Cells {
			records = append(records, []string{strconv.Itoa(table.Number), c.Function, strconv.Itoa(c.Population),
				strconv.FormatInt(c.Iterations, 10), string(c.Algorithm), strconv.Itoa(c.Ranks), strconv.Itoa(c.Threads),
				figure(c.Ours, 1, ""), figure(c.Published, 0, ""), figure(c.Success, 1, ""), c.Skipped})
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

func figure(v *float64, decimals int, missing string) string {
	if v == nil {
		return missing
	}
	return strconv.FormatFloat(*v, 'f', decimals, 64)
}

// WriteText writes the tables with tabs between their columns.
func (t *Tables) WriteText(w io.Writer) {
	fmt.Fprintf(w, "Each entry is ours / the paper's, from %d runs. Columns are ranks x threads.\n", t.Runs)
	for i := range t.Tables {
		t.Tables[i].writeText(w)
	}
}

func (t *Table) writeText(w io.Writer) {
	var rows, columns, reasons []string
	entries, skipped := map[string][]string{}, map[string][]string{}
	for _, c := range t.Cells {
		column := fmt.Sprintf("%s %dx%d", c.Algorithm, c.Ranks, c.Threads)
		if c.Skipped != "" {
			reasons, skipped[c.Skipped] = appendNew(reasons, c.Skipped), appendNew(skipped[c.Skipped], column)
			continue
		}
		row, ours := c.Function, figure(c.Ours, 0, "-")
		if c.Success != nil {
			ours += fmt.Sprintf(" (%.0f%%)", *c.Success)
		} else if t.Number == populationTable {
			row = fmt.Sprintf("%d x %d", c.Population, c.Iterations)
		}
		rows, columns = appendNew(rows, row), appendNew(columns, column)
		entries[row] = append(entries[row], ours+" / "+figure(c.Published, 0, "-"))
	}
	fmt.Fprintf(w, "\nTable %d: %s\n", t.Number, t.Title)
	if len(rows) > 0 {
		fmt.Fprintf(w, "\t%s\n", strings.Join(columns, "\t"))
	}
	for _, row := range rows {
		fmt.Fprintf(w, "%s\t%s\n", row, strings.Join(entries[row], "\t"))
	}
	for _, reason := range reasons {
		fmt.Fprintf(w, "Skipped %s: %s.\n", strings.Join(skipped[reason], ", "), reason)
	}
	for _, note := range t.Notes {
		fmt.Fprintln(w, note)
	}
}

func appendNew(list []string, item string) []string {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}
