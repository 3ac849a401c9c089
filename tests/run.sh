#!/usr/bin/env bash
# Runs the bats tests against the build in $BUILD, on all cores, and ends with the count.
#
#   BUILD=FOLDER run.sh [FILE | FOLDER]...
set -euo pipefail
tests=$(dirname "$0")
[ $# -gt 0 ] || {
	echo "# To run one file: make test ONLY=tests/cli/dpack.bats"
	set -- "$tests"/{*.bats,cli,fuzz,library,unit}
}
bats --jobs "$(nproc)" --tap --print-output-on-failure "$@" | awk '
	{ print; fflush() }
	/^ok / { passed++ }
	/^not ok / { failed++ }
	END { printf "%d passed, %d failed\n", passed, failed; exit failed || !passed }'
