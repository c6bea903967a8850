#!/usr/bin/env bash
# Fails if the exported Go API has changed in a way that could break a program written for the release.
set -euo pipefail
cd "$(dirname "$0")/.."

readonly release=d1c96d7
fail() { echo "$*" >&2 && exit 1; }

command -v apidiff >/dev/null || fail "There is no apidiff; go install golang.org/x/exp/cmd/apidiff@latest makes it."
git cat-file -e "$release^{commit}" 2>/dev/null || fail "This clone lacks the release, $release; git fetch --unshallow gets it."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git archive "$release" | tar -xf - -C "$work"

# apidiff leaves out internal packages, and exits 0 whatever it finds.
module=$(go list -m)
(cd "$work" && apidiff -m -w released.api "$module")
changes=$(apidiff -m -incompatible "$work/released.api" "$module" 2>"$work/log") || fail "$(<"$work/log")"
[[ -z $changes ]] || fail "These changes break programs written for $release:"$'\n'"$changes"
echo "The exported API is compatible with $release."
