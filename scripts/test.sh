#!/usr/bin/env bash
# Runs the Go tests afresh, and lists those that were skipped.
# Usage: scripts/test.sh [quick|slow|mpi]
set -euo pipefail
cd "$(dirname "$0")/.."

log=$(mktemp)
trap 'rm -f "$log"' EXIT
status=0

suite() {
	echo "go test $*"
	# Go would reuse a result even though a tool that was missing has been installed since.
	go test -count=1 -v -timeout 30m "$@" 2>&1 | tee -a "$log" |
		{ grep -a --line-buffered -E '^(ok|FAIL|panic)|--- FAIL' || true; } || status=1
}

case ${1:-quick} in
quick)
	scripts/packages.sh openmpi-bin mpich ngspice nec2c || echo "Tests that need a missing MPI or simulator will be skipped."
	suite -short ./...
	;;
slow) # each of these compiles everything again
	if [[ $(go env CGO_ENABLED) == 1 ]]; then
		suite -race ./cmd/... ./internal/... ./pkg/...
	else
		echo "--- SKIP: the race detector, which needs a C compiler" >>"$log"
	fi
	suite -tags purego ./internal/vector/simd ./internal/vector/program ./pkg/tlbo ./pkg/benchmark
	suite -tags builds -run '^TestBuild' ./e2e
	;;
mpi) # the packages whose tests start a launcher
	mapfile -t packages < <(grep -rlE --include='*_test.go' 'testenv\.(EachMPI|OpenMPI|MPICH)\(' ./{e2e,internal,pkg} |
		xargs dirname | sort -u)
	suite "${packages[@]}"
	grep -ao '[a-z]*: all [0-9]* jobs ended cleanly' "$log" || status=1
	;;
*) echo "Choose quick, slow or mpi, not $1." >&2 && exit 2 ;;
esac

if ((status != 0)); then
	grep -avE '^ *(=== |--- PASS|PASS$|ok |\? )' "$log" |
		grep -a -B 40 -A 15 -E -- '--- FAIL|^panic|DATA RACE|build failed' | tail -n 400 || true
fi
skipped=$(grep -c -- '--- SKIP' "$log" || true)
if ((skipped > 0)); then
	echo "Skipped:"
	grep -aE -- '--- SKIP|is not installed' "$log" | sed -E 's/^ +//; s/ \([0-9.]+s\)$//' | sort -u
	[[ ${CI:-} != true ]] || status=1
fi
echo "$(grep -c -- '--- PASS' "$log") passed, $(grep -c -- '--- FAIL' "$log") failed, $skipped skipped"
exit "$status"
