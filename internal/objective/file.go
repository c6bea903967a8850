package objective

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/objective/child"
	"github.com/tlbo-mpi/tlbo-mpi/internal/objective/output"
)

// A fileRunner starts a child for each point, and gives it the point in files.
type fileRunner struct {
	*program
	transcript
	slot int
}

func (r *fileRunner) attempt(ctx context.Context, a *evaluate.Attempt) error {
	var filled [][]byte
	if r.problem.Fill != nil {
		var err error
		if filled, err = r.problem.Fill(a.X); err != nil {
			return err
		}
	}
	process, f := r.run(ctx, a, filled)
	if f != nil && process != nil && process.LostFolder() && ctx.Err() == nil { // the point is not to blame
		process, f = r.run(ctx, a, filled)
	}
	if process != nil {
		r.offerFolder(a, process, &r.transcript, process.Remove)
	}
	if f != nil {
		return f
	}
	return nil
}

func (r *fileRunner) run(ctx context.Context, a *evaluate.Attempt, filled [][]byte) (*child.Process, *failure) {
	stdout := &tail{limit: r.longestAnswer()}
	var saved *os.File // stdout, if outputs are to be read from it, however long it is
	r.stderr = &tail{limit: keptStderr}
	clock := r.startClock()
	process, err := r.children.Start(child.Command{
		Args: r.spec.Command, Stdout: stdout, Stderr: r.stderr,
		Environment: append(r.environment(r.slot), "TLBO_EVALUATION="+strconv.FormatInt(a.Evaluation, 10)),
		Prepare: func(folder string, c *child.Command) (err error) {
			if r.spec.hasReaders() {
				if saved, err = os.Create(filepath.Join(folder, stdoutFile)); err != nil {
					return err
				}
				c.Stdout = saved
			}
			return r.prepare(folder, c, a, filled)
		},
	})
	if saved != nil {
		defer saved.Close()
	}
	if err != nil {
		return nil, notStarted(err)
	}
	f := r.await(ctx, process, clock)
	process.Kill()
	var whole bool
	if r.printed, whole = stdout.contents(); saved != nil {
		r.printed = endOf(saved, shownText)
	}
	if f == nil {
		f = r.readOutputs(process.Folder(), whole, a.Outputs)
	}
	if f != nil {
		return process, r.explain(f)
	}
	r.noteAnswer(clock)
	return process, nil
}

func (r *fileRunner) prepare(folder string, c *child.Command, a *evaluate.Attempt, filled [][]byte) error {
	if err := r.spec.stage(folder, filled); err != nil {
		return err
	}
	// Results that a run by hand left among the files must not pass for this point's.
	parameters, results := r.spec.Dakota.files()
	for _, o := range r.spec.Named {
		if o.Reader != nil && o.Reader.File != "" && r.spec.isCopied(o.Reader.File) {
			os.Remove(filepath.Join(folder, o.Reader.File))
		}
	}
	switch r.spec.Protocol {
	case protocolFile:
		path := filepath.Join(folder, "point.txt")
		c.Args = append(slices.Clip(c.Args), path)
		return os.WriteFile(path, r.problem.appendPoint(nil, a.X), 0o600)
	case protocolDakota:
		args, environment := r.spec.Dakota.arguments(c.Args)
		c.Args, c.Environment = args, slices.Concat(c.Environment, environment)
		os.Remove(filepath.Join(folder, results))
		return os.WriteFile(filepath.Join(folder, parameters),
			r.spec.Dakota.parameters(r.problem.Variables, a.X, r.spec.responses(), a.Evaluation), 0o600)
	}
	return nil
}

// endOf returns the last bytes of a file.
func endOf(file *os.File, most int64) []byte {
	info, err := file.Stat()
	if err != nil {
		return nil
	}
	end := make([]byte, min(info.Size(), most))
	n, _ := file.ReadAt(end, info.Size()-int64(len(end)))
	return end[:n]
}

// await returns nil if the child exits with status 0. As under Dakota, a driver's other statuses mean nothing.
func (r *fileRunner) await(ctx context.Context, process *child.Process, clock clock) *failure {
	for {
		select {
		case <-ctx.Done():
			return interrupted()
		case <-clock.timeout:
			return r.timedOut()
		case <-clock.silence:
			r.hintAtSilence(clock)
		case <-process.Done():
			state := process.State()
			if state.Success() {
				return nil
			}
			r.awaitInterruption(ctx, state)
			if r.spec.Protocol == protocolDakota && state.Exited() && state.ExitCode() != 255 && ctx.Err() == nil {
				return nil
			}
			return ended(state)
		}
	}
}

func (r *fileRunner) readOutputs(folder string, wholeStdout bool, out []float64) *failure {
	switch {
	case r.spec.hasReaders():
		for _, o := range r.spec.Named {
			n := max(o.Count, 1)
			path := filepath.Join(folder, cmp.Or(o.Reader.File, stdoutFile))
			if err := o.Reader.Read(path, cmp.Or(o.Reader.File, "stdout"), out[:n]); err != nil {
				return &failure{reason: fmt.Sprintf("output %s: %v", o.Name, err), cure: debugCure}
			}
			out = out[n:]
		}
		return nil
	case r.spec.Protocol == protocolDakota:
		_, results := r.spec.Dakota.files()
		if err := output.ReadDakota(filepath.Join(folder, results), r.spec.responses(), out); err != nil {
			return &failure{reason: err.Error()}
		}
		return nil
	}
	return r.readAnswer(wholeStdout, out)
}

const debugCure = "see what it wrote with tlbo-mpi eval --keep all"

// readAnswer takes the last line that is not blank, whatever came before. An answer over several lines
// counts only if it is all that was printed, or a number in the chatter could pass for the cost.
func (r *fileRunner) readAnswer(whole bool, out []float64) *failure {
	text := bytes.TrimSpace(r.printed)
	lastLine := bytes.LastIndexAny(text, "\r\n") + 1
	var f *failure
	switch {
	case lastLine == 0 && !whole:
		f = r.overlong()
	case len(text) == 0:
		f = &failure{
			reason: "it ended without an answer",
			cure:   "read the point from the file that is the last argument, and print the answer on stdout",
		}
	default:
		if f = parseAnswer(text[lastLine:], out); f == nil || whole && parseAnswer(text, out) == nil {
			return nil
		}
	}
	if r.spec.OnlyTemplates() {
		f.cure = "say where its results are in an [outputs] table"
	}
	return f
}

func (r *fileRunner) close() {}
