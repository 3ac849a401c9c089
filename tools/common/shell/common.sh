# shellcheck shell=bash
# What dloop and dexp share: messages, a working folder that goes on any exit, and whole files.
# The command sets $bin and $libexec before it reads this.

set -euo pipefail
program=${0##*/}
PATH=${bin:?}:$PATH
work='' told='' child='' staged=() destinations=()

work_is_full() {
	[[ -n $work && $(stat -f -c %a/%b -- "$work" 2>/dev/null) == 0/[1-9]* ]]
}

# A full disk makes programs fail in many ways, and takes their messages too.
die() {
	local cause=''
	! work_is_full || cause="; there is no space left in TMPDIR (${TMPDIR:-/tmp})"
	printf '%s: %s%s\n' "$program" "${*//[[:cntrl:]]/?}" "$cause" >&2
	told=yes
	exit 1
}

usage_error() {
	(die "$* (see $program --help)") || exit 2
}

# Handles --help and --version, and splits --flag=value. Leaves the words in $words.
read_words() {
	local usage=$1 word ended=''
	shift
	words=()
	for word; do
		case $ended$word in
		--help) printf '%s\n\nThe manual: man %s\n' "$usage" "$program" && exit || exit 1 ;;
		--version) echo "$program (depthopt) @VERSION@" && exit || exit 1 ;;
		--) words+=(--) ended=x ;;
		--*=*) words+=("${word%%=*}" "${word#*=}") ;;
		*) words+=("$word") ;;
		esac
	done
}

# whole_number FLAG VALUE LOW HIGH
whole_number() {
	if ! [[ $2 =~ ^(0|[1-9][0-9]{0,9})$ ]] || (($2 < $3 || $2 > $4)); then
		usage_error "$1 is \"$2\", expected a whole number from $3 to $4"
	fi
}

need() {
	local name
	for name; do
		command -v "$name" >/dev/null || die "$name is not installed, or not in PATH"
	done
}

clean_up() {
	local status=$?
	[[ $status -eq 0 || -n $told ]] || ! work_is_full || (die 'cannot write') || true
	trap '' HUP INT TERM
	if [ -n "$child" ] && kill -TERM -- "-$child" 2>/dev/null; then
		wait "$child" 2>/dev/null || true
	fi
	rm -rf -- "$work" "${staged[@]}"
}

make_work_folder() {
	trap clean_up EXIT
	trap 'exit 129' HUP
	trap 'exit 130' INT
	trap 'exit 131' QUIT
	trap 'exit 141' PIPE
	trap 'exit 143' TERM
	work=$(mktemp -d "${TMPDIR:-/tmp}/$program.XXXXXX" 2>/dev/null) ||
		die "cannot make a folder in ${TMPDIR:-/tmp}"
	work=$(realpath -- "$work")
}

# Runs a command in a process group of its own, so that a signal ends it and its children at once.
supervise() {
	local status=0
	set -m
	"$@" <&0 &
	child=$!
	set +m
	wait "$child" 2>/dev/null || status=$?
	child=''
	return "$status"
}

# quietly WHAT COMMAND...: what the command prints is shown, in one line, only if it fails.
quietly() {
	local what=$1 status=0 said
	shift
	supervise "$@" </dev/null >"$work/log" 2>&1 || status=$?
	[ "$status" -ne 0 ] || return 0
	said=$(tr '\r\0' '\n ' <"$work/log" | grep -a . | tail -n 2 | cut -c 1-300 | paste -sd ' ') || true
	die "$what failed with status $status${said:+: $said}"
}

# Fails early for an output that could not be written in the end.
check_writable() {
	local folder
	[ "$1" != - ] || return 0
	if [ -e "$1" ]; then
		[[ -w $1 && ! -d $1 ]] || die "$1: cannot write to it"
	else
		folder=$(dirname -- "$1")
		[[ -d $folder && -w $folder ]] || die "$1: cannot write in its folder"
	fi
}

# relay COMMAND...: one of our filters, whose messages and exit status become this command's.
relay() {
	local status=0
	supervise "$@" 2>"$work/said" || status=$?
	[ "$status" -eq 0 ] || ! work_is_full || die 'cannot write'
	sed "s/^$1: /$program: /; s/(see $1 --help)\$/(see $program --help)/" "$work/said" >&2
	[ "$status" -eq 0 ] || exit "$status"
}

# stage SOURCE DESTINATION: a regular file is copied beside its place, where publish moves it.
stage() {
	local place=$2 said status=0
	if [ "$2" = - ]; then
		cat -- "$1" 2>"$work/said" || status=$?
	else
		if [[ ! -e $2 || (-f $2 && $2 != /dev/fd/* && $2 != /dev/std*) ]]; then
			destinations+=("$(realpath -m -- "$2")")
			place=${destinations[-1]%/*}/.depthopt-$HOSTNAME-$$-${#staged[@]}
			staged+=("$place")
		fi
		cat -- "$1" >>"$place" 2>"$work/said" || status=$?
	fi
	said=$(<"$work/said")
	[[ $status != 141 && $said != *'Broken pipe' ]] || exit "$status"
	[ "$2" != - ] || set -- "$1" 'standard output'
	[ "$status" -eq 0 ] || die "$2: cannot write: ${said##*: }"
	[[ $place == "$2" || $place == - || ! -e $2 ]] || chmod --reference="$2" -- "$place" 2>/dev/null || true
}

publish() {
	local i
	for i in "${!staged[@]}"; do
		mv -f -- "${staged[i]}" "${destinations[i]}"
	done
	staged=() destinations=()
}
