#!/usr/bin/env bash
# Renders two views with HTM's renderer, taking the arguments that dexp gives dsynth:
#
#   HTM_RENDERER=/path/to/TAppRendererStatic htm-render.sh --cameras FILE --target VIEW \
#       --precision N -o OUTPUT VIEW TEXTURE DEPTH VIEW TEXTURE DEPTH
#
# The video is 8-bit Y4M, and the cameras are in HTM's format. With HTM_KEEP=FOLDER the raw files
# and renderer.cfg are made there and left, so that the renderer can be timed alone.
set -euo pipefail
export LC_ALL=C
if [ $# -ne 14 ] || [ "$1$3$5$7" != --cameras--target--precision-o ]; then
	sed -n '2,5s/^# \?//p' "$0" >&2
	exit 2
fi
renderer=$(command -v "${HTM_RENDERER:-TAppRendererStatic}") || {
	echo "htm-render.sh: no ${HTM_RENDERER:-TAppRendererStatic}; set HTM_RENDERER" >&2
	exit 1
}
renderer=$(realpath "$renderer")
cameras=$2 target=$4 precision=$6 output=$8
shift 8
work=${HTM_KEEP:-$(mktemp -d)}
[ -n "${HTM_KEEP:-}" ] || trap 'rm -rf "$work"' EXIT

parallax() {
	ddisp --cameras "$cameras" --view "$1" --target "$2" --frames 1 | jq '.targets[0].parallax'
}

# HTM wants the left view first, and the target as a part of the way to the right one.
if [ "$(parallax "$1" "$4" | jq '. < 0')" = true ]; then
	set -- "$4" "$5" "$6" "$1" "$2" "$3"
fi
part=$(jq -n "$(parallax "$1" "$target") / $(parallax "$1" "$4") * 1e5 | round / 1e5")
size=$(head -n 1 "$2" | sed -E 's/.* W([0-9]+) H([0-9]+).*/\1x\2/')

raw() {
	dcat --texture --container raw --chroma 420 -o "$work/$2.yuv" -- "$1"
}
raw "$2" texture-0
raw "$3" depth-0
raw "$5" texture-1
raw "$6" depth-1
cat "$cameras" >"$work/cameras.cfg"
cat >"$work/renderer.cfg" <<END
SourceWidth : ${size%x*}
SourceHeight : ${size#*x}
FramesToBeRendered : $(($(wc -c <"$work/depth-0.yuv") / (${size%x*} * ${size#*x} * 3 / 2)))
CameraParameterFile : cameras.cfg
BaseViewCameraNumbers : $1 $4
SynthViewCameraNumbers : $part
VideoInputFile_0 : texture-0.yuv
VideoInputFile_1 : texture-1.yuv
DepthInputFile_0 : depth-0.yuv
DepthInputFile_1 : depth-1.yuv
SynthOutputFile_0 : view.yuv
ShiftPrecision : $((precision / 2))
RenderDirection : 0
RenderMode : 0
TemporalDepthFilter : 0
SimEnhance : 1
HoleFillingMode : 1
BlendMode : 0
BlendZThresPerc : 30
BlendUseDistWeight : 1
BlendHoleMargin : 6
END
(cd "$work" && "$renderer" -c renderer.cfg >log 2>&1) || {
	tail -n 5 "$work/log" >&2
	exit 1
}
dcat --texture --size "$size" --container y4m -o "$output" "$work/view.yuv"
