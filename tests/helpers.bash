# Loaded by every test file. Each test runs in an empty folder, with the sample's files linked in.
bats_require_minimum_version 1.5.0

ROOT=$(cd "${BASH_SOURCE[0]%/*}/.." && pwd)
BUILD=${BUILD:-$ROOT/build}
# NumPy is installed for the system's Python, which another may hide.
[ ! -d /usr/lib/python3/dist-packages/numpy ] || PATH=/usr/bin:$PATH
PATH=$BUILD/bin:$PATH
# shellcheck disable=SC2034
RIG=(--cameras cameras.cfg --target 3 --precision 2)
# A shift of exactly level / 4 pixels, rounded to whole pixels.
# shellcheck disable=SC2034
QUARTER=(--focal 1 --baseline 63.75 --near 1 --far inf --precision 1)

setup() {
	set -o pipefail
	cd "$BATS_TEST_TMPDIR" || return
	cp "$BUILD"/sample/*.{cfg,json} .
	ln -s "$BUILD"/sample/*.y4m .
	watch_subshells
}

# The shell drops the status of a command in $(...) or <(...). A trap notes such a failure, and
# teardown() fails the test for it. Where one is meant, write `|| true` after the command.
watch_subshells() {
	FAILURES=$BATS_FILE_TMPDIR/failures-$BATS_TEST_NUMBER
	TEST_PROCESS=$BASHPID
	local words
	eval "words=($(trap -p ERR))"
	# shellcheck disable=SC2064
	trap "${words[2]} \$((FAILED = \$?)); note_failure \"\$BASH_COMMAND\"" ERR
}

# note_failure COMMAND: the status 141 only says that its reader had enough.
note_failure() {
	[[ $BASHPID == "$TEST_PROCESS" || $FAILED == 141 ]] || echo "status $FAILED in a subshell: $1" >>"$FAILURES"
}

teardown() {
	[ ! -e "$FAILURES" ] || { cat "$FAILURES" && false; }
}

# is ACTUAL EXPECTED: they are equal, and not empty.
is() {
	[[ $1 == "$2" && -n $1 ]] || {
		printf 'found:    %s\nexpected: %s\n' "$1" "${2:-(something)}" >&2
		return 1
	}
}

is_empty() {
	is "${1:-(nothing)}" '(nothing)'
}

# compare A B: prints whether two files are equal, or nothing if one is empty. - is standard input.
compare() {
	local folder
	folder=$(mktemp -d "$BATS_FILE_TMPDIR/compared-XXXXXX")
	cat -- "$1" >"$folder/first" && cat -- "$2" >"$folder/second" &&
		[[ -s $folder/first && -s $folder/second ]] && { cmp "$folder"/{first,second} >&2 && echo equal || echo different; }
	rm -r "$folder"
}

identical() {
	is "$(compare "$@")" equal
}

differ() {
	is "$(compare "$@")" different
}

# Of standard input, which must not be empty.
checksum() {
	cksum | grep -v ' 0$'
}

# holds [OPTION]... FILTER [FILE]...: the jq filter is true of the JSON, of which there is some.
holds() {
	local options=() count
	while [[ $1 == -[ns] || $1 == --arg* ]]; do
		[[ $1 == --arg* ]] && count=3 || count=1
		options+=("${@:1:count}")
		shift $count
	done
	is "$(jq "${options[@]}" ". != [] and ($1) == true" "${@:2}")" true
}

# refuses STATUS GLOB COMMAND...: exits so, with one line on standard error that matches.
refuses() {
	local expected=$1 pattern=$2 status=0
	shift 2
	"$@" >refused.out 2>refused.err || status=$?
	cat refused.err >&2
	is "$status" "$expected"
	is "$(wc -l <refused.err)" 1
	# shellcheck disable=SC2053
	[[ $(<refused.err) == *$pattern* ]]
}

# row SAMPLE...: a Y4M video of one 8-bit row.
row() {
	printf 'YUV4MPEG2 W%d H1 F25:1 Cmono\nFRAME\n' $#
	printf '%b' "$(printf '\\x%02x' "$@")"
}

# samples [BYTES]: the numbers in a Y4M video of one frame on standard input.
samples() {
	tail -n +3 | od -An -v -tu"${1:-1}" | xargs
}

# raw FILE: its samples as they are.
raw() {
	ffmpeg -nostdin -v error -i "$1" -f rawvideo -
}

# view DEPTH [OPTION]...: a checksum of view 3 as rendered from view 1.
view() {
	dsynth "${RIG[@]}" "${@:2}" 1 texture-1.y4m "$1" | checksum
}

plan() {
	ddisp "${RIG[@]}" --view 1 "$@"
}

# small FRAMES [SIZE]: enters a sample that is small enough for the sanitizers.
small() {
	dsample --size "${2:-136x72}" --frames "$1" small
	cd small || return
}

code() {
	denc "${RIG[@]}" --view 1 --texture texture-1.y4m "$@"
}

ff() {
	ffmpeg -nostdin -v error -y "$@"
}

# probe FILE ENTRIES
probe() {
	ffprobe -v error -show_entries "$2" -of csv=p=0 "$1" | xargs
}

# levels VIDEO: its luma samples, one a line.
levels() {
	local bits
	bits=$(dcat --texture --report - -o /dev/null "$1" | jq .bits | grep .)
	dcat --texture --container raw --chroma 400 "$1" | od -An -v -w$((bits > 8 ? 2 : 1)) -tu$((bits > 8 ? 2 : 1))
}

# apart A B: the largest difference between their luma samples.
apart() {
	paste <(levels "$1") <(levels "$2") | awk '{ d = $1 > $2 ? $1 - $2 : $2 - $1; if (d > most) most = d }
		NF != 2 { most = 1e9 } END { print NR ? most + 0 : "nothing" }'
}

protocol_x265() {
	x265 --preset medium --tune psnr --no-info --keyint 24 --bframes 7 --frame-threads 1 \
		--range full --lookahead-slices 0 --log-level error --no-progress "$@"
}

# The displays that a page marks as shell input, as mandoc shows them.
examples() {
	{
		printf '.Dd January 1, 2000\n.Dt X 1\n.Os\n.Sh EXAMPLES\n'
		sed -n '/^\.Bd -literal -offset indent$/,/^\.Ed/p' "$1"
	} | mandoc -T ascii -O width=200 | sed -n 's/^ \{11\}//p'
}

# np CODE: Python with NumPy, and z, six frames of millimetres with a hole.
np() {
	python3 -c "
import numpy as np
from PIL import Image
n, y, x = np.indices((6, 24, 32)); z = (1000 + 20 * x + 7 * y + 30 * n + x * y % 5).astype('u2'); z[:, 5:9, 7:12] = 0
$1"
}

# gives ARRAY [OPTION]... FILE: dcat reads these millimetres, given as an expression for np.
gives() {
	dcat --to-metric mm "${@:2}" -o given.npy
	np "assert np.array_equal(np.load('given.npy'), $1)"
}

# The sources of a rig from dsample, and their files.
# shellcheck disable=SC2034
SOURCES=(--cameras cameras.json --sources 'v0,v1,v2')
# shellcheck disable=SC2034
FILES=('texture-{view}.y4m' 'depth-{view}.y4m')

# rig KIND [FRAMES [SIZE]]
rig() {
	dsample --rig "$1" --size "${3:-160x80}" --frames "${2:-1}" "$1"
	cd "$1" || return
}

luma_psnr() {
	dpsnr "$@" | jq .psnr_y
}

code_rig() {
	denc "${SOURCES[@]}" --preset fast --texture "${FILES[@]}" "$@"
}
