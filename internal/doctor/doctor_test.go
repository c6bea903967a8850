package doctor

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/mpiwire"
)

// TestMain makes the test binary a doctor when it is started as "doctor.test rank text|json".
func TestMain(m *testing.M) {
	if len(os.Args) != 3 || os.Args[1] != "rank" {
		os.Exit(m.Run())
	}
	world, err := mpiwire.Open("")
	ok := false
	if err == nil {
		ok, err = Run(world, "", "avx2", os.Stdout, os.Args[2] == "json")
	}
	if err == nil && world != nil {
		err = world.Close(time.Minute)
	}
	if err != nil || !ok {
		fmt.Fprintln(os.Stderr, ok, err)
		os.Exit(1)
	}
}

// wantPhrases ignores the table's padding.
func wantPhrases(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(strings.Join(strings.Fields(text), " "), phrase) {
			t.Errorf("the report lacks %q:\n%s", phrase, text)
		}
	}
}

func TestUnderRealLaunchers(t *testing.T) {
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		out, err := mpi.Command(t, 4, os.Args[0], "rank", "json").Output()
		var got report
		if err != nil || json.Unmarshal(out, &got) != nil || !got.OK || len(got.Ranks) != 4 {
			t.Fatalf("%v; the doctor printed:\n%s", err, out)
		}
		host, _ := os.Hostname()
		for _, k := range got.Ranks[1:] {
			if !k.Answered || k.Host != host || k.SIMD != "avx2" || k.Threads < 1 || k.RoundTrip <= 0 {
				t.Errorf("got %+v", k)
			}
		}
		if out, err = mpi.Command(t, 1, os.Args[0], "rank", "text").Output(); err != nil {
			t.Fatal(err)
		}
		wantPhrases(t, string(out), got.Launcher, got.Libraries[0].Version, "0 "+host)
	})
}

func TestWithoutALauncher(t *testing.T) {
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		// A wrapper, since Open MPI's launcher goes by the name it is called by.
		dir := t.TempDir()
		script := fmt.Sprintf("#!/bin/sh\nexec '%s' \"$@\"\n", mpi.Launcher)
		if err := os.WriteFile(filepath.Join(dir, "mpirun"), []byte(script), 0o755); err != nil {
			t.Fatal(err)
		}
		libraries, _ := mpiwire.FindLibraries("")
		if len(libraries) == 0 {
			t.Fatal("found no library")
		}
		t.Setenv("PATH", dir)
		for _, library := range libraries {
			var out strings.Builder
			ok, err := Run(nil, library.Path, "off", &out, false)
			matches := (library.ABI == mpiwire.MPICH) == (mpi.Name == "mpich")
			if ok != matches || err != nil {
				t.Errorf("got %v, %v:\n%s", ok, err, &out)
			}
			wantPhrases(t, out.String(), library.Version, map[bool]string{
				true: "has a matching library: use mpirun", false: "Fault: " + dir + "/mpirun needs a library",
			}[matches])
		}
	})
}

func TestUnusableLibraryIsAFault(t *testing.T) {
	var out strings.Builder
	if ok, err := Run(nil, "/no/such/library", "off", &out, false); ok || err != nil {
		t.Errorf("got %v, %v", ok, err)
	}
	wantPhrases(t, out.String(), "Fault: --mpi-library is unusable", "/no/such/library")
}

func TestMatch(t *testing.T) {
	library := []mpiwire.Library{{ABI: mpiwire.OpenMPI, Path: "libmpi.so.40", Version: "Open MPI v4.1.4"}}
	for want, found := range map[string]report{
		"No MPI library was found":                   {},
		"No launcher for Open MPI v4.1.4 is on PATH": {Libraries: library},
		"use srun --mpi=pmix":                        {Libraries: library, Launchers: []launcher{{Path: "srun"}}},
		"mpirun has version 5.0.1, but libmpi.so.40": {
			Libraries: library, Launchers: []launcher{{Path: "mpirun", ABI: mpiwire.OpenMPI, Version: "5.0.1"}},
		},
	} {
		if found.match(); len(found.Faults) > 0 {
			t.Errorf("got the faults %q", found.Faults)
		}
		wantPhrases(t, found.text(), want)
	}
}

