"""The lines protocol: stay up, and answer each line of stdin with a line of stdout."""

import sys

from can import evaluate

for line in sys.stdin:
    print(*evaluate(line), flush=True)  # without the flush, the answer would never leave
