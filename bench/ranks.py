"""Whole jobs, and the dispatcher."""
import os
import subprocess
import sys
import time
from pathlib import Path

from measure import CORES, HERE, Bench, best_in_turn, finish, peak_bytes, show, start


def whole_job(bench: Bench) -> None:
    """The default job on 2 cores, as a share of what two one-core processes do"""
    def separately() -> float:
        halves = [start(bench.command("--runs 15 --seed", str(core + 1), cores=[core])) for core in CORES[:2]]
        seconds = [float(finish(half)["seconds"]) for half in halves]
        return 2 / sum(1 / each for each in seconds)

    ideal, local, ranks = best_in_turn(separately, bench.seconds(""), bench.seconds("", ranks=3))
    show("without MPI", 100 * ideal / local, "%", least=92)
    show("under mpirun -np 3", 100 * ideal / ranks, "%", least=92)


def one_run(bench: Bench) -> None:
    """One run of a program that sleeps 20 ms: speed on 9 ranks over 2, one thread each"""
    program = f"{sys.executable} -S {HERE / 'sleeper.py'}"
    for algorithm, evaluations in (("spg", 1200), ("adaptive", 1200)):
        job = f"--algorithm {algorithm} --max-evals {evaluations} --dim 5 --bounds=-1:1 --runs 1 --threads 1 --command"
        two, nine = (bench.seconds(job, program, ranks=ranks)() for ranks in (2, 9))
        show(algorithm, two / nine, "x", least=6.5)


def cpu_seconds(pid: str) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def peak_megabytes(pid: str) -> float:
    return int(Path(f"/proc/{pid}/status").read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6


def watch(bench: Bench, job: str, began: float, seconds: float) -> tuple[float, float]:
    """Returns rank 0's share of a core over part of a job, and the memory of the largest rank by then."""
    launcher = start(bench.command(job, ranks=3))
    time.sleep(began)
    pids = subprocess.check_output(["pgrep", "-P", str(launcher.pid)], text=True).split()
    first = next(pid for pid in pids if b"OMPI_COMM_WORLD_RANK=0\0" in Path(f"/proc/{pid}/environ").read_bytes())
    before = cpu_seconds(first)
    time.sleep(seconds)
    used, memory = cpu_seconds(first) - before, max(map(peak_megabytes, pids))
    finish(launcher)
    return used / seconds, memory


def dispatcher(bench: Bench) -> None:
    """The dispatcher, under Open MPI"""
    waiting, _ = watch(bench, "--function F11 --iterations 1e12 --time-limit 6s --runs 2", 1.5, 4)
    show("share of a core while it waits", 100 * waiting, "%", most=5)
    _, memory = watch(bench, "--runs 60", 1.5, 1)
    show("memory of the largest rank", memory, " MB", most=60)
    runs = 200_000
    seconds, = best_in_turn(bench.seconds(f"--function F3 --population 2 --max-evals 1 --runs {runs}", ranks=5))
    show("messages a second, with 4 workers on the same 2 cores", 2 * runs / seconds, "")
    output = subprocess.check_output(
        ["go", "test", "-run", "^$", "-bench", "Dispatcher", "-benchtime", "1x", "./pkg/cluster"],
        cwd=HERE.parent, text=True).split()
    show("state machine alone, 10,000 workers, a million runs: runs a second",
         float(output[output.index("runs/s") - 1]), "")
    show("its memory, besides the results", float(output[output.index("MB-live") - 1]), " MB")


def recording(bench: Bench) -> None:
    """Recording every call"""
    library = bench.compile("costly.c", "-shared", "-fPIC")
    out = str(bench.folder / "job")
    job = "--dim 10 --bounds=-1:1 --algorithm spg --overwrite --out"

    calls = 200_000
    flood = bench.seconds(f"--record on --runs 8 --threads 8 --max-evals {calls // 8} {job}",
                          out, "--library", f"{library}:even", ranks=5)
    show("calls a second through the dispatcher, from 4 workers of 8 threads", calls / min(best_in_turn(flood)), "")
    for ranks, where in ((0, "without MPI"), (2, "under MPI")):
        off, on = best_in_turn(*(
            bench.seconds(f"--record {record} --runs 1 --threads 1 --max-evals 500 {job}", out,
                          "--library", f"{library}:slow", ranks=ranks) for record in ("off", "on")))
        show(f"time with it over time without, calls of 2 ms, {where}", on / off, "x")

    # Without its finished run the job has no checkpoint either, so all must come back from the journal.
    job = "--dim 10 --bounds=-1:1 --algorithm spg --runs 1 --record on --max-evals 1e6"
    bench.summary(f"{job} --overwrite --library {library}:quick --out", out)
    (Path(out) / "runs.jsonl").unlink()
    began = time.monotonic()
    memory = peak_bytes(bench.command("--resume --out", out))
    show("a million calls of 10 variables: seconds to resume, with the report", time.monotonic() - began, "")
    show("its memory", memory / 1e6, " MB")
