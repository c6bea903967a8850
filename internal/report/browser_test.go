package report

import (
	"encoding/json"
	"fmt"
	"html"
	"iter"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
)

// probe runs in a page that holds each report in a frame, and prints what the browser made of them.
const probe = `<pre id="seen"></pre><script>
onload = () => seen.textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(frame => {
  const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
  all("details").forEach(d => d.open = true);
  return {
    job: frame.name,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    hidden: Math.max(0, ...all("details .scroll:not(:has(.ranks))").map(e => e.scrollWidth - e.clientWidth)),
    scale: Math.min(1, ...all("img").map(i => i.clientWidth / i.naturalWidth)),
    images: all("img").length,
    drawn: all("img").filter(i => i.naturalWidth > 0).length,
    downloads: all("a[download]").filter(a => !a.hidden && a.href.startsWith("data:")).length,
    scripts: all("script").length,
    text: page.body.innerText,
  };
}));
</script>`

func TestPagesInABrowser(t *testing.T) {
	chromium := testenv.Need(t, "chromium")
	jobs := awkwardJobs()
	var frames strings.Builder
	journals := map[string]iter.Seq[*store.Call]{}
	for name, r := range awkwardRecordings() {
		jobs[name], journals[name] = r.summary(), r.journal()
	}
	jobs["simulator"], journals["simulator"] = simulatorJob(3000)
	for name, s := range jobs {
		dir := writtenWith(t, s, journals[name])
		for _, width := range []int{340, 360, 1280} {
			fmt.Fprintf(&frames, `<iframe name=%q width=%d src="file://%s/report.html"></iframe>`, name, width, dir)
		}
	}
	index := filepath.Join(t.TempDir(), "index.html")
	if err := os.WriteFile(index, []byte(`<meta charset="utf-8">`+frames.String()+probe), 0o600); err != nil {
		t.Fatal(err)
	}
	// No name resolves, so the pages are offline. Chromium's sandbox cannot start in a container.
	dom, err := exec.Command(chromium, "--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage",
		"--host-resolver-rules=MAP * ~NOTFOUND", "--allow-file-access-from-files", "--user-data-dir="+t.TempDir(),
		"--dump-dom", "file://"+index).Output()
	if err != nil {
		t.Fatal(err)
	}
	_, text, _ := strings.Cut(string(dom), `<pre id="seen">`)
	text, _, _ = strings.Cut(text, "</pre>")
	var pages []struct {
		Job, Text                                   string
		Overflow, Images, Drawn, Downloads, Scripts int
		Hidden                                      int     // pixels of the best solution that only scrolling sideways shows
		Scale                                       float64 // of the most shrunken figure
	}
	if err := json.Unmarshal([]byte(html.UnescapeString(text)), &pages); err != nil || len(pages) != 3*len(jobs) {
		t.Fatalf("the browser saw %d pages: %v", len(pages), err)
	}
	for _, p := range pages {
		if p.Job == "hostile" {
			wantAll(t, p.Text, hostileNames[0], hostileNames[1], "圧力容器の設計")
		}
		// At this scale the labels of ticks are over 7 pixels high.
		const leastScale = 0.65
		if p.Scale < leastScale || p.Job == "simulator" && p.Hidden > 0 {
			t.Errorf("%s: figures shrink to %.2f, and %d pixels of the solution are hidden", p.Job, p.Scale, p.Hidden)
		}
		figures := len(Figures(jobs[p.Job], journals[p.Job]))
		const tables = 2
		if p.Overflow > 0 || p.Images != figures || p.Drawn != figures || p.Downloads != figures+tables || p.Scripts != 1 {
			p.Text = ""
			t.Errorf("%+v; want no overflow, one script, and %d figures to see and download", p, figures)
		}
	}
}
