#!/usr/bin/env bash
# Runs the bats tests against the build in $BUILD, and ends with the count.
set -euo pipefail
bats --jobs "$(nproc)" --tap --recursive --print-output-on-failure "$(dirname "$0")" | awk '
	{ print; fflush() }
	/^ok / { passed++ }
	/^not ok / { failed++ }
	END { printf "%d passed, %d failed\n", passed, failed; exit failed || !passed }'
