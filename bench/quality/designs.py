#!/usr/bin/env python3
"""Counts the runs that reach the best known value of each design problem in examples/."""
import argparse
import json
import subprocess
from pathlib import Path

EXAMPLES = Path(__file__).parents[2] / "examples"
RUNS, EVALUATIONS, MARGIN = 30, 50_000, 1.0001
GOALS = {
    "pressure-vessel": 6059.714335 * MARGIN,
    "welded-beam": 1.724852309 * MARGIN,
    "spring": 0.01266523279 * MARGIN,
    "speed-reducer": 2996.348165 * MARGIN,
    "three-bar-truss": 263.8958434 * MARGIN,
    "gear-train": 1e-9,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="path of tlbo-mpi")
    parser.add_argument("--algorithm", default="auto")
    parser.add_argument("--seed", default="1")
    args = parser.parse_args()
    for name, goal in GOALS.items():
        output = subprocess.check_output(
            [args.binary, "--problem", EXAMPLES / f"{name}.toml", "--algorithm", args.algorithm,
             "--seed", args.seed, "--max-evals", str(EVALUATIONS), "--runs", str(RUNS), "--json", "--quiet"])
        runs = json.loads(output)["problems"][0]["runs"]
        print(name, f"{sum(run['feasible'] and run['cost'] <= goal for run in runs)} of {RUNS}", sep="\t")


if __name__ == "__main__":
    main()
