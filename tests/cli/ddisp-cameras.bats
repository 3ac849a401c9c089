#!/usr/bin/env bats
load ../helpers

# One rig, written in every format.
RIGS=$ROOT/tests/fuzz/cameras

# table FILE VIEW TARGET [OPTION]...
table() {
	ddisp --cameras "$1" --view "$2" --target "$3" "${@:4}" | jq -c '.targets[0].steps'
}

# miv FILTER: the MPEG file, with the filter applied to its second camera.
miv() {
	jq ".cameras[1] |= ($1)" "$RIGS/good-miv.json" >rig.json
}

# projects CAMERAS VIEW POINT PIXEL: that view sees the point, given in our axes, at that pixel.
projects() {
	# shellcheck disable=SC2016
	ddisp --cameras "$1" --write-cameras | holds --arg view "$2" --argjson p "$3" --argjson pixel "$4" '
		.cameras[] | select(.view == $view) | . as $c
		| [range(3) as $i | [range(3) | $c.rotation[3 * $i + .] * ($p[.] - $c.position[.])] | add] as $q
		| $q[2] > 0 and all(0, 1; $c.focal[.] * $q[.] / $q[2] + $c.centre[.] - $pixel[.] | fabs < 1e-6)'
}

views() {
	ddisp --cameras "$1" --write-cameras | jq -r '[.cameras[].view] | join("|")'
}

# colmap [CAMERA]: a model in the folder "model".
colmap() {
	mkdir -p model
	printf '%s\n' '# Camera list' "7 ${1:-PINHOLE 640 480 500 400 320 240}" >model/cameras.txt
	cp "$RIGS/../images/good-images.txt" model/images.txt
}

# nerf FILTER: nerfstudio's file, changed.
nerf() {
	jq "$1" "$RIGS/good-nerfstudio.json" >rig.json
}

@test "the same rig gives the same shifts in every format, and after conversion" {
	expected=$(table "$RIGS/good-htm.cfg" 1 2)
	holds '.[0] == [0, -2] and .[-1] == [254, 96]' <<<"$expected"
	while read -r file view target depths; do
		# shellcheck disable=SC2086
		is "$(table "$RIGS/$file" "$view" "$target" $depths)" "$expected"
		# shellcheck disable=SC2086
		ddisp --cameras "$RIGS/$file" $depths --write-cameras >own.json
		is "$(table own.json "$view" "$target")" "$expected"
	done <<-END
		good-htm.cfg 1 2
		good-htm.cfg 1 2 --near -1500 --far -12000
		good-vsrs.txt left right --near 1500 --far 12000
		good-vsrs.txt left right --near -1500 --far -12000
		good-vsrs-run.cfg left right
		good-middlebury.txt cam0 cam1
		good-miv.json v0 v1
		good-own.json left right
		good-nerfstudio.json left right --near 1500 --far 12000
	END
	is "$(table "$RIGS/good-miv.json" v0 v0.5)" "$(table "$RIGS/good-htm.cfg" 1 1.5)"
}

@test "a rig that is turned as a whole is still rectified" {
	jq '.cameras[].Rotation = [90, 30, 90] | .cameras[1].Position = [0, -0.035, -0.07 * (0.75 | sqrt)]' \
		"$RIGS/good-miv.json" >rig.json
	is "$(table rig.json v0 v1)" "$(table "$RIGS/good-htm.cfg" 1 2)"
}

@test "a JSON file gives the bit depth, an infinite far plane and invalid depth" {
	miv '.BitDepthDepth = 10 | .Depth_range[1] = "inf" | .HasInvalidDepth = true'
	drange --cameras rig.json --view v1 --target v0 |
		holds '.bits == 10 and .targets[0].bias == 4 and .zero_invalid and .ranges[0] == [0, 0]'
	ddisp --cameras rig.json --view v1 --target v0 --bits 16 | holds '.bits == 16'
	refuses 1 '10 bits*has 8' dpopt --cameras rig.json --view v1 --target v0 depth-1.y4m
}

@test "no pixel moves to or from invalid depth, and its colour is shown" {
	ddisp "${QUARTER[@]}" | jq -c '.zero_invalid = true' >plan.json
	row 0 1 1 0 0 0 2 1 >depth.y4m
	row 9 0 0 1 5 0 0 0 >recon.y4m
	row 99 10 20 99 99 99 30 40 >texture.y4m
	zeros() { samples | sed 's/[1-9][0-9]*/1/g'; }
	dpopt --plan plan.json depth.y4m >out.y4m
	differ out.y4m depth.y4m
	is "$(zeros <out.y4m)" '0 1 1 0 0 0 1 1'
	is "$(dpopt --plan plan.json --method steer --weight 1e6 --texture texture.y4m --recon recon.y4m \
		depth.y4m | zeros)" '0 1 1 0 0 0 1 1'
	dsynth --holes holes.y4m plan.json texture.y4m depth.y4m | samples | holds -s '.[4] == 99'
	is "$(samples <holes.y4m)" '0 0 0 0 0 0 0 0'
}

