"""An objective that is itself an MPI program, for the file protocol.

Usage: mpi_model.py openmpi|mpich NOTES POINT

Rank 0 prints the cost, and adds its Slurm job and the size of its world to the file NOTES.
"""

import ctypes
import os
import pathlib
import sys

family, notes, point = sys.argv[1:]
if family == "openmpi":
    mpi = ctypes.CDLL("libmpi.so.40", ctypes.RTLD_GLOBAL)
    world = ctypes.c_void_p(ctypes.addressof(ctypes.c_char.in_dll(mpi, "ompi_mpi_comm_world")))
else:
    mpi = ctypes.CDLL("libmpich.so.12", ctypes.RTLD_GLOBAL)
    world = ctypes.c_void_p(0x44000000)
rank, size = ctypes.c_int(), ctypes.c_int()
mpi.MPI_Init(None, None)
mpi.MPI_Comm_rank(world, ctypes.byref(rank))
mpi.MPI_Comm_size(world, ctypes.byref(size))
if rank.value == 0:
    with open(notes, "a") as file:
        print("job", os.environ.get("SLURM_JOB_ID"), "size", size.value, file=file)
    print(float(pathlib.Path(point).read_text()) ** 2, flush=True)
mpi.MPI_Finalize()
