#!/usr/bin/env bats
load ../helpers

# Millimetres with holes, as mm.raw and as pictures.
sensor() {
	small "${1:-6}" "${2:-136x72}"
	ff -i depth-1.y4m -vf "format=gray16le,geq='if(gt(mod(X*X+7*Y+N,23),0),900+(65535-p(X,Y))/16+mod(X*Y,7))'" mm-%d.png
	ff -i mm-%d.png -pix_fmt gray16le -f rawvideo mm.raw
	RAW=(--metric mm --size "${2:-136x72}")
}

back() {
	dcat --to-metric mm --container raw "$@"
}

@test "the promise holds on seeded clips, through ffmpeg's decoder" {
	python3 "$BATS_TEST_DIRNAME/dpack_property.py" 1 40
}

@test "pictures come back exactly, as pictures, raw and one array" {
	sensor
	dpack --metric mm --report report.json mm-%d.png -o exact.mkv 2>said
	grep -x "dpack: 6 frames in $(wc -c <exact.mkv) bytes, ratio [0-9.]* to 1, largest error 0 mm and 0%" said
	holds '.frames == 6 and .max_error_mm == 0 and .ratio > 2' report.json
	dcat --to-metric mm exact.mkv -o back-%d.png
	identical <(raw back-%d.png) <(raw mm-%d.png)
	dcat --to-metric mm exact.mkv -o back.raw
	identical back.raw mm.raw
	dcat --to-metric mm exact.mkv -o back.npy
	python3 -c 'import numpy; a = numpy.load("back.npy"); assert a.shape == (6, 72, 136); a.tofile("array.raw")'
	identical array.raw mm.raw
	dpack exact.mkv | back | identical - mm.raw
}

@test "the search beats the nearest code, and codes beat plain distances" {
	small 16
	dcat --near 1 --far 3 --to-metric mm -o mm.raw depth-1.y4m
	for flag in --preset=medium --preset=fast --plain; do
		dpack --metric mm --size 136x72 --tolerance 10mm $flag mm.raw | wc -c
	done >sizes
	sort -cnu sizes
}

@test "a large picture has slices with checksums, and frames to seek to" {
	sensor 7 400x272
	dpack "${RAW[@]}" --keyint 3 --fps 30000/1001 mm.raw -o packed.mkv
	ffmpeg -nostdin -debug pict -i packed.mkv -f null - 2>&1 | grep 'ver:3.4, .* slices:4x1 .* ec:1'
	is "$(probe packed.mkv packet=flags | tr -cd 'K ')" 'K   K   K'
	is "$(probe packed.mkv stream=r_frame_rate:format=duration)" '30000/1001 0.233566'
	identical <(ff -ss 0.133 -i packed.mkv -f rawvideo -) <(raw packed.mkv | tail -c $((3 * 400 * 272 * 2)))
}

@test "every other command takes the file as the levels that dcat --metric makes" {
	sensor
	dpack --metric mm mm-%d.png -o packed.mkv
	dcat --metric mm mm-%d.png -o levels.y4m
	dcat packed.mkv | sed '1s/ A1:1//' | identical - <(sed '1s/ XF0//' levels.y4m)
	dpsnr packed.mkv levels.y4m | holds .identical
	identical <(dsynth --parallax 2 --target 1 texture-1.y4m packed.mkv) <(dsynth --parallax 2 --target 1 texture-1.y4m levels.y4m)
	refuses 1 'holds levels, not distances' dpack --metric mm levels.y4m
}

