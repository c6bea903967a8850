package mpiwire_test

import (
	"fmt"
	"log"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/mpiwire"
)

// Under mpirun, every rank greets rank 0.
func ExampleOpen() {
	world, err := mpiwire.Open("")
	switch {
	case err != nil && mpiwire.LaunchRank() == 0:
		log.Fatal(err)
	case err != nil:
		return
	case world == nil:
		fmt.Println("no launcher, so no MPI")
		return
	}
	world.Send(0, []byte("hello from "+world.Node().Host))
	if world.Rank() == 0 {
		for range world.Size() {
			packet := <-world.Receive()
			fmt.Printf("rank %d: %s\n", packet.From, packet.Payload)
		}
	}
	if err := world.Close(10 * time.Second); err != nil {
		log.Print(err)
		world.Abort(1)
	}
	// Output: no launcher, so no MPI
}
