#!/usr/bin/env bash
# Runs the pipe on the sample clip and prints what it saves. usage: demo.sh SAMPLE FOLDER
set -euo pipefail
sample=$(realpath "$1")
mkdir -p "$2"
cd "$2"

cameras=(--cameras "$sample/cameras.cfg" --target 3 --precision 2)
texture=$sample/texture-1.y4m
depth=$sample/depth-1.y4m

encode() {
	x265 --preset medium --tune psnr --no-info --keyint 24 --bframes 7 --frame-threads 1 \
		--log-level error --no-progress "$@"
}

x265_bytes() {
	encode --lossless "$1" -o - | wc -c
}

# Prints a bitstream's bytes, and the PSNR of the view rendered from it.
rate_point() {
	echo "$(wc -c <"$1")" "$(ffmpeg -nostdin -v error -i "$1" -color_range pc -f yuv4mpegpipe - |
		dsynth "${cameras[@]}" 1 "$texture" - | dpsnr reference.y4m - | jq .psnr_y)"
}

ffv1_bytes() {
	ffmpeg -nostdin -v error -i "$1" -c:v ffv1 -coder 1 -f rawvideo - | wc -c
}

saving() {
	awk -v what="$1" -v before="$2" -v after="$3" 'BEGIN {
		printf "%-14s %7d -> %7d bytes: %d saved (%.1f%%)\n",
			what, before, after, before - after, 100 * (1 - after / before) }'
}

ddisp "${cameras[@]}" --view 1 | drange | docc --mask mask.y4m "$depth" |
	dpopt --texture "$texture" "$depth" | tee optimised.y4m |
	dsynth "${cameras[@]}" 1 "$texture" - >view.y4m
dsynth "${cameras[@]}" 1 "$texture" "$depth" >reference.y4m

saving 'x265 lossless' "$(x265_bytes "$depth")" "$(x265_bytes optimised.y4m)"
saving FFV1 "$(ffv1_bytes "$depth")" "$(ffv1_bytes optimised.y4m)"
cmp view.y4m reference.y4m
echo 'The views rendered from the original and the optimised depth are identical.'

for qp in 30 34 39 45; do
	encode --qp $qp "$depth" -o lossy.hevc
	rate_point lossy.hevc
done >untouched
for qp in 34 39 45; do
	dloop "${cameras[@]}" --view 1 --texture "$texture" --qp $qp --bitstream lossy.hevc \
		-o steered.y4m "$depth"
	rate_point lossy.hevc
done >steered
dbd --svg demo.svg --rate-label 'depth bytes' untouched steered |
	jq -r '"x265 lossy, through dloop: BD-rate \(.bd_rate * 10 | round / 10)% for the same view quality"'

ffmpeg -nostdin -v error -y -i "$texture" -i optimised.y4m -i mask.y4m -i view.y4m -frames:v 1 \
	-filter_complex '[0]format=rgb24[a];[1]format=rgb24[b];[2]format=rgb24[c];[3]format=rgb24[d];
		[a][b][c][d]xstack=inputs=4:layout=0_0|w0_0|0_h0|w0_h0' demo.png
echo "Texture, depth, occlusion mask and rendered view: $2/demo.png"
echo "The lossy curves: $2/demo.svg"