// A fakeWire joins ranks by channels, with a millisecond's delay on the way to rank 0.
type fakeWire struct {
	rank    int
	inboxes []chan mpiwire.Packet
}

func fakeInboxes(size int) []chan mpiwire.Packet {
	inboxes := make([]chan mpiwire.Packet, size)
	for i := range inboxes {
		inboxes[i] = make(chan mpiwire.Packet, size)
	}
	return inboxes
}

func (w fakeWire) Size() int                      { return len(w.inboxes) }
func (w fakeWire) Receive() <-chan mpiwire.Packet { return w.inboxes[w.rank] }
func (w fakeWire) Expect(time.Duration)           {}
func (w fakeWire) Send(to int, payload []byte) {
	if to == 0 {
		time.Sleep(time.Millisecond)
	}
	w.inboxes[to] <- mpiwire.Packet{From: w.rank, Payload: payload}
}

// boundProfile puts ten ranks on each 40-core host, and binds each to one core.
func boundProfile(rank int) profile {
	node := mpiwire.Node{
		Host: fmt.Sprintf("node%02d", rank/10), Cores: 1, HostCores: 40, CPUs: []int{rank % 10}, Bound: true,
	}
	return profile{Node: node, SIMD: map[bool]string{true: "avx512", false: "avx2"}[rank < 990]}
}

func srunAdvice(cores int) string { return fmt.Sprint("use srun -c ", cores) }

func TestAThousandRanksWithSilentOnes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		inboxes := fakeInboxes(1000)
		for rank := 1; rank < len(inboxes); rank++ {
			go func() {
				switch w := (fakeWire{rank, inboxes}); rank {
				case 7: // never starts
				case 8: // stops after its first message
					payload, _ := json.Marshal(boundProfile(rank))
					w.Send(0, payload)
				case 500:
					w.Send(0, []byte("another program"))
				default:
					if err := answer(w, boundProfile(rank), patience); err != nil {
						t.Error(err)
					}
				}
			}()
		}
		var found report
		found.examineJob(survey(fakeWire{0, inboxes}, boundProfile(0), patience), srunAdvice)
		text := found.text()
		wantPhrases(t, text, "Fault: No answer from ranks 7-8,500.", "use srun -c 4.",
			"1-6,9-499,501-989 node00, node01, node02 and 96 more 1 of 40, bound 1 avx512 1.00 ms",
			"990-999 node99 1 of 40, bound 1 avx2", "The vector levels differ")
		if lines := strings.Count(text, "\n"); lines > 20 {
			t.Errorf("the report has %d lines:\n%s", lines, text)
		}
	})
}

func TestARankGivesUpOnRankZero(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		err := answer(fakeWire{1, fakeInboxes(2)}, boundProfile(1), patience)
		wantPhrases(t, fmt.Sprint(err), "rank 0 sent nothing")
	})
}

func TestAdvice(t *testing.T) {
	for want, change := range map[string]func(*rank){
		"Nothing to change.":                  func(*rank) {},
		"more workers than cores on a":        func(k *rank) { k.Quota = 1 },
		"A round trip to ranks 1-2 takes":     func(k *rank) { k.RoundTrip = 0.1 },
		"The MPI versions differ: 0 on a; 1 ": func(k *rank) { k.MPIVersion = fmt.Sprint(k.Rank) },
	} {
		ranks := make([]rank, 3)
		for i := range ranks {
			ranks[i] = rank{Rank: i, Answered: true}
			ranks[i].Node = mpiwire.Node{Host: "a", Cores: 2, HostCores: 2, CPUs: []int{0, 1}}
			change(&ranks[i])
		}
		var found report
		found.examineJob(ranks, srunAdvice)
		wantPhrases(t, found.text(), want)
		if len(found.Advice) > 1 || len(found.Faults) > 0 {
			t.Errorf("want only %q:\n%s", want, found.text())
		}
	}
}
