#!/usr/bin/env bats
load ../helpers

@test "groups list their pixels from far to near, on either side" {
	row 0 0 0 4 8 0 0 0 >depth.y4m
	docc "${QUARTER[@]}" --baseline 63.75,-63.75 --target r,l depth.y4m | holds -s \
		'.[1:] | map([.frame, .target, .groups]) == [[0, "r", [[0, 2, 2, 3, 4]]], [0, "l", [[0, 6, 6, 4]]]]'
}

@test "the mask and the shares agree with the groups" {
	row 0 0 0 4 8 0 0 0 | docc "${QUARTER[@]}" --mask mask.y4m --report report.json >plan.json
	is "$(samples <mask.y4m)" '0 0 255 255 128 0 0 0'
	holds '.share == 0.375 and .hidden_share == 0.25 and .largest == 3' report.json
	holds -s '.[1].share == 0.375' plan.json
}

@test "each geometry record comes before its frames' groups" {
	printf '%s\n' '1 0 1 600 0 0 1500 9000' '1 2 20 600 0 0 900 9000' '3 0 20 600 50 0 1 2' >rig.cfg
	plan --cameras rig.cfg | docc --skip 1 --frames 3 depth-1.y4m |
		holds -s 'map(.frames // .frame) == [[0, 1], 1, [2, 20], 2, 3]'
}

@test "a frame's groups come out before the next frame goes in" {
	mkfifo in out
	docc "${QUARTER[@]}" <in >out 3>&- &
	exec 5>in 6<out
	row 0 0 4 >&5
	read -r -t 20 -u 6 _
	read -r -t 20 -u 6 record
	exec 5>&-
	wait $!
	holds '.groups == [[0, 1, 1, 2]]' <<<"$record"
}

@test "the plan and the video cannot share standard input" {
	refuses 2 'standard input' docc </dev/null
}
