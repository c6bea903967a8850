// Package mpiwire carries messages between the ranks of an MPI job.
//
// It loads the system's MPI library when the program runs, so one binary, built without cgo or MPI
// headers, serves Open MPI, MPICH and no MPI at all. Both are tested on Linux. Intel MPI, MVAPICH and
// Cray MPICH share MPICH's binary interface and are looked for, as are the libraries of macOS, but
// none of these is tested.
//
// Most launchers end the whole job when a rank dies. Hydra with -disable-auto-cleanup instead sends
// SIGUSR1 to the other ranks, which a program cannot tell from a SIGUSR1 sent by its user; if the rank
// died of a signal, Hydra 4.0 soon kills them all the same. No launcher notices a rank that is stopped.
package mpiwire
