package e2e

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
)

func TestKilledJobsWithLentRanksRepeatNoFinishedCall(t *testing.T) {
	t.Parallel()
	const job = "--command model --dim 3 --bounds 0:2 --runs 1 --threads 2 --resume --max-evals 500 --polish "
	algorithms := []string{"--algorithm adaptive", "--algorithm spp --population 40"}
	if testing.Short() {
		algorithms = algorithms[:1]
	}
	for _, algorithm := range algorithms {
		want := unbroken(t, job+algorithm)
		testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
			m, random := newModel(t, "MODEL_MS=15"), rand.New(rand.NewPCG(1, uint64(len(mpi.Name))))
			onDisk, checked := map[string]bool{}, 0
			// checkLaunch makes sure that no point of the journal was called again, and returns the calls it lacks.
			checkLaunch := func() (lost int) {
				calls, recorded := m.logged(), m.recorded()
				for _, call := range calls[checked:] {
					if _, found := recorded[call[0]]; onDisk[call[0]] {
						t.Errorf("%s was in the journal, and was called again", call[0])
					} else if !found {
						lost++
					}
				}
				for point := range recorded {
					onDisk[point] = true
				}
				checked = len(calls)
				return lost
			}
			// The last kill falls in the polish, which has the last hundred evaluations.
			for i, calls := range []int{5, 150, 300, 430} {
				ranks := 3 + i%2
				wrapped, signal := ranked(t, m.args(job+algorithm)...)
				p := start(t, m.with(mpi.Command(t, ranks, "sh", wrapped...)))
				m.awaitCalls(calls)
				time.Sleep(time.Duration(random.IntN(15_000)) * time.Microsecond)
				if signal(random.IntN(ranks), syscall.SIGKILL); p.Wait() == nil {
					t.Fatal("the job ended before it was killed")
				}
				if lost, threads := checkLaunch(), 2*(ranks-1); lost > threads {
					t.Errorf("kill %d lost %d calls on %d threads", i+1, lost, threads)
				}
			}
			got := succeed(t, m.with(mpi.Command(t, 4, "tlbo-mpi", m.args(job+algorithm)...))).summary()
			sameBits(t, got, want)
			ranks := map[string]bool{}
			for _, row := range m.table() {
				ranks[row["rank"]] = true
			}
			calls := got.Problems[0].Runs[0].Calls
			if lost := checkLaunch(); lost > 0 || len(ranks) != 3 || calls != want.Problems[0].Runs[0].Calls || int(calls) != len(m.table()) {
				t.Errorf("%d calls are missing; %d ranks made the %d in the table, and the run counts %d",
					lost, len(ranks), len(m.table()), calls)
			}
		})
	}
}

func TestAnOwnerThatComesBackLeavesItsRunToTheOther(t *testing.T) {
	t.Parallel()
	const job = "--command model --dim 3 --bounds 0:2 --runs 1 --threads 1 --max-evals 500"
	m := newModel(t, "MODEL_MS=15")
	wrapped, signal := ranked(t, m.args(job+" --worker-timeout 1s")...)
	p := start(t, m.with(testenv.MPICH(t).Command(t, 3, "sh", wrapped...)))
	m.awaitCalls(30)
	owner := 0
	for _, call := range m.recorded() {
		if call.Evaluation == 1 {
			owner = call.Rank
		}
	}
	signal(owner, syscall.SIGSTOP)
	m.awaitCalls(80)
	signal(owner, syscall.SIGCONT)
	if sameBits(t, p.expect(0).mustSay("has been silent").summary(), unbroken(t, job)); m.repeats() > 60 {
		t.Errorf("%d calls were repeated", m.repeats())
	}
}

func TestAStopInAnyPhaseCostsOnlyTheCallsInFlight(t *testing.T) {
	t.Parallel()
	const job = "--dim 3 --bounds 0:2 --runs 1 --threads 3 --algorithm spg --population 60 --iterations 1 --resume "
	asEachKind(t, func(t *testing.T, objective string) {
		want := unbroken(t, objective+job)
		for _, record := range []string{"--record auto", "--record off"} {
			m := newModel(t, "MODEL_MS=20")
			for i, calls := range []int{10, 100, 150} {
				p := m.start(objective + job + record)
				m.awaitCalls(calls)
				_ = p.Process.Signal(syscall.SIGTERM)
				if best := p.expect(3).summary().Problems[0].Best; best == nil || m.repeats() > 3*i {
					t.Fatalf("%s: the best is %v, and %d calls were repeated", record, best, m.repeats())
				}
			}
			if sameBits(t, m.start(objective+job+record).expect(0).summary(), want); m.repeats() > 3*3 {
				t.Errorf("%s: %d calls were repeated", record, m.repeats())
			}
		}
	})
}

// inFlightTogether returns the most calls of a table that overlap, among those from some row on.
func inFlightTogether(rows []map[string]string) (most int) {
	seconds := func(row map[string]string, name string) float64 {
		v, _ := strconv.ParseFloat(row[name], 64)
		return v
	}
	for _, row := range rows {
		n := 0
		for _, other := range rows {
			if at := seconds(row, "started"); seconds(other, "started") <= at && at < seconds(other, "ended") {
				n++
			}
		}
		most = max(most, n)
	}
	return most
}

