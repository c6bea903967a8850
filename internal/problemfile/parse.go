package problemfile

import (
	"errors"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/formula"
)

// parse builds the tree itself, as the library's decoder forgets where its values were.
func (d *Document) parse() {
	d.Root = &Value{document: d, kind: unstable.Table}
	data := []byte(d.text)
	var parser unstable.Parser
	parser.Reset(data)
	for table := d.Root; d.err == nil && parser.NextExpression(); {
		if node := parser.Expression(); node.Kind == unstable.KeyValue {
			table.assign(node)
		} else {
			table = d.Root.open(node)
		}
	}
	if fault := (*unstable.ParserError)(nil); d.err == nil && errors.As(parser.Error(), &fault) {
		offset := min(max(cap(data)-cap(fault.Highlight), 0), len(strings.TrimRight(d.text, " \n")))
		d.err = &formula.Error{
			Source: formula.Source{Label: d.place(offset), Text: d.text}, Offset: offset,
			Message: fault.Message + syntaxCure(d.text, offset),
		}
	}
}

// member returns the entry for a key that may be dotted, which has no kind if it is new.
func (v *Value) member(node *unstable.Node) *Value {
	for keys, depth := node.Key(), 0; keys.Next(); depth++ {
		key, offset := string(keys.Node().Data), int(keys.Node().Raw.Offset)
		if v.kind == unstable.Invalid {
			v.kind = unstable.Table
		}
		if v.kind != unstable.Table || depth > maxNesting {
			v.document.fail(offset, "%s cannot hold the key %s", v.name(), quote(key))
			return &Value{document: v.document}
		}
		if v.members[key] == nil {
			if v.members == nil {
				v.members = map[string]*Value{}
			}
			v.members[key] = &Value{document: v.document, Key: key, offset: offset}
			v.items = append(v.items, v.members[key])
		}
		v = v.members[key]
	}
	return v
}

// open returns the table that a [header] or [[header]] starts.
func (v *Value) open(header *unstable.Node) *Value {
	table := v.member(header)
	if header.Kind == unstable.ArrayTable && (table.kind == unstable.Invalid || table.kind == unstable.Array) {
		element := &Value{document: v.document, Key: table.Key, kind: unstable.Table, offset: keyOffset(header)}
		table.kind, table.items = unstable.Array, append(table.items, element)
		return element
	}
	table.claim(header)
	table.kind = unstable.Table
	return table
}

func keyOffset(node *unstable.Node) int {
	keys := node.Key()
	keys.Next()
	return int(keys.Node().Raw.Offset)
}

func (v *Value) claim(node *unstable.Node) {
	if v.kind != unstable.Invalid && v.document.err == nil {
		v.document.fail(keyOffset(node), "%s is given twice, here and at %s; keep one",
			v.name(), v.document.place(v.offset))
	}
}

func (v *Value) assign(pair *unstable.Node) {
	entry := v.member(pair)
	entry.claim(pair)
	entry.fill(pair.Value())
}

func (v *Value) fill(node *unstable.Node) {
	v.kind = node.Kind
	if node.Raw.Length > 0 {
		v.offset, v.length = int(node.Raw.Offset), int(node.Raw.Length)
	}
	switch children := node.Children(); node.Kind {
	case unstable.InlineTable:
		v.kind = unstable.Table
		for children.Next() {
			v.assign(children.Node())
		}
	case unstable.Array:
		for children.Next() {
			element := &Value{document: v.document, Key: v.Key, offset: v.offset}
			element.fill(children.Node())
			v.items = append(v.items, element)
		}
	default:
		v.text = string(node.Data)
	}
}

// syntaxCure guesses at the slip behind a syntax error, from the text on each side of it.
func syntaxCure(text string, offset int) string {
	const reach = 200
	before := text[max(offset-reach, strings.LastIndexByte(text[:offset], '\n')+1):offset]
	after := text[offset:min(offset+lineLength(text[offset:]), offset+reach)]
	line := before + "\x00" + after
	for _, slip := range []struct{ pattern, cure string }{
		{`= *[-+\d.]+(\x00,|,\x00?)\d`, "write decimals with a point, as in 0.5"},
		{`(^|[^\d\x00])\x00?\.\x00?\d|\d\x00?\.\x00?([^\d\x00]|$)`, "TOML needs a digit on each side of a point"},
		{`\\\x00|\x00\\`, `a backslash starts an escape; write paths with /, or within single quotes`},
		{`^[^"]*("[^"]*"[^"]*)*"[^"]*\x00$`, `close the quotes, or put a formula of several lines within """`},
		{`= *\x00?(True|False|TRUE|FALSE|[Yy]es|[Nn]o)\b`, "write true or false"},
		{`^ *\x00?(;|//|%|!)`, "a comment starts with #"},
		{`\x00 *:|^[\w -]+\x00?:`, "write key = value"},
		{`(^ *|["}] *)\x00[{"]`, "a comma may be missing before this"},
		{`= *[^"'=]*\x00|\[ *\x00`, `put text and formulas within quotes, as in "2*pi"`},
	} {
		if regexp.MustCompile(slip.pattern).MatchString(line) {
			return "; " + slip.cure
		}
	}
	return ""
}
