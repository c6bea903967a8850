package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/chart"
	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
)

// writeLaTeX writes a tabular environment that needs no package.
func (t table) writeLaTeX(w io.Writer) error {
	const rule, endRow = "\\hline\n", " \\\\\n"
	var b strings.Builder
	fmt.Fprintf(&b, "\\begin{tabular}{l%s}\n", strings.Repeat("r", len(t.Header)-1))
	b.WriteString(rule + strings.Join(t.Header, " & ") + endRow + rule)
	for _, row := range t.Rows {
		b.WriteString(latexName(row.Name) + latexMark(row.Mark))
		for _, c := range row.Cells {
			b.WriteString(" & " + latexNumber(c.Text) + latexMark(c.Mark))
		}
		b.WriteString(endRow)
	}
	b.WriteString(rule)
	for _, n := range t.Notes {
		fmt.Fprintf(&b, `\multicolumn{%d}{l}{\footnotesize%s %s}%s`, len(t.Header), latexMark(n.Mark), n.Text, endRow)
	}
	b.WriteString("\\end{tabular}\n")
	_, err := io.WriteString(w, b.String())
	return err
}

func latexMark(mark string) string {
	if mark == "" {
		return ""
	}
	return `\textsuperscript{` + mark + `}`
}

func latexNumber(text string) string {
	if text == display.None {
		return "--"
	}
	if mantissa, exponent, found := strings.Cut(text, "e"); found {
		text = mantissa + `{\times}10^{` + exponent + `}`
	}
	return "$" + strings.NewReplacer("∞", `\infty`, ",", "{,}").Replace(text) + "$"
}

// latexName returns a name in braces, lest the row before take a leading [ or * for its own. A name
// that would stop pdfLaTeX is left to the Unicode engines, which define \Umathcode.
func latexName(name chart.Name) string {
	text := latexText(name.Text)
	if strings.ContainsFunc(name.Text, stopsPDFLaTeX) {
		text = `\ifdefined\Umathcode ` + text + `\else ` + name.Fallback + `\fi`
	}
	return "{" + text + "}"
}

// stopsPDFLaTeX reports whether a character is missing from LaTeX's default fonts.
func stopsPDFLaTeX(r rune) bool {
	const missing = "ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų"
	return r > '~' && r != '…' && (r < 'À' || r > 'ž' || strings.ContainsRune(missing, r))
}

func latexText(text string) string {
	return strings.NewReplacer(
		`\`, `\textbackslash{}`, `{`, `\{`, `}`, `\}`, `$`, `\$`, `&`, `\&`, `#`, `\#`, `%`, `\%`, `_`, `\_`,
		`^`, `\textasciicircum{}`, `~`, `\textasciitilde{}`, `<`, `\textless{}`, `>`, `\textgreater{}`,
		`|`, `\textbar{}`, "`", `\textasciigrave{}`, `'`, `\textquotesingle{}`, `"`, `\texttt{\char34}`,
		`--`, `-{}-{}`, "\uFFFD", `?`,
	).Replace(text)
}
