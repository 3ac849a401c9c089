#!/usr/bin/env bash
# Checks that the tests can fail. Each command is replaced in turn by one that fails, one that
# writes nothing, and one that copies its input. Every test that runs the command must then fail,
# unless survivors.txt says why it need not.
#
#   BUILD=FOLDER mutants.sh [COMMAND]...
set -euo pipefail
tests=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
real=$BUILD
export UNMUTATED=$real
commands=("$@")
[ $# -gt 0 ] || mapfile -t commands < <(ls "$real/bin")

# shellcheck disable=SC2016
declare -A mutants=(
	[fails]='exit 1'
	[silent]='exit 0'
	[copies]='from=/dev/stdin to=/dev/stdout
		while [ $# -gt 0 ]; do
			if [ "$1" = -o ]; then to=$2 && shift; elif [ -r "$1" ] && [ ! -d "$1" ]; then from=$1; fi
			shift
		done
		[ "$from" -ef "$to" ] || timeout 20 head -c 99999999 "$from" >"$to"')

# A build folder whose files are links to the real ones.
renew_build() {
	rm -rf "$work/build"
	mkdir -p "$work/build/bin"
	ln -s "$real"/bin/* "$work/build/bin"
	ln -s "$real"/{lib,libexec,sample,tests} "$work/build"
}

# replace COMMAND SCRIPT
replace() {
	rm "$work/build/bin/$1"
	printf '#!/bin/sh\n%s\n' "$2" >"$work/build/bin/$1"
	chmod +x "$work/build/bin/$1"
}

# run_tests [OPTION]...: those of install.bats and library/ make builds of their own.
run_tests() {
	find "$tests" -name '*.bats' ! -name install.bats ! -path '*/library/*' ! -path '*/portable/*' ! -path '*/browser/*' -print0 | sort -z |
		BUILD=$work/build xargs -0 bats --jobs "$(nproc)" --tap "$@"
}

# Which test runs which command, as lines of COMMAND TITLE. Some tests let no file grow.
renew_build
mkdir "$work/calls"
for command in "${commands[@]}"; do
	replace "$command" ": >\"$work/calls/\$BATS_SUITE_TEST_NUMBER $command\"; exec '$real/bin/$command' \"\$@\""
done
run_tests >"$work/all" || { grep -A 9 '^not ok' "$work/all" && exit 1; }
awk 'NR == FNR { if ($1 == "ok") { n = $2; sub(/^ok [0-9]+ /, ""); title[n] = $0 }; next }
	{ print $2, title[$1] }' "$work/all" <(ls "$work/calls") | sort -u >"$work/uses"

unexplained=0
for command in "${commands[@]}"; do
	titles=$(sed -n "s/^$command //p" "$work/uses" | sed 's/[][\.*^$+?(){}|]/\\&/g' | paste -sd '|')
	for mutant in fails silent copies; do
		renew_build
		replace "$command" "${mutants[$mutant]}"
		BATS_TEST_TIMEOUT=30 run_tests --filter "^($titles)\$" >"$work/results" 2>&1 || true
		caught=$(grep -ac '^not ok' "$work/results") || { cat "$work/results" && exit 1; }
		sed -n "s/^ok [0-9]* /$command $mutant: /p" "$work/results" >"$work/survivors"
		echo "$command $mutant: $caught tests fail, $(wc -l <"$work/survivors") pass"
		! grep -vxFf "$tests/survivors.txt" "$work/survivors" | sed 's/^/  unexplained: /' | grep . || unexplained=1
	done
done
exit $unexplained
