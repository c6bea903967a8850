"""An analysis driver as Dakota calls it: driver.py PARAMETERS RESULTS.

It models a cantilever of rectangular section with a load at its tip, in SI units.
"""

import sys
from pathlib import Path

LENGTH, LOAD = 1.0, 2000.0
DENSITY = {"steel": 7850.0, "aluminium": 2700.0}
MODULUS = {"steel": 210e9, "aluminium": 69e9}


def read_parameters(path: Path) -> tuple[dict[str, str], list[str]]:
    """Return the variables by name, and the names of the responses that are asked for."""
    items = [line.split() for line in path.read_text().splitlines()]
    count = int(items[0][0])
    variables = {tag: value for value, tag in items[1:count + 1]}
    return variables, [tag.partition(":")[2] for _, tag in items if tag.startswith("ASV_")]


def analyse(width: float, height: float, metal: str) -> dict[str, float]:
    inertia = width * height**3 / 12
    return {
        "mass": DENSITY[metal] * width * height * LENGTH,
        "stress": LOAD * LENGTH * height / 2 / inertia,
        "deflection": LOAD * LENGTH**3 / (3 * MODULUS[metal] * inertia),
    }


def main(parameters: Path, results: Path) -> None:
    variables, wanted = read_parameters(parameters)
    responses = analyse(float(variables["width"]), float(variables["height"]), variables["metal"])
    results.write_text("".join(f"{responses[name]:.16e} {name}\n" for name in wanted))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
