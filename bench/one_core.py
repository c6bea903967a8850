"""One core: against the C baseline, formulas against built-ins, and growth with size."""
import subprocess
from collections.abc import Callable

from measure import Bench, best_in_turn, peak_bytes, show, yardstick

SERIAL = "--workers 1 --threads 1"
FORMULAS = {
    "rosenbrock": ("-30:30", "sum(100*(x[2:n] - x[1:n-1]^2)^2 + (x[1:n-1] - 1)^2)"),
    "ackley": ("-32:32", "-20*exp(-0.2*sqrt(sum(x^2)/n)) - exp(sum(cos(2*pi*x))/n) + 20 + e"),
}


def baseline(bench: Bench) -> None:
    """One core against C, geometric mean over the 30 functions"""
    fastest = yardstick(bench)
    show("speed over paper C", fastest["over_paper_c"], "x", least=10)
    show("speed over tuned C", fastest["over_tuned_c"], "x", least=3.5)
    show("speed over tuned C, on the worst function", fastest["least_over_tuned_c"], "x", least=2)
    if subprocess.run(bench.command("--simd avx2 --runs 1 --function F3"), capture_output=True).returncode == 0:
        show("speed over tuned C, --simd avx2", yardstick(bench, "--simd", "avx2")["over_tuned_c"], "x", least=2.5)
    plain = yardstick(bench, "--simd", "off", "--rounds", "1")
    show("time over tuned C's, --simd off", 1 / plain["over_tuned_c"], "x", most=2)


def formulas(bench: Bench) -> None:
    """Time over the built-in function's under spg, in 30 variables"""
    for name, (bounds, formula) in FORMULAS.items():
        builtin, written = best_in_turn(
            bench.seconds(f"{SERIAL} --function {name}"),
            bench.seconds(f"{SERIAL} --algorithm spg --dim 30 --bounds={bounds}", f"--expr={formula}"))
        show(f"{name} as a formula", written / builtin, "x", most=1.5)
    job = f"{SERIAL} --function rosenbrock --max-evals 300000 --runs 10"
    spg, adaptive = best_in_turn(bench.seconds(job), bench.seconds(f"{job} --algorithm adaptive"))
    show("rosenbrock under adaptive", adaptive / spg, "x", most=5)


def growth(bench: Bench) -> None:
    """Growth with size"""
    def job(name: str, population: int, dim: int) -> str:
        return f"{SERIAL} --function {name} --population {population} --dim {dim} --iterations 300"

    def per_value(name: str, population: int, dim: int) -> Callable[[], float]:
        runs = max(1, 240 * 30 * 50 // (population * dim))
        measure = bench.seconds(f"{job(name, population, dim)} --runs {runs}")
        return lambda: measure() / (runs * population * dim)

    for name in ("rosenbrock", "ackley"):
        small, many, long = best_in_turn(
            per_value(name, 240, 30), per_value(name, 24000, 30), per_value(name, 240, 3000))
        show(f"{name}: time an evaluation, population 24,000 over 240", many / small, "x", most=2)
        show(f"{name}: time a variable, 3,000 variables over 30", long / small, "x", most=2)
    constant = peak_bytes(bench.command(f"{job('sphere', 240, 30)} --runs 1"))
    for population, dim in ((24000, 30), (240, 3000), (2400, 3000)):
        extra = peak_bytes(bench.command(f"{job('sphere', population, dim)} --runs 3")) - constant
        show(f"added memory over the population's size, {population} x {dim}", extra / (8 * population * dim), "x",
             most=4)
