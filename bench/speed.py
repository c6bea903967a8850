#!/usr/bin/env python3
"""Measures the figures of docs/performance.md. Needs Linux, 2 cores, gcc and Open MPI, and about 8 minutes."""
import argparse
import subprocess
import tempfile
from pathlib import Path

import one_core
import ranks
import threads
from measure import Bench

SECTIONS = {section.__name__: section for section in (
    one_core.baseline, one_core.formulas, one_core.growth,
    threads.efficiency, threads.against_openmp, threads.excess,
    ranks.whole_job, ranks.one_run, ranks.dispatcher, ranks.recording,
)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="path of tlbo-mpi")
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    args = parser.parse_args()
    print(Path("/proc/cpuinfo").read_text().partition("model name")[2].splitlines()[0].strip(": \t"), flush=True)
    subprocess.run([args.binary, "version"], check=True)
    with tempfile.TemporaryDirectory() as folder:
        for name in args.only:
            print(f"\n{SECTIONS[name].__doc__}", flush=True)
            SECTIONS[name](Bench(args.binary, folder))


if __name__ == "__main__":
    main()
