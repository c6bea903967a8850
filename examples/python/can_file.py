"""The file protocol: read one point from the file that is the last argument, answer, and exit."""

import sys
from pathlib import Path

from can import evaluate

print(*evaluate(Path(sys.argv[-1]).read_text()))
