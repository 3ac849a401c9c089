#!/usr/bin/env bash
# usage: bench.sh FOLDER, which is a scene or holds scenes. `make bench` runs this.
# Rendering quality on every scene, and speed and memory on the largest. With HTM_RENDERER set to
# the path of HTM's renderer, that runs beside dsynth. PARTS can name some of: encoder reader
# quality speed mend threads scaling pack frames bags rigs. Nothing here passes or fails.
# shellcheck disable=SC2016
set -euo pipefail
export LC_ALL=C
root=$(realpath "$(dirname "$0")/../..")
htm_render=$root/samples/htm-render.sh
[ -z "${HTM_RENDERER:-}" ] || HTM_RENDERER=$(realpath "$(command -v "$HTM_RENDERER")")
rvs_render=${htm_render/%htm-render.sh/rvs-render.sh}
SENSORS=${SENSORS:+$(realpath "$SENSORS")} RIGS=${RIGS:+$(realpath "$RIGS")}
RVS=${RVS:+$(realpath "$(command -v "$RVS")")}
export RVS
# shellcheck source=tests/bench/rigs.sh
. "$(dirname "$0")/rigs.sh"
# shellcheck source=tests/bench/pack.sh
. "$(dirname "$0")/pack.sh"
mapfile -t scenes < <(find -L "$(realpath "$1")" -maxdepth 2 -name scene.json -printf '%h\n' | sort)
[ ${#scenes[@]} -gt 0 ] || { echo "bench.sh: $1 holds no scene.json" >&2 && exit 1; }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

X265='x265 --preset medium --tune psnr --no-info --keyint 24 --bframes 7 --frame-threads 1 --qp 39'
X265+=' --range full --lookahead-slices 0 --log-level error --no-progress'

# Links a scene's files under fixed names: the views to render from, and the one to code.
enter() {
	read -r left right truth coded other target < <(jq -r '[.outer[], .truth, .pair[], .target] | @tsv' "$1/scene.json")
	mkdir -p scene
	ln -sf "$1/cameras.cfg" cameras.cfg
	for kind in texture depth; do
		ln -sf "$1/$kind-$left.y4m" scene/$kind-l.y4m
		ln -sf "$1/$kind-$right.y4m" scene/$kind-r.y4m
		ln -sf "$1/$kind-$coded.y4m" scene/$kind.y4m
		ln -sf "$1/$kind-$other.y4m" scene/$kind-other.y4m
	done
}

# The commands for the clip in a folder.
commands() {
	local plan="--cameras cameras.cfg --view $coded --target $target --precision 2"
	render="--cameras cameras.cfg --target $truth --precision 4 -o /dev/null"
	render+=" $left $1/texture-l.y4m $1/depth-l.y4m $right $1/texture-r.y4m $1/depth-r.y4m"
	odc="dpopt $plan --texture $1/texture.y4m $1/depth.y4m"
	steer="$odc --method steer --recon $1/recon.y4m"
	docc="docc $plan $1/depth.y4m"
	pipe="bash -o pipefail -c 'ddisp $plan --bits ${2:-8} | drange | docc --threads 1 $1/depth.y4m |"
	pipe+=" dpopt --threads 1 --texture $1/texture.y4m $1/depth.y4m'"
	filters=("dsynth $render" "$odc" "$steer" "$docc")
}
names=(dsynth 'dpopt odc' 'dpopt steer' docc)

# race ROUNDS COMMAND...: sets $cpu and $wall, in milliseconds, for each command. They take turns,
# and the best round of each counts, since a shared machine's speed changes by the second.
race() {
	local round
	for ((round = 0; round < $1; round++)); do
		hyperfine -N --runs 1 --export-json times.json "${@:2}" >said 2>&1 || { cat said >&2 && exit 1; }
		jq -c '.results | map([.user + .system, .mean])' times.json
	done >rounds
	read -ra cpu < <(jq -sr 'transpose | map(map(.[0] * 1000) | min) | @tsv' rounds)
	read -ra wall < <(jq -sr 'transpose | map(map(.[1] * 1000) | min) | @tsv' rounds)
}

ratio() {
	jq -n "$1 / $2"
}

quality() {
	local scene ours theirs
	printf '\n%-22s %8s %8s\n' 'Luma PSNR, dB' dsynth "${HTM_RENDERER:+HTM}"
	for scene in "${scenes[@]}"; do
		enter "$scene"
		commands scene
		read -ra arguments <<<"${render/\/dev\/null/view.y4m}"
		dsynth "${arguments[@]}"
		ours=$(dpsnr view.y4m "$scene/texture-$truth.y4m" | jq .psnr_y) theirs=''
		if [ -n "${HTM_RENDERER:-}" ]; then
			"$htm_render" "${arguments[@]}"
			theirs=$(dpsnr view.y4m "$scene/texture-$truth.y4m" | jq .psnr_y)
		fi
		printf '%s\t%s\t%s\n' "${scene##*/}" "$ours" "$theirs"
	done | awk -F '\t' 'function line(name, a, b) { printf "%-22s %8.2f %8s\n", name, a, b ? sprintf("%.2f", b) : "" }
		{ line($1, $2, $3); ours += $2; theirs += $3 } END { line("mean", ours / NR, theirs / NR) }'
}

# entry LABEL COMMAND [RIVAL]: the rival is the index of an earlier entry.
entry() {
	labels+=("$1") entries+=("$2") rivals+=("${3:-}")
}

speed() {
	local i labels=() entries=() rivals=() htm=''
	entry x265 "$X265 scene/depth.y4m -o /dev/null"
	if [ -n "${HTM_RENDERER:-}" ]; then
		mkdir htm
		read -ra arguments <<<"$render"
		HTM_KEEP=$work/htm "$htm_render" "${arguments[@]}"
		ln -sf /dev/null htm/view.yuv
		entry HTM "env -C htm ${HTM_RENDERER@Q} -c renderer.cfg"
		htm=1
	fi
	entry dsynth "dsynth --threads 1 $render" "$htm"
	entry '  without vectors' "env DEPTHOPT_NO_SIMD=1 dsynth --threads 1 $render" "$htm"
	entry '  cat of its inputs' "cat $(echo scene/{texture,depth}-[lr].y4m)"
	entry 'dpopt odc' "$odc --threads 1" 0
	entry '  cat of its inputs' 'cat scene/texture.y4m scene/depth.y4m'
	entry 'dpopt steer' "$steer --threads 1" 0
	$steer --new-state state.y4m -o /dev/null
	entry '  as dloop calls it' "$steer --threads 1 --weight 1 --smooth 2 --state state.y4m --new-state /dev/null --report /dev/null" 0
	entry 'the pipe' "$pipe" 0
	race 8 "${entries[@]}"
	printf '\n%-22s %s\n' "${largest##*/}" 'processor ms a frame'
	for i in "${!labels[@]}"; do
		printf '%-22s %8.1f' "${labels[i]}" "$(ratio "${cpu[i]}" "$frames")"
		[ -z "${rivals[i]}" ] ||
			printf '   %5.1f times as fast as %s' "$(ratio "${cpu[rivals[i]]}" "${cpu[i]}")" "${labels[rivals[i]]}"
		echo
	done
}

threads() {
	local i
	printf '\n%-22s %s\n' 'Two threads' 'frames a second, over those of one'
	for i in "${!names[@]}"; do
		race 25 "${filters[i]} --threads "{1,2}
		printf '%-22s %8.2f\n' "${names[i]}" "$(ratio "${wall[0]}" "${wall[1]}")"
	done
}

# variant FOLDER TEXTURE-FILTER DEPTH-FILTER: the scene through ffmpeg.
variant() {
	local file filter
	mkdir "$1"
	for file in scene/*.y4m; do
		[[ $file == *texture* ]] && filter=$2 || filter=$3
		ffmpeg -nostdin -v error -i "$file" -vf "$filter" -strict -1 "$1/${file#*/}"
	done
}

# stress LABEL FOLDER [BITS]: time for a pixel, and the memory of the largest process.
stress() {
	local i pixels all
	commands "$2" "${3:-}"
	pixels=$(dcat --texture --report - -o /dev/null "$2/texture.y4m" | jq '.width * .height * .frames')
	race 4 "${filters[@]/%/ --threads 1}" "$pipe"
	all=("${filters[@]}" "$pipe")
	printf '%-22s' "$1"
	for i in "${!all[@]}"; do
		printf ' %6.1f %4d' "$(ratio "${cpu[i]}e6" "$pixels")" "$(megabytes "${all[i]}")"
	done
	echo
	[ "$2" = scene ] || rm -r "$2"
}

scaling() {
	local big=scale=3840:2160:flags=neighbor deep=format=gray16le,gblur=sigma=0.5 noise='geq=random(0)*255'
	printf '\n%-22s' 'ns a pixel, and MB'
	printf ' %11s' "${names[@]}" 'the pipe'
	echo
	stress 'as it is' scene
	variant long loop=9:32767 loop=9:32767 && stress 'ten times as long' long
	variant big $big $big && stress 3840x2160 big
	variant deep null $deep && stress '16-bit depth' deep 16
	variant both $big $big,$deep && stress '3840x2160, 16 bits' both 16
	variant noisy null "$noise" && cp noisy/depth.y4m noisy/recon.y4m && stress noise noisy
}

# The depth is made soft, as a network's is.
mend() {
	local long=scale=1920:1080,loop=2:32767
	ffmpeg -nostdin -v error -y -i scene/texture.y4m -vf $long texture.y4m
	ffmpeg -nostdin -v error -y -i scene/depth.y4m -vf gblur=sigma=1.5,$long soft.y4m
	race 6 {'dsynth --parallax 2.5% --stereo sbs',dmend,'env DEPTHOPT_NO_SIMD=1 dmend'}' --threads 1 texture.y4m soft.y4m'
	printf '\ndmend takes %.1f ms a frame, %.2f times as long as dsynth for stereo; %.2f times without vectors.\n' \
		"$(ratio "${cpu[1]}" $((3 * frames)))" "$(ratio "${cpu[1]}" "${cpu[0]}")" "$(ratio "${cpu[2]}" "${cpu[0]}")"
	echo "It takes $(megabytes "dmend --frames $frames texture.y4m soft.y4m") MB, and $(megabytes 'dmend texture.y4m soft.y4m') MB for three times the length."
	rm texture.y4m soft.y4m
}

# denc_on FOLDER: three targets between the scene's pair, and the other view.
denc_on() {
	echo "denc --cameras cameras.cfg --view $coded --precision 2 --qp 39 -o /dev/null" \
		"--target $(jq -nr "[range(1; 4) | $coded + ($other - $coded) * . / 4] | join(\",\")")" \
		"--texture $1/texture.y4m --other $other --other-texture $1/texture-other.y4m" \
		"--other-depth $1/depth-other.y4m $1/depth.y4m"
}

# megabytes COMMAND
megabytes() {
	command time -f %M -o memory sh -c "$1" >/dev/null
	echo $(($(<memory) / 1024))
}

encoder() {
	local i denc labels=(x265 denc '  --preset fast' '  fast, no vectors')
	denc=$(denc_on scene)
	race 3 "$X265 scene/depth.y4m -o /dev/null" "$denc --threads 1" "$denc --threads 1 --preset fast" \
		"env DEPTHOPT_NO_SIMD=1 $denc --threads 1 --preset fast" "$denc --threads 2"
	printf '\n%-22s %s\n' "${largest##*/}" "processor ms a frame, and over x265's"
	for i in "${!labels[@]}"; do
		printf '%-22s %8.1f %6.1f\n' "${labels[i]}" "$(ratio "${cpu[i]}" "$frames")" "$(ratio "${cpu[i]}" "${cpu[0]}")"
	done
	printf 'Two threads give denc %.2f times the frames a second of one.\n' "$(ratio "${wall[1]}" "${wall[4]}")"
	variant long loop=4:32767 loop=4:32767
	echo "It takes $(megabytes "$denc --preset fast") MB, and $(megabytes "$(denc_on long) --preset fast") MB for five times the length."
	rm -r long
}

reader() {
	ffmpeg -nostdin -v error -i scene/texture.y4m -preset veryfast short.mp4
	ffmpeg -nostdin -v error -stream_loop 9 -i short.mp4 -c copy long.mp4
	race 3 'ffmpeg -nostdin -v error -i long.mp4 -f yuv4mpegpipe -' 'dcat --texture long.mp4'
	printf '\ndcat reads an MP4 at %.2f times the frames a second of ffmpeg.\n' "$(ratio "${wall[0]}" "${wall[1]}")"
	echo "It takes $(megabytes 'dcat --texture short.mp4') MB, and $(megabytes 'dcat --texture long.mp4') MB for ten times the length."
}

echo "$(sed -n 's/^model name.*: //p' /proc/cpuinfo | head -n 1), $(nproc) cores"
largest=$(du -sLl "${scenes[@]}" | sort -n | tail -n 1 | cut -f 2-)
enter "$largest"
frames=$(dpsnr scene/depth.y4m scene/depth.y4m | jq .frames)
$X265 scene/depth.y4m -o depth.hevc
ffmpeg -nostdin -v error -i depth.hevc scene/recon.y4m
for part in ${PARTS:-encoder reader quality speed mend threads scaling pack frames bags rigs}; do
	enter "$largest"
	commands scene
	case $part in
	encoder | reader | quality | speed | mend | threads | scaling | pack | frames | bags | rigs) "$part" ;;
	*) echo "bench.sh: there is no part $part" >&2 && exit 2 ;;
	esac
done
