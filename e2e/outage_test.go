package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
)

const outageJob = "--dim 3 --bounds 0:2 --runs 1 --threads 2 --max-evals 400 --resume"

func TestAnOutageStopsTheJobUnchargedAndResumable(t *testing.T) {
	t.Parallel()
	check := func(t *testing.T, m *model, p *process, job string) {
		m.awaitCalls(50)
		write(t, m.outage, "")
		if s := p.expect(3).mustSay("has stopped working", "--resume").summary(); s.Complete || s.Problems[0].Best == nil {
			t.Errorf("got %+v", s)
		}
		os.Remove(m.outage)
		if sameBits(t, m.start(job).expect(0).summary(), unbroken(t, job)); m.repeats() > 0 {
			t.Errorf("%d calls were repeated", m.repeats())
		}
	}
	// These wait far more than they compute, so they all run at once.
	var all sync.WaitGroup
	defer all.Wait()
	for name, objective := range map[string]string{"program": "--command model ", "library": "--library " + filepath.Join(bin, "libmodel.so") + ":cost "} {
		all.Go(func() {
			t.Run(name, func(t *testing.T) {
				m := newModel(t, "MODEL_MS=10")
				check(t, m, m.start(objective+outageJob), objective+outageJob)
			})
		})
	}
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		t.Parallel()
		m, job := newModel(t, "MODEL_MS=10"), "--command model "+outageJob
		check(t, m, start(t, m.with(mpi.Command(t, 3, "tlbo-mpi", m.args(job)...))), job)
	})
}

func TestAShortOutageIsWaitedOut(t *testing.T) {
	t.Parallel()
	const job = "--command model " + outageJob
	m := newModel(t, "MODEL_MS=5")
	p := m.start(job)
	m.awaitCalls(50)
	write(t, m.outage, "")
	eventually(t, "the outage to be found", func() bool {
		journal, _ := os.ReadFile(filepath.Join(m.out, "evaluations.journal"))
		return strings.Contains(string(journal), "withdrawn")
	})
	os.Remove(m.outage)
	sameBits(t, p.expect(0).mustSay("not charged").summary(), unbroken(t, job))
}

func TestAnOutageIsFoundBeforeAnyCallOfALaunchHasWorked(t *testing.T) {
	t.Parallel()
	const job = "--command model --dim 2 --bounds 0:2 --runs 1 --threads 2 --resume "
	for name, then := range map[string]string{"a larger limit": "--max-evals 43", "reused points": "--max-evals 100 --reuse"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			m := newModel(t, "MODEL_MS=2")
			if m.run(job + "--max-evals 40"); name == "reused points" {
				then, m.out = then+" "+m.out, filepath.Join(t.TempDir(), "out")
			}
			write(t, m.outage, "")
			m.start(job + then).expect(3).mustSay("has stopped working")
			os.Remove(m.outage)
			if run := m.run("--resume"); run.Failures > 0 {
				t.Errorf("got %+v", run)
			}
		})
	}
}

func TestABadRegionIsNoOutage(t *testing.T) {
	t.Parallel()
	m := newModel(t, "MODEL_MS=2", "MODEL_BELOW=1.8")
	p := m.start("--command model --dim 2 --bounds 0:2 --start 1.9,1 --runs 1 --threads 1 --algorithm spg --max-evals 240").expect(0)
	run, checks := p.summary().Problems[0].Runs[0], 0
	for _, row := range m.table() {
		if row["evaluation"] == "" {
			checks++
		}
	}
	if run.Failures < 200 || checks < 1 || checks > 4 || m.repeats() != checks || strings.Contains(p.stderr.String(), "not charged") {
		t.Errorf("%d checks and %d repeats gave %+v\n%s", checks, m.repeats(), run, &p.stderr)
	}
}

func TestALentRankWithAnOutageIsNamedAndChangesNoBit(t *testing.T) {
	t.Parallel()
	const job = "--command model --dim 3 --bounds 0:2 --runs 1 --threads 1 --algorithm spg --population 40 --max-evals 400"
	m := newModel(t, "MODEL_MS=5")
	args := append(m.args(job), ":", "-np", "1", "env", "MODEL_OUTAGE=/", "worker")
	p := succeed(t, m.with(testenv.MPICH(t).Command(t, 2, "tlbo-mpi", args...)))
	sameBits(t, p.mustSay("on rank 2").summary(), unbroken(t, job))
}

func TestTheRunOfARankWithAnOutageGoesToAnother(t *testing.T) {
	t.Parallel()
	const job = "--command model --dim 3 --bounds 0:2 --runs 2 --threads 1 --algorithm seq --population 20 --max-evals 1500"
	m := newModel(t, "MODEL_MS=2")
	// Slow failures leave the other rank time to show that the objective works.
	args := append(m.args(job), ":", "-np", "1", "env", "MODEL_BELOW=9", "MODEL_MS=100", "worker")
	p := succeed(t, m.with(testenv.MPICH(t).Command(t, 2, "tlbo-mpi", append([]string{"--worker-timeout", "4s"}, args...)...)))
	sameBits(t, p.mustSay("stopped working on worker 2").summary(), unbroken(t, job))
}

func TestAScratchFolderThatWasRemovedIsMadeAgain(t *testing.T) {
	t.Parallel()
	for _, protocol := range []string{"lines", "file"} {
		scratch := filepath.Join(t.TempDir(), "scratch")
		if err := os.Mkdir(scratch, 0o777); err != nil {
			t.Fatal(err)
		}
		m := newModel(t, "MODEL_MS=10", "TMPDIR="+scratch)
		job := "--command model --dim 2 --bounds 0:2 --runs 1 --threads 2 --max-evals 100 --protocol " + protocol
		p := m.start(job)
		m.awaitCalls(20)
		if err := os.Rename(scratch, scratch+".gone"); err != nil {
			t.Fatal(err)
		}
		_ = os.RemoveAll(scratch + ".gone") // a child may just be writing in it
		sameBits(t, p.expect(0).summary(), unbroken(t, job))
	}
}
