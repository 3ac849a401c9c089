#!/usr/bin/env bash
# dloop: steers depth video for a lossy encoder, with that encoder in the loop.
bin=$(dirname -- "$(realpath -- "$0")")
libexec=$bin/../libexec/depthopt
# shellcheck source=lib/shell/common.sh
. "$libexec/common.sh"
# shellcheck source=lib/shell/codec.sh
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

# The blur of the decoded depth falls from pass to pass: first it removes detail, and then the
# loop puts back what the view needs. A run of fewer than ten passes joins that schedule late.
FIRST_BLUR=2 LAST_BLUR=0.6
# Those blurs, and the weight that dpopt suggests, suit QP 40. They double in so many steps of QP,
# or the loop would draw all QPs towards one quality.
BLUR_DOUBLING=20 WEIGHT_DOUBLING=10
# Along a rate-distortion curve, bytes * error^ERROR_POWER stays about the same. A pass costs
# this product, over that of the untouched depth.
ERROR_POWER=1.3

plan='' texture='' qp='' passes=10 encoder='' own_encode='' own_decode='' bitstream='' report=''
output=- depth=- skip=0 container='' verbose=''
geometry=() reading=() span=() chroma=() step=()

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
		--chroma) chroma=("$1" "${2-}") ;;
		--skip) skip=${2-} span+=("$1" "${2-}") ;;
		--frames) span+=("$1" "${2-}") step+=("$1" "${2-}") ;;
		--threads) step+=("$1" "${2-}") reading+=("$1" "${2-}") ;;
		--size | --format | --depth-format | --texture-format) reading+=("$1" "${2-}") ;;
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
		place=/proc/$$/fd/1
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
gather_inputs() {
	local frames
	relay dcat "${reading[@]}" "${span[@]}" "${chroma[@]}" --container y4m --report "$work/read.json" \
		-- "$depth" >"$work/depth.y4m"
	container=${container:-$(jq -r .container "$work/read.json")}
	frames=$(jq .frames "$work/read.json")
	relay dcat --texture "${reading[@]}" "${span[@]}" --chroma 400 --container y4m \
		--report "$work/read.json" -- "$texture" >"$work/texture.y4m"
	[ "$frames" = "$(jq .frames "$work/read.json")" ] ||
		die "$depth: has $frames frames, but $texture has $(jq .frames "$work/read.json")"
	describe_video "$work/depth.y4m"
	[ ${#geometry[@]} -eq 0 ] || geometry=(--bits "$BITS" --size "${WIDTH}x$HEIGHT" "${geometry[@]}" "${span[@]}")
	relay drange ${plan:+--plan "$plan"} "${geometry[@]}" >"$work/plan"
	if [ "$skip" != 0 ]; then
		jq -c --argjson skip "$skip" 'select(.format and .frames[1] >= $skip) |
			.frames |= map([. - $skip, 0] | max)' "$work/plan" >"$work/shifted"
		mv "$work/shifted" "$work/plan"
	fi
}

# steer OPTION...: one step from the decoded depth. Sets $error, and $suited_weight.
steer() {
	local said status=0
	supervise dpopt --method steer --plan "$work/plan" --texture "$work/texture.y4m" \
		--recon "$work/decoded.y4m" --report "$work/step.json" "${step[@]}" "$@" \
		"$work/depth.y4m" </dev/null 2>"$work/log" || status=$?
	if [ $status -ne 0 ]; then
		said=$(tail -n 1 "$work/log")
		said=${said//"$work/texture.y4m"/"$texture"} said=${said//"$work/depth.y4m"/"$depth"}
		said=${said//"$work/plan"/"${plan:-the plan}"}
		said=${said//"$work/decoded.y4m"/"what $codec decoded to"}
		die "${said#dpopt: }"
	fi
	[[ $(<"$work/step.json") =~ \"view_error\":([^,]+).*\"weight\":([^,}]+) ]]
	error=${BASH_REMATCH[1]} suited_weight=${BASH_REMATCH[2]}
}

calculate() {
	awk "BEGIN { printf \"%.9g\", ($1) }"
}

run_passes() {
	local pass bytes blur cost best_cost first_bytes first_error weight state=() input=$work/depth.y4m
	local coarseness schedule=$((passes > 10 ? passes : 10))
	coarseness=$(($(as_hevc_qp "$qp") - 40))
	for ((pass = 1; pass <= passes; pass++)); do
		encode "$input" "$qp" "$work/bitstream"
		decode "$work/bitstream" "$work/decoded.y4m"
		bytes=$(wc -c <"$work/bitstream")
		if ((pass == 1)); then
			steer -o /dev/null
			weight=$(calculate "$suited_weight * 2 ^ ($coarseness / $WEIGHT_DOUBLING)")
			first_bytes=$bytes first_error=$error
		fi
		blur=$(calculate "$FIRST_BLUR * 2 ^ ($coarseness / $BLUR_DOUBLING) * \
			($LAST_BLUR / $FIRST_BLUR) ^ (($pass - 1 + $schedule - $passes) / ($schedule - 2))")
		steer --weight "$weight" --smooth "$blur" "${state[@]}" --new-state "$work/state.y4m" \
			-o "$work/next.y4m"
		state=(--state "$work/state.y4m")
		cost=$(calculate "$bytes / $first_bytes * (($error + 1e-9) / ($first_error + 1e-9)) ^ $ERROR_POWER")
		echo "{\"pass\":$pass,\"bytes\":$bytes,\"view_error\":$error,\"cost\":$cost}" >>"$work/passes"
		[ -z "$verbose" ] ||
			printf '%s: pass %d of %d: %d bytes, view error %.4g, cost %.3f\n' \
				"$program" $pass "$passes" "$bytes" "$error" "$cost" >&2
		if ((pass == 1)) || [ "$(calculate "$cost < $best_cost")" = 1 ]; then
			best_pass=$pass best_cost=$cost
			mv "$work/bitstream" "$work/best.bitstream"
			ln -f "$input" "$work/best.y4m" 2>/dev/null || cp "$input" "$work/best.y4m"
		fi
		input=$work/input.y4m
		mv "$work/next.y4m" "$input"
	done
	[ -z "$verbose" ] || echo "$program: keeping pass $best_pass" >&2
}

write_outputs() {
	[ -z "$bitstream" ] || stage "$work/best.bitstream" "$bitstream"
	if [ -n "$report" ]; then
		jq -sc --arg encoder "$codec" --argjson qp "$qp" --argjson best "$best_pass" \
			'{$encoder, $qp} + .[$best - 1] + {passes: .}' "$work/passes" >"$work/report"
		stage "$work/report" "$report"
	fi
	relay dcat --texture --container "$container" -o "$output" "$work/best.y4m"
	publish
}

read_words "$USAGE" "$@"
parse_arguments "${words[@]}"
check_arguments
[ ! -t 2 ] || verbose=yes
make_work_folder
gather_inputs
run_passes
write_outputs