@test "cameras that a shift cannot serve are refused with the measured cause" {
	miv '.Rotation[0] = 2'
	refuses 1 'rig.json: view v0 to v1:*rotated*2 degrees' table rig.json v0 v1
	miv '.Position[2] = 0.002'
	refuses 1 'offset vertically*0.8 pixels' table rig.json v0 v1
	miv '.Position[2] = 0.001'
	is "$(table rig.json v0 v1)" "$(table "$RIGS/good-htm.cfg" 1 2)"
	miv '.Position[0] = 0.1'
	refuses 1 'stands 0.1 ahead' table rig.json v0 v1
	miv '.Focal = [700, 700]'
	refuses 1 'focal lengths 600 and 700' table rig.json v0 v1
	miv '.Projection = "Equirectangular" | del(.Focal)'
	refuses 1 'v1 is Equirectangular, not perspective' table rig.json v0 v1
}

@test "faulty rows are refused with their place" {
	first='1 0 9 600 0 240 1500 12000'
	while IFS='|' read -r second cause; do
		printf '%s\n' "$first" "${second//;/$'\n'}" >rig.cfg
		refuses 1 "rig.cfg: $cause" table rig.cfg 1 2
	done <<-'END'
		2 0 9 600 70 240 12000 1500|line 2: view 2: near 12000 and far 1500 are swapped
		2 0 9 600 70 240 -1500 12000|line 2*mixed sign
		2 0 9 600 70 240 -1500 -12000|line 2*mixed sign
		1.0 9 12 600 0 240 1500 12000|line 2*given twice for frame 9
		2 0 3 600 70 240 1 2;2 5 9 600 70 240 1 2|*view 2 has no row for frame 4
		2 0 9 600,5 70 240 1500 12000|line 2: FocalLength "600,5" has a decimal comma
		2 0 9 600 70 240 1500|line 2: has 7 values
		2 0 9 600 nan 240 1500 12000|line 2: Position is "nan"
		2 0 9 600 7e9 240 1500 12000|*over the limit of 8000
	END
	refuses 1 'view left has no depth range' table "$RIGS/good-vsrs.txt" left right
	refuses 1 'its views are v0, v1' table "$RIGS/good-miv.json" 0 v1
}

@test "text is read as people save it" {
	plan | docc --frames 1 depth-1.y4m >plan.json
	printf '%s\n' '1000 30' '2000 33.5' >curve
	printf '%s\n' 7.25 7.5 >./times
	echo '{"scenes": ["."], "measures": ["lossless"]}' >manifest.json
	read_all() {
		table "$1/cameras.cfg" 1 3
		table "$1/good-miv.json" v0 v1
		table "$1/good-middlebury.txt" cam0 cam1
		drange "$1/plan.json" | grep ranges
		dbd curve "$1/curve" | jq .bd_rate | grep .
		dexp --scenes . --print-jobs "$1/manifest.json" | grep dexp
		dpack --metric mm --frames 2 --plain --preset fast --times "$1/times" depth-1.y4m 2>/dev/null | checksum
	}
	cp "$RIGS"/good-{miv.json,middlebury.txt} .
	read_all . >expected
	mkdir saved
	# shellcheck disable=SC2016
	for change in "sed 's/\$/\\r/'" "tr '\\n' '\\r'" "sed '1s/^/\\xef\\xbb\\xbf/'" 'iconv -t UTF-16' \
		'iconv -t UTF-16BE' "sed 's/\$/ # gr\\xf6\\xdfe/; s/ /\\t/'" 'head -c -1'; do
		for file in cameras.cfg good-* plan.json curve times manifest.json; do
			LC_ALL=C sh -c "$change" <"$file" >"saved/$file"
		done
		LC_ALL=de_DE.UTF-8 read_all saved 2>/dev/null | identical - expected
	done
}

@test "JSON that cJSON would let through is refused" {
	plan >good.json
	while IFS='|' read -r change cause; do
		sed "$change" good.json >plan.json
		refuses 1 "plan.json: line 1: $cause" drange plan.json
	done <<-'END'
		s/$/ x/|has "x" where a JSON object should begin
		s/"bits":8/&,"bits":10/|duplicate key "bits"
		s/"bits"/"Bits"/|key "Bits" is in the wrong letter case
		s/"bias":[0-9.]*/"bias":null/|*"bias" is null
		s/"bias":[0-9.]*/"bias":1e999/|*"bias" is too large
		s/"bias":3.5/"bias":3,5/|*decimal comma
		s/"precision":2/"precision":2 4/|*no comma between
		s/plan.1/plan\/2/|the format is "depthopt-plan/2"
		s/..$//|the JSON is cut off
	END
	{ cat "$RIGS/good-miv.json" && echo '}'; } >rig.json
	refuses 1 'trailing text' table rig.json v0 v1
}

