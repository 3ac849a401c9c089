#!/usr/bin/env bats
# What denc minimises and promises. tests/unit/streams.c holds the promises on random input too.
load ../helpers

EYES=(--parallax 2.5%)

decode() {
	ff -i "$1" -strict -1 -f yuv4mpegpipe -
}

@test "--lossless keeps every target's view, in far fewer bytes than lossless x265" {
	small 3
	code --target 2,3 --lossless -o depth.hevc depth-1.y4m
	decode depth.hevc >decoded.y4m
	is "$(view decoded.y4m) $(view decoded.y4m --target 2)" "$(view depth-1.y4m) $(view depth-1.y4m --target 2)"
	holds -n "$(wc -c <depth.hevc) < 0.7 * $(protocol_x265 --lossless depth-1.y4m -o - | wc -c)"
}

@test "--lossless codes 16-bit depth at 12 bits, and refuses bits that cannot hold the shifts" {
	small 1
	ff -i depth-1.y4m -vf format=gray16le,gblur=sigma=1 -strict -1 deep.y4m
	code --lossless -o depth.hevc deep.y4m
	is "$(probe depth.hevc stream=pix_fmt)" yuv420p12le
	is "$(view <(decode depth.hevc))" "$(view deep.y4m)"
	refuses 1 'no level of 8 bits shifts as level' denc --focal 1 --baseline 100 --near 1 --far inf \
		--texture texture-1.y4m --lossless --coded-bits 8 deep.y4m
}

@test "--max-error holds at the coarsest QP, and with --lossless" {
	small 2
	for flags in '0 --qp 51' '3 --qp 51' '1 --lossless' '5 --method depth'; do
		# shellcheck disable=SC2086
		code --preset fast --max-error $flags -o depth.hevc depth-1.y4m
		decode depth.hevc >decoded.y4m
		is "$(apart decoded.y4m depth-1.y4m)" "${flags%% *}"
	done
}

@test "invalid pixels stay invalid and valid ones valid" {
	small 2
	ff -i depth-1.y4m -vf "geq='if(lt(mod(X*7+Y*Y+N*5,61),4),0,max(p(X,Y)-25,1))':interpolation=nearest" holes.y4m
	denc "${EYES[@]}" --zero-invalid --preset fast --qp 48 --texture texture-1.y4m holes.y4m >depth.hevc
	decode depth.hevc >decoded.y4m
	differ <(levels holes.y4m) <(levels decoded.y4m)
	is "$(paste <(levels holes.y4m) <(levels decoded.y4m) | awk '{ print !$1 !$2 }' | sort -u | xargs)" '00 11'
}

@test "--bitrate lands within 5%, from a pipe too, at a steady QP" {
	small 60 96x64
	for rate in 30 70; do
		dcat depth-1.y4m | code --preset fast --bitrate $rate --report report.json >depth.hevc 2>said
		is_empty "$(<said)"
		holds -n "$(wc -c <depth.hevc) * 8 / 1000 / (60 / 30) / $rate | . > 0.95 and . < 1.05"
		holds '.per_frame | map(.qp) | max - min < 4' report.json
	done
}

@test "a bit rate that cannot be reached gives a warning with the one that was" {
	small 3
	code --preset fast --bitrate 0.5 --report report.json depth-1.y4m 2>said >/dev/null
	grep "0.5 could not be reached; the stream has $(jq '.kbits_a_second | floor' report.json)" said
}

@test "the paper's add and odc beat the squared level error, and odc chooses jointly" {
	dsample --frames 1 one
	cd one
	render() {
		dsynth "${RIG[@]}" 1 texture-1.y4m "$1"
	}
	render depth-1.y4m >reference.y4m
	for method in depth add odc; do
		for qp in 26 36 46; do
			code --preset fast --method $method --qp $qp --decoded decoded.y4m --report $method.json -o /dev/null depth-1.y4m
			echo "$(jq .bytes $method.json) $(render decoded.y4m | dpsnr reference.y4m - | jq .psnr_y)"
		done >$method.txt
	done
	dbd {depth,add,odc}.txt | holds -s 'all(.bd_rate < 0)'
	holds -s '.[0].joint_changes == 0 and .[1].joint_changes > 0' add.json odc.json
}

