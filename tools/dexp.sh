#!/usr/bin/env bash
# dexp: runs a coding experiment, and writes its results, table and plots.
# shellcheck disable=SC2016 # jq has variables of its own
bin=$(dirname -- "$(realpath -- "$0")")
libexec=$bin/../libexec/depthopt
# shellcheck source=tools/common/shell/common.sh
. "$libexec/common.sh"
# shellcheck source=tools/common/shell/codec.sh
. "$libexec/codec.sh"
# shellcheck source=tools/common/shell/job.sh
. "$libexec/job.sh"
# shellcheck source=tools/common/shell/summary.sh
. "$libexec/summary.sh"

USAGE='usage: dexp [OPTION]... MANIFEST
Run scenes x view pairs x methods x QPs, and write results.json, table.md and plots.

  -o FOLDER               where results and finished jobs are kept (NAME.results)
  --scenes FOLDER         where the scenes are (beside the manifest)
  --renderer COMMAND      a renderer that takes the arguments of dsynth (dsynth)
  --jobs N                jobs at a time on each machine (one a core)
  --sshlogin LIST         machines to run on, as GNU parallel names them
  --ssh COMMAND           how to reach them (ssh)
  --print-jobs            print the unfinished jobs, one a line, and run none
  --job FILE              run one such job
  --help, --version'

manifest='' folder='' scenes='' renderer='' print_jobs='' job=''
parallel_options=()