@test "wide whole numbers are kept, and what cannot be kept is an error" {
	python3 -c 'import numpy as n
n.save("wide.npy", n.array([[0, 5, 70000, 16000000]] * 2, "i4")); n.save("wider.npy", n.array([[1, 2**24 + 1]] * 2))
n.save("far.npy", n.array([[1, 70]] * 2, "f4")); n.array([1, 1, 1, 9e4], "f4").tofile("late.raw")'
	dpack --metric 1e6 wide.npy | dcat --to-metric 1e6 -o back.npy
	python3 -c 'import numpy as n; assert (n.load("back.npy") == n.load("wide.npy")).all()'
	refuses 1 'frame 0: the distance 16777216 at x 1, y 0 cannot be kept' dpack --metric 1e6 wider.npy
	refuses 2 'floats, which need a --tolerance' dpack --metric m far.npy
	refuses 1 'the distance 70 *--plain holds only' dpack --metric m --tolerance 1mm --plain far.npy -o out.mkv
	[ ! -e out.mkv ]
	dpack --metric m --tolerance 1mm far.npy -o far.mkv
	refuses 1 '70000 is too far for 16 bits' back far.mkv
	refuses 1 'frame 1: the distance 90000 ' dpack --metric m --tolerance 1mm --size 2x1 --format grayf32le < <(cat late.raw)
}

@test "flags that make no sense are refused" {
	for tolerance in 10 -1mm 1%,2% 0,5% 60% 1km mm; do
		refuses 2 '--tolerance is' dpack --metric mm --tolerance "$tolerance" depth-1.y4m
	done
	refuses 2 '--metric is needed' dpack depth-1.y4m
	refuses 2 'name a .mkv file' dpack --metric mm depth-1.y4m -o out.mp4
	refuses 1 'is in colour' dpack --metric mm texture-1.y4m
}

@test "a table that does not fit the video is an error" {
	sensor
	dpack "${RAW[@]}" mm.raw -o packed.mkv
	ff -i packed.mkv -vf setsar=1 -c:v ffv1 -pix_fmt gray shallow.mkv
	refuses 1 'does not fit the video, which is 136x72 gray ' back shallow.mkv
	for case in 'good-whole:it has 910 codes' 'bad-version:depthopt-codes/3' 'bad-checksum:its checksum'; do
		ff -i packed.mkv -vf setsar=1 -c:v ffv1 -metadata:s:v DEPTHOPT_CODES="$(<"$ROOT/tests/fuzz/codes/${case%%:*}.json")" other.mkv
		refuses 1 "${case#*:}" back other.mkv
	done
}

@test "a recording needs no TMPDIR, and keeps its frames when it is killed" {
	sensor
	mkfifo camera
	TMPDIR=/nowhere dpack "${RAW[@]}" -o live.mkv <camera &
	{
		cat mm.raw
		for _ in {1..100}; do back live.mkv 2>/dev/null | identical - mm.raw 2>/dev/null && break; done
		kill -KILL $!
	} >camera
	wait $! || is $? 137
	back live.mkv | identical - mm.raw
}

@test "a recording that runs out of disk or is cut off is read up to its last whole frame" {
	sensor
	dpack "${RAW[@]}" < <(cat mm.raw) | cat >whole.mkv
	limit=$(($(wc -c <whole.mkv) * 3 / 4 / 1024))
	refuses 1 'full.mkv: cannot write' bash -c "ulimit -f $limit; cat mm.raw | dpack ${RAW[*]} -o full.mkv"
	head -c $((limit * 1024)) whole.mkv >cut.mkv
	refuses 1 'is cut off' back cut.mkv
	ff -i cut.mkv -c copy mended.mkv
	for name in full mended; do
		back $name.mkv | identical - <(head -c $((4 * 136 * 72 * 2)) mm.raw)
	done
}

@test "a failure in a pipe fails the next stage" {
	sensor
	head -c -9 mm.raw | dpack "${RAW[@]}" | cat >cut.mkv || is "${PIPESTATUS[1]}" 1
	refuses 1 'is cut off' back cut.mkv
}

@test "levels in .mkv are smaller than from ffmpeg's FFV1, and decode the same" {
	dpopt "${RIG[@]}" --view 1 depth-1.y4m -o levels.y4m
	differ levels.y4m depth-1.y4m
	dcat levels.y4m -o ours.mkv
	ff -i levels.y4m -c:v ffv1 -coder 1 theirs.mkv
	identical <(raw ours.mkv) <(raw theirs.mkv)
	[ "$(wc -c <ours.mkv)" -lt "$(wc -c <theirs.mkv)" ]
}
