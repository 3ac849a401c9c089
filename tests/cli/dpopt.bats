#!/usr/bin/env bats
load ../helpers

decoded() {
	protocol_x265 --qp 39 depth-1.y4m -o depth.hevc
	ffmpeg -nostdin -v error -i depth.hevc -f yuv4mpegpipe recon.y4m
}

@test "every method keeps the view of the initial depth, and changes the depth" {
	decoded
	for method in dnose add odc; do
		for extra in '' '--texture texture-1.y4m --lambda 0.5'; do
			# shellcheck disable=SC2086
			plan | dpopt --method $method $extra depth-1.y4m >out.y4m
			is "$(view out.y4m)" "$(view depth-1.y4m)"
			differ out.y4m depth-1.y4m
			# shellcheck disable=SC2086
			plan | dpopt --method $method $extra --recon recon.y4m depth-1.y4m >out.y4m
			initial=recon.y4m
			[ $method != dnose ] || initial=depth-1.y4m
			is "$(view out.y4m)" "$(view $initial)"
		done
	done
}

@test "the promise covers every target, from two views" {
	for v in 1 5; do
		dpopt "${RIG[@]}" --target 2,3,4.5 --view $v --lambda 0.01 depth-$v.y4m >out-$v.y4m
		differ out-$v.y4m depth-$v.y4m
	done
	for target in 2 3 4.5; do
		identical <(dsynth "${RIG[@]}" --target $target 1 texture-1.y4m out-1.y4m 5 texture-5.y4m out-5.y4m) \
			<(dsynth "${RIG[@]}" --target $target 1 texture-1.y4m depth-1.y4m 5 texture-5.y4m depth-5.y4m)
	done
}

@test "held and derived ranges and groups give the same bytes" {
	options=(--texture texture-1.y4m --lambda 0.3 depth-1.y4m)
	dpopt "${RIG[@]}" --target 2,4 --view 1 "${options[@]}" >derived.y4m
	plan --target 2,4 | dpopt "${options[@]}" | identical - derived.y4m
	plan --target 2,4 | drange | docc depth-1.y4m | tee plan.json | dpopt "${options[@]}" |
		identical - derived.y4m
	jq 'if .groups then .groups |= reverse else . end | select(.frame != 2)' plan.json >edited.json
	sed -i -E 's/^ {6}[0-9]+$/&.0/' edited.json
	dpopt --plan edited.json "${options[@]}" | identical - derived.y4m
}

@test "the plan's groups are used: without any, odc is add" {
	options=(--texture texture-1.y4m --lambda 0.3 depth-1.y4m)
	plan | dpopt --method add "${options[@]}" >add.y4m
	plan | docc depth-1.y4m | jq -c 'if .groups then .groups = [] else . end' |
		dpopt "${options[@]}" | identical - add.y4m
	plan | dpopt "${options[@]}" >odc.y4m
	differ odc.y4m add.y4m
}

@test "the plan's ranges are used" {
	plan | jq -c '.ranges = [range(256) | [., .]]' | dpopt depth-1.y4m | identical - depth-1.y4m
}

@test "odc's joint cost is below add's" {
	for method in add odc; do
		plan | dpopt --method $method --texture texture-1.y4m --lambda 0.3 --sigma 2 --frames 1 \
			--report $method.json -o /dev/null depth-1.y4m
	done
	holds -s '.[1].cost < .[0].cost and .[1].sigma == 2 and .[1].lambda == 0.3' add.json odc.json
}

@test "lambda 0 keeps the original" {
	plan | dpopt --method add --lambda 0 depth-1.y4m | identical - depth-1.y4m
}

@test "--rate meets its budget in every frame, or warns" {
	plan | dpopt --texture texture-1.y4m --rate 1.5 --frames 2 --report r.json depth-1.y4m >/dev/null
	holds '.frames == 2 and all(.per_frame[]; .rate <= 1.5 and .rate > 1.45 and .lambda > 0)' r.json
	plan | dpopt --rate 0 depth-1.y4m 2>warning >/dev/null
	grep -q 'below the model' warning
}

@test "the default codes smaller than the input, and in x265 than range midpoints" {
	plan | drange >plan.json
	dpopt --plan plan.json --texture texture-1.y4m depth-1.y4m >out.y4m
	ffmpeg -nostdin -v error -i depth-1.y4m -vf "lut=c0='$(jq -r \
		'[.ranges[] | "between(val,\(.[0]),\(.[1]))*\(add / 2 | floor)"] | join("+")' plan.json)'" mid.y4m
	is "$(view mid.y4m)" "$(view depth-1.y4m)"
	for name in depth-1 out; do
		ffmpeg -nostdin -v error -i $name.y4m -c:v ffv1 -coder 1 -f rawvideo - | wc -c
	done | holds -s '.[1] < 0.75 * .[0]'
	for name in depth-1 out mid; do
		protocol_x265 --lossless $name.y4m -o - | wc -c
	done | holds -s '.[1] < .[2] and .[2] < .[0]'
}

@test "a plan that does not fit the video is an error" {
	plan | docc depth-1.y4m >plan.json
	refuses 1 'plan.json: line 2: the groups do not fit depth-5.y4m at frame 0, row *' \
		dpopt --plan plan.json depth-5.y4m
	row 1 2 >small.y4m
	head -n 1 plan.json >other.json
	echo '{"frame":0,"target":"3","groups":[[0,1,1,2]]}' >>other.json
	refuses 1 'need a picture of 3x1*small.y4m is 2x1' dpopt --plan other.json small.y4m
	dpopt --plan plan.json --frames 3 depth-1.y4m >short.y4m
	refuses 1 'groups for 8 frames*short.y4m has 3' dpopt --plan plan.json short.y4m
	plan --bits 10 >plan.json
	refuses 1 '10 bits*depth-1.y4m has 8' dpopt --plan plan.json depth-1.y4m
	plan | jq -c '.frames = [0, 4]' >plan.json
	refuses 1 'no geometry for frame 5' dpopt --plan plan.json depth-1.y4m
	plan | jq -c '.ranges = [[0, 255]]' >plan.json
	refuses 1 'line 1: range *crosses the step' dpopt --plan plan.json depth-1.y4m
}
