#!/usr/bin/env bash
# Runs the linters and type checkers, and checks that generated files are current.
set -euo pipefail
cd "$(dirname "$0")/.."

files() { git ls-files -z --cached --others --exclude-standard -- "$@"; }

go vet -tags builds ./...
CGO_ENABLED=0 go vet ./internal/clib
go vet -tags purego ./internal/vector/simd ./internal/vector/program
go vet -C internal/vector/simd/gen .
golangci-lint run
CGO_ENABLED=0 golangci-lint run ./internal/clib
(cd internal/vector/simd/gen && golangci-lint run)
files '*.sh' '*.sbatch' .ci/run | xargs -0 shellcheck -x
files '*.py' | xargs -0 flake8
for folder in examples/python examples/dakota bench bench/baseline bench/quality; do
	mypy --strict "$folder"/*.py
done

before=$(cksum internal/vector/simd/kernels_{amd64,other}.* go.mod go.sum)
go generate ./...
go mod tidy
if [[ $(cksum internal/vector/simd/kernels_{amd64,other}.* go.mod go.sum) != "$before" ]]; then
	echo "go generate or go mod tidy changed a file; commit the change." >&2
	exit 1
fi
