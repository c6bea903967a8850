#!/usr/bin/env bash
# Repeats the figures of docs/choosing.md. Needs g++ and Debian's libpagmo-dev.
set -euo pipefail
if [[ $# -ne 1 ]]; then
	echo "usage: $0 PATH_OF_TLBO_MPI" >&2
	exit 2
fi
here=$(dirname "$0")

for algorithm in adaptive spg; do
	echo "== $algorithm on the design problems"
	python3 "$here/designs.py" "$1" --algorithm "$algorithm"
	for budget in 300 10000; do
		echo "== $algorithm on CEC 2014, $budget evaluations a variable"
		python3 "$here/compare.py" "$1" --algorithm "$algorithm" --budget "$budget"
	done
done
for budget in 300 10000; do
	echo "== adaptive on CEC 2013, $budget evaluations a variable"
	python3 "$here/compare.py" "$1" --budget "$budget" --suite "$here/cec2013"
done
