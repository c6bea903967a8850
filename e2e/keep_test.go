package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// keepingBench has a simulator that fails at odd numbers, and leaves a field of so many bytes.
func keepingBench(t *testing.T, bytes int) bench {
	return newBench(t, `
variables = [{ name = "k", min = 1, max = 99, integer = true }]
[objective]
command = "sh model.sh"
templates = ["deck.in"]
files = ["model.sh"]
[outputs]
y = { file = "result.txt", after = "y" }
[solver]
runs = 1
max-evals = 24
`, "deck.in", "{k}\n", "model.sh", fmt.Sprintf(`read k <deck.in
head -c %d /dev/zero >field.bin
[ $((k %% 2)) = 0 ] && echo y $(((k - 30) * (k - 30))) >result.txt`, bytes))
}

func (b bench) bestFolderIsOf(best *results.Best) {
	b.t.Helper()
	if got := fileHas(b.t, b.path("job/best/deck.in")); got != fmt.Sprintln(float64(best.X[0])) {
		b.t.Errorf("the best folder is of %q, and the best point is %v", got, best.X)
	}
}

// keptFolders counts those of calls that succeeded and failed.
func (b bench) keptFolders() (succeeded, failed int64) {
	decks, _ := filepath.Glob(b.path("job/kept/*/deck.in"))
	for _, deck := range decks {
		if k, _ := strconv.Atoi(strings.TrimSpace(fileHas(b.t, deck))); k%2 == 1 {
			failed++
		} else {
			succeeded++
		}
	}
	return succeeded, failed
}

// Each job overwrites the last, and so must remove what that kept.
func TestKeepChoosesTheFolders(t *testing.T) {
	t.Parallel()
	b := keepingBench(t, 10)
	for _, mode := range []string{"all", "best", "failed", "none"} {
		p := b.run(0, "--json --out job --overwrite --keep "+mode).summary().Problems[0]
		calls, bad := p.Runs[0].Calls, int64(strings.Count(fileHas(t, b.path("job/evaluations.csv"), ",failed,"), ",failed,"))
		want := map[string][2]int64{"all": {calls - bad, bad}, "failed": {0, bad}}[mode]
		if succeeded, failed := b.keptFolders(); want != [2]int64{succeeded, failed} {
			t.Errorf("%s: %d and %d folders of %d calls, of which %d failed", mode, succeeded, failed, calls, bad)
		}
		if mode == "all" || mode == "best" {
			b.bestFolderIsOf(p.Best)
		} else if exists(b.path("job/best")) {
			t.Errorf("%s: there is a best folder", mode)
		}
	}
}

func TestTheLimitOfKeptFoldersIsAnnouncedAndSparesTheBest(t *testing.T) {
	t.Parallel()
	b := keepingBench(t, 300_000)
	p := b.run(0, "--json --out job --keep all --keep-limit 1MB").mustSay("reached the limit of 1 MB", "--keep-limit")
	if succeeded, failed := b.keptFolders(); succeeded+failed != 3 {
		t.Errorf("%d folders were kept, want 3", succeeded+failed)
	}
	b.bestFolderIsOf(p.summary().Problems[0].Best)
}

func TestALargerBudgetKeepsTheBestFolderTrue(t *testing.T) {
	t.Parallel()
	b := keepingBench(t, 10)
	for _, budget := range []string{"10", "60", "70"} {
		b.bestFolderIsOf(b.run(0, "--json --out job --resume --runs 2 --max-evals "+budget).summary().Problems[0].Best)
	}
}

// Through /proc/self/cwd, one path leads rank 0 to the files and the workers to nothing, as on nodes that share no disk.
func TestFilesTravelToRanksAndTheBestFolderComesBack(t *testing.T) {
	t.Parallel()
	const job = `[ "${OMPI_COMM_WORLD_RANK:-$PMI_RANK}" = 0 ] && cd "$1" || cd "$2"
		exec tlbo-mpi --problem /proc/self/cwd/problem.toml --out /proc/self/cwd/job --runs 2 --json`
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		const bytes = 2_500_000 // more than one message
		b, elsewhere := keepingBench(t, bytes), t.TempDir()
		p := succeed(t, mpi.Command(t, 3, "sh", "-c", job, "sh", b.dir, elsewhere)).summary().Problems[0]
		if b.bestFolderIsOf(p.Best); p.Runs[p.Best.Run-1].Rank == 0 {
			t.Error("rank 0 made the best point itself")
		}
		if got := len(fileHas(t, b.path("job/best/field.bin"))); got != bytes {
			t.Errorf("the field has %d bytes, want %d", got, bytes)
		}
		if left, _ := os.ReadDir(elsewhere); len(left) > 0 {
			t.Errorf("the workers left %v", left)
		}
	})
}

func TestLargeFilesAndLinksMustBeSeenByEveryNode(t *testing.T) {
	t.Parallel()
	const job = `[ "$PMI_RANK" = 0 ] && cd "$1" || cd "$2"; exec tlbo-mpi --problem /proc/self/cwd/problem.toml`
	for _, key := range []string{"files", "links"} {
		b := newBench(t, `
variables = [{ name = "k", min = 1, max = 9 }]
[objective]
command = "sh -c 'wc -c <mesh.bin'"
protocol = "file"
`+key+` = ["mesh.bin"]
[solver]
runs = 1
max-evals = 4
`, "mesh.bin", strings.Repeat("x", 5_000_000))
		if best := b.run(0, "--json").summary().Problems[0].Best; best.Cost != 5_000_000 {
			t.Errorf("%s: the program saw %v bytes", key, best.Cost)
		}
		p := start(t, testenv.MPICH(t).Command(t, 2, "sh", "-c", job, "sh", b.dir, t.TempDir()))
		p.expect(2).mustSay("at the same path on every node", "mesh.bin")
	}
}

func TestAProgramThatStaysUpGetsItsFilesAndLeavesItsBestFolder(t *testing.T) {
	t.Parallel()
	b := newBench(t, `
variables = [{ name = "k", min = 1, max = 99, integer = true }]
[objective]
command = "sh model.sh"
files = ["aim.dat"]
keep = "best"
`, "aim.dat", "30\n", "model.sh", "read aim <aim.dat; while read k; do echo $k >deck.in; echo $(((k - aim) * (k - aim))); done")
	b.bestFolderIsOf(b.run(0, "--json --out job --runs 2 --max-evals 40").summary().Problems[0].Best)
}
