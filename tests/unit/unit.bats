#!/usr/bin/env bats
load ../helpers

# unit PROGRAM [WORD]...: `make portable` has it built for another machine.
unit() {
	${EMULATOR:-} "${FOREIGN:-$BUILD}/tests/$1" "${@:2}"
}

# luma SIZE BITS CHROMA: of raw video on standard input.
luma() {
	local format=yuv420p
	[ "$3" = 420 ] || format=gray
	[ "$2" = 8 ] || format+=${2}le
	dcat --size "$1" --format "$format" --chroma 400
}

@test "the dynamic programme equals exhaustive search" {
	unit dynprog
}

@test "add and odc reach the least cost over whole ranges" {
	unit choose
}

@test "ranges and groups equal a brute-force warp" {
	unit groups
}

@test "a row of a wavefront finds done what is said to be settled above it" {
	unit wavefront
}

@test "the promise holds on random scenes and cameras" {
	unit promise
}

@test "vector kernels give the bytes of the plain ones, which a switch can force" {
	expected=plain
	[ -n "${EMULATOR:-}" ] || ! grep -qw avx2 /proc/cpuinfo || expected=vector
	DEPTHOPT_NO_SIMD='' unit kernels >chosen
	DEPTHOPT_NO_SIMD=1 unit kernels >>chosen
	is "$(xargs <chosen)" "$expected plain"
}

@test "hidden pixels may move at once without changing the view" {
	unit hidden_range
}

@test "projection is exact, and neither threads nor vectors change a byte of a view" {
	DEPTHOPT_NO_SIMD=1 unit projector 1 >plain
	unit projector 3 | identical - plain
}

@test "the cost for any camera equals its plain version" {
	unit pixel_costs
	DEPTHOPT_NO_SIMD=1 unit pixel_costs
}

@test "a block's cost is the change in the whole picture, with and without vectors" {
	unit view_model
	DEPTHOPT_NO_SIMD=1 unit view_model
}

@test "the encoder's vector kernels give the bytes of the plain ones" {
	unit codec_kernels
}

@test "our own reader gives every frame back, and never a wrong one for a damaged byte" {
	unit packed
}

@test "ffmpeg and libde265 decode random streams to what the encoder says, which keeps its promises" {
	unit streams "${STREAM_SEEDS:-33}" >made
	is "$(wc -l <made)" "${STREAM_SEEDS:-33}"
	while read -r seed size bits chroma; do
		echo "seed $seed"
		ffmpeg -nostdin -v error -xerror -err_detect explode -i "$seed.hevc" -f rawvideo - |
			luma "$size" "$bits" "$chroma" | identical - "$seed.luma"
		[ "$chroma" = 420 ] || continue
		libde265-dec265 -q -o second.yuv "$seed.hevc" </dev/null
		luma "$size" "$bits" "$chroma" <second.yuv | identical - "$seed.luma"
	done <made
}

@test "FFV1's numbers, a clip's codes and their table's two texts all come back" {
	unit codes
}

@test "the library's entry points refuse wrong settings by name" {
	unit settings
}

@test "single frames come back within their tolerance, in the same bytes on every path, or give an error" {
	is "$(unit frames)" "$(DEPTHOPT_NO_SIMD=1 "$BUILD/tests/frames")"
}

@test "the public calls refuse wrong arguments, and read a file in any order" {
	unit public_calls
}
