//go:build builds

package e2e

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
)

const module = "github.com/tlbo-mpi/tlbo-mpi"

// A site is a user's machine: a clone of the project as it stands, and nothing else of ours.
type site struct {
	*testing.T
	clone string
	env   []string
}

func (s *site) run(dir, program string, args ...string) *process {
	s.Helper()
	cmd := exec.CommandContext(s.Context(), program, args...) // a build takes as long as the machine needs
	cmd.Dir, cmd.Env = dir, append(os.Environ(), s.env...)
	return succeed(s, cmd)
}

func (s *site) output(dir, program string, args ...string) string {
	s.Helper()
	return strings.TrimSpace(s.run(dir, program, args...).stdout.String())
}

func newSite(t *testing.T) *site {
	testenv.Need(t, "git")
	s := &site{T: t, clone: t.TempDir()}
	s.run(s.clone, "git", "init", "-q", "-b", "main")
	git := []string{"--git-dir", filepath.Join(s.clone, ".git"), "--work-tree", root}
	s.run(root, "git", append(git, "add", "-A")...)
	s.run(root, "git", append(git, words("-c user.name=test -c user.email=test@example.invalid commit -qm test")...)...)
	s.run(s.clone, "git", "checkout", "-q", ".")
	return s
}

// checkProgram runs the main job with an installed program, far from the checkout.
func (s *site) checkProgram(program string) {
	s.Helper()
	dir := s.TempDir()
	sameBits(s, s.run(dir, program, "--json").summary(), mainJob(s))
	var version struct{ Commit string }
	err := json.Unmarshal(s.run(dir, program, "version", "--json").stdout.Bytes(), &version)
	if head := s.output(s.clone, "git", "rev-parse", "HEAD"); err != nil || len(version.Commit) < 12 ||
		!strings.HasPrefix(head, version.Commit) {
		s.Errorf("version names %q, want %s (%v)", version.Commit, head, err)
	}
}

func TestBuildByMakeInstallAndMakeDist(t *testing.T) {
	s, prefix := newSite(t), filepath.Join(t.TempDir(), "my programs")
	s.run(s.clone, testenv.Need(t, "make"), "install", "dist", "PREFIX="+prefix)
	wanted := words("bin/tlbo-mpi bin/dispatcher bin/worker share/bash-completion/completions/tlbo-mpi " +
		"share/tlbo-mpi/scripts/slurm/srun.sbatch share/tlbo-mpi/examples/spring.toml share/tlbo-mpi/LICENSE")
	for _, file := range wanted {
		if _, err := os.Stat(filepath.Join(prefix, file)); err != nil {
			t.Error(err)
		}
	}
	if runtime.GOOS == "linux" {
		checkGlibc(t, s.clone)
		checkGlibc(t, filepath.Join(prefix, "bin"))
	}
	s.run(prefix, filepath.Join(prefix, "bin/tlbo-mpi"), words("--problem share/tlbo-mpi/examples/spring.toml --runs 1")...)

	for _, platform := range []string{"linux-amd64", "linux-arm64", "darwin-arm64"} {
		name := "tlbo-mpi-" + platform
		archive := filepath.Join(s.clone, "dist", name+".tar.gz")
		files := strings.Fields(s.output(s.clone, "tar", "-tzf", archive))
		for _, file := range wanted {
			if !slices.Contains(files, name+"/"+file) {
				t.Errorf("%s lacks %s", archive, file)
			}
		}
		dir := t.TempDir()
		s.run(dir, "tar", "-xzf", archive)
		if runtime.GOOS == "linux" && strings.HasPrefix(platform, "linux") {
			checkGlibc(t, filepath.Join(dir, name, "bin"))
		}
		if platform == runtime.GOOS+"-"+runtime.GOARCH {
			s.checkProgram(filepath.Join(dir, name, "bin/tlbo-mpi"))
		}
	}
}

func TestBuildByGoInstallAndImportThroughGit(t *testing.T) {
	s, home := newSite(t), t.TempDir()
	s.run(root, "go", "mod", "download")
	// Git takes the module's address to the clone. Its dependencies come from this machine's cache.
	s.env = []string{
		"GIT_CONFIG_COUNT=1", "GIT_CONFIG_KEY_0=url.file://" + s.clone + ".insteadOf",
		"GIT_CONFIG_VALUE_0=https://" + module, "GIT_ALLOW_PROTOCOL=file",
		"GOPROXY=file://" + s.output(root, "go", "env", "GOMODCACHE") + "/cache/download",
		"GOPRIVATE=" + module, "GONOPROXY=" + module, "GOSUMDB=off", "GOFLAGS=-modcacherw -trimpath",
		"GOMODCACHE=" + filepath.Join(home, "modules"), "GOBIN=" + home,
	}
	s.run(home, "go", "install", module+"/cmd/tlbo-mpi@main")
	s.checkProgram(filepath.Join(home, "tlbo-mpi"))

	dir := t.TempDir()
	example, _, _ := strings.Cut(strings.SplitAfterN(pages(t)[filepath.Join(root, "docs/go.md")], "```go\n", 2)[1], "```")
	if err := os.WriteFile(filepath.Join(dir, "main.go"), []byte(example), 0o666); err != nil {
		t.Fatal(err)
	}
	s.run(dir, "go", "mod", "init", "example.invalid/user")
	s.run(dir, "go", "get", module+"/pkg/tlbo@main")
	if got := s.output(dir, "go", "run", "."); got != "[3.000 -1.000]" {
		t.Errorf("got %q", got)
	}
}
