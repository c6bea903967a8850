// Command tlbo-mpi is a global optimiser. Under an MPI launcher rank 0 dispatches and the others work.
package main

import "github.com/tlbo-mpi/tlbo-mpi/internal/cli"

func main() { cli.Main(cli.Both) }
