#!/usr/bin/env bats
# shellcheck disable=SC2016
load ../helpers

small_experiment() {
	dsample --size 192x128 --frames 2 "my scene's"
	jq -n '{scenes: ["my scene\u0027s"], methods: [{name: "a|<b>", method: "odc"}], qps: [30, 42],
		anchor_qps: [], measures: ["depth"]}' >small.json
}

@test "the sample experiment writes results that match its commands, a table and plots" {
	dsample --size 192x128 --frames 2 scene
	dexp --scenes scene "$ROOT/samples/quick.json" >printed
	cd quick.results
	identical table.md ../printed
	grep -E '^\| scene +\| 1-5 +\| +3 \| +[-+0-9.]+ \| +[-+0-9.]+ \|$' table.md
	is "$(echo plots/*)" 'plots/1-scene-1-5-depth.svg plots/1-scene-1-5-total.svg'
	holds '.format == "depthopt-results/1" and (.rows | map(.method)) == ["odc", "loop"] and
		.means[0].lossless_ffv1 < -10 and .means[1].depth_bd_rate == .rows[1].depth.bd_rate and
		(.rows[1].total.bd_rate | type) == "number"' results.json

	cd ../scene
	for v in 1 5; do
		protocol_x265 --qp 42 depth-$v.y4m -o $v.hevc
		ffmpeg -nostdin -v error -i $v.hevc $v.y4m
	done
	psnr=$(dpsnr <(dsynth "${RIG[@]}" 1 texture-1.y4m depth-1.y4m 5 texture-5.y4m depth-5.y4m) \
		<(dsynth "${RIG[@]}" 1 texture-1.y4m 1.y4m 5 texture-5.y4m 5.y4m) | jq .psnr_y)
	holds ".rows[0].anchor[1] | .qp == 42 and .psnr == $psnr and .bytes == $(cat ./?.hevc | wc -c)" \
		../quick.results/results.json
}

