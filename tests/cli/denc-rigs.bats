#!/usr/bin/env bats
# Cameras that stand anywhere, in denc.
load ../helpers

@test "denc codes every source of a rig, for better views than the depth's own error gives" {
	for kind in turned panorama; do (
		rig $kind 2 320x160 # in a smaller panorama, even flat depth renders well
		code_rig --qp 26 -o 'view-{view}.mp4' --decoded 'decoded-{view}.y4m' --report '{view}.json'
		identical <(raw view-v2.mp4) <(raw decoded-v2.y4m)
		holds -s 'all(.frames == 2 and .view_error > 0)' v?.json
		bytes=$(jq -s 'map(.bytes) | add' v?.json)
		code_rig --method depth --bitrate $((bytes * 8 * 15 / 1000 + 1)) -o 'plain-{view}.hevc'
		dsynth "${SOURCES[@]}" --target v3 "${FILES[@]}" >reference.y4m
		quality() {
			dsynth "${SOURCES[@]}" --target v3 'texture-{view}.y4m' "$1" | luma_psnr - reference.y4m
		}
		holds -n "$(quality 'view-{view}.mp4') > $(quality 'plain-{view}.hevc') + 1.5"
	) done
}

@test "a rig keeps its bounds and its bit rate, and the bytes do not depend on the threads" {
	rig turned 24
	code_rig --frames 2 --max-error 3 --threads 1 -o 'a-{view}.hevc'
	DEPTHOPT_NO_SIMD=1 code_rig --frames 2 --max-error 3 --threads 3 -o 'b-{view}.hevc'
	identical a-v1.hevc b-v1.hevc
	dcat --frames 2 --bits 10 depth-v1.y4m -o ten.y4m
	is "$(apart a-v1.hevc ten.y4m)" 3
	code_rig --bitrate 100 -o 'c-{view}.hevc'
	holds -n "$(cat c-v?.hevc | wc -c) / 10000 | . > 0.95 and . < 1.05"
}

@test "--sources on a row of two is the two commands with --other" {
	small 2
	row() {
		denc --cameras cameras.cfg --target 2,3,4 --preset fast --view "$1" --texture "texture-$1.y4m" --other "$2" \
			--other-texture "texture-$2.y4m" --other-depth "depth-$2.y4m" "depth-$1.y4m" "${@:3}"
	}
	denc --cameras cameras.cfg --sources 1,5 --preset fast --texture "${FILES[@]}" -o '{view}.hevc'
	row 1 5 | identical - 1.hevc
	row 5 1 --other-decoded 1.hevc | identical - 5.hevc
}

@test "--sources reads its own decoded depth by none of the flags for its inputs" {
	small 3
	for view in 1 5; do
		dcat --skip 1 "depth-$view.y4m" -o "late-depth-$view.y4m"
		dcat --texture --skip 1 "texture-$view.y4m" -o "late-texture-$view.y4m"
		ffmpeg -v error -i "texture-$view.y4m" -i "depth-$view.y4m" -filter_complex \
			'[1]format=yuv420p[depth];[0][depth]hstack' "both-$view.y4m"
	done
	for free in --preset=fast --free; do
		pair() {
			denc --cameras cameras.cfg --sources 1,5 --preset fast $free "$@"
		}
		pair --skip 1 --texture "${FILES[@]}" -o 'a-{view}.hevc'
		pair --texture "${FILES[@]/#/late-}" -o 'b-{view}.hevc'
		identical a-5.hevc b-5.hevc
		pair --packed right 'both-{view}.y4m' -o 'c-{view}.hevc'
		is "$(raw c-5.hevc | wc -c)" "$(($(raw a-5.hevc | wc -c) * 3 / 2))"
	done
}

@test "a rig's later sources make up for the errors of earlier ones" {
	rig turned 1 320x160
	dsynth "${SOURCES[@]}" --target v3 "${FILES[@]}" >reference.y4m
	for qp in 28 32 36; do
		for order in v2,v0,v1 v1,v0,v2 v0,v1,v2; do
			denc --cameras cameras.json --sources $order --target v3 --preset fast --qp $qp \
				--texture "${FILES[@]}" -o "seeing-$qp-{view}.hevc"
			cp "seeing-$qp-${order%%,*}.hevc" "blind-$qp-${order%%,*}.hevc"
		done
		for kind in seeing blind; do
			dsynth "${SOURCES[@]}" --target v3 "${FILES[0]}" "$kind-$qp-{view}.hevc" | luma_psnr - reference.y4m >>$kind
		done
	done
	holds -n "$(jq -s add seeing) > $(jq -s add blind) + 0.2"
	holds -n "$(cat seeing-* | wc -c) < 1.02 * $(cat blind-* | wc -c)"
}

@test "a rig that cannot be coded or rendered leaves no file" {
	rig turned
	refuses 2 '-o is "out.hevc", expected a name with {view}' code_rig -o out.hevc
	refuses 2 '--lossless needs one or two sources in a rectified row' code_rig --lossless -o 'out-{view}.hevc'
	refuses 2 'names v0 twice' dsynth --cameras cameras.json --sources v0,v0 --target v3 "${FILES[@]}"
	refuses 2 'needs --target or --path' dsynth "${SOURCES[@]}" "${FILES[@]}"
	mkdir out-v2.hevc
	refuses 1 'out-v2.hevc: cannot write' code_rig -o 'out-{view}.hevc'
	is "$(echo out-*)" out-v2.hevc
}

@test "the output of one view does not replace the input of a later one" {
	rig turned 1 64x48
	jq '.cameras[0] as $c | .cameras = [range(1; 12) as $i | $c | .Name = "\($i)" | .Position[1] = $i / 50]' cameras.json >rig.json
	dcat depth-v0.y4m -o first.mkv
	for view in {1..7} 11; do
		cp first.mkv "d$view.mkv"
		cp texture-v0.y4m "t$view.y4m"
	done
	refuses 1 'd11.mkv: is an input' denc --cameras rig.json --sources 1,2,3,4,5,6,7,11 --preset fast \
		--texture 't{view}.y4m' 'd{view}.mkv' -o 'd1{view}.mkv'
	identical first.mkv d11.mkv
}
