#!/usr/bin/env bats
# What players need of denc's streams.
load ../helpers

quick() {
	denc --parallax 2.5% --preset fast --texture texture-1.y4m "$@"
}

# sums FFMPEG-OPTION...: a checksum of each frame.
sums() {
	ff "$@" -vsync passthrough -f framemd5 - | awk '!/^#/ { print $NF }'
}

@test "a seek gives its frame, also just before an I picture" {
	small 14 64x48
	quick --qp 10 --keyint 6 -o depth.mp4 depth-1.y4m
	is "$(probe depth.mp4 frame=pict_type | tr -cd I)" III
	mapfile -t all < <(sums -i depth.mp4)
	for n in 3 5 6 11 13; do
		is "$(sums -ss $((n * 1000 / 30 - 1))ms -i depth.mp4 -frames:v 1)" "${all[n]}"
	done
}

@test "libde265 decodes a clip with several I pictures" {
	small 50 64x48
	quick --decoded decoded.y4m -o depth.hevc depth-1.y4m
	libde265-dec265 -q -o got.yuv depth.hevc </dev/null
	identical got.yuv <(raw decoded.y4m)
}

@test "the first parameter sets serve the whole stream, when holes begin or end" {
	small 12 64x48
	for holes in 0 1; do
		ddisp --cameras cameras.cfg --write-cameras | jq ".cameras |= map(
			(.frames = [0, 8] | .zero_invalid = ($holes == 0)),
			(.frames = [9, 99] | .zero_invalid = ($holes == 1)))" >rig.json
		code --cameras rig.json --preset fast --qp 25 --keyint 10 --decoded decoded.y4m -o depth.hevc depth-1.y4m
		python3 - <<-'END'
			units = open('depth.hevc', 'rb').read().split(b'\0\0\1')[1:]
			first = next(i for i, unit in enumerate(units) if unit[0] >> 1 < 32)
			kept = units[:first] + [unit for unit in units[first:] if unit[0] >> 1 < 32]
			open('once.hevc', 'wb').write(b''.join(b'\0\0\1' + unit for unit in kept))
		END
		identical <(raw once.hevc) <(raw decoded.y4m)
	done
}

@test "the level allows the rate of --bitrate" {
	small 2 64x48
	for pair in '100 1' '600 2' '9999999 2'; do
		quick --bitrate "${pair% *}" --report - -o /dev/null depth-1.y4m | holds ".level == ${pair#* }"
	done
}

@test "the stream names a matrix and an aspect" {
	small 1 64x48
	for pair in '0:0 1:1' '4:3 4:3'; do
		sed -i "1s/ A[0-9:]*//; 1s/\$/ A${pair% *}/" depth-1.y4m
		quick -o depth.hevc depth-1.y4m
		is "$(probe depth.hevc stream=sample_aspect_ratio,color_space)" "${pair#* },bt709"
	done
}

@test "--bframes limits the B pictures in a row" {
	small 9 64x48
	for pair in '0 IPPPPPPIP' '1 IBPBPBPIP' '2 IBBPBBPIP' '7 IBBBBBPIP'; do
		quick --bframes "${pair% *}" --keyint 7 --decoded decoded.y4m -o depth.mp4 depth-1.y4m
		is "$(probe depth.mp4 frame=pict_type | tr -cd IPB)" "${pair#* }"
		identical <(raw depth.mp4) <(raw decoded.y4m)
	done
	refuses 2 --bframes quick --bframes 8 depth-1.y4m
}

@test "--bframes 0 writes each frame before it reads the next" {
	small 3 64x48
	python3 - <<-'END'
		import os, select, subprocess
		head, *frames = open('depth-1.y4m', 'rb').read().split(b'FRAME\n')
		denc = subprocess.Popen('denc --parallax 2.5% --texture texture-1.y4m --bframes 0'.split(),
		                        stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
		denc.stdin.write(head)
		with open('live.hevc', 'wb') as stream:
		    for frame in frames:
		        denc.stdin.write(b'FRAME\n' + frame)
		        assert select.select([denc.stdout], [], [], 20)[0]
		        stream.write(os.read(denc.stdout.fileno(), 65536))
		assert denc.communicate()[0] == b'' and denc.returncode == 0
	END
	is "$(probe live.hevc stream=codec_name,has_b_frames)" hevc,0
}

@test "limited range is read back as --decoded has it, without a flag or a warning" {
	small 3 64x48
	while read -r name flags; do
		# shellcheck disable=SC2086
		quick --coded-range limited --qp 20 $flags --decoded decoded.y4m -o "$name" depth-1.y4m
		is "$(probe "$name" stream=color_range)" tv
		dcat --container raw --chroma 400 "$name" 2>said | identical - <(dcat --container raw --chroma 400 decoded.y4m)
		dsynth --parallax 2.5% --target 1 texture-1.y4m "$name" 2>>said | identical - <(dsynth --parallax 2.5% --target 1 texture-1.y4m decoded.y4m)
		is_empty "$(sed '/soft edges/d' said)"
	done <<-END
		a.mp4
		b.hevc --zero-invalid
		c.mkv --chroma 400
		d.mp4 --coded-bits 10 --free
		e.hevc --coded-bits 12 --chroma 400 --method odc
	END
}

@test "limited range has 16 for far and 235 for near, keeps holes, and refuses what it cannot keep" {
	row 0 0 0 0 255 255 255 255 >ends.y4m
	flags=(--coded-range limited --method depth --chroma 400 -o depth.hevc)
	denc "${flags[@]}" --qp 0 ends.y4m
	is "$(raw depth.hevc | od -An -tu1 | xargs)" '16 16 16 16 235 235 235 235'
	row 0 1 0 200 1 0 0 2 >holes.y4m
	for more in --parallax=2.5% --free; do
		denc "${flags[@]}" "$more" --method view --texture ends.y4m --qp 51 --zero-invalid holes.y4m
		dcat --chroma 400 depth.hevc | samples | holds -s 'map(. > 0) == [false, true, false, true, true, false, false, true]'
	done
	refuses 2 'merges some levels, so --max-error' quick --coded-range limited --max-error 2 depth-1.y4m
	refuses 2 'merges some levels, so --lossless' quick --coded-range limited --lossless depth-1.y4m
}

@test "limited range renders about as well as full range" {
	small 3 272x152
	for more in --target=2,4 --free; do
		for range in full limited; do
			code "$more" --preset fast --coded-range $range --decoded decoded.y4m -o /dev/null depth-1.y4m
			dsynth "${RIG[@]}" 1 texture-1.y4m decoded.y4m |
				dpsnr <(dsynth "${RIG[@]}" 1 texture-1.y4m depth-1.y4m) - | jq .psnr_y
		done | holds -s '.[1] > .[0] - 1.5'
	done
}
