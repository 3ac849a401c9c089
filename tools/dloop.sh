#!/usr/bin/env bash
# dloop: steers depth video for a lossy encoder, with that encoder in the loop.
bin=$(dirname -- "$(realpath -- "$0")")
libexec=$bin/../libexec/depthopt
# shellcheck source=tools/common/shell/common.sh
. "$libexec/common.sh"
# shellcheck source=tools/common/shell/codec.sh
. "$libexec/codec.sh"

# shellcheck disable=SC2016
USAGE='usage: dloop --plan PLAN --texture TEXTURE --qp QP [OPTION]... [DEPTH]
Rewrite depth video so that a lossy encoder spends its bits where the view needs them.

  --plan FILE             the plan (standard input), or the geometry flags of ddisp
  --texture FILE          texture of the source view
  --qp QP                 quantiser of the encoder
  --passes N              runs of the encoder, the first on the untouched depth (10)
  --encoder x265|x264|av1 a ready encoder (x265)
  --encode COMMAND        any other encoder: from $IN (Y4M) or $RAW to $OUT, at $QP
  --decode COMMAND        its decoder: from $IN to $OUT (ffmpeg)
  --bitstream FILE        also write the bitstream
  --report FILE           also write every pass as JSON
  --no-occlusion          treat hidden pixels as visible
  --verbose               print each pass even without a terminal
  -o FILE                 write here, whole or not at all
  --help, --version
and the video flags of dpopt, such as --size, --format, --skip, --frames and --threads'

plan='' texture='' qp='' passes=10 encoder='' own_encode='' own_decode='' bitstream='' report=''
output=- depth=- skip=0 container='' verbose='' format='' depth_format='' texture_format=''
geometry=() range=() reading=() span=() chroma=() step=() judging=()