@test "--parallax moves the top level so far, around the level of convergence" {
	shifts() {
		ddisp --precision 1 "$@" | jq -c '.targets | map([.view, .steps[0][1], .steps[-1][1]])'
	}
	is "$(shifts --parallax 8)" '[["-1",4,-4],["1",-4,4]]'
	is "$(shifts --parallax 2.5% --size 400x100 --convergence 0 --target=-1,0.5)" '[["-1",0,-10],["0.5",0,5]]'
	is "$(shifts --parallax 10 --convergence 1 --target 1)" '[["1",-10,0]]'
	refuses 2 'a part of the width' ddisp --parallax 2%
	refuses 2 'stands in for cameras' ddisp --parallax 2 --cameras cameras.cfg
	refuses 2 'needs --parallax' ddisp "${RIG[@]}" --view 1 --convergence 0.2
}

@test "--parallax serves every command that takes geometry flags" {
	small 1
	eye() {
		dsynth "${EYES[@]}" --target=-1 texture-1.y4m "$1" | checksum
	}
	docc "${EYES[@]}" depth-1.y4m | dpopt depth-1.y4m >out.y4m
	differ out.y4m depth-1.y4m
	is "$(eye out.y4m)" "$(eye depth-1.y4m)"
	dpopt "${EYES[@]}" depth-1.y4m | identical - out.y4m
	is "$(drange "${EYES[@]}" --size 136x72 | jq '.ranges | length')" 15
	dloop "${EYES[@]}" --texture texture-1.y4m --qp 39 --passes 2 --report - -o /dev/null depth-1.y4m | holds '.bytes > 0'
}

@test "--free pays for errors that only a rising camera sees" {
	ff -f lavfi -i 'nullsrc=64x64,geq=lum=128+100*sin(Y*Y/20),format=gray' -frames:v 1 stripes.y4m
	ff -f lavfi -i 'nullsrc=64x64,geq=lum=128+40*sin(X/5)*sin(Y/7),format=gray' -frames:v 1 hills.y4m
	quality() {
		denc --parallax 8 --texture stripes.y4m "$@" --qp 30 --decoded - -o /dev/null hills.y4m | dpsnr --luma hills.y4m - | jq .psnr_y
	}
	holds -n "$(quality --free) > $(quality) + 10"
}

@test "cameras that are not rectified are refused with a pointer to --sources, and --free takes them" {
	small 1
	ddisp --cameras cameras.cfg --write-cameras | jq '.cameras[1].position[1] = 50' >raised.json
	refuses 1 'denc --sources' code --cameras raised.json depth-1.y4m
	code --cameras raised.json --free --preset fast --decoded decoded.y4m -o depth.hevc depth-1.y4m
	identical <(raw depth.hevc) <(raw decoded.y4m)
}

@test "goals that contradict one another are refused" {
	refuses 2 'only one of --qp, --bitrate and --lossless' code --qp 30 --lossless depth-1.y4m
	refuses 2 'no distortion for --method' code --method add --lossless depth-1.y4m
	refuses 2 'sideways moves only' code --free --lossless depth-1.y4m
	refuses 2 'one view on its own' code --free --other 5 --other-texture a --other-depth b depth-1.y4m
}

@test "--method depth needs neither a texture nor a geometry" {
	small 3
	code --method depth depth-1.y4m >expected.hevc
	denc --method depth --report report.json <depth-1.y4m | identical - expected.hevc
	holds '.frames == 3 and (has("view_error") | not)' report.json
	denc --method depth --texture texture-1.y4m depth-1.y4m </dev/null | identical - expected.hevc
	plan | denc --method depth --texture texture-1.y4m --report report.json depth-1.y4m | identical - expected.hevc
	holds '.view_error > 0' report.json
}
