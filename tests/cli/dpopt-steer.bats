#!/usr/bin/env bats
load ../helpers

# step OPTION...: from depth.y4m, texture.y4m and recon.y4m, without smoothing or state.
step() {
	dpopt "${QUARTER[@]}" --method steer --texture texture.y4m --recon recon.y4m --smooth 0 --rho 0 \
		"$@" depth.y4m
}

# An object at pixels 8 to 11, which hides pixels 4 to 7 in a target to the right.
object() {
	row 0 90 10 200 30 250 0 180 60 240 20 150 80 220 40 170 >texture.y4m
	row 0 0 0 0 0 0 0 0 16 16 16 16 0 0 0 0 >depth.y4m
}

@test "a hidden pixel follows the decoder for free, and a visible one does not" {
	object
	row 0 0 4 0 0 0 4 4 16 16 16 16 0 0 0 0 >recon.y4m
	is "$(step --weight 0.01 | samples)" '0 0 0 0 0 0 4 4 16 16 16 16 0 0 0 0'
	is "$(step --weight 0.01 --no-occlusion | samples)" "$(samples <depth.y4m)"
	is "$(step --weight 0.01 --baseline 63.75,-63.75 --target a,b | samples)" "$(samples <depth.y4m)"
	is "$(step --weight 1e9 | samples)" "$(samples <recon.y4m)"
}

@test "a hidden pixel costs its difference from what is shown once it comes out" {
	object
	row 0 0 0 0 0 0 0 4 16 16 16 16 0 0 0 0 >recon.y4m
	step --report - -o /dev/null | holds '.view_error == 0 and .depth_error == 1'
	row 0 0 0 0 0 0 0 20 16 16 16 16 0 0 0 0 >recon.y4m
	step --report - -o /dev/null | holds '.view_error * 16 - (170 * 170 + 0.05 * 25) | fabs < 0.01'
}

@test "the state pushes against an error that stays" {
	object
	row 20 20 20 20 20 20 20 20 36 36 36 36 20 20 20 20 >depth.y4m
	row 20 20 20 20 20 20 20 20 36 36 36 36 20 28 20 20 >recon.y4m
	is "$(step --weight 0.001 --rho 0.5 --new-state u.y4m | samples | cut -d ' ' -f 14)" 16
	is "$(step --weight 0.001 --rho 0.5 --state u.y4m | samples | cut -d ' ' -f 14)" 12
}

@test "flags of the other methods are refused" {
	refuses 2 'needs --texture and --recon' dpopt "${QUARTER[@]}" --method steer depth-1.y4m
	refuses 2 'do not apply' dpopt --method steer --lambda 1
	refuses 2 'flag of --method steer' dpopt --weight 1
}