parse_arguments() {
	local operands=()
	while [ $# -gt 0 ]; do
		case $1 in
		--print-jobs) print_jobs=yes && shift && continue ;;
		--) operands+=("${@:2}") && break ;;
		- | [!-]* | '') operands+=("$1") && shift && continue ;;
		-o) folder=${2-} ;;
		--scenes) scenes=${2-} ;;
		--renderer) renderer=${2-} ;;
		--job) job=${2-} ;;
		--jobs) whole_number --jobs "${2-}" 1 10000 && parallel_options+=("$1" "$2") ;;
		--sshlogin | --ssh) parallel_options+=("$1" "${2-}") ;;
		*) usage_error "unknown option $1" ;;
		esac
		[ -n "${2-}" ] || usage_error "$1 needs a value"
		shift 2
	done
	[ ${#operands[@]} -eq "$([ -n "$job" ] && echo 0 || echo 1)" ] || usage_error "name one manifest"
	manifest=${operands[0]-}
	[[ -z $print_jobs$job || ${#parallel_options[@]} -eq 0 ]] ||
		echo "$program: warning: ${parallel_options[0]} has no effect with --print-jobs or --job" >&2
}

# checked FILE JQ-ARGUMENT...: runs jq on a JSON file of the user's; errors name that file.
checked() {
	local file=$1 said
	shift
	"$libexec/read-json" -- "$file" >"$work/read.json" 2>"$work/log" || {
		said=$(<"$work/log")
		die "${said#read-json: }"
	}
	jq -c -L "$libexec" "$@" "$work/read.json" 2>"$work/log" || {
		said=$(head -n 1 "$work/log")
		die "$file: ${said#*): }"
	}
}

# Writes $work/experiment.json: the manifest with every default filled in, a row for each pair.
read_manifest() {
	local scene path
	checked "$manifest" --arg renderer "$renderer" --arg cwd "$PWD" \
		'include "manifest"; settings($renderer) + {$cwd}' >"$work/settings.json"
	[ -n "$scenes" ] || scenes=$(dirname -- "$manifest")
	while read -r scene; do
		path=$(jq -r .folder <<<"$scene")
		[[ $path == /* ]] || path=$scenes/$path
		[ -d "$path" ] || die "$manifest: there is no scene folder $path"
		scene=$(jq -c --arg folder "$(realpath -- "$path")" \
			'{name: ($folder | sub(".*/"; ""))} + . + {$folder}' <<<"$scene")
		if [ "$(jq 'has("pairs")' <<<"$scene")" = false ]; then
			checked "$path/scene.json" --argjson scene "$scene" \
				'include "manifest"; $scene + {pairs: [if .sources then {sources, truth} else {views: .pair, target} end | pair]}' >"$work/scene.json"
			scene=$(<"$work/scene.json")
		fi
		jq -c '. as $scene | .pairs[] | . + {scene: $scene.name, folder: $scene.folder,
			cameras: ($scene.cameras // if .rig then "cameras.json" else "cameras.cfg" end)}' <<<"$scene"
	done < <(jq -c '.scenes[]' "$work/settings.json") >"$work/pairs"
	while read -r scene; do
		check_pair "$scene"
	done <"$work/pairs" >"$work/checked"
	jq -c --slurpfile pairs "$work/checked" 'del(.scenes) + {$pairs}' "$work/settings.json" \
		>"$work/experiment.json"
}

# Adds a checksum of the pair's files, so that work on other data is never taken for done.
check_pair() {
	local view file files=() pair_folder cameras target judged views rig
	eval "$(jq -r '@sh "pair_folder=\(.folder) cameras=\(.cameras) target=\(.target) judged=\(.judged // "") views=(\(.views)) rig=\(.rig // "")"' <<<"$1")"
	[[ $cameras == /* ]] || cameras=$pair_folder/$cameras
	for view in "${views[@]}"; do
		[ -n "$rig" ] || ddisp --cameras "$cameras" --view "$view" --target "$target" -o /dev/null </dev/null
		[ -z "$judged" ] || ddisp --cameras "$cameras" --view "$view" --target "$judged" -o /dev/null </dev/null
		files+=("$pair_folder"/{texture,depth}-"$view".y4m)
	done
	for file in "${files[@]}" "$cameras"; do
		[ -r "$file" ] || die "$manifest: cannot read $file"
		cksum <"$file"
	done >"$work/sums"
	describe_video "${files[1]}"
	jq -c --rawfile data "$work/sums" --arg cameras "$cameras" \
		". + {\$data, \$cameras, frames: $FRAMES, seconds: ($FRAMES / ($FPS))}" <<<"$1"
}

is_done() {
	[ -s "$folder/jobs/$1.json" ] && [[ $(<"$folder/jobs/$1.json") == "{\"id\":\"$1\","*'"done":true}' ]]
}

# A job is named by the hash of all that it depends on. Writes $work/index and $work/commands.
list_jobs() {
	local place spec id
	mkdir -p -- "$folder"/{jobs,cache,plots} 2>/dev/null || die "$folder: cannot make this folder"
	folder=$(realpath -- "$folder")
	[[ $folder$bin != *$'\n'* ]] || die "$folder: a job's line cannot hold a line break"
	jq -c -L "$libexec" 'include "manifest"; jobs | .place, .spec' "$work/experiment.json" >"$work/jobs"
	while read -r place && read -r spec; do
		id=$(sha256sum <<<"@VERSION@ ${spec%,\"cwd\":*}")
		id=${id:0:20}
		echo "{\"id\":\"$id\",${place#\{}" >&3
		if ! is_done "$id"; then
			echo "$spec" >"$work/spec"
			stage "$work/spec" "$folder/jobs/$id.job"
			publish
			echo "$folder/jobs/$id.job"
		fi
	done <"$work/jobs" 3>"$work/index" | awk '!seen[$0]++' |
		jq -Rr --arg dexp "$bin/dexp" '@sh "\($dexp) --job \(.)"' >"$work/commands"
}

run_jobs() {
	local status=0 progress=()
	[ -s "$work/commands" ] || return 0
	need parallel
	[[ $(parallel --version 2>/dev/null </dev/null) == *'GNU parallel'* ]] ||
		die "the parallel in PATH is not GNU parallel; install that, or run the lines of --print-jobs"
	[ ! -t 2 ] || progress=(--bar)
	supervise parallel --will-cite --plain --tmpdir "$work" --halt soon,fail=1 --termseq TERM,2000,KILL,25 \
		"${progress[@]}" "${parallel_options[@]}" <"$work/commands" >&2 || status=$?
	[ $status -eq 0 ] || die "a job failed; run again to go on from the finished ones"
}

read_words "$USAGE" "$@"
parse_arguments "${words[@]}"
need jq
make_work_folder
if [ -n "$job" ]; then
	run_job "$job"
	exit
fi
[ -n "$folder" ] || folder=$(basename -- "${manifest%.json}").results
read_manifest
list_jobs
if [ -n "$print_jobs" ]; then
	stage "$work/commands" -
	exit
fi
run_jobs
summarise
