"""An objective that takes 20 ms and no CPU."""
import sys
import time

for line in sys.stdin:
    time.sleep(0.02)
    print(sum(float(value) ** 2 for value in line.split()), flush=True)
