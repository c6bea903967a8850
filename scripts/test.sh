#!/usr/bin/env bash
# Runs all the tests, then the packages again with the race detector, then the build without assembly.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/packages.sh openmpi-bin mpich || echo "Tests that need a missing MPI will be skipped."

log=$(mktemp)
trap 'rm -f "$log"' EXIT
status=0

suite() {
	echo "go test $*"
	go test -v -timeout 15m "$@" 2>&1 | tee -a "$log" |
		{ grep --line-buffered -E '^(ok|FAIL|panic)|--- FAIL' || true; } || status=1
}

suite ./...
if [[ $(go env CGO_ENABLED) == 1 ]]; then
	suite -race ./cmd/... ./internal/... ./pkg/...
else
	echo "--- SKIP: the race detector, which needs a C compiler" >>"$log"
fi
suite -tags purego ./internal/vector/simd ./internal/vector/program ./pkg/tlbo ./pkg/benchmark

if ((status != 0)); then
	grep -vE '^ *(=== |--- PASS|PASS$|ok |\? )' "$log" |
		grep -B 40 -A 15 -E -- '--- FAIL|^panic|DATA RACE|build failed' | tail -n 400 || true
fi
skipped=$(grep -c -- '--- SKIP' "$log" || true)
if ((skipped > 0)); then
	echo "Skipped:"
	grep -E -- '--- SKIP|is not installed' "$log" | sed -E 's/^ +//; s/ \([0-9.]+s\)$//' | sort -u
	[[ ${CI:-} != true ]] || status=1
fi
echo "$(grep -c -- '--- PASS' "$log") passed, $(grep -c -- '--- FAIL' "$log") failed, $skipped skipped"
exit "$status"
