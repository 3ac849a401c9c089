#!/usr/bin/env bash
# usage: bench.sh FOLDER, which is a scene or holds scenes. `make bench` runs this.
# Rendering quality on every scene, and speed and memory on the largest. With HTM_RENDERER set to
# the path of HTM's renderer, that runs beside dsynth. Nothing here passes or fails.
# shellcheck disable=SC2016
set -euo pipefail
export LC_ALL=C
htm_render=$(realpath "$(dirname "$0")/../samples/htm-render.sh")
[ -z "${HTM_RENDERER:-}" ] || HTM_RENDERER=$(realpath "$(command -v "$HTM_RENDERER")")
mapfile -t scenes < <(find -L "$(realpath "$1")" -maxdepth 2 -name scene.json -printf '%h\n' | sort)
[ ${#scenes[@]} -gt 0 ] || { echo "bench.sh: $1 holds no scene.json" >&2 && exit 1; }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

X265='x265 --preset medium --tune psnr --no-info --keyint 24 --bframes 7 --frame-threads 1 --qp 39'
X265+=' --log-level error --no-progress'

# Links a scene's files under fixed names: the views to render from, and the one to code.
enter() {
	read -r left right truth coded target < <(jq -r '[.outer[], .truth, .pair[0], .target] | @tsv' "$1/scene.json")
	mkdir -p scene
	ln -sf "$1/cameras.cfg" cameras.cfg
	for kind in texture depth; do
		ln -sf "$1/$kind-$left.y4m" scene/$kind-l.y4m
		ln -sf "$1/$kind-$right.y4m" scene/$kind-r.y4m
		ln -sf "$1/$kind-$coded.y4m" scene/$kind.y4m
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

# Sets $cpu and $wall, in milliseconds a frame.
measure() {
	hyperfine -N --warmup 1 --runs "${3:-10}" --export-json times.json "$1" >log 2>&1 || { cat log >&2 && exit 1; }
	read -r cpu wall < <(jq -r --argjson frames "$2" '.results[0] | [.user + .system, .median] | map(. * 1000 / $frames) | @tsv' times.json)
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

# row NAME COMMAND [RIVAL-MS RIVAL]
row() {
	measure "$2" "$frames"
	printf '%-22s %8.1f' "$1" "$cpu"
	[ -z "${3:-}" ] || printf '   %5.1f times as fast as %s' "$(ratio "$3" "$cpu")" "$4"
	echo
}

speed() {
	local x265 htm=''
	printf '\n%-22s %s\n' "${largest##*/}" 'processor ms a frame, one thread'
	row 'x265 at QP 39' "$X265 scene/depth.y4m -o /dev/null"
	x265=$cpu
	if [ -n "${HTM_RENDERER:-}" ]; then
		mkdir htm
		read -ra arguments <<<"$render"
		HTM_KEEP=$work/htm "$htm_render" "${arguments[@]}"
		ln -sf /dev/null htm/view.yuv
		row "HTM's renderer" "env -C htm ${HTM_RENDERER@Q} -c renderer.cfg"
		htm=$cpu
	fi
	row dsynth "dsynth --threads 1 $render" "$htm" HTM
	row '  without vectors' "env DEPTHOPT_NO_SIMD=1 dsynth --threads 1 $render" "$htm" HTM
	row '  cat of its inputs' "cat $(echo scene/{texture,depth}-[lr].y4m)"
	row 'dpopt odc' "$odc --threads 1" "$x265" x265
	row '  cat of its inputs' 'cat scene/texture.y4m scene/depth.y4m'
	row 'dpopt steer' "$steer --threads 1" "$x265" x265
	$steer --new-state state.y4m -o /dev/null
	row '  as dloop calls it' "$steer --threads 1 --weight 1 --smooth 2 --state state.y4m --new-state /dev/null --report /dev/null" "$x265" x265
	row 'ddisp|drange|docc|dpopt' "$pipe" "$x265" x265
}

threads() {
	local i one
	printf '\n%-22s %s\n' 'Two threads' 'frames a second, over those of one'
	for i in "${!names[@]}"; do
		measure "${filters[i]} --threads 1" 1 20
		one=$wall
		measure "${filters[i]} --threads 2" 1 20
		printf '%-22s %8.2f\n' "${names[i]}" "$(ratio "$one" "$wall")"
	done
}

# variant FOLDER TEXTURE-FILTER DEPTH-FILTER: the scene through ffmpeg.
variant() {
	local file filter
	mkdir "$1"
	for file in scene/*.y4m; do
		[[ $file == *texture* ]] && filter=$2 || filter=$3
		ffmpeg -nostdin -v error -i "$file" -vf "$filter" -color_range pc -strict -1 "$1/${file#*/}"
	done
}

# stress LABEL FOLDER [BITS]: time for a pixel, and the memory of the largest process.
stress() {
	local command pixels
	commands "$2" "${3:-}"
	pixels=$(dcat --container raw --chroma 400 "$2/texture.y4m" --texture | wc -c)
	printf '%-22s' "$1"
	for command in "${filters[@]/%/ --threads 1}" "$pipe"; do
		measure "$command" "$pixels" 3
		command time -f %M -o memory sh -c "${command/% --threads 1/}" >/dev/null
		printf ' %6.1f %4d' "$(ratio "$cpu" 1e-6)" $(($(<memory) / 1024))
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

echo "$(sed -n 's/^model name.*: //p' /proc/cpuinfo | head -n 1), $(nproc) cores"
quality
largest=$(du -sLl "${scenes[@]}" | sort -n | tail -n 1 | cut -f 2-)
enter "$largest"
commands scene
frames=$(dpsnr scene/depth.y4m scene/depth.y4m | jq .frames)
$X265 scene/depth.y4m -o depth.hevc
ffmpeg -nostdin -v error -i depth.hevc -color_range pc scene/recon.y4m
speed
threads
scaling
