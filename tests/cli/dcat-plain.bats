#!/usr/bin/env bats
load ../helpers

@test "raw and Y4M, 4:0:0 and 4:2:0, file and pipe give the same samples" {
	plan >plan.json
	dpopt --plan plan.json depth-1.y4m >out.y4m
	raw out.y4m >expected.yuv
	raw depth-1.y4m | dpopt --plan plan.json --size 480x272 --format gray | identical - expected.yuv
	dcat --chroma 420 --container raw depth-1.y4m >depth.yuv
	is "$(wc -c <depth.yuv)" $((8 * 480 * 272 * 3 / 2))
	dpopt --plan plan.json --size 480x272 --chroma 400 depth.yuv | identical - expected.yuv
	raw texture-1.y4m >texture.yuv
	dsynth "${RIG[@]}" --size 480x272 1 texture.yuv depth.yuv >view.yuv
	dsynth "${RIG[@]}" --container raw 1 texture-1.y4m out.y4m | identical - view.yuv
}

@test "all 256 levels pass unchanged, and so does chroma" {
	# shellcheck disable=SC2046
	row $(seq 0 255) >ramp.y4m
	dcat --chroma 420 ramp.y4m >420.y4m
	is "$(raw 420.y4m | wc -c)" 512
	is "$(dcat --chroma 400 420.y4m | samples)" "$(seq 0 255 | xargs)"
	dcat texture-1.y4m | identical - texture-1.y4m
}

@test "--skip and --frames select frames" {
	raw depth-1.y4m >all.yuv
	dcat --skip 2 --frames 3 --container raw depth-1.y4m >part.yuv
	is "$(wc -c <part.yuv)" $((3 * 480 * 272))
	head -c $((5 * 480 * 272)) all.yuv | tail -c $((3 * 480 * 272)) | identical - part.yuv
	refuses 1 'has 8 frames*--skip 8' dcat --skip 8 depth-1.y4m
}

@test "bad video is named, with the place and the cause" {
	head -c 200000 depth-1.y4m >cut.y4m
	refuses 1 'cut.y4m: frame 1: is cut off: * bytes of 130560' dcat cut.y4m
	refuses 1 'missing.y4m: cannot open' dcat missing.y4m
	refuses 1 'cameras.cfg: has no Y4M signature*--size' dcat cameras.cfg
	refuses 1 'standard input: is empty' dcat </dev/null
	head -n 1 depth-1.y4m >header.y4m
	refuses 1 'header.y4m: is empty: 0 frames' dcat header.y4m
	row 1 2 >small.y4m
	refuses 1 'small.y4m: is 2x1*depth-1.y4m is 480x272' dpopt "${QUARTER[@]}" --texture small.y4m depth-1.y4m
	dcat --frames 3 depth-1.y4m >short.y4m
	refuses 1 'short.y4m: has 3 frames*texture-1.y4m has 8' view short.y4m
}

@test "a failed run leaves the -o file as it was" {
	head -c 200000 depth-1.y4m >cut.y4m
	mkdir out
	echo before >out/file
	refuses 1 'cut off' dcat -o out/file cut.y4m
	refuses 1 'cut off' docc "${QUARTER[@]}" -o out/file --mask out/mask cut.y4m
	refuses 1 'cut off' view cut.y4m -o out/file
	refuses 1 'no view' plan --view 2 -o out/file
	refuses 1 'line 3' drange cameras.cfg -o out/file
	is "$(ls -A out) $(cat out/file)" 'file before'
}

# as FORMAT SIZE INPUT OUTPUT
as() {
	ffmpeg -nostdin -v error -y -i "$3" -frames:v 2 -s "$2" -pix_fmt "$1" -strict -1 "$4"
}

