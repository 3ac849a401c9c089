#!/usr/bin/env bats
# A file of each format, as its first release wrote it. The JSON is from 58659af, for a sample of
# 64x64 and one frame. The depth with a note of its near and far is from ee56eef.
load helpers

OLD=$BATS_TEST_DIRNAME/released

@test "a released plan and released cameras open whole" {
	small 1 64x64
	drange "$OLD/plan.json" | jq -cS . | identical - <(jq -cS . "$OLD/plan.json")
	dpopt --plan "$OLD/plan.json" depth-1.y4m | identical - <(dpopt "${RIG[@]}" --view 1 --target 2,3 depth-1.y4m)
	ddisp --cameras "$OLD/cameras.json" --write-cameras 2>&1 | identical - "$OLD/cameras.json"
}

@test "a released manifest runs, and its results have every key that they had" {
	dsample --size 64x64 --frames 1 s
	dexp --scenes . -o results "$OLD/experiment.json"
	holds -s 'map([paths | map(select(type == "string"))] | unique) | .[0] - .[1] == []' "$OLD/results.json" results/results.json
	holds -s '.[0].format == .[1].format' "$OLD/results.json" results/results.json
}

@test "a released file of dpack gives its distances" {
	is "$(dcat --to-metric mm --container raw "$OLD/packed.mkv" | od -An -tu2 | xargs)" '900 0 907 914 950 0 65534 1'
}

@test "released depth keeps its near, far and holes in Y4M, containers, PNG and a bare stream" {
	for kind in y4m mkv png mp4 hevc; do
		is "$(dcat --to-metric mm --container raw "$OLD/noted.$kind" | od -An -tu2 -N16 | xargs)" '900 0 1000 1500 2000 3000 0 4000'
	done
}
