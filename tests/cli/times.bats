#!/usr/bin/env bats
# Each frame's time: where it comes from, that it is kept, and that frames are paired by it.
load ../helpers

times_of() {
	dcat --times - -o /dev/null "$@" 2>/dev/null | xargs
}

# stamped FOLDER VIDEO NUMBER...: these of its frames, from 1, named as by a camera at 30 a second.
stamped() {
	mkdir "$1"
	ff -i "$2" "$1-%d.png"
	for n in "${@:3}"; do
		cp "$1-$n.png" "$1/$(printf '1700000000.%06d.png' $((100000 + n * 33333)))"
	done
}

eye() {
	dsynth --parallax 4% --target 1 --container raw "$@"
}

@test "times come from names in seconds, milli-, micro- and nanoseconds, and not from counters" {
	while IFS='|' read -r names expected; do
		rm -rf depth && mkdir depth
		np "for frame, name in zip(z, '$names'.split()): Image.fromarray(frame).save('depth/%s.png' % name)"
		dpack --metric mm depth -o packed.mkv
		is "$(times_of packed.mkv)" "$expected"
		is "$(times_of depth/*)" "$expected"
	done <<-END
		1305031102.160407 1305031102.726738|1305031102.160407 1305031102.726738
		4733_57.352 4733_57.452|57.352000 57.452000
		d-1700000000123 d-1700000000156|1700000000.123000 1700000000.156000
		1700000000123456 1700000000156789|1700000000.123456 1700000000.156789
		1403636579763555584 1403636579813555456|1403636579.763556 1403636579.813555
		v1.001 v1.002|0.000000 0.040000
		take1.5 take2.5|0.000000 0.040000
	END
}

@test "times pass from a container through dpack, --skip and a second packing, unless --fps is given" {
	np "np.save('z.npy', z)"
	dcat --range full z.npy | ff -i - -vf 'settb=1/1000,setpts=5000+N*N*40' -vsync 0 -enc_time_base 1:1000 -c:v ffv1 z.mkv
	dpack --metric mm z.mkv | dpack --skip 3 -o packed.mkv
	is "$(times_of packed.mkv)" '5.360000 5.640000 6.000000'
	is "$(probe packed.mkv packet=pts_time)" '0.000000 0.280000 0.640000'
	mkvmerge -q -o copy.mkv packed.mkv
	is "$(times_of copy.mkv)" '5.360000 5.640000 6.000000'
	dpack --fps 30 packed.mkv -o even.mkv
	is "$(times_of even.mkv)" '0.000000 0.033333 0.066667'
}

@test "--times counts frames from the start, may be a live pipe, and must fit the video" {
	np "z.tofile('z.raw')"
	pack() { dpack --metric mm --size 32x24 -o packed.mkv "$@"; }
	printf '%s\n' '# seconds' 1.01 1.11 1.2 1.31 1.4 1.71 >./times
	pack --times times --skip 4 z.raw
	is "$(times_of packed.mkv)" '1.400000 1.710000'
	pack --times times z.raw
	is "$(probe packed.mkv stream=r_frame_rate)" 10/1
	pack --times <(cat times) < <(cat z.raw)
	is "$(times_of --skip 4 packed.mkv)" '1.400000 1.710000'
	refuses 1 'has 2 times, and none for frame 2' pack --times <(seq 2) z.raw
	refuses 1 'has 7 times, but z.raw has 6 frames' pack --times <(seq 7) z.raw
	refuses 1 'line 2: the time 1 is earlier' pack --times <(seq 2 -1 0) z.raw
	refuses 1 'line 1: *decimal comma' pack --times <(echo 0,04) z.raw
	refuses 1 'times: is an input' pack --times times -o times z.raw
}

@test "colour and depth are paired by time, from folders and from containers" {
	small 8
	stamped rgb texture-1.y4m 1 2 3 4 5 6
	stamped depth depth-1.y4m 1 4 5 6 7 8
	dcat depth-{1,1,4,4,5,6}.png -o nearest.y4m
	eye --frames 6 rgb-%d.png nearest.y4m >wanted
	eye rgb depth 2>said | identical - wanted
	grep 'depth: is paired with rgb by time: 4 of its 6 frames serve for 6, up to 0.033 s away' said
	eye --skip 2 rgb depth | identical - <(tail -c $(($(wc -c <wanted) * 2 / 3)) wanted)
	eye --fps 30 rgb depth | differ - wanted
	ff -framerate 30 -i rgb-%d.png -frames:v 6 -c copy rgb.mkv
	dcat depth -o depth.mkv
	is "$(times_of depth.mkv)" '0.000000 0.100000 0.133000 0.167000 0.200000 0.233000'
	ff -i rgb.mkv -i depth.mkv -map 0 -map 1 -c copy both.mkv
	for inputs in 'rgb.mkv depth.mkv' both.mkv 'rgb depth.mkv' 'rgb.mkv depth'; do
		# shellcheck disable=SC2086
		eye $inputs | identical - wanted
	done
}

@test "a command that writes depth keeps every frame of it, and takes the nearest texture" {
	small 8
	stamped rgb texture-1.y4m 1 2 3 4 5 6 7 8
	stamped depth depth-1.y4m 1 4 5 8
	dcat --texture rgb-{1,4,5,8}.png -o nearest.y4m
	for command in 'dpopt --lambda 1 --container raw' 'denc --preset fast' 'dloop --qp 40 --passes 2'; do
		$command --parallax 4% --texture rgb depth | identical - <($command --parallax 4% --texture nearest.y4m depth)
	done
}

@test "depth at half the rate serves two frames each, and depth that is merely short is an error" {
	small 8
	ff -i texture-1.y4m -c:v ffv1 rgb.mkv
	dcat depth-1.y4m -o %d.png
	dcat --fps 15 {1,3,5,7}.png -o half.mkv
	dcat {1,1,3,3,5,5,7,7}.png -o doubled.y4m
	eye --skip 5 rgb.mkv half.mkv | identical - <(eye --skip 5 rgb.mkv doubled.y4m)
	dcat --frames 5 depth-1.y4m -o short.mkv
	refuses 1 'short.mkv: has 5 frames, but rgb.mkv has 8' eye rgb.mkv short.mkv
}
