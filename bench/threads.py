"""Two threads in one run."""
import subprocess
from statistics import geometric_mean

from measure import CORES, FUNCTIONS, Bench, best_in_turn, show, yardstick


def speed_up(bench: Bench, job: str, threads: int = 2) -> float:
    one, many = best_in_turn(*(bench.seconds(f"{job} --workers 1 --threads {n}") for n in (1, threads)))
    return one / many


def show_latency(bench: Bench) -> None:
    """In a virtual machine this can change fourfold within a minute, and the efficiencies with it."""
    command = ["taskset", "-c", f"{CORES[0]},{CORES[1]}", bench.compile("round_trip.c")]
    show("(a cache line's round trip between the two cores)", float(subprocess.check_output(command)), " ns")


def efficiency(bench: Bench) -> None:
    """Efficiency on 2 threads, with 2 subpopulations"""
    show_latency(bench)
    spp = [speed_up(bench, f"--function {name} --algorithm spp --subpopulations 2") for name in FUNCTIONS]
    show("spp, geometric mean", 50 * geometric_mean(spp), "%", least=80)
    show_latency(bench)
    for name in ("F24", "F25", "F30"):
        show(f"spg, {name}", 50 * speed_up(bench, f"--function {name} --subpopulations 2"), "%", least=70)
    library = bench.compile("costly.c", "-shared", "-fPIC")
    for algorithm in ("spg", "spp"):
        for symbol, calls in (("even", "20 us"), ("uneven", "4 to 40 us")):
            job = f"--library {library}:{symbol} --dim 10 --bounds=-1:1 --iterations 60 --runs 1"
            job += f" --algorithm {algorithm}"
            show(f"{algorithm}, calls of {calls}", 50 * speed_up(bench, job), "%", least=92)


def against_openmp(bench: Bench) -> None:
    """Speed over tuned C, both on 2 threads"""
    show_latency(bench)
    for algorithm in ("spg", "spp"):
        ratio = yardstick(bench, "--algorithm", algorithm, "--threads", "2", "--rounds", "2")["over_tuned_c"]
        show(algorithm, ratio, "x", least=3)


def excess(bench: Bench) -> None:
    """Time over one thread's, where more threads cannot pay"""
    for algorithm in ("spg", "spp"):
        cheap = f"--function F21 --runs 200 --algorithm {algorithm}"
        show(f"{algorithm}, F21 on 2 threads", 1 / speed_up(bench, cheap), "x", most=1.1)
        show(f"{algorithm}, F21 on 16 threads and 2 cores", 1 / speed_up(bench, cheap, 16), "x", most=1.1)
    rivals = [subprocess.Popen(["taskset", "-c", str(core), "sh", "-c", "while :; do :; done"]) for core in CORES[:2]]
    try:
        for algorithm in ("spg", "spp"):
            show(f"{algorithm}, F24 on 2 threads, with a busy process on each core",
                 1 / speed_up(bench, f"--function F24 --algorithm {algorithm}"), "x", most=1.1)
    finally:
        for rival in rivals:
            rival.kill()
            rival.wait()