@test "deep and odd-sized video goes through all five filters, and keeps the promise" {
	while read -r bits depth texture; do
		# ffmpeg 5 writes too little chroma for deep Y4M of odd width, so dcat adds the headers.
		for kind in depth texture; do
			as "${!kind}" 161x91 $kind-1.y4m $kind.yuv
			dcat --size 161x91 --format "${!kind}" --container y4m -o $kind.y4m $kind.yuv
		done
		plan --bits "$bits" | drange | docc depth.y4m | dpopt --texture texture.y4m depth.y4m |
			tee out.y4m | dsynth "${RIG[@]}" --container raw 1 texture.y4m - >view.yuv
		dsynth "${RIG[@]}" --size 161x91 --depth-format "$depth" --texture-format "$texture" \
			1 texture.yuv depth.yuv | identical - view.yuv
		is "$(wc -c <view.yuv)" "$(wc -c <texture.yuv)"
		dpsnr out.y4m depth.y4m | holds '.psnr_y > 30 and .psnr_y < 70'
	done <<-END
		8 gray gray
		9 gray9le yuv422p
		10 yuv420p10le yuv420p10le
		12 gray12le yuv444p
		14 gray14le yuv444p10le
		16 gray16le yuv420p
	END
}

@test "Y4M headers are read in all their forms" {
	for tags in '' C420 C420jpeg C420mpeg2 C420paldv "I? A0:0 X$(printf '%05000d' 0)"; do
		printf 'YUV4MPEG2 H1 W3 %s\nFRAME Ip Xa=b\nabcUUVVFRAME\ndefUUVV' "$tags" >in.y4m
		is "$(dcat --container raw in.y4m)" abcUUVVdefUUVV
	done
	printf 'YUV4MPEG2 W1 H1 C420mpeg2\nFRAME\nabc' | dcat | grep -a ' F25:1 .*C420mpeg2'
	printf 'YUV4MPEG2 W1 H1 C411\nFRAME\nabc' >in.y4m
	refuses 1 'in.y4m: Y4M header: tag "C411"' dcat in.y4m
}

@test "ffmpeg, x265 and x264 read what we write, sample for sample" {
	as gray10le 480x272 depth-1.y4m deep.y4m
	for input in 8:depth-1.y4m 10:deep.y4m; do
		for chroma in 400 420; do
			dpopt "${RIG[@]}" --view 1 --frames 2 --chroma $chroma -o out.y4m "${input#*:}"
			is "$(probe out.y4m stream=pix_fmt | grep -c 420 || true)" $((chroma == 420))
			raw out.y4m | identical - <(dcat --container raw out.y4m)
			protocol_x265 --lossless --output-depth "${input%:*}" out.y4m -o out.hevc
			x264 --quiet --qp 0 --output-csp i$chroma --output-depth "${input%:*}" -o out.264 out.y4m
			for coded in out.hevc out.264; do
				ffmpeg -nostdin -v error -i $coded -strict -1 -f yuv4mpegpipe - |
					dpsnr --luma out.y4m - | holds .identical
			done
		done
	done
}

@test "limited-range depth gets a warning and is not rescaled" {
	printf 'YUV4MPEG2 W2 H1 Cmono XCOLORRANGE=LIMITED\nFRAME\n\020\353' >in.y4m
	is "$(dcat in.y4m 2>warning | samples)" '16 235'
	grep -q 'warning: in.y4m:.*limited range' warning
}

@test "misdescribed raw video is an error that names both values" {
	dcat --container raw depth-1.y4m >depth.yuv
	refuses 1 '1044480 bytes*yuv420p*195840*--format gray' dcat --size 480x272 depth.yuv
	refuses 1 '1044480 bytes*yuv420p*195840' dcat --size 480x272 --texture <(cat depth.yuv)
	dcat --container raw --frames 6 depth-1.y4m >depth.yuv
	refuses 1 'default yuv420p*--format gray' dcat --size 480x272 depth.yuv
	printf '\0\0\0\4' >deep.yuv
	refuses 1 'frame 0: sample 1 is 1024, above the 1023' dcat --size 2x1 --format gray10le deep.yuv
}
