package objective

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

func TestOpenStartsNothingAndCloseLeavesNothing(t *testing.T) {
	for _, protocol := range bothProtocols {
		scratch := t.TempDir()
		t.Setenv("TMPDIR", scratch)
		f := eachPoint(t, Spec{Protocol: protocol}, `pwd >>$D/folders; mkdir -p a/b; chmod 500 a; echo $x`)
		if !isEmpty(scratch) {
			t.Error("Open ran the program")
		}
		f.expect(upTo(1), "1", 0)
		if folder := awaitWords(t, f.dir+"/folders", 1)[0]; !strings.Contains(folder, scratch+"/tlbo-") {
			t.Errorf("the child ran in %s", folder)
		}
		if err := f.Close(); err != nil || !isEmpty(scratch) {
			t.Errorf("Close left a folder: %v", err)
		}
		_, _, err := f.try(t.Context(), 1)
		wantError(t, err, "closed")
	}
}

func isEmpty(dir string) bool {
	entries, err := os.ReadDir(dir)
	return err == nil && len(entries) == 0
}

func TestNoFileOutlivesItsPoint(t *testing.T) {
	eachPoint(t, Spec{Protocol: protocolFile}, `ls | wc -l; touch result`).expect(upTo(2), "1 1", 0)
}

func TestChildrenInheritNothingOfTheRanks(t *testing.T) {
	dropped := []string{"OMPI_COMM_WORLD_SIZE", "OMPI_MCA_ess", "PMI_FD", "PMIX_RANK", "SLURM_PROCID"}
	kept := []string{"OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "OMPI_MCA_btl_tcp_if_include", "LICENCE_FILE", "SLURM_JOB_ID"}
	for _, name := range slices.Concat(dropped, kept) {
		t.Setenv(name, "1")
	}
	stray, err := syscall.Dup(syscall.Stderr) // without close-on-exec
	if err != nil {
		t.Fatal(err)
	}
	defer syscall.Close(stray)
	f := eachPoint(t, Spec{}, fmt.Sprintf(`env >$D/env
		if [ -e /dev/fd/%d ]; then echo 1; else echo 0; fi`, stray))
	f.expect(upTo(1), "0", 0)
	environment := awaitWords(t, f.dir+"/env", 1)
	for _, name := range slices.Concat(dropped, kept) {
		if got := slices.Contains(environment, name+"=1"); got != slices.Contains(kept, name) {
			t.Errorf("%s is inherited: %v", name, got)
		}
	}
}

// family starts a plain child, one in a process group of its own and one in a session of its own.
const family = `import os, subprocess, sys
sleep = ["sleep", "600"]
children = [subprocess.Popen(sleep), subprocess.Popen(sleep, preexec_fn=os.setpgrp),
            subprocess.Popen(sleep, start_new_session=True)]
print(os.getpid(), *(child.pid for child in children), file=open(sys.argv[1], "w"), flush=True)
children[0].wait()
`

// TestMain lets the tests below start a job as a process of its own.
func TestMain(m *testing.M) {
	command := os.Getenv("TEST_COMMAND")
	if command == "" {
		os.Exit(m.Run())
	}
	go func() { // an exit without Close, on request
		if os.Getenv("TEST_EXIT_AT_EOF") != "" {
			_, _ = io.ReadAll(os.Stdin)
			os.Exit(3)
		}
	}()
	if err := evaluateOnce(command); err != nil {
		fmt.Println(err)
		os.Exit(1)
	}
}

func evaluateOnce(command string) error {
	spec, err := ParseCommand(command, ".")
	if err != nil {
		return err
	}
	spec.Protocol, spec.Timeout = protocolFile, time.Minute
	objective, err := Open(spec, Problem{}, nil)
	if err != nil {
		return err
	}
	return errors.Join(evaluate.Once(context.Background(), objective.Declare(), evaluate.Host{}, []float64{0}, []float64{0}, simd.Off),
		objective.Close())
}

func jobProcess(command ...string) *exec.Cmd {
	job := exec.Command(os.Args[0])
	job.Env = append(os.Environ(), "TEST_COMMAND="+joinWords(command))
	return job
}

func TestChildrenDieWithTheJob(t *testing.T) {
	t.Parallel()
	python := testenv.Need(t, "python3")
	for _, death := range []string{"SIGKILL to its group", "os.Exit"} {
		scratch, pidFile := t.TempDir(), filepath.Join(t.TempDir(), "pids")
		job := jobProcess(python, "-c", family, pidFile)
		job.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
		job.Env = append(job.Env, "TMPDIR="+scratch, "TEST_EXIT_AT_EOF=1")
		stdin, err := job.StdinPipe()
		if err == nil {
			err = job.Start()
		}
		if err != nil {
			t.Fatal(err)
		}
		pids := awaitWords(t, pidFile, 4)
		if death == "os.Exit" {
			stdin.Close()
		} else {
			_ = syscall.Kill(-job.Process.Pid, syscall.SIGKILL)
		}
		if job.Wait() == nil {
			t.Error("the job ended of itself")
		}
		awaitDeath(t, pids...)
		eventually(t, "the scratch folder went", func() bool { return isEmpty(scratch) })
	}
}

func TestAProgramThatUsesMPIRunsUnderMPI(t *testing.T) {
	t.Parallel()
	if runtime.GOOS != "linux" {
		t.Skip("the launchers have these names only on Linux")
	}
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		library := map[string]string{"openmpi": "libmpi.so.40", "mpich": "libmpich.so.12"}[mpi.Name]
		model := compile(t, "cc", filepath.Join(t.TempDir(), "model"), "testdata/uses_mpi.c", "-l:"+library)
		for _, command := range [][]string{{model}, mpi.Command(t, 1, model).Args} {
			job := mpi.Command(t, 1, os.Args[0])
			job.Env = append(job.Env, "TEST_COMMAND="+joinWords(command))
			if text, err := job.CombinedOutput(); err != nil {
				t.Errorf("%v: %v\n%s", command, err, text)
			}
		}
	})
}
