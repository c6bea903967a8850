package problem

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/objective"
	"github.com/tlbo-mpi/tlbo-mpi/internal/objective/output"
	"github.com/tlbo-mpi/tlbo-mpi/internal/problemfile"
)

// readProgram reads [objective], and the outputs, which may be named there or at the top level.
func (r *fileReader) readProgram(table, outputs *problemfile.Value) {
	keys := []string{"command", "library", "outputs", "protocol", "eval-timeout", "retries", "maximize", "templates", "markers",
		"files", "links", "keep", "keep-limit", "aprepro", "verbatim", "parameters-file", "results-file"}
	allow(table, keys...)
	library, command := table.Get("library"), table.Get("command")
	if (library == nil) == (command == nil) {
		table.Fail("[objective] takes either a command or a library")
		return
	}
	p := &objective.Spec{
		Templates: r.readEntries(table.Get("templates")), Files: r.readEntries(table.Get("files")),
		Links: r.readEntries(table.Get("links")), Markers: readMarkers(table.Get("markers")),
		Retries: int(table.Get("retries").Whole(0, math.MaxInt32)), Timeout: table.Get("eval-timeout").Duration(),
		Dakota: objective.Dakota{Aprepro: table.Get("aprepro").Bool(), Verbatim: table.Get("verbatim").Bool(),
			ParametersFile: localName(table.Get("parameters-file")), ResultsFile: localName(table.Get("results-file"))},
	}
	r.Program = p
	if limit := table.Get("keep-limit"); limit != nil {
		var err error
		if p.KeepLimit, err = ParseSize(limit.Text()); err != nil {
			limit.Fail("%v", err)
		}
	}
	if own := table.Get("outputs"); own != nil && outputs != nil {
		own.Fail("the outputs are also named at %v; keep one of the two", outputs)
	}
	r.readOutputs(cmp.Or(outputs, table.Get("outputs")))
	if err := r.flags.finishProgram(p, library.Text(), command.Text(), filepath.Dir(r.path)); err != nil {
		cmp.Or(library, command).Fail("%v", err)
		return
	}
	// Each fault is put down to the key that brings it about.
	partial := objective.Spec{Library: p.Library, Symbol: p.Symbol, Command: p.Command, Files: p.Files, Links: p.Links}
	if len(p.Templates) > 0 && library == nil {
		partial.Templates, partial.Protocol = p.Templates, p.DefaultProtocol()
	}
	check := func(at *problemfile.Value) {
		if err := partial.Validate(); err != nil && at != nil {
			at.Fail("%v", err)
		}
	}
	check(cmp.Or(library, command))
	p.Protocol = table.Get("protocol").Text()
	partial.Protocol = cmp.Or(p.Protocol, partial.Protocol)
	check(table.Get("protocol"))
	p.Keep = table.Get("keep").Text()
	partial.Keep = p.Keep
	check(table.Get("keep"))
}

// readEntries reads paths, or tables that give one another name: { from = "model.tpl", to = "model.in" }.
func (r *fileReader) readEntries(list *problemfile.Value) (entries []objective.Entry) {
	for _, item := range list.List() {
		from, to := item, ""
		if item.IsTable() {
			item.Allow("from", "to")
			from, to = item.Get("from"), item.Get("to").Text()
		}
		if from.Text() == "" {
			item.Fail(`%s needs a path here, or { from = "PATH", to = "NAME" }`, list.Key)
			continue
		}
		entry, err := objective.NewEntry(from.Text(), to, filepath.Dir(r.path))
		if err != nil {
			item.Fail("%s: %v", list.Key, err)
		}
		for _, other := range entries {
			if other.To == entry.To && entry.To != "." {
				item.Fail("%s has two of the name %q", list.Key, entry.To)
			}
		}
		entries = append(entries, entry)
	}
	return entries
}

func readMarkers(list *problemfile.Value) (markers []string) {
	for _, item := range list.List() {
		if marker := item.Text(); strings.TrimSpace(marker) != "" && !strings.ContainsAny(marker, "\r\n") {
			markers = append(markers, marker)
		}
	}
	if list != nil && (len(markers) != 2 || len(list.List()) != 2) {
		list.Fail(`markers must be the two texts around a field, such as ["<<", ">>"]`)
	}
	return markers
}

func localName(value *problemfile.Value) string {
	if value != nil && (!filepath.IsLocal(value.Text()) || strings.Contains(value.Text(), "/")) {
		value.Fail("%s must be the name of a file, without a folder", value.Key)
	}
	return value.Text()
}

// readOutputs reads a count, a list of names, or a table that says where each is to be found.
func (r *fileReader) readOutputs(outputs *problemfile.Value) {
	p := r.Program
	switch {
	case outputs.IsTable():
		for _, table := range outputs.Members() {
			refuseTopKey(table)
			reader := readReader(table)
			r.declare(table.Key, table)
			p.Named = append(p.Named, objective.Output{Name: table.Key, Count: reader.Count, Reader: reader})
		}
	case outputs.IsList():
		for _, item := range outputs.List() {
			o, err := parseOutput(item.Text())
			if err != nil {
				item.Fail("%v", err)
			}
			r.declare(o.Name, item)
			p.Named = append(p.Named, o)
		}
	default:
		p.Outputs = int(outputs.Whole(1, math.MaxInt32))
		return
	}
	if p.Named == nil {
		outputs.Fail("there are no outputs here; name at least one")
	}
}

func readReader(table *problemfile.Value) *output.Reader {
	if !table.IsTable() {
		table.Fail(`say where the output is, as in %s = { after = "%[1]s" }`, table.Key)
	}
	table.Allow("file", "after", "regex", "key", "column", "line", "field", "count")
	whole := func(key string, least uint64) int { return int(table.Get(key).Whole(least, objective.MaxOutputs)) }
	reader := &output.Reader{File: table.Get("file").Text(), After: table.Get("after").Text(), Regex: table.Get("regex").Text(),
		Key: table.Get("key").Text(), Column: table.Get("column").Text(),
		Line: whole("line", 0), Field: whole("field", 1), Count: whole("count", 1)}
	if err := reader.Validate(); err != nil {
		table.Fail("output %s: %v", table.Key, err)
	}
	return reader
}

// ParseSize reads a number of bytes, such as 500MB.
func ParseSize(text string) (int64, error) {
	digits := strings.TrimRight(text, "kKmMgGtTbB ")
	unit, known := map[string]float64{"KB": 1e3, "MB": 1e6, "GB": 1e9, "TB": 1e12}[strings.ToUpper(strings.TrimSpace(text[len(digits):]))]
	number, err := strconv.ParseFloat(digits, 64)
	if size := number * unit; err == nil && known && size >= 1 && size <= 1e18 {
		return int64(size), nil
	}
	return 0, fmt.Errorf("%.40q is no size; give one such as 500MB or 20GB", text)
}
