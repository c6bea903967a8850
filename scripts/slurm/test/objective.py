"""Rosenbrock's function over the lines protocol, at a pace that a test sets.

Each evaluation first sleeps for the seconds in the file named by the argument, unless it is empty.
"""

import pathlib
import sys
import time

brake = pathlib.Path(sys.argv[1])
for line in sys.stdin:
    if seconds := brake.read_text():
        time.sleep(float(seconds))
    x = [float(word) for word in line.split()]
    print(sum(100 * (b - a * a) ** 2 + (a - 1) ** 2 for a, b in zip(x, x[1:])), flush=True)