@test "a fault in a view that is not used does not count" {
	printf '%s\n' '1 0 9 1000 0 320 500 9000' '2 0 9 1000 10 320 500 9000' '3 0 9 0 20 320 500 9000' \
		'4 0 9 1000 30 320 500 9000'{,} >rig.cfg
	ddisp --cameras rig.cfg --view 1 --target 1.5,2 2>&1 | holds '.targets | length == 2'
	refuses 1 'view 3: the focal length is 0' ddisp --cameras rig.cfg --view 1 --target 2.5
	refuses 1 'view 4: is given twice' ddisp --cameras rig.cfg --view 4 --target 1
	ddisp --cameras rig.cfg --write-cameras 2>said | holds '.cameras | length == 2'
	is "$(grep -c 'left out' said)" 2
	{ printf '0 500 9000\n1 500 9000\n' && cat "$RIGS/good-vsrs.txt"; } >table.txt
	identical <(ddisp --cameras table.txt --write-cameras) <(ddisp --cameras "$RIGS/good-vsrs.txt" --write-cameras)
}

@test "a mistyped key gets a warning, and what JSON lacks is named" {
	ddisp --cameras cameras.cfg --write-cameras >rig.json
	jq '.cameras[0]["zero-invalid"] = true' rig.json >typo.json
	plan --cameras typo.json 2>&1 >/dev/null | grep 'warning: typo.json: view 1: the key "zero-invalid" is unknown'
	for word in Infinity -Infinity NaN; do
		refuses 1 "has ${word#-} near*Python" plan --cameras <(sed "s/\"far\":[0-9]*/\"far\":$word/" rig.json)
	done
	refuses 1 'trailing comma' plan --cameras <(sed 's/^]}/,]}/' rig.json)
	refuses 1 'trailing comma' plan --cameras <(sed 's/^]}/],}/' rig.json)
}

@test "a camera's width travels in the plan, and other video gets a warning" {
	ddisp --cameras cameras.cfg --write-cameras | jq '.cameras[].size = [960, 544]' >wide.json
	plan --cameras wide.json >plan.json
	for command in 'dpopt --plan plan.json' 'dsynth plan.json texture-1.y4m' 'docc --cameras wide.json --view 1 --target 3' \
		'dloop --plan plan.json --texture texture-1.y4m --qp 45 --passes 2'; do
		$command --frames 2 -o /dev/null depth-1.y4m 2>said
		is "$(grep -c '960 pixels wide, but depth-1.y4m is 480' said)" 1
	done
}

@test "a flag that has no effect gets a warning" {
	plan --chroma 420 2>&1 >/dev/null | grep -e '--chroma has no effect without --map'
	dpopt --plan <(plan) --frames 1 --method dnose --lambda 2 -o /dev/null depth-1.y4m 2>&1 | grep -e '--lambda has no effect'
	dcat --format gray16le -o /dev/null depth-1.y4m 2>&1 | grep -e '--format has no effect'
}

@test "a panorama's ranges and a field of view survive conversion, and are checked" {
	for file in panorama nerf; do
		ddisp --cameras "$RIGS/good-$file.json" --write-cameras >$file.json
		ddisp --cameras $file.json --write-cameras 2>&1 | identical - $file.json
	done
	holds '.cameras[0] | .longitudes == [-90, 90] and .latitudes == [-45, 60]' panorama.json
	holds '.cameras[1] | .view == "r_1" and .field_of_view == 0.75 and ([has("focal", "near")] | any | not)' nerf.json
	while IFS='|' read -r file change cause; do
		jq ".cameras = [.cameras[0] | $change]" "$file" >rig.json
		refuses 1 "rig.json: view *: $cause" views rig.json
	done <<-END
		$RIGS/good-panorama.json|.Hor_range = [90, -90]|its longitudes run from 90 to -90
		$RIGS/good-panorama.json|.Hor_range = [-180, 181]|its longitudes*at most 360
		panorama.json|.latitudes = [0, 180]|its latitudes run from 0 to 180
		nerf.json|.field_of_view = 60|the field of view is 60, expected radians
		nerf.json|.focal = [5, 5]|has a field of view, and also a focal length
	END
}

