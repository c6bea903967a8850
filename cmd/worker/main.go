// Command worker is any rank but 0 of a job: mpirun -np 1 ./dispatcher FLAGS : -np 15 ./worker
package main

import "github.com/tlbo-mpi/tlbo-mpi/internal/cli"

func main() { cli.Main(cli.Worker) }
