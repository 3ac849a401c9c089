#!/usr/bin/env bash
# Codes the sample clip in every way and prints what each saves. usage: demo.sh SAMPLE FOLDER
# shellcheck disable=SC2094 # a curve's file has the name of its command
set -euo pipefail
export LC_ALL=C
sample=$(realpath "$1")
page=$(realpath "$(dirname "$0")/parallax.html")
mkdir -p "$2"
cd "$2"

cameras=(--cameras "$sample/cameras.cfg" --target 3 --precision 2)
texture=$sample/texture-1.y4m
depth=$sample/depth-1.y4m

encode() {
	x265 --preset medium --tune psnr --no-info --keyint 24 --bframes 7 --frame-threads 1 \
		--range full --lookahead-slices 0 --log-level error --no-progress "$@"
}

x265_bytes() {
	encode --lossless "$1" -o - | wc -c
}

# Prints a bitstream's bytes, and the PSNR of the view rendered from it.
rate_point() {
	echo "$(wc -c <"$1")" "$(dsynth "${cameras[@]}" 1 "$texture" "$1" | dpsnr reference.y4m - | jq .psnr_y)"
}

ffv1_bytes() {
	ffmpeg -nostdin -v error -i "$1" -c:v ffv1 -coder 1 -f rawvideo - | wc -c
}

# picture FILE COLUMNS VIDEO...: their first frames, in a grid.
picture() {
	local video inputs=() filters='' names='' i=0
	for video in "${@:3}"; do
		inputs+=(-i "$video") filters+="[$i]format=rgb24[p$i];" names+="[p$i]" i=$((i + 1))
	done
	ffmpeg -nostdin -v error -y "${inputs[@]}" -frames:v 1 \
		-filter_complex "$filters${names}xstack=inputs=$i:grid=$2x$((i / $2))" "$1"
}

saving() {
	awk -v what="$1" -v before="$2" -v after="$3" 'BEGIN {
		printf "%s, lossless: %d -> %d bytes: %d saved (%.1f%%)\n",
			what, before, after, before - after, 100 * (1 - after / before) }'
}

# bd_rate WHAT CURVE
bd_rate() {
	dbd x265 "$2" 2>/dev/null | jq -r --arg what "$1" '"\($what): BD-rate \(.bd_rate * 10 | round / 10)% against x265, for the same view quality"'
}

dsynth "${cameras[@]}" 1 "$texture" "$depth" >reference.y4m
for qp in 26 30 34 39 45; do
	encode --qp $qp "$depth" -o lossy.hevc
	rate_point lossy.hevc
done >x265
for qp in 34 39 45; do
	denc "${cameras[@]}" --view 1 --texture "$texture" --qp $qp -o denc-$qp.hevc "$depth"
	rate_point denc-$qp.hevc
done >denc
bd_rate denc denc

# x265 gets the fewest bytes that are no fewer than denc's.
for ((qp = 51; qp >= 0; qp--)); do
	encode --qp $qp "$depth" -o x265.hevc
	(($(wc -c <x265.hevc) < $(wc -c <denc-39.hevc))) || break
done
cp denc-39.hevc denc.hevc
for name in x265 denc; do
	rate_point $name.hevc | awk -v name=$name '{ printf "  %s: %d bytes, and the view has %.1f dB\n", name, $1, $2 }'
	dcat -o $name-depth.y4m $name.hevc
	dsynth "${cameras[@]}" 1 "$texture" $name-depth.y4m >$name-view.y4m
done
ln -sf reference.y4m original-view.y4m
for name in original x265 denc; do
	dpsnr --luma --frames 1 --map map.y4m -o /dev/null reference.y4m $name-view.y4m
	ffmpeg -nostdin -v error -y -i map.y4m -vf 'lut=c0=clip(2*(val-40)\,0\,255)' $name-error.png
done
picture equal-bytes.png 3 {original,x265,denc}-view.y4m {original,x265,denc}-error.png \
	"$depth" {x265,denc}-depth.y4m
picture large.png 3 "$depth" {x265,denc}-depth.y4m original-view.y4m {x265,denc}-error.png
ffmpeg -nostdin -v error -y -i large.png -vf scale=720:-1:flags=area overview.png

for qp in 34 39 45; do
	dloop "${cameras[@]}" --view 1 --texture "$texture" --qp $qp --bitstream lossy.hevc \
		-o steered.y4m "$depth"
	rate_point lossy.hevc
done >dloop
bd_rate 'dloop before x265' dloop
dbd --svg demo.svg --rate-label 'depth bytes' x265 dloop denc >/dev/null 2>&1

ddisp "${cameras[@]}" --view 1 | drange | docc --mask mask.y4m "$depth" |
	dpopt --texture "$texture" "$depth" | tee optimised.y4m |
	dsynth "${cameras[@]}" 1 "$texture" - >view.y4m

saving 'dpopt, x265' "$(x265_bytes "$depth")" "$(x265_bytes optimised.y4m)"
saving 'dpopt, FFV1' "$(ffv1_bytes "$depth")" "$(ffv1_bytes optimised.y4m)"
cmp view.y4m reference.y4m
echo 'The views rendered from the original and the optimised depth are identical.'

picture demo.png 2 "$texture" optimised.y4m mask.y4m view.y4m

# A network's depth is small and soft, and lies a little inside its objects.
ffmpeg -nostdin -v error -y -i "$depth" -vf 'erosion,gblur=sigma=1.5,scale=iw/2:ih/2,scale=iw*2:ih*2' rough.y4m
dsynth --parallax 4% --target 1 --frames 1 "$texture" rough.y4m -o before.y4m 2>/dev/null
dsynth --parallax 4% --target 1 --frames 1 --mend "$texture" rough.y4m -o after.y4m
picture large.png 2 {before,after}.y4m
ffmpeg -nostdin -v error -y -i large.png -filter_complex \
	'split[a][b];[a]crop=iw/4:ih/2:3*iw/16:ih/4[l];[b]crop=iw/4:ih/2:11*iw/16:ih/4[r];[l][r]hstack,scale=720:-1:flags=lanczos,format=rgb24' -pred mixed mended.png
dmend --beside right "$texture" rough.y4m -o parallax.mp4
cp "$page" parallax.html

echo "The view, its error and the depth from the original, x265 and denc, at equal bytes: $2/equal-bytes.png"
echo "The README's pictures: $2/overview.png and $2/mended.png"
echo "A web page that plays $2/parallax.mp4 with parallax: $2/parallax.html"
echo "The lossy curves: $2/demo.svg"
echo "Texture, depth, occlusion mask and rendered view: $2/demo.png"
