package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
)

func pages(t *testing.T) map[string]string {
	paths, _ := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	texts := map[string]string{}
	for _, path := range append(paths, filepath.Join(root, "README.md")) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts[path] = string(text)
	}
	return texts
}

// Blocks marked sh are run. Those marked text need a cluster, or change the machine.
func TestTheCommandsInTheDocsRun(t *testing.T) {
	blocks := regexp.MustCompile("(?ms)^```sh\n(.*?)^```$")
	for path, text := range pages(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			if err := os.CopyFS(filepath.Join(dir, "examples"), os.DirFS(filepath.Join(root, "examples"))); err != nil {
				t.Fatal(err)
			}
			if err := os.Symlink(filepath.Join(bin, "tlbo-mpi"), filepath.Join(dir, "tlbo-mpi")); err != nil {
				t.Fatal(err)
			}
			for _, block := range blocks.FindAllStringSubmatch(text, -1) {
				if testing.Short() && strings.Contains(block[1], "examples/ngspice") {
					continue // these make some 1,400 simulations
				}
				cmd := command(t, "sh", "-ec", block[1])
				cmd.Dir, cmd.Env = dir, append(os.Environ(), "TMPDIR="+dir)
				for _, tool := range regexp.MustCompile(`(?m)^(cc|gfortran|python3|mpirun) `).FindAllStringSubmatch(block[1], -1) {
					if testenv.Need(t, tool[1]); tool[1] == "mpirun" {
						cmd.Env = append(cmd.Env, testenv.OpenMPI(t).Env...)
					}
				}
				for _, simulator := range regexp.MustCompile(`examples/(ngspice|nec2c)`).FindAllStringSubmatch(block[1], -1) {
					testenv.Need(t, simulator[1])
				}
				succeed(t, cmd)
			}
		})
	}
}

func TestTheLinksInTheDocsLeadSomewhere(t *testing.T) {
	for path, text := range pages(t) {
		for _, link := range regexp.MustCompile(`\]\(([^):#]+)[)#]`).FindAllStringSubmatch(text, -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), link[1])); err != nil {
				t.Errorf("%s: %v", path, err)
			}
		}
	}
}

func TestTheReferenceNamesEveryFlag(t *testing.T) {
	reference := pages(t)[filepath.Join(root, "docs", "commands.md")]
	for _, subcommand := range []string{"", "eval", "paper", "report", "compare", "doctor"} {
		help := succeed(t, command(t, "tlbo-mpi", words(subcommand, "--help")...)).stdout.String()
		for _, flag := range regexp.MustCompile(`(?m)^ {6}(--[a-z-]+)`).FindAllStringSubmatch(help, -1) {
			if !regexp.MustCompile(flag[1] + "[ `]").MatchString(reference) {
				t.Errorf("docs/commands.md lacks %s %s", subcommand, flag[1])
			}
		}
	}
}
