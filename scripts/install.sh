#!/usr/bin/env bash
# Lays out the programs from one folder, and all that goes with them, under a prefix.
# Usage: scripts/install.sh PROGRAMS PREFIX, after make build
set -euo pipefail

programs=$1 prefix=$2
share=$prefix/share
mkdir -p "$prefix/bin" "$share/tlbo-mpi/scripts/slurm" "$share/bash-completion/completions" \
	"$share/zsh/site-functions" "$share/fish/vendor_completions.d"

install -m 755 "$programs/tlbo-mpi" "$programs/dispatcher" "$programs/worker" "$prefix/bin"
find scripts/slurm -maxdepth 1 -type f -exec cp {} "$share/tlbo-mpi/scripts/slurm" \;
tar -cf - --exclude='*.so' --exclude=__pycache__ README.md LICENSE docs examples | tar -xof - -C "$share/tlbo-mpi"

./tlbo-mpi completion bash >"$share/bash-completion/completions/tlbo-mpi"
./tlbo-mpi completion zsh >"$share/zsh/site-functions/_tlbo-mpi"
./tlbo-mpi completion fish >"$share/fish/vendor_completions.d/tlbo-mpi.fish"
