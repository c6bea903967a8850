package objective

import (
	"cmp"
	"os"
	"path/filepath"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/objective/child"
)

// A kept folder has what its program printed in these files.
const stdoutFile, stderrFile = "tlbo-stdout.txt", "tlbo-stderr.txt"

const defaultKeepLimit = 10e9

// keeping returns which folders are kept. Those of a simulator are worth it unless its user says otherwise.
func (s Spec) keeping() evaluate.Keeping {
	mode := evaluate.KeepNone
	if len(s.Templates) > 0 || s.Protocol == protocolDakota {
		mode = evaluate.KeepBest
	}
	return evaluate.Keeping{Mode: cmp.Or(s.Keep, mode), Limit: cmp.Or(s.KeepLimit, defaultKeepLimit)}
}

// offerFolder leaves a child's folder to the attempt's caller, if any may be kept. Either way release is called.
func (p *program) offerFolder(a *evaluate.Attempt, process *child.Process, said *transcript, release func()) {
	if p.spec.keeping().Mode == evaluate.KeepNone {
		release()
		return
	}
	a.Folder, a.Release = process.Folder(), release
	// The call stands even if these cannot be written.
	if !p.spec.hasReaders() {
		_ = os.WriteFile(filepath.Join(a.Folder, stdoutFile), said.printed, 0o666)
	}
	_ = os.WriteFile(filepath.Join(a.Folder, stderrFile), []byte(said.stderr.String()), 0o666)
}
