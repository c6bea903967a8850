package cli

import (
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/tlbo-mpi/tlbo-mpi/internal/doctor"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/mpiwire"
)

const doctorFinalizeTime = 10 * time.Second

func (a *app) doctorCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{Use: "doctor", Short: "Check the launcher, the MPI library and each rank's cores",
		Args: cobra.NoArgs, Example: "  tlbo-mpi doctor\n  mpirun -np 4 tlbo-mpi doctor\n  srun --mpi=pmix tlbo-mpi doctor"}
	jsonFlag(command.Flags(), &asJSON)
	library := libraryFlag(command.Flags())
	command.RunE = func(*cobra.Command, []string) error {
		var world *mpiwire.World
		if !a.launcher.Alone() {
			var err error
			if world, err = mpiwire.Open(*library); err != nil {
				return err
			}
		}
		a.running = true
		healthy, err := doctor.Run(world, *library, simd.Fastest().String(), a.stdout, asJSON)
		if err = errors.Join(err, a.stdout.release()); err == nil && !healthy {
			err = errors.New("this set-up needs a change before it can run a job")
		}
		if world != nil && world.Close(doctorFinalizeTime) != nil {
			world.Abort(max(a.exit(err, world.Rank()), statusFailed))
		}
		return err
	}
	return command
}
