#!/usr/bin/env bats
load ../helpers

# render BASELINE PRECISION [OPTION]...: from texture.y4m and depth.y4m.
render() {
	ddisp "${QUARTER[@]}" --baseline "$1" --precision "$2" >plan.json
	dsynth "${@:3}" plan.json texture.y4m depth.y4m | samples
}

# copies COUNT VALUE
copies() {
	printf "$2 %.0s" $(seq "$1")
}

@test "a whole shift moves the samples and repeats the edge" {
	row 10 20 30 40 50 60 >texture.y4m
	row 8 8 8 8 8 8 >depth.y4m
	is "$(render 63.75 1 --holes holes.y4m)" '30 40 50 60 60 60'
	is "$(samples <holes.y4m)" '0 0 0 0 255 255'
	is "$(render -63.75 1)" '10 10 10 20 30 40'
}

# shellcheck disable=SC2046
@test "a fractional shift interpolates" {
	row $(seq 0 8 120) >texture.y4m
	for quarters in 1 2 3; do
		row $(copies 16 $quarters) >depth.y4m
		is "$(render 63.75 4 | cut -d ' ' -f 6-9)" "$(seq $((40 + 2 * quarters)) 8 71 | xargs)"
	done
}

# shellcheck disable=SC2046
@test "the nearer object wins, and its hole takes the background" {
	row $(copies 16 50) $(copies 12 200) $(copies 16 90) >texture.y4m
	row $(copies 16 0) $(copies 12 32) $(copies 16 0) >depth.y4m
	is "$(render 63.75 1 | cut -d ' ' -f 5,11,18,24,27,40)" '50 200 200 90 90 90'
	is "$(render -63.75 1 | cut -d ' ' -f 5,18,21,27,34,40)" '50 50 50 200 200 90'
}

# shellcheck disable=SC2046
@test "a stretched surface has no cracks, even in front of another" {
	row $(copies 30 20) $(copies 20 200) $(copies 10 20) >texture.y4m
	row $(copies 30 0) $(seq 100 -2 62) $(copies 10 0) >depth.y4m
	is "$(render 63.75 4 --holes holes.y4m | cut -d ' ' -f 13-28)" "$(copies 16 200 | xargs)"
	is "$(samples <holes.y4m | cut -d ' ' -f 1-33)" "$(copies 33 0 | xargs)"
}

@test "a target at the source gives the source" {
	dsynth "${RIG[@]}" --target 1 1 texture-1.y4m depth-1.y4m | identical - texture-1.y4m
	dsynth "${RIG[@]}" --target 5 1 texture-1.y4m depth-1.y4m 5 texture-5.y4m depth-5.y4m |
		identical - texture-5.y4m
}

@test "two views blend by distance, in either order" {
	row 100 100 100 100 >a.y4m
	row 200 200 200 200 >b.y4m
	row 0 0 0 0 >depth.y4m
	printf '%s\n' '0 0 0 1 0 0 1 inf' '4 0 0 1 4 0 1 inf' >rig.cfg
	is "$(dsynth --cameras rig.cfg --target 1 0 a.y4m depth.y4m 4 b.y4m depth.y4m | samples)" \
		'125 125 125 125'
	is "$(dsynth --cameras rig.cfg --target 1 4 b.y4m depth.y4m 0 a.y4m depth.y4m | samples)" \
		'125 125 125 125'
}

@test "two views come close to the traced middle view, in every plane" {
	dsynth --cameras cameras.cfg --target 3 1 texture-1.y4m depth-1.y4m 5 texture-5.y4m depth-5.y4m \
		>view.y4m
	dpsnr view.y4m texture-3.y4m | holds '[.psnr_y, .psnr_u, .psnr_v] | min > 35'
}