# The quaternion turns x to y, y to z and z to x. So (2, 1, -2) is at (-2, 2, 1) + (1, 2, 3).
@test "a COLMAP model is read by its folder or either file, and projects as COLMAP does" {
	colmap
	for name in model model/ model/images.txt model/cameras.txt; do
		projects $name 'my photo #1' '[2, 1, -2]' '[195, 640]'
	done
	(cd model && is "$(views images.txt)" 'b|my photo #1')
	colmap 'SIMPLE_RADIAL 640 480 500 300 200 0.001'
	projects model 'my photo #1' '[2, 1, -2]' '[175, 700]'
	ddisp --cameras model --near 2 --far 9 --write-cameras |
		holds '.cameras[0] | .position == [0.5, 0, 0] and .size == [640, 480] and .near == 2'
	cp cameras.cfg cameras.txt
	is "$(views cameras.txt)" '1|3|5'
}

@test "COLMAP's points may be missing or of any length, and names that clash grow" {
	colmap
	{
		printf '1 1 0 0 0 0 0 0 7 %s\n' l/1.png r/01.png r/2.png r/3.png r/3.jpg
		awk 'BEGIN { for (i = 0; i < 1000000; i++) printf "100.25 200.75 -1 "; print "" }'
		echo '1 1 0 0 0 0 0 0 7 12.5'
	} >model/images.txt
	is "$(views model)" '2|12.5|l/1|r/01|r/3.jpg|r/3.png'
}

@test "what is wrong with a COLMAP model is named, with the remedy" {
	while IFS='|' read -r camera cause; do
		colmap "$camera"
		refuses 1 "$cause" table model b b --near 1 --far 9
	done <<-'END'
		SIMPLE_RADIAL 640 480 500 320 240 0.1|lens distortion of view b*by 25.6 pixels*dsynth and denc
		OPENCV 640 480 400 400 320 240 0 0 0.01 0|by 7.88 pixels
		FULL_OPENCV 640 480 400 400 320 240 0 0 0 0 0 1 0 0|by 200 pixels
		OPENCV_FISHEYE 640 480 500 500 320 240 0 0 0 0|is a fisheye*image_undistorter
		PINHOLE 640 480 500 320 240|cameras.txt: line 2: PINHOLE has 3 parameters, expected 4
	END
	colmap
	sed -i 's/^2 1 /2 2 /; s/ 7 walk/ 8 walk/' model/images.txt
	refuses 1 'view b: its quaternion has the length 2' table model b b
	refuses 1 'camera 8 is not among the model' table model 'my photo #1' b
	rm model/images.txt
	refuses 1 'no images.txt beside it' views model/cameras.txt
	refuses 1 'model: is a folder without the images.txt' views model
	rm model/cameras.txt
	touch model/images.bin
	for name in model model/images.bin; do
		refuses 1 'model/cameras.bin: cannot open' views $name
	done
}

# The camera stands at x = 4 and looks at the origin, with z up and so y to its right. The world's
# (-1, 1, 2.5) is 5 ahead of it, 1 to the right and 2 up. In our axes that point is (-1, -2.5, -1).
@test "transforms.json projects as NeRF does, with a frame's own values first" {
	jq '.w = 800 | .h = 600 | .camera_angle_x = 2 * (0.5 | atan)' "$RIGS/good-nerf.json" >rig.json
	projects rig.json r_0 '[-1, -2.5, -1]' '[560, -20]'
	jq '.fl_x = 9 | .frames[0] += {fl_x: 500, fl_y: 250, cx: 10, cy: 300}' rig.json >own.json
	projects own.json r_0 '[-1, -2.5, -1]' '[110, 200]'
	nerf '.camera_model = "EQUIRECTANGULAR" | .frames[1].file_path = ".\\more\\left.jpg"'
	is "$(views rig.json)" 'images/left|more/left'
	ddisp --cameras rig.json --write-cameras | holds '.cameras[0] | .projection == "Equirectangular" and .size == [480, 272]'
}

@test "a faulty frame of transforms.json is refused with its cause" {
	while IFS='#' read -r change cause; do
		nerf ".frames[0] |= ($change)"
		refuses 1 "rig.json: view left: $cause" table rig.json left right
	done <<-'END'
		.camera_model = "OPENCV_FISHEYE"#*is a fisheye
		.transform_matrix[0][0] = 2#its matrix is not a rotation: column 1 has the length 2
		.transform_matrix[0][0] = -1#its matrix is not a rotation: it mirrors
		.transform_matrix[3][0] = 5#the last row*transposed
	END
	for change in '.k1 = 0.1' '.distortion_params = [0.1, 0, 0, 0, 0, 0]'; do
		nerf ".frames[0] |= ($change)"
		refuses 1 'lens distortion of view left*by 5.83 pixels' table rig.json left right --near 1 --far 9
	done
	nerf 'del(.fl_x, .fl_y)'
	refuses 1 'neither "fl_x" nor "camera_angle_x"' table rig.json left right
}
