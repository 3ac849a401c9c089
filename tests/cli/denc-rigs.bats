#!/usr/bin/env bats
# Cameras that stand anywhere, in dsynth, denc and dexp.
load ../helpers

SOURCES=(--cameras cameras.json --sources 'v0,v1,v2')
FILES=('texture-{view}.y4m' 'depth-{view}.y4m')

# rig KIND [FRAMES [SIZE]]
rig() {
	dsample --rig "$1" --size "${3:-160x80}" --frames "${2:-1}" "$1"
	cd "$1" || return
}

luma() {
	dpsnr "$@" | jq .psnr_y
}

code_rig() {
	denc "${SOURCES[@]}" --preset fast --texture "${FILES[@]}" "$@"
}

@test "projection is exact, and neither threads nor vectors change a byte of a view" {
	DEPTHOPT_NO_SIMD=1 "$BUILD/tests/projector" 1 >plain
	"$BUILD/tests/projector" 3 | identical - plain
}

@test "the cost for any camera equals its plain version" {
	"$BUILD/tests/pixel_costs"
	DEPTHOPT_NO_SIMD=1 "$BUILD/tests/pixel_costs"
}

@test "turned and panoramic rigs render their true view, however the sources are named" {
	for kind in turned panorama; do (
		rig $kind 2
		dsynth "${SOURCES[@]}" --target v3 "${FILES[@]}" >view.y4m
		dpsnr view.y4m texture-v3.y4m | holds '.psnr_y > 33 and .psnr_u > 33 and .psnr_v > 33'
		dsynth --cameras cameras.json --target v3 v0 {texture,depth}-v0.y4m v1 {texture,depth}-v1.y4m v2 {texture,depth}-v2.y4m | identical - view.y4m
		holds -n "$(dsynth "${SOURCES[@]}" --target v1 "${FILES[@]}" | luma - texture-v1.y4m) > 48"
	) done
}

@test "views may differ in size, and depth may have fewer bits and holes" {
	rig turned
	dcat --bits 10 depth-v0.y4m -o depth-v0.y4m
	is "$(probe depth-v0.y4m stream=pix_fmt)" gray10le
	ff -i texture-v1.y4m -s 320x160 large.y4m
	mv large.y4m texture-v1.y4m
	ff -i depth-v2.y4m -vf "geq='if(mod(X+3*Y,7),p(X,Y))':i=n" -strict -1 holed.y4m
	mv holed.y4m depth-v2.y4m
	jq '.cameras[1] |= ((.Resolution, .Focal, .Principle_point)[] *= 2) | .cameras[2].HasInvalidDepth = true' cameras.json >sizes.json
	holds -n "$(dsynth --cameras sizes.json --sources v0,v1,v2 --target v3 "${FILES[@]}" | luma - texture-v3.y4m) > 32"
	dsynth --cameras sizes.json --sources v0,v2 --target v1 "${FILES[@]}" -o view.y4m
	is "$(probe view.y4m stream=width,height)" 320,160
}

@test "a rectified row keeps its path, and a camera that leaves the row is followed" {
	small 2
	dsynth "${RIG[@]}" --sources 1,5 "${FILES[@]}" | identical - <(dsynth "${RIG[@]}" 1 {texture,depth}-1.y4m 5 {texture,depth}-5.y4m)
	ddisp --cameras cameras.cfg --write-cameras |
		jq '.cameras += [.cameras[1] | .frames = [1, 1] | .centre[1] += 8] | .cameras[1].frames = [0, 0]' >moving.json
	dsynth --cameras moving.json --target 3 --sources 1,5 "${FILES[@]}" >view.y4m
	holds -n "$(luma --frames 1 view.y4m texture-3.y4m) > 28"
	ff -i view.y4m -vf crop=136:64:0:8 lowered.y4m
	ff -i texture-3.y4m -vf crop=136:64:0:0 expected.y4m
	holds -n "$(luma --skip 1 lowered.y4m expected.y4m) > 28"
}

@test "a pose trace moves the target, and makes a clip of a still" {
	rig turned
	jq -r '"X,Y,Z,Yaw,Pitch,Roll", (.cameras[0].Position as $from | .cameras[1, 3]
		| ([.Position, $from] | transpose | map(.[0] - .[1])) + .Rotation | @csv)' cameras.json >trace.csv
	jq '.cameras += [.cameras[3] + {Name: "viewport", Position: .cameras[0].Position, Rotation: [9, 9, 9]}]' cameras.json >port.json
	dsynth --cameras port.json --sources v0,v1,v2 --path trace.csv "${FILES[@]}" | dcat --texture --skip 1 >last.y4m
	holds -n "$(dsynth "${SOURCES[@]}" --target v3 "${FILES[@]}" | luma - last.y4m) > 60"
	refuses 1 'has 2 poses, and none for frame 2' dsynth "${SOURCES[@]}" --path trace.csv --frames 3 "${FILES[@]}"
}

@test "a photo becomes a loop, in which near and far move opposite ways" {
	ff -f lavfi -i "nullsrc=200x80,geq=lum='if(between(X,98,101),235,16)':cb=128:cr=128" -frames:v 1 photo.png
	ff -f lavfi -i "nullsrc=200x80,format=gray,geq='255*gte(Y,40)'" -frames:v 1 depth.png
	dsynth --parallax 20 --path orbit photo.png depth.png -o orbit.mp4
	is "$(probe orbit.mp4 stream=nb_frames)" 100
	dsynth --parallax 20 --path sway --frames 4 photo.png depth.png >sway.y4m
	# The middle of the line, near the top and near the bottom of each frame.
	is "$(levels sway.y4m | awk '{ row = int((NR - 1) / 200) } row % 40 == 20 && $1 > 125 { sum[row] += (NR - 1) % 200 + 0.5; n[row]++ }
		END { for (row = 20; row < 320; row += 40) printf "%.0f ", sum[row] / n[row] }')" '100 100 111 89 100 100 89 111 '
}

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
			dsynth "${SOURCES[@]}" --target v3 'texture-{view}.y4m' "$1" | luma - reference.y4m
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
			dsynth "${SOURCES[@]}" --target v3 "${FILES[0]}" "$kind-$qp-{view}.hevc" | luma - reference.y4m >>$kind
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

@test "dexp runs a rig" {
	dsample --rig turned --size 160x80 --frames 1 rig
	jq -n '{scenes: ["rig"], methods: [{method: "denc", options: ["--preset", "fast"]}], qps: [26, 42],
		anchor_qps: [51], measures: ["depth"]}' >rig.json
	dexp rig.json
	holds '.rows[0] | .views == ["v0", "v1", "v2"] and .target == "v3" and .depth.bd_rate < 0' rig.results/results.json
	cd rig
	code_rig --qp 42 --chroma 400 -o '{view}.hevc'
	holds ".rows[0].points[1].bytes == $(cat v?.hevc | wc -c)" ../rig.results/results.json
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
