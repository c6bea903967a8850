"""What the benchmarks share: running jobs, taking turns, and printing ratios."""
import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

HERE = Path(__file__).parent
FUNCTIONS = [f"F{i}" for i in range(1, 31)]
CORES = sorted(os.sched_getaffinity(0))
ROUNDS = 3

# Open MPI, held to this machine.
MPI_ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_btl": "self,vader", "OMPI_MCA_oob_tcp_if_include": "lo",
}


class Bench:
    """The program under test, and a folder for what the benchmarks build."""

    def __init__(self, binary: str, folder: str) -> None:
        self.binary, self.folder = os.path.abspath(binary), Path(folder)

    def command(self, flags: str, *more: str, ranks: int = 0, cores: Iterable[int] = CORES[:2]) -> list[str]:
        launcher = ["mpirun.openmpi", "--oversubscribe", "--bind-to", "none", "-np", str(ranks)] if ranks else []
        return ["taskset", "-c", ",".join(map(str, cores)), *launcher, self.binary, "--json", "--quiet",
                *flags.split(), *more]

    def summary(self, flags: str, *more: str, ranks: int = 0) -> Any:
        return finish(start(self.command(flags, *more, ranks=ranks)))

    def seconds(self, flags: str, *more: str, ranks: int = 0) -> Callable[[], float]:
        """Returns a measurement of a job by its own clock, which leaves out the launcher's start-up."""
        return lambda: float(self.summary(flags, *more, ranks=ranks)["seconds"])

    def compile(self, source: str, *flags: str) -> str:
        target = str(self.folder / Path(source).stem)
        subprocess.run(["gcc", "-O2", "-pthread", *flags, HERE / source, "-o", target], check=True)
        return target


def start(command: list[str]) -> "subprocess.Popen[bytes]":
    return subprocess.Popen(command, stdout=subprocess.PIPE, env={**os.environ, **MPI_ENVIRONMENT})


def finish(process: "subprocess.Popen[bytes]") -> Any:
    output, _ = process.communicate()
    if process.returncode != 0:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    return json.loads(output)


def best_in_turn(*measurements: Callable[[], float]) -> list[float]:
    """Takes the measurements in turn, so that a noisy spell hits all alike, and keeps the least of each."""
    rounds = [[measure() for measure in measurements] for _ in range(ROUNDS)]
    return [min(column) for column in zip(*rounds)]


def peak_bytes(command: list[str]) -> int:
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    return int(os.wait4(process.pid, 0)[2].ru_maxrss) * 1024


def yardstick(bench: Bench, *flags: str) -> Any:
    """Returns the last line of baseline/compare.py."""
    output = subprocess.check_output([sys.executable, HERE / "baseline/compare.py", bench.binary, *flags])
    return json.loads(output.splitlines()[-1])


def show(what: str, value: float, unit: str, *, least: float | None = None, most: float | None = None) -> None:
    goal = ""
    if least is not None:
        goal = f"at least {least:g}{unit}" + ("" if value >= least else "  MISSED")
    if most is not None:
        goal = f"at most {most:g}{unit}" + ("" if value <= most else "  MISSED")
    digits = 2 if value < 20 else 0
    print(f"  {what:<68}{value:>10.{digits}f}{unit:<4}{goal}", flush=True)
