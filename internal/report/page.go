package report

import (
	"cmp"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

var (
	//go:embed page.html
	pageTemplate string
	//go:embed page.css
	pageStyle string
)

// pageScript points each figure's download link at its picture, so that the page holds it only once.
const pageScript = `for (const f of document.querySelectorAll("figure")) {
  const link = f.querySelector("a");
  link.href = f.querySelector("img").src;
  link.hidden = false;
}`

// A page is what page.html shows.
type page struct {
	Title, Outline string
	Warning        string // that the job is incomplete
	Table          table
	HasJournal     bool
	HasBest        bool
	Markdown       template.URL
	LaTeX          template.URL
	Problems       []problemSection
	Timeline       *timelineSection
	Settings       []fact
	Command        string
	Style          template.CSS
	Script         template.JS
	ScriptHash     string
}

// A picture is a figure as an image, in which a browser runs nothing.
type picture struct {
	Description, File string
	Source            template.URL
}

func writePage(w io.Writer, c *content) error {
	t, err := template.New("page").Parse(pageTemplate)
	if err != nil {
		return err
	}
	var files embedder
	p := newPage(c, &files)
	if files.err != nil {
		return files.err
	}
	return t.Execute(w, p)
}

func newPage(c *content, files *embedder) page {
	s := c.Summary
	hash := sha256.Sum256([]byte(pageScript))
	plan := newSchedule(s, c.usage)
	p := page{
		Title:      display.Plural(len(s.Problems), "problem"),
		Outline:    outline(s, plan),
		Table:      newTable(s),
		HasJournal: c.hasJournal,
		HasBest:    c.hasBest,
		Timeline:   newTimelineSection(s, plan, files),
		Settings:   settingFacts(s),
		Command:    commandLine(s.Command),
		Style:      template.CSS(pageStyle), Script: pageScript, ScriptHash: base64.StdEncoding.EncodeToString(hash[:]),
	}
	if len(s.Problems) == 1 {
		p.Title = problemName(s, 0).Text
	}
	if !s.Complete {
		p.Warning = fmt.Sprintf("This job is still running or was stopped early: %s of %s finished.",
			display.Count(finishedRuns(s)), display.Plural(s.Settings.Runs*len(s.Problems), "run"))
	}
	p.Markdown = files.embed("text/markdown", p.Table.writeMarkdown)
	p.LaTeX = files.embed("application/x-tex", p.Table.writeLaTeX)
	for i := range s.Problems {
		p.Problems = append(p.Problems, newProblemSection(c, i, files))
	}
	return p
}

func finishedRuns(s *results.Summary) (n int) {
	for i := range s.Problems {
		n += len(s.Problems[i].Runs)
	}
	return n
}

func outline(s *results.Summary, plan schedule) string {
	text := display.Plural(plan.runs, "run") + " of " + string(s.Settings.Algorithm)
	if !plan.empty() {
		text += " on " + display.Plural(len(plan.ranks), "rank") + " in " + display.Time(plan.seconds)
	}
	return fmt.Sprintf("%s, seed\u00a0%d", text, s.Settings.Seed)
}

// An embedder turns files into data URLs, and keeps its first error.
type embedder struct{ err error }

func (e *embedder) embed(mediaType string, write func(io.Writer) error) template.URL {
	var url strings.Builder
	url.WriteString("data:" + mediaType + ";base64,")
	encoder := base64.NewEncoder(base64.StdEncoding, &url)
	e.err = cmp.Or(e.err, write(encoder), encoder.Close())
	return template.URL(url.String())
}

func (e *embedder) picture(f Figure) picture {
	return picture{Description: f.Title.Text, File: f.File + ".svg", Source: e.embed("image/svg+xml", f.WriteSVG)}
}
