#!/usr/bin/env bats
# Distances, bit depths, and depth that is smaller than its texture.
load ../helpers

# words NUMBER...: as 16-bit samples, low byte first.
words() {
	local number
	for number; do
		printf '%b' "$(printf '\\x%02x\\x%02x' $((number % 256)) $((number / 256)))"
	done
}

deep_row() {
	printf 'YUV4MPEG2 W%d H1 F25:1 Cmono16\nFRAME\n' $#
	words "$@"
}

# npy DICTIONARY: the header of such a file.
npy() {
	printf '\x93NUMPY\x01\x00\x76\x00%-117s\n' "$1"
}

@test "millimetres become levels with their holes, and come back" {
	deep_row 0 1000 2000 4000 65535 3000 >mm.y4m
	dcat --metric mm --report report.json <(cat mm.y4m) >levels.y4m 2>said
	grep 'near is 1 m and far is 4 m' said
	holds '.near == 1 and .far == 4 and .zero_invalid' report.json
	is "$(samples 2 <levels.y4m)" '0 65535 21845 1 0 7282'
	is "$(dcat --to-metric mm levels.y4m | samples 2)" '0 1000 2000 4000 0 3000'
	is "$(dcat --metric 5000 --near 0.1 --far inf --bits 8 mm.y4m | samples)" '0 128 64 32 0 42'
	dcat --metric mm --near 1.5 --far 3 mm.y4m 2>&1 >/dev/null | grep '2 samples lie outside'
	refuses 1 'holds levels already' dcat --metric mm levels.y4m
	refuses 1 'give --near and --far' dcat --to-metric mm mm.y4m
	refuses 2 'metres need floats' dcat --to-metric m levels.y4m
}

@test "floats in metres: 0 and NaN are invalid, and infinity is far" {
	{
		npy "{'descr': '<f2', 'fortran_order': False, 'shape': (1, 5), }"
		words 0 $((0x3c00)) $((0x7e00)) $((0x7c00)) $((0x4400))
	} >metres.npy
	dcat --metric m -o levels.y4m metres.npy
	is "$(samples 2 <levels.y4m)" '0 65535 0 1 1'
	for name in back.npy back.pfm back.exr; do
		dcat --to-metric m -o $name levels.y4m
		is "$(dcat --metric m --near 1 --far 4 $name | samples 2)" '0 65535 0 1 1'
	done
	is "$(tail -c 20 back.npy | od -An -f -w20 | awk '{ printf "%d %.3f %.3f", $1, $2, $5 }')" '0 1.000 4.000'
	refuses 1 'holds floats from 0 to 4*--metric m' dpopt "${QUARTER[@]}" metres.npy
}

@test "arrays are read in their byte order, and the right way up" {
	{ npy "{'descr': '>u2', 'fortran_order': True, 'shape': (2, 2), }" && words 256 512 768 1024; } >columns.npy
	is "$(dcat columns.npy | samples 2)" '1 3 2 4'
	printf 'Pf\n1 2\n-1.0\n\0\0\0\0\0\0\x80\x3f' >rising.pfm
	is "$(dcat rising.pfm | samples 2)" '65535 0'
	npy "{'descr': '|O', 'fortran_order': False, 'shape': (2, 2), }" >objects.npy
	refuses 1 'objects.npy: holds the type |O' dcat objects.npy
}

@test "near, far and the holes travel through the filters, denc and its MP4" {
	small 2
	ff -i depth-1.y4m -vf "format=gray16le,geq='if(lt(hypot(X-40,Y-30),9),0,4000-p(X,Y)/25)'" 'mm-%d.png'
	refuses 1 'looks like distances in millimetres' dsynth --parallax 2 --target 1 texture-1.y4m 'mm-%d.png'
	dcat --metric mm --near 1 --far 5 -o 'levels-%d.png' 'mm-%d.png'
	ddisp --parallax 1 --bits 16 | dpopt -o optimised.mkv 'levels-%d.png'
	dcat --report - -o /dev/null optimised.mkv | holds '.near == 1 and .far == 5 and .zero_invalid'
	is "$(levels optimised.mkv | grep -c ' 0$')" "$(levels 'mm-%d.png' | grep -c ' 0$')"
	for name in depth.mp4 depth.hevc; do
		denc --focal 100 --baseline 0.1 --texture texture-1.y4m --max-error 1 --preset fast -o $name 'levels-%d.png'
		dcat --to-metric mm -o 'back-%d.png' $name
		holds -n "$(apart 'back-%d.png' 'mm-%d.png') | . > 0 and . <= 1.5 * 4 * 4 * (1 - 1 / 5) / 1023 * 1000"
	done
	ff -i <(dcat --fps 30000/1001 --chroma 420 depth.mp4) -f null -
}

@test "dcat changes the bit depth and inverts" {
	is "$(row 0 1 128 255 | dcat --bits 16 | samples 2)" '0 257 32896 65535'
	is "$(deep_row 0 128 129 65535 | dcat --range full --bits 8 | samples)" '0 0 1 255'
	is "$(row 0 1 255 | dcat --invert | samples)" '255 254 0'
	is "$(row 16 235 | dcat --texture --bits 10 | samples 2)" '64 940'
	is "$(deep_row 0 1000 60000 | dcat --metric mm | dcat --bits 8 | samples)" '0 255 1'
}

@test "smaller depth is enlarged along the texture's edges, without levels in between" {
	disc() {
		ff -f lavfi -i "nullsrc=96x64,geq=lum='if(lt(hypot(X-45,Y-30),21),$1,$2)',format=gray" -frames:v 1 "${@:3}"
	}
	disc 200 30 texture.y4m
	disc 180 60 depth.y4m
	ff -i depth.y4m -vf scale=24:16:flags=neighbor small.y4m
	dcat --guide texture.y4m -o large.y4m small.y4m
	is "$(apart large.y4m depth.y4m)" 0
	eye() {
		dsynth --parallax 6 --target 1 texture.y4m "$1"
	}
	identical <(eye small.y4m) <(eye depth.y4m)
	ff -i depth.y4m -vf scale=24:24 square.y4m
	refuses 1 'is 96x64, but square.y4m is 24x24' eye square.y4m
}

@test "enlarged depth renders better than bilinear and nearest scaling" {
	dsample --frames 1 one
	cd one
	ff -i depth-1.y4m -vf scale=120:68:flags=area small.y4m
	quality() {
		dsynth "${RIG[@]}" 1 texture-1.y4m "$1" | dpsnr texture-3.y4m - | jq .psnr_y
	}
	for scaling in bilinear neighbor; do
		ff -i small.y4m -vf scale=480:272:flags=$scaling large.y4m
		holds -n "$(quality small.y4m) > $(quality large.y4m)"
	done
}
