#!/usr/bin/env bats
load ../helpers

@test "ranges are the runs that all targets share" {
	ddisp "${QUARTER[@]}" | drange | holds '.ranges[:3] == [[0, 2], [3, 6], [7, 10]]'
	ddisp "${QUARTER[@]}" --baseline 63.75,-51 --target a,b | drange |
		holds '.ranges[:4] == [[0, 2], [3, 6], [7, 7], [8, 10]] and .ranges[-1][1] == 255'
}

@test "unknown keys and records pass on with every digit, and a second run changes nothing" {
	plan | sed 's/^{/{"id":12345678901234567890,"note":{"ranges":"a,}\\""},/' >plan.json
	echo '{"other":[1,2.50]}' >>plan.json
	drange plan.json | docc depth-1.y4m >grouped.json
	grep -qF '"id":12345678901234567890,"note":{"ranges":"a,}\""},' grouped.json
	grep -qxF '{"other":[1,2.50]}' grouped.json
	is "$(drange <grouped.json | jq -Sc .)" "$(jq -Sc . grouped.json)"
}

@test "stale ranges are made anew" {
	is "$(plan | jq -c '.ranges = [[0, 255]]' | drange)" "$(plan | jq -c . | drange)"
}

@test "the look-up shows where the paper's range crosses a step" {
	drange "${QUARTER[@]}" --level 4 --error 3 | holds '.decoded == 7 and .range == [7, 10] and
		.errors == [3, 6] and .paper == {range: [6, 9], errors: [2, 5], crosses_step: true}'
	drange "${QUARTER[@]}" --level 8 --error -4 |
		holds '.errors == [-5, -2] and .paper.errors == .errors and (.paper.crosses_step | not)'
	refuses 1 'levels 0 to 255*is 256' drange "${QUARTER[@]}" --level 250 --error 6
}

@test "--map gives the lower bounds above the upper ones" {
	row 0 4 255 >depth.y4m
	is "$(ddisp "${QUARTER[@]}" | drange --map depth.y4m | samples)" '0 3 255 2 6 255'
}