@test "printed jobs run alone, and a run redoes only what is unfinished or out of date" {
	small_experiment
	dexp --print-jobs small.json >jobs.txt
	is "$(wc -l <jobs.txt)" 4
	head -n 2 jobs.txt | (cd / && sh)
	finished=(small.results/jobs/*.json)
	truncate -s 40 "${finished[0]}"
	kept=$(stat -c %i "${finished[1]}")
	is "$(dexp --print-jobs small.json | wc -l)" 3
	dexp small.json | grep -F 'a\|\<b\>'
	is "$(stat -c %i "${finished[1]}")" "$kept"
	is "$(dexp --print-jobs small.json | wc -l)" 0
	dsample --size 192x128 --frames 1 "my scene's"
	is "$(dexp --print-jobs small.json | wc -l)" 4
}

@test "the renderer can be the user's own, and its failure is reported" {
	small_experiment
	printf '#!/bin/sh\necho "$1" >>calls\nexec dsynth "$@"\n' >mine
	dexp --renderer 'sh ./mine' small.json >/dev/null
	is "$(uniq -c calls | xargs)" '5 --cameras'
	run -1 dexp --renderer false small.json
	[[ $output == *'the renderer (false) failed'* ]]
	holds '.renderer == "sh ./mine"' small.results/results.json
}

@test "a job that cannot give a fair figure fails" {
	small_experiment
	jq '.qps = [52, 60]' small.json >bad.json
	run -1 dexp bad.json
	[[ $output == *'QP up to 51'* ]]
	jq '.measures = ["lossless"] | .methods[0].options = ["--frames", 1]' small.json >bad.json
	run -1 dexp bad.json
	[[ $output == *"1 frames of the anchor's 2"* ]]
}

@test "a faulty manifest is refused with the cause" {
	echo '{"scenes": ["."], "QPs": [1, 2]}' >bad.json
	refuses 1 'bad.json: the manifest has the unknown key "QPs"' dexp bad.json
	echo '{"scenes": ["."], "qps": [1, 2], "qps": [3, 4]}' >bad.json
	refuses 1 'bad.json: line 1: duplicate key "qps"' dexp bad.json
	echo '{"scenes": ["."], "methods": ["best"]}' >bad.json
	refuses 1 'method is "best", expected dnose or' dexp bad.json
	echo '{"scenes": ["nowhere"]}' >bad.json
	refuses 1 'no scene folder ./nowhere' dexp bad.json
	echo '{"scenes": [{"folder": ".", "pairs": [{"views": [1, 4], "target": 3}]}]}' >bad.json
	refuses 1 'has no view "4"' dexp bad.json
}

@test "denc runs with several targets, for a pair and for a single view" {
	dsample --size 192x128 --frames 1 scene
	jq -n '{scenes: [{folder: "scene", pairs: [{views: [1, 5], target: [2, 4]}, {views: [1], target: 3, judged: [2]}]}],
		methods: [{method: "denc", options: ["--preset", "fast"]}], qps: [30, 42], anchor_qps: [20],
		measures: ["depth"]}' >denc.json
	dexp denc.json >table
	grep -E '^\| scene +\| 1-5 +\| +2,4 \| +-[0-9.]+\*? \|$' table
	grep -E '^\| scene +\| 1 +\| +2 \| +-[0-9.]+\*? \|$' table

	cd scene
	flags=("${RIG[@]}" --target '2,4' --qp 42 --preset fast --chroma 400)
	denc "${flags[@]}" --view 1 --texture texture-1.y4m --other 5 --other-texture texture-5.y4m \
		--other-depth depth-5.y4m --decoded 1.y4m depth-1.y4m >1.hevc
	denc "${flags[@]}" --view 5 --texture texture-5.y4m --other 1 --other-texture texture-1.y4m \
		--other-depth depth-1.y4m --other-decoded 1.y4m --decoded 5.y4m depth-5.y4m >5.hevc
	psnr=$(for target in 2 4; do
		dpsnr <(dsynth "${RIG[@]}" --target $target 1 texture-1.y4m depth-1.y4m 5 texture-5.y4m depth-5.y4m) \
			<(dsynth "${RIG[@]}" --target $target 1 texture-1.y4m 1.y4m 5 texture-5.y4m 5.y4m)
	done | jq -s 'map(.psnr_y) | add / 2')
	holds ".rows[0].points[1] | .psnr == $psnr and .bytes == $(cat ./?.hevc | wc -c)" ../denc.results/results.json
}

@test "coded_texture hands denc the texture of each point, and lets it choose the QP" {
	small 1
	jq -n '{scenes: [{folder: ".", pairs: [{views: [1], target: 3}]}], qps: [34, 45], texture_qps: [25, 40], anchor_qps: [],
		methods: [{method: "denc", coded_texture: true, options: ["--preset", "fast"]}], measures: ["total"]}' >coded.json
	dexp coded.json >table
	protocol_x265 --qp 40 texture-1.y4m -o texture.hevc
	code --preset fast --chroma 400 --coded-texture texture.hevc -o depth.hevc depth-1.y4m
	holds ".rows[0].points[1].total_bytes == $(cat texture.hevc depth.hevc | wc -c)" coded.results/results.json
	jq '.measures = ["depth"]' coded.json >bad.json
	refuses 1 'needs denc and the measure total' dexp bad.json
}

@test "quality can be the chroma's PSNR, or SSIM in dB" {
	small 1
	code --qp 42 --preset fast --decoded decoded.y4m -o /dev/null depth-1.y4m
	dpsnr <(dsynth "${RIG[@]}" 1 texture-1.y4m depth-1.y4m) <(dsynth "${RIG[@]}" 1 texture-1.y4m decoded.y4m) >own.json
	for pair in 'chroma (.psnr_u+.psnr_v)/2' 'ssim -10*(1-.ssim|log10)'; do
		jq -n --arg quality "${pair% *}" '{scenes: [{folder: ".", pairs: [{views: [1], target: 3}]}], qps: [30, 42], $quality,
			anchor_qps: [], methods: [{method: "denc", options: ["--preset", "fast"]}], measures: ["depth"]}' >other.json
		dexp other.json >table
		holds ".rows[0].points[1].psnr - $(jq " ${pair#* }" own.json) | fabs < 1e-6" other.results/results.json
	done
}

@test "untouched depth compares two encoders, against the anchor's best points" {
	small_experiment
	jq '.anchor_qps = [51] | .encode = "x265 --y4m \"$IN\" -o \"$OUT\" --no-info --qp $((QP < 51 ? QP : 42)) &&
			head -c $((QP / 51 * 9)) /dev/zero >>\"$OUT\""
		| .methods = [{method: "untouched", encode: (.encode + "; head -c 2000 /dev/zero >>\"$OUT\"")}]
		| (.encode, .methods[0].encode) |= gsub("\\s+"; " ")' small.json >two.json
	dexp two.json >/dev/null
	holds '.rows[0] | .depth.bd_rate > 50 and .points[0].bytes == .anchor[0].bytes + 4000
		and .anchor[2].psnr == .anchor[1].psnr' two.results/results.json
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