func TestTheFirstBatchOfSlowCallsHasEveryThread(t *testing.T) {
	t.Parallel()
	library := "--library " + filepath.Join(bin, "libmodel.so") + ":cost --dim 3 --bounds 0:2 --runs 1 --threads 8 " +
		"--algorithm spg --population 32 "
	t.Run("after a resume", func(t *testing.T) {
		m := newModel(t)
		m.run(library + "--iterations 50")
		m.environment = append(m.environment, "MODEL_MS=300")
		before := len(m.logged())
		p := m.start("--resume --iterations 51 --threads 8")
		m.awaitCalls(before + 16)
		_ = p.Process.Signal(syscall.SIGTERM)
		p.expect(3)
		rows := m.table()
		if most := inFlightTogether(rows[len(rows)-12:]); most != 8 {
			t.Errorf("%d calls were in flight", most)
		}
	})
	t.Run("after many quick calls", func(t *testing.T) {
		m := newModel(t, "MODEL_MS=300", "MODEL_QUICK=3168") // the last phase is slow
		if run := m.run(library + "--max-evals 3200"); run.Calls != 3200 {
			t.Fatalf("got %+v", run)
		}
		rows := slices.DeleteFunc(m.table(), func(row map[string]string) bool {
			number, _ := strconv.Atoi(row["evaluation"])
			return number <= 3168
		})
		if most := inFlightTogether(rows); most != 8 || len(rows) != 32 {
			t.Errorf("%d calls were in flight, and %d of the 32 slow ones are recorded", most, len(rows))
		}
	})
}

func TestNoPointIsCalledTwiceOrAgainstAFormula(t *testing.T) {
	t.Parallel()
	asEachKind(t, func(t *testing.T, objective string) {
		for _, algorithm := range []string{"adaptive", "spg"} {
			m := newModel(t, "MODEL_MS=3")
			run := m.run(objective + "--dim 2 --bounds 0:3 --integer all --runs 1 --threads 4 --max-evals 20000 --algorithm " + algorithm)
			if len(m.logged()) != 16 || run.Calls != 16 || run.Evaluations != 20_000 || len(m.table()) != 16 {
				t.Errorf("%s: %d calls on a grid of 16; got %+v", algorithm, len(m.logged()), run)
			}
		}
		m := newModel(t)
		run := m.run(objective + "--dim 2 --bounds 0:1 --runs 1 --max-evals 500 --constraint sum(x)<=1")
		for _, call := range m.logged() {
			var x [2]float64
			if json.Unmarshal([]byte("["+strings.Replace(call[0], " ", ",", 1)+"]"), &x) != nil || x[0]+x[1] > 1 {
				t.Errorf("%s was called", call[0])
			}
		}
		if int(run.Calls) != len(m.logged()) || run.Calls > 450 || run.Evaluations != 500 || !run.Feasible || run.Cost > 1.281 {
			t.Errorf("%d calls were logged; got %+v", len(m.logged()), run)
		}
	})
}

func TestAFormulaThatRulesOutEveryPointCostsNoCall(t *testing.T) {
	t.Parallel()
	m := newModel(t)
	p := succeed(t, m.with(command(t, "tlbo-mpi", words("--command model --dim 1 --bounds 0:1 --runs 2 --max-evals 200 --constraint x1>=2")...)))
	if text := p.stdout.String(); len(m.logged()) > 0 || !strings.Contains(text, "not evaluated") || !strings.Contains(text, "BROKEN by 1\n") {
		t.Errorf("%d calls, and\n%s", len(m.logged()), text)
	}
}

func TestADamagedJournalLosesOnlyItsDamagedRows(t *testing.T) {
	t.Parallel()
	const job = "--command model --dim 3 --bounds 0:2 --runs 1 --threads 1 --algorithm spg --max-evals 200 --resume"
	m := newModel(t, "MODEL_MS=5")
	p := m.start(job)
	m.awaitCalls(60)
	_ = p.Process.Kill()
	_ = p.Wait()
	path := filepath.Join(m.out, "evaluations.journal")
	text, _ := os.ReadFile(path)
	rows := bytes.SplitAfter(text, []byte("\n"))[:50]
	rows[10][60] ^= 1
	clear(rows[20][30:]) // its line end too
	rows[49] = rows[49][:40]
	write(t, path, string(bytes.Join(rows, nil)))
	m.log += "2" // the killed job's child may yet write to the first
	m.environment = append(m.environment, "MODEL_LOG="+m.log)
	sameBits(t, m.start(job).expect(0).mustSay("damaged in 2 of its lines").summary(), unbroken(t, job))
	if made := len(m.logged()); made != 200-47 || len(m.table()) != 200 {
		t.Errorf("%d more calls were made, and %d are listed", made, len(m.table()))
	}
}