parse_arguments() {
	local operands=()
	while [ $# -gt 0 ]; do
		case $1 in
		--no-occlusion) step+=("$1") && shift && continue ;;
		--zero-invalid) geometry+=("$1") && shift && continue ;;
		--verbose) verbose=yes && shift && continue ;;
		--) operands+=("${@:2}") && break ;;
		- | [!-]* | '') operands+=("$1") && shift && continue ;;
		--plan) plan=${2-} ;;
		--texture) texture=${2-} ;;
		--qp) qp=${2-} ;;
		--passes) passes=${2-} ;;
		--encoder) encoder=${2-} ;;
		--encode) own_encode=${2-} ;;
		--decode) own_decode=${2-} ;;
		--bitstream) bitstream=${2-} ;;
		--report) report=${2-} ;;
		-o) output=${2-} ;;
		--container) container=${2-} ;;
		--range) range=("$1" "${2-}") ;;
		--chroma) chroma=("$1" "${2-}") ;;
		--skip) skip=${2-} span+=("$1" "${2-}") ;;
		--frames) span+=("$1" "${2-}") step+=("$1" "${2-}") judging+=("$1" "${2-}") ;;
		--threads) step+=("$1" "${2-}") judging+=("$1" "${2-}") reading+=("$1" "${2-}") ;;
		--size | --fps) reading+=("$1" "${2-}") ;;
		--format) format=${2-} ;;
		--depth-format) depth_format=${2-} ;;
		--texture-format) texture_format=${2-} ;;
		--cameras | --view | --target | --precision | --offset | --htm | --bits | --near | --far | \
			--focal | --baseline | --parallax | --convergence) geometry+=("$1" "${2-}") ;;
		*) usage_error "unknown option $1" ;;
		esac
		[ -n "${2-}" ] || usage_error "$1 needs a value"
		shift 2
	done
	[ ${#operands[@]} -le 1 ] || usage_error "unexpected operand \"${operands[1]}\""
	depth=${operands[0]--}
	[[ -n $plan || ${#geometry[@]} -gt 0 ]] || plan=-
}

# No output may be another, or an input; but -o may replace the depth that it has read in full.
check_outputs() {
	local file place input written=$'\n'
	for file in "$output" ${bitstream:+"$bitstream"} ${report:+"$report"}; do
		check_writable "$file"
		place=/dev/stdout
		[[ $file == - || $file == /dev/stdout ]] || place=$(realpath -m -- "$file")
		[[ $file == /dev/null || $written != *$'\n'"$place"$'\n'* ]] ||
			usage_error "$file is named for two outputs"
		written+=$place$'\n'
		for input in "$plan" "$texture" "$depth" "${geometry[@]}"; do
			[ "$input" != - ] || input=/dev/stdin
			[[ ! -f $place || ! $place -ef $input ]] ||
				[[ $file == "$output" && $file != - && $input == "$depth" && ${#span[@]} -eq 0 ]] ||
				die "$file: is an input, which this output would destroy; choose another name"
		done
	done
}

check_arguments() {
	local file piped=0
	[[ -n $texture && -n $qp ]] || usage_error "--texture and --qp are needed"
	[[ $container =~ ^(raw|y4m|)$ ]] || usage_error "--container is \"$container\", expected raw|y4m"
	whole_number --passes "$passes" 1 1000
	[ -z "$own_encode" ] || encoder=${encoder:-${own_encode%% *}}
	choose_codec "${encoder:-x265}" "$own_encode" "$own_decode"
	whole_number --qp "$qp" 0 "$highest_qp"
	for file in "$plan" "$texture" "$depth"; do
		[ "$file" != - ] || piped=$((piped + 1))
	done
	((piped < 2)) || usage_error "standard input can serve only one of the plan, texture and depth"
	check_outputs
	[[ ! -t 1 || ($output != - && $bitstream != -) ]] ||
		usage_error "will not write video to a terminal; redirect it or give -o"
	need jq
}

# Every pass reads the inputs again, so they are copied once: checked, cut to length and as Y4M.
gather_videos() {
	local frames size pace=()
	: "${depth_format:=$format}" "${texture_format:=$format}"
	relay dcat --request job=depth "name=$depth" ${depth_format:+--format "$depth_format"} "${reading[@]}" "${range[@]}" \
		"${span[@]}" "${chroma[@]}" --container y4m --report "$work/read.json" >"$work/depth.y4m"
	# Depth that may have times of its own gets the texture's frames that are nearest to them.
	[[ $(jq -r .container "$work/read.json") != @(container|pictures) || $depth == - || -p $depth ]] ||
		pace=("leader=$depth")
	relay dcat --request job=texture "name=$texture" ${texture_format:+--texture-format "$texture_format"} "${reading[@]}" "${span[@]}" "${pace[@]}" \
		--chroma 400 --container y4m --report "$work/texture.json" >"$work/texture.y4m"
	frames=$(jq .frames "$work/texture.json") size=$(jq .width,.height "$work/texture.json")
	[ "$frames" = "$(jq .frames "$work/read.json")" ] ||
		die "$depth: has $(jq .frames "$work/read.json") frames, but $texture has $frames"
	[ "$size" = "$(jq .width,.height "$work/read.json")" ] ||
		inner dcat --guide "$work/texture.y4m" -o "$work/depth.y4m" "$work/depth.y4m"
	describe_video "$work/depth.y4m"
}

gather_plan() {
	local planes=()
	if [[ " ${geometry[*]} " == *' --focal '* ]]; then
		mapfile -t planes < <(jq -r 'select(.near) | "--near=\(.near)", "--far=\(.far)"' "$work/read.json")
	fi
	[[ " ${geometry[*]} " != *' --parallax '* ]] || planes=(--size "${WIDTH}x$HEIGHT")
	[ ${#geometry[@]} -eq 0 ] || geometry=(--bits "$BITS" "${planes[@]}" "${geometry[@]}" "${span[@]}")
	relay drange ${plan:+--plan "$plan"} "${geometry[@]}" >"$work/plan"
	if [ "$skip" != 0 ]; then
		jq -c --argjson skip "$skip" 'select(.format and .frames[1] >= $skip) |
			.frames |= map([. - $skip, 0] | max)' "$work/plan" >"$work/shifted"
		mv "$work/shifted" "$work/plan"
	fi
}

# Prints what a command has said, without its name, and about the user's files instead of their copies.
retold() {
	local said
	said=$(sed 's/^[a-z-]*: //' "$work/log")
	said=${said//"$work/texture.y4m"/"$texture"} said=${said//"$work/depth.y4m"/"$depth"}
	said=${said//"$work/plan"/"${plan:-the plan}"}
	printf '%s\n' "${said//"$work/decoded.y4m"/"what $codec decoded to"}"
}

# inner COMMAND...: one of our commands on the working copies. Only its failure is shown.
inner() {
	supervise "$@" </dev/null 2>"$work/log" || die "$(retold | tail -n 1)"
}

# pass_on PATTERN: shows those of the last command's warnings.
pass_on() {
	retold | { grep -e "$1" || true; } | sed "s/^/$program: /" >&2
}

steer() {
	inner dpopt --method steer --plan "$work/plan" --texture "$work/texture.y4m" \
		--recon "$work/decoded.y4m" "${step[@]}" "$@" "$work/depth.y4m"
}

# Of the pass that is kept.
check_levels() {
	local flags=()
	[ "$(jq -s 'any(.zero_invalid)' "$work/plan")" = false ] || flags=(--zero-invalid)
	inner "$libexec/compare-levels" "${flags[@]}" "$work/depth.y4m" "$work/best.decoded.y4m"
	pass_on '^warning'
}

run_passes() {
	local pass figures first=() state=() input=$work/depth.y4m stream=$work/bitstream
	[[ ${bitstream##*/} != *.* ]] || stream+=.${bitstream##*.} # ffmpeg takes its container from this
	for ((pass = 1; pass <= passes; pass++)); do
		encode "$input" "$qp" "$stream"
		decode "$stream" "$work/decoded.y4m"
		if ((pass == 1)); then
			steer --report "$work/step.json" -o /dev/null
			pass_on 'pixels wide'
			first=(--weight "$(jq .weight "$work/step.json")" --first-bytes "$(wc -c <"$stream")")
		fi
		inner "$libexec/judge-pass" --plan "$work/plan" "${judging[@]}" "${first[@]}" --qp="$(as_hevc_qp "$qp")" \
			--pass $pass --passes "$passes" --bytes "$(wc -c <"$stream")" "$work"/{texture,depth,decoded}.y4m >>"$work/passes"
		read -ra figures < <(jq -sr '[.[0].view_error, .[-1].weight, .[-1].blur, min_by(.cost).pass] | @tsv' "$work/passes")
		first+=(--first-error "${figures[0]}") best_pass=${figures[3]}
		[ -z "$verbose" ] || jq -sr --arg lead "$program: pass $pass of $passes" 'def short: . * 1000 | round / 1000;
			.[-1] | "\($lead): \(.bytes) bytes, view error \(.view_error | short), cost \(.cost | short)"' "$work/passes" >&2
		((pass == passes)) || steer --weight "${figures[1]}" --smooth "${figures[2]}" "${state[@]}" \
			--new-state "$work/state.y4m" -o "$work/next.y4m"
		state=(--state "$work/state.y4m")
		if ((best_pass == pass)); then
			mv "$stream" "$work/best.bitstream"
			mv "$work/decoded.y4m" "$work/best.decoded.y4m"
			ln -f "$input" "$work/best.y4m" 2>/dev/null || cp "$input" "$work/best.y4m"
		fi
		input=$work/input.y4m
		((pass == passes)) || mv "$work/next.y4m" "$input"
	done
	[ -z "$verbose" ] || echo "$program: keeping pass $best_pass" >&2
}

write_outputs() {
	[ -z "$bitstream" ] || stage "$work/best.bitstream" "$bitstream"
	if [ -n "$report" ]; then
		jq -sc --arg encoder "$codec" --argjson qp "$qp" --argjson best "$best_pass" \
			'map(del(.blur, .weight)) | {$encoder, $qp} + .[$best - 1] + {passes: .}' "$work/passes" >"$work/report"
		stage "$work/report" "$report"
	fi
	relay dcat --request "name=$work/best.y4m" "job=$(jq -r 'if .container == "raw" then "raw" else "y4m" end' "$work/read.json")" \
		${container:+--container "$container"} -o "$output"
	publish
}

read_words "$USAGE" "$@"
parse_arguments "${words[@]}"
check_arguments
[ ! -t 2 ] || verbose=yes
make_work_folder
gather_videos
gather_plan
run_passes
check_levels
write_outputs
