#!/usr/bin/env bats
# What happens to levels and bytes between us and another encoder, and in odd surroundings.
load ../helpers

loop() {
	dloop "${RIG[@]}" --view 1 --texture texture-1.y4m --passes 1 --qp 30 -o /dev/null "$@"
}

@test "every ready encoder's stream is tagged full range, and has no banner" {
	small 2
	dcat --chroma 420 depth-1.y4m | sed '1s/ XCOLORRANGE=FULL//' >untagged.y4m
	for encoder in x265:hevc x264:264 av1:obu; do
		loop --encoder "${encoder%:*}" --bitstream "coded.${encoder#*:}" untagged.y4m 2>said
		is "$(probe "coded.${encoder#*:}" stream=color_range)$(<said)" pc
		run -1 grep -a 'x26[45] ' "coded.${encoder#*:}"
	done
}

@test "x264's QP is offset at 10 bits, and bits that an encoder cannot take come with a way out" {
	small 1
	dcat --bits 10 -o ten.y4m depth-1.y4m
	loop --encoder x264 --qp 81 ten.y4m
	refuses 1 'up to 69 at 8 bits' loop --encoder x264 --qp 70 depth-1.y4m
	refuses 1 'dcat --bits 10' loop <(dcat --bits 16 depth-1.y4m)
}

@test "an encoder that squeezes the levels or loses the holes gets a warning" {
	small 2
	# shellcheck disable=SC2016
	loop --bitstream coded.mp4 --encode 'ffmpeg -v error -i "$IN" -pix_fmt yuv420p -qp "$QP" "$OUT"' depth-1.y4m 2>said
	grep 'rescales the levels by 0.8[56]' said
	is "$(probe coded.mp4 stream=codec_name)" h264
	ff -i depth-1.y4m -vf "geq='if(lt(hypot(X-40,Y-30),9),0,p(X,Y))'" holes.y4m
	loop --zero-invalid holes.y4m 2>&1 | grep 'does not keep the holes'
	is_empty "$(loop --qp 51 holes.y4m 2>&1)"
}

@test "dloop's view error is that of the rendered view" {
	small 1
	loop --target 1.1 --qp 45 --bitstream coded.hevc --report report.json depth-1.y4m
	eye() {
		dsynth "${RIG[@]}" --target 1.1 1 texture-1.y4m "$1"
	}
	psnr=$(dpsnr <(eye depth-1.y4m) <(eye coded.hevc) | jq .psnr_y)
	holds ".view_error / (65025 / pow(10; $psnr / 10)) | . > 0.9 and . < 1.001" report.json
}

@test "dloop does no arithmetic in awk, whose decimal mark follows the locale" {
	small 1
	mkdir broken
	ln -s /bin/false broken/awk
	PATH=$PWD/broken:$PATH loop --passes 2 --verbose depth-1.y4m 2>&1 | grep 'pass 1 of 2: .* cost 1$'
}

@test "a full TMPDIR and a parallel that is not GNU's are named" {
	small 1
	mkdir odd
	printf '#!/bin/sh\necho 0/100\n' >odd/stat
	chmod +x odd/stat
	ln -s /bin/false odd/parallel
	PATH=$PWD/odd:$PATH refuses 1 'no space left in TMPDIR' loop depth-1.y4m
	rm odd/stat
	echo '{"scenes": ["."], "methods": ["odc"], "measures": ["lossless"]}' >one.json
	PATH=$PWD/odd:$PATH refuses 1 'not GNU parallel' dexp one.json
}

@test "dexp marks a small overlap, and plots video in kbit/s with its QPs" {
	small 2
	echo '{"scenes": ["."], "methods": ["dnose"], "measures": ["depth"], "qps": [36, 42], "anchor_qps": [10, 51]}' >narrow.json
	dexp narrow.json >table
	grep '[0-9]\* |' table
	grep 'overlap in only' table
	grep -c 'depth, kbit/s\|>36<\|>51<' narrow.results/plots/*.svg | holds '. == 4'
}
