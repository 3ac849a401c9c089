#!/usr/bin/env bats
load helpers

@test "raw and Y4M, 4:0:0 and 4:2:0, file and pipe give the same samples" {
	plan >plan.json
	dpopt --plan plan.json depth-1.y4m >out.y4m
	raw out.y4m >expected.yuv
	raw depth-1.y4m | dpopt --plan plan.json --size 480x272 --format gray | cmp - expected.yuv
	dcat --chroma 420 --container raw depth-1.y4m >depth.yuv
	is "$(wc -c <depth.yuv)" $((8 * 480 * 272 * 3 / 2))
	dpopt --plan plan.json --size 480x272 --chroma 400 depth.yuv | cmp - expected.yuv
	raw texture-1.y4m >texture.yuv
	dsynth "${RIG[@]}" --size 480x272 1 texture.yuv depth.yuv >view.yuv
	dsynth "${RIG[@]}" --container raw 1 texture-1.y4m out.y4m | cmp - view.yuv
}

@test "all 256 levels pass unchanged, and so does chroma" {
	# shellcheck disable=SC2046
	row $(seq 0 255) >ramp.y4m
	is "$(dcat --chroma 420 ramp.y4m | dcat --chroma 400 | samples)" "$(seq 0 255 | xargs)"
	dcat texture-1.y4m | cmp - texture-1.y4m
}

@test "--skip and --frames select frames" {
	raw depth-1.y4m >all.yuv
	dcat --skip 2 --frames 3 --container raw depth-1.y4m >part.yuv
	is "$(wc -c <part.yuv)" $((3 * 480 * 272))
	cmp -i $((2 * 480 * 272)):0 -n $((3 * 480 * 272)) all.yuv part.yuv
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
