package report

import (
	"fmt"
	"io"
	"strings"
)

func (t table) writeMarkdown(w io.Writer) error {
	var b strings.Builder
	fmt.Fprintf(&b, "| %s |\n|:--|%s\n", strings.Join(t.Header, " | "), strings.Repeat("--:|", len(t.Header)-1))
	for _, row := range t.Rows {
		b.WriteString("| " + markdownText(row.Name.Text) + markdownMark(row.Mark))
		for _, c := range row.Cells {
			b.WriteString(" | " + c.Text + markdownMark(c.Mark))
		}
		b.WriteString(" |\n")
	}
	for _, n := range t.Notes {
		fmt.Fprintf(&b, "\n(%s) %s\n", n.Mark, n.Text)
	}
	_, err := io.WriteString(w, b.String())
	return err
}

func markdownMark(mark string) string {
	if mark == "" {
		return ""
	}
	return " (" + mark + ")"
}

// markdownText escapes whatever could begin markup, a link, a formula or a new cell.
func markdownText(text string) string {
	var b strings.Builder
	for i, r := range text {
		host := r == '.' && strings.EqualFold(text[max(i-3, 0):i], "www")
		if host || strings.ContainsRune("\\`*_{}[]<>|&~^$!#@:", r) {
			b.WriteByte('\\')
		}
		b.WriteRune(r)
	}
	return b.String()
}
