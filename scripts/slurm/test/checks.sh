# shellcheck shell=bash
# A small test runner for the Slurm and Docker tests. The caller sets suite to its name.

: "${suite:?}"
passed=0 failed=0

# Ends the suite for want of something: as a skip or, in CI, as a failure.
cannot_run() {
	echo "$suite: cannot run without $*"
	if [[ ${CI:-} == true ]]; then
		echo "$suite: 0 passed, 1 failed"
		exit 1
	fi
	echo "$suite: 0 passed, 0 failed, 1 skipped"
	exit 0
}

# need COMMAND:PACKAGE...
need() {
	local tool missing=''
	for tool; do
		command -v "${tool%:*}" >/dev/null || missing+="${missing:+, }${tool%:*} (package ${tool#*:})"
	done
	[[ -z $missing ]] || cannot_run "$missing"
}

# check NAME COMMAND... runs a test, which ends at its first failing command, and shows its output if so.
check() {
	local output status began=$SECONDS
	output=$(
		exec 2>&1
		set -eE
		trap 'echo "failed at ${BASH_SOURCE[0]##*/}:$LINENO: $BASH_COMMAND" >&2' ERR
		"${@:2}"
	)
	status=$?
	if ((status == 0)); then
		passed=$((passed + 1))
		echo "ok    $1 ($((SECONDS - began)) s)"
	else
		failed=$((failed + 1))
		printf 'FAIL  %s\n      %s\n' "$1" "${output//$'\n'/$'\n'      }"
	fi
	return "$status"
}

conclude() {
	echo "$suite: $passed passed, $failed failed"
	((failed == 0))
}

# eventually COMMAND... waits for a command to succeed. The limit is only there to end a broken test.
eventually() {
	local deadline=$((SECONDS + 120))
	until "$@"; do
		((SECONDS < deadline)) || { echo "gave up waiting for: $*" && return 1; }
		sleep 0.2
	done
}

equal() { [[ $1 == "$2" ]] || { echo "got \"$1\", want \"$2\"" && return 1; }; }

# contains FILE TEXT
contains() { grep -qF -- "$2" "$1" || { echo "no \"$2\" in $1:" && tail -n 40 "$1" && return 1; }; }

# Prints all of a complete job's runs but where and when they ran. Floats keep every bit.
bits_of() {
	jq -ec 'select(.complete) | .problems[].runs[] | del(.rank, .seconds, .started, .ended)' "$1/summary.json"
}

# same_bits DIR DIR
same_bits() {
	local first second
	first=$(bits_of "$1") && second=$(bits_of "$2") && cmp <(echo "$first") <(echo "$second")
}
