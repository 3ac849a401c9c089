#!/usr/bin/env bats
# Cameras that stand anywhere, in dsynth.
load ../helpers

@test "turned and panoramic rigs render their true view, however the sources are named" {
	for kind in turned panorama; do (
		rig $kind 2
		dsynth "${SOURCES[@]}" --target v3 "${FILES[@]}" >view.y4m
		dpsnr view.y4m texture-v3.y4m | holds '.psnr_y > 33 and .psnr_u > 33 and .psnr_v > 33'
		dsynth --cameras cameras.json --target v3 v0 {texture,depth}-v0.y4m v1 {texture,depth}-v1.y4m v2 {texture,depth}-v2.y4m | identical - view.y4m
		holds -n "$(dsynth "${SOURCES[@]}" --target v1 "${FILES[@]}" | luma_psnr - texture-v1.y4m) > 48"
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
	holds -n "$(dsynth --cameras sizes.json --sources v0,v1,v2 --target v3 "${FILES[@]}" | luma_psnr - texture-v3.y4m) > 32"
	dsynth --cameras sizes.json --sources v0,v2 --target v1 "${FILES[@]}" -o view.y4m
	is "$(probe view.y4m stream=width,height)" 320,160
}

@test "a rectified row keeps its path, and a camera that leaves the row is followed" {
	small 2
	dsynth "${RIG[@]}" --sources 1,5 "${FILES[@]}" | identical - <(dsynth "${RIG[@]}" 1 {texture,depth}-1.y4m 5 {texture,depth}-5.y4m)
	ddisp --cameras cameras.cfg --write-cameras |
		jq '.cameras += [.cameras[1] | .frames = [1, 1] | .centre[1] += 8] | .cameras[1].frames = [0, 0]' >moving.json
	dsynth --cameras moving.json --target 3 --sources 1,5 "${FILES[@]}" >view.y4m
	holds -n "$(luma_psnr --frames 1 view.y4m texture-3.y4m) > 28"
	ff -i view.y4m -vf crop=136:64:0:8 lowered.y4m
	ff -i texture-3.y4m -vf crop=136:64:0:0 expected.y4m
	holds -n "$(luma_psnr --skip 1 lowered.y4m expected.y4m) > 28"
}

@test "a pose trace moves the target, and makes a clip of a still" {
	rig turned
	jq -r '"X,Y,Z,Yaw,Pitch,Roll", (.cameras[0].Position as $from | .cameras[1, 3]
		| ([.Position, $from] | transpose | map(.[0] - .[1])) + .Rotation | @csv)' cameras.json >trace.csv
	jq '.cameras += [.cameras[3] + {Name: "viewport", Position: .cameras[0].Position, Rotation: [9, 9, 9]}]' cameras.json >port.json
	dsynth --cameras port.json --sources v0,v1,v2 --path trace.csv "${FILES[@]}" | dcat --texture --skip 1 >last.y4m
	holds -n "$(dsynth "${SOURCES[@]}" --target v3 "${FILES[@]}" | luma_psnr - last.y4m) > 60"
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