@test "plans render what their cameras render" {
	for v in 1 5; do
		plan --view $v --target 2,3 | drange | docc depth-$v.y4m >$v.json
	done
	identical <(dsynth --target 3 1.json texture-1.y4m depth-1.y4m 5.json texture-5.y4m depth-5.y4m) \
		<(dsynth "${RIG[@]}" 1 texture-1.y4m depth-1.y4m 5 texture-5.y4m depth-5.y4m)
	refuses 2 'has 2 targets' dsynth 1.json texture-1.y4m depth-1.y4m
	refuses 2 'need --cameras' dsynth --precision 2 1.json texture-1.y4m depth-1.y4m
}

# shellcheck disable=SC2046
@test "a mixed pixel goes with its object, and leaves no ghost on the background" {
	row $(copies 12 200) 125 $(copies 19 50) >texture.y4m
	row $(copies 12 32) $(copies 20 0) >depth.y4m
	is "$(render 63.75 1 | cut -d ' ' -f 8-)" "$(copies 25 50 | xargs)"
}

@test "a frame is rendered before the next one arrives" {
	mkfifo in out
	row 8 8 8 >texture.y4m
	ddisp "${QUARTER[@]}" >plan.json
	dsynth --container raw plan.json texture.y4m - <in >out 3>&- &
	exec 5>in 6<out
	row 0 0 0 >&5
	is "$(timeout 20 head -c 3 <&6 | od -An -tu1 | xargs)" '8 8 8'
	exec 5>&-
	wait $!
}

@test "--stereo puts the left eye to the left, to the top or into red" {
	small 1 67x45
	eyes=(--parallax 5% texture-1.y4m depth-1.y4m)
	dsynth "${eyes[@]}" --target=-1 >left.y4m
	dsynth "${eyes[@]}" --target 1 >right.y4m
	for layout in sbs:hstack tb:vstack; do
		ff -i left.y4m -i right.y4m -filter_complex "[0]extractplanes=y[a];[1]extractplanes=y[b];[a][b]${layout#*:}" both.y4m
		dsynth "${eyes[@]}" --stereo "${layout%:*}" | dpsnr --luma both.y4m - | holds .identical
	done
	dsynth "${eyes[@]}" --stereo anaglyph >mixed.y4m
	likeness() {
		dpsnr <(ff -i mixed.y4m -vf "format=gbrp,extractplanes=$1" -f yuv4mpegpipe -) \
			<(ff -i "$2" -vf "format=gbrp,extractplanes=$1" -f yuv4mpegpipe -) | jq .psnr_y
	}
	holds -n "$(likeness r left.y4m) > $(likeness r right.y4m) and $(likeness g right.y4m) > $(likeness g left.y4m) + 3"
}

@test "what is near lies further right for the left eye" {
	row 0 0 0 200 0 0 0 >texture.y4m
	row 255 255 255 255 255 255 255 >depth.y4m
	is "$(dsynth --parallax 2 --stereo sbs texture.y4m depth.y4m | samples)" '0 0 0 0 200 0 0 0 0 200 0 0 0 0'
}

@test "a hole is blurred the more, the further from its rim" {
	ff -f lavfi -i 'nullsrc=48x32,geq=lum=mod(Y\,2)*200,format=gray' -frames:v 1 lines.y4m
	ff -f lavfi -i 'nullsrc=48x32,geq=lum=255,format=gray' -frames:v 1 near.y4m
	dsynth --parallax 16 --convergence 0 --target 1 lines.y4m near.y4m | samples |
		holds -s '.[16 * 48:17 * 48] | .[31] == 0 and .[32] < .[34] and (.[47] - 100 | fabs) < 5'
}

@test "files, which are read band by band, give the view that pipes give" {
	for formats in yuv420p:gray yuv422p:yuv420p yuv444p:gray16le; do
		ff -i texture-1.y4m -frames:v 2 -vf "scale=641:353,format=${formats%:*}" t.y4m
		ff -i depth-1.y4m -frames:v 2 -vf "scale=641:353:out_range=full,format=${formats#*:}" -strict -1 d.y4m
		dsynth --parallax 9 --target 1 --threads 3 <(cat t.y4m) <(cat d.y4m) >expected
		dsynth --parallax 9 --target 1 --threads 1 t.y4m d.y4m | identical - expected
	done
}
