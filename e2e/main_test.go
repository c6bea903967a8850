package e2e

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// root is the checkout, and bin holds the programs, first on PATH.
var root, bin string

func TestMain(m *testing.M) {
	var err error
	if root, err = filepath.Abs(".."); err == nil {
		bin, err = os.MkdirTemp("", "e2e")
	}
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(bin)
	build := exec.Command("go", "build", "-o", bin, "./cmd/...", "./examples/go")
	build.Dir, build.Stderr = root, os.Stderr
	if err := build.Run(); err != nil {
		log.Panic(err)
	}
	if err := os.Rename(filepath.Join(bin, "go"), filepath.Join(bin, "go-example")); err != nil {
		log.Panic(err)
	}
	os.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	m.Run()
}

// command prepares a program that is ended if it hangs.
func command(t testing.TB, program string, args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(t.Context(), 8*time.Minute)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.WaitDelay = 5 * time.Second
	return cmd
}

// A process is a started command, and what it has printed.
type process struct {
	*exec.Cmd
	t              testing.TB
	stdout, stderr bytes.Buffer
}

func start(t testing.TB, cmd *exec.Cmd) *process {
	t.Helper()
	p := &process{Cmd: cmd, t: t}
	cmd.Stdout, cmd.Stderr = &p.stdout, &p.stderr
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	return p
}

// expect waits for the process to end with a status.
func (p *process) expect(status int) *process {
	p.t.Helper()
	if _ = p.Wait(); p.ProcessState.ExitCode() != status {
		p.t.Fatalf("%v: %v, want status %d\n%.3000s\n%.3000s", p.Args, p.ProcessState, status, &p.stderr, &p.stdout)
	}
	return p
}

func (p *process) summary() *results.Summary {
	p.t.Helper()
	var s results.Summary
	if err := json.NewDecoder(bytes.NewReader(p.stdout.Bytes())).Decode(&s); err != nil {
		p.t.Fatalf("%v: %v\n%s", p.Args, err, &p.stderr)
	}
	return &s
}

func succeed(t testing.TB, cmd *exec.Cmd) *process {
	t.Helper()
	return start(t, cmd).expect(0)
}

// alone returns the summary of a job without MPI.
func alone(t testing.TB, args ...string) *results.Summary {
	t.Helper()
	return succeed(t, command(t, "tlbo-mpi", append([]string{"--json"}, args...)...)).summary()
}

var remembered = map[string]*results.Summary{}

// reference is alone, for a job that several tests compare with.
func reference(t testing.TB, job string) *results.Summary {
	t.Helper()
	if remembered[job] == nil {
		remembered[job] = alone(t, words(job)...)
	}
	return remembered[job]
}

func mainJob(t testing.TB) *results.Summary { return reference(t, "") }

func words(text string, more ...string) []string { return append(strings.Fields(text), more...) }

// sameBits compares all that must not depend on where and how a job ran.
func sameBits(t testing.TB, got, want *results.Summary) {
	t.Helper()
	text := func(solution any) string {
		data, _ := json.Marshal(solution)
		return string(data)
	}
	lines := func(s *results.Summary) (lines []string) {
		for _, p := range s.Problems {
			for _, r := range p.Runs {
				lines = append(lines, fmt.Sprintln(p.Name, r.Run, text(r.Solution), r.Iterations, r.Evaluations, r.Failures, r.Stop))
			}
			lines = append(lines, fmt.Sprintln(p.Name, text(p.Best), p.Mean, p.Median, p.Std, p.Worst))
		}
		return lines
	}
	a, b := lines(got), lines(want)
	if !got.Complete || len(a) != len(b) {
		t.Fatalf("complete: %v, with %d lines of results, want %d", got.Complete, len(a), len(b))
	}
	for i := range a {
		if a[i] != b[i] {
			t.Fatalf("got %swant %s", a[i], b[i])
		}
	}
}

func ranksUsed(s *results.Summary) int {
	ranks := map[int]bool{}
	for _, p := range s.Problems {
		for _, r := range p.Runs {
			ranks[r.Rank] = true
		}
	}
	return len(ranks)
}

// eventually waits for something that a running job brings about.
func eventually(t testing.TB, what string, happened func() bool) {
	t.Helper()
	for began := time.Now(); !happened(); time.Sleep(2 * time.Millisecond) {
		if time.Since(began) > 2*time.Minute {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}
