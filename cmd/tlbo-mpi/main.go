// Command tlbo-mpi is a global optimiser. Under an MPI launcher rank 0 dispatches and the others work.
package main

import (
	"os"

	"github.com/tlbo-mpi/tlbo-mpi/internal/cli"
)

func main() { os.Exit(cli.Main(cli.Both)) }
