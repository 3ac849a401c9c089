#!/usr/bin/env bash
# Prints denc's BD-rate against x265 for one view without cameras, as dbd does:
#
#   one-view.sh eyes TEXTURE DEPTH [DENC-OPTION]...
#   RVS=/path/to/RVS one-view.sh free TEXTURE DEPTH [DENC-OPTION]...
#
# The first is judged by the two eyes of dsynth, and the second by MPEG's RVS from a camera that has
# also risen, approached and turned. The depth has 8 bits; its level 0 counts as far.
# shellcheck disable=SC2094 # a curve's file has the name of its command
set -euo pipefail
if [[ $# -lt 3 || ! $1 =~ ^(eyes|free)$ ]]; then
	sed -n '2,5s/^# \?//p' "$0" >&2
	exit 2
fi
judge=$1 options=(--parallax 2.5% "${@:4}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
[ "$judge" = eyes ] || RVS=$(realpath "$(command -v "${RVS:-RVS}")") options+=(--free)
dcat --texture --chroma 420 --container y4m --report "$work/texture.json" -o "$work/texture.y4m" -- "$2"
dcat --chroma 400 --container y4m -- "$3" | sed '1s/ XZ=[^ ]*//' >"$work/depth.y4m"
cd "$work"

# b is the move that shifts the top level by 2.5% of the width. The axes point forward, left and up.
describe_rvs() {
	jq '(0.025 * .width / 600 / 0.999) as $b
		| {Depthmap: 1, Background: 0, Depth_range: [1, 1000], Resolution: [.width, .height], HasInvalidDepth: false,
		   Projection: "Perspective", Focal: [600, 600], Principle_point: [.width / 2, .height / 2],
		   BitDepthColor: 8, BitDepthDepth: 8, ColorSpace: "YUV420", DepthColorSpace: "YUV420"}
		| {Version: "2.0", cameras: [. + {Name: "source", Position: [0, 0, 0], Rotation: [0, 0, 0]},
		   . + {Name: "moved", Position: [$b, -0.6 * $b, 0.6 * $b], Rotation: [1, 1, 2]}]}' texture.json >cameras.json
	jq '{Version: "2.0", InputCameraParameterFile: "cameras.json", VirtualCameraParameterFile: "cameras.json",
		InputCameraNames: ["source"], VirtualCameraNames: ["moved"], ViewImageNames: ["texture.yuv"],
		DepthMapNames: ["depth.yuv"], OutputFiles: ["view.yuv"], StartFrame: 0, NumberOfFrames: .frames, Precision: 1,
		ColorSpace: "YUV", ViewSynthesisMethod: "Triangles", BlendingMethod: "Simple", BlendingFactor: 5}' texture.json >run.json
	dcat --texture --container raw -o texture.yuv texture.y4m
}

# render DEPTH: the eyes come one after the other, so that the PSNR is their mean.
render() {
	if [ "$judge" = eyes ]; then
		dsynth --parallax 2.5% --target=-1 texture.y4m "$1"
		dsynth --parallax 2.5% --target=1 texture.y4m "$1" | tail -n +2
	else
		dcat --chroma 420 --container raw -o depth.yuv "$1"
		rm -f view.yuv
		"$RVS" run.json >log
		dcat --texture --size "$(jq -r '"\(.width)x\(.height)"' texture.json)" --container y4m view.yuv
	fi
}

point() {
	echo "[$(wc -c <coded.hevc), $(render coded.hevc | dpsnr --luma reference.y4m - | jq .psnr_y)]"
}

# Without the points that another beats in both bytes and quality.
rising() {
	jq -sr '. as $all | .[] | . as $p | select(any($all[]; .[0] < $p[0] and .[1] >= $p[1]) | not) | @tsv'
}

[ "$judge" = eyes ] || describe_rvs
render depth.y4m >reference.y4m
for qp in 22 26 30 34 39 42 45 48 51; do
	x265 --preset medium --tune psnr --no-info --keyint 24 --bframes 7 --frame-threads 1 --range full \
		--lookahead-slices 0 --log-level error --no-progress --qp $qp depth.y4m -o coded.hevc
	point
done | rising >x265
for qp in 34 39 42 45; do
	denc --texture texture.y4m --qp $qp "${options[@]}" -o coded.hevc depth.y4m
	point
done | rising >denc
dbd x265 denc