func TestWhatIsRecordedFollowsTheFlagAndTheSpeed(t *testing.T) {
	t.Parallel()
	const formula, program = "--expr x1^2+x2 --bounds 0:1 ", "--command model --dim 2 --bounds 0:1 "
	for flags, want := range map[string]int{
		formula + "--record on --algorithm spg": 600, formula + "--record on --constraint x1>=0.5": 600, formula: 0,
		program + "--record on --noisy": 600, program + "--record off": 0,
	} {
		m := newModel(t)
		got := m.start(flags + " --runs 2 --max-evals 300").expect(0).summary()
		if sameBits(t, got, unbroken(t, flags+" --runs 2 --max-evals 300 --record off")); want > 0 && len(m.table()) != want {
			t.Errorf("%s: %d rows, want %d", flags, len(m.table()), want)
		}
		if _, err := os.Stat(filepath.Join(m.out, "evaluations.csv")); want == 0 && err == nil {
			t.Errorf("%s is recorded", flags)
		}
	}
}

func TestTheTableHasEachAttemptWithItsReason(t *testing.T) {
	t.Parallel()
	m := newModel(t)
	program := script(t, `read x <"$1"; case $x in 0) echo =broken >&2; exit 4;; 1) exec sleep 60;; *) echo $x;; esac`)
	args := append(m.args("--protocol file --bounds 0:2 --integer all --dim 1 --runs 1 --max-evals 40 --retries 1 --eval-timeout 1s"), "--command", program)
	run := succeed(t, command(t, "tlbo-mpi", args...)).summary().Problems[0].Runs[0]
	var got []string
	for _, row := range m.table() {
		got = append(got, strings.Join([]string{row["x1"], row["cost"], row["status"], row["message"]}, " "))
	}
	slices.Sort(got)
	const failed, late = "0  failed it ended with exit status 4 (stderr ends: =broken)", "1  timeout it gave no answer within 1s"
	if want := []string{failed, failed, late, late, "2 2 ok "}; !slices.Equal(got, want) || run.Calls != 5 {
		t.Errorf("%d calls: %q", run.Calls, got)
	}
}

func TestChildrenKnowTheirSlotEvaluationAndFolder(t *testing.T) {
	t.Parallel()
	m, dir := newModel(t, "MODEL_MS=30"), t.TempDir()
	file := write(t, filepath.Join(dir, "p.toml"), "variables = [{ name = 'a', min = 0, max = 1 }]\n[objective]\ncommand = 'model'\nprotocol = 'file'\n")
	job := m.args("--runs 1 --threads 2 --algorithm spg --max-evals 60 --problem " + file)
	succeed(t, m.with(testenv.MPICH(t).Command(t, 4, "tlbo-mpi", job...)))
	recorded, slots := m.recorded(), map[string]bool{}
	for _, call := range m.logged() {
		c := recorded[call[0]]
		want := []string{call[0], strconv.Itoa(2*(c.Rank-1) + c.Thread), strconv.FormatInt(c.Evaluation, 10), dir}
		if slots[call[1]] = true; !slices.Equal(call, want) {
			t.Fatalf("a child was told %q, want %q", call, want)
		}
	}
	if len(slots) != 6 {
		t.Errorf("the slots were %v", slots)
	}
}

func TestProgressAndTheReportCountLentRanksByTheirCalls(t *testing.T) {
	t.Parallel()
	// Eight learners keep at most half of sixteen threads busy.
	m := newModel(t, "MODEL_MS=500")
	job := m.args("--command model --dim 2 --bounds 0:2 --constraint x1<=5 --runs 1 --threads 4 --algorithm spg --population 8 --max-evals 104 --log-format json")
	p := start(t, m.with(testenv.MPICH(t).Command(t, 5, "tlbo-mpi", job...)))
	m.awaitCalls(20)
	succeed(t, command(t, "tlbo-mpi", "report", m.out))
	if page, _ := os.ReadFile(filepath.Join(m.out, "report.html")); !bytes.Contains(page, []byte("<img")) || len(m.table()) < 12 {
		t.Errorf("the report of the running job has no figure, or only %d calls", len(m.table()))
	}
	var calls int64
	for _, w := range p.expect(0).summary().Launches[0].Workers {
		calls += w.Calls
	}
	var line struct {
		Best, Busy float64
		Feasible   bool
		Calls      int
		Failures   *int
	}
	for text := range strings.Lines(p.stderr.String()) {
		if strings.Contains(text, `"busy"`) {
			_ = json.Unmarshal([]byte(text), &line)
		}
	}
	if line.Best <= 0 || !line.Feasible || line.Calls < 20 || line.Failures == nil || line.Busy <= 0 || line.Busy > 0.55 || calls != int64(len(m.logged())) {
		t.Errorf("the workers count %d of %d calls, and the progress is %+v in\n%s", calls, len(m.logged()), line, &p.stderr)
	}
	if page, _ := os.ReadFile(filepath.Join(m.out, "report.html")); !bytes.Contains(page, []byte("4 ranks")) {
		t.Error("the report does not count 4 ranks")
	}
}
