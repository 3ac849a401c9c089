#!/usr/bin/env bats
# A file of each format, as its first release wrote it. The JSON is from 58659af, for a sample of
# 64x64 and one frame. The depth with a note of its near and far is from ee56eef. timed.mkv is the
# first of depthopt-codes/2, and the other Matroska files and both.mp4 are from a9f10c8.
# The single frames and shrunk.mcap are the first of their formats; library/ and dbag.bats open them.
load ../helpers

OLD=$ROOT/tests/released

@test "a released plan and released cameras open whole" {
	small 1 64x64
	drange "$OLD/plan.json" | jq -cS . | identical - <(jq -cS . "$OLD/plan.json")
	dpopt --plan "$OLD/plan.json" depth-1.y4m >out.y4m
	differ out.y4m depth-1.y4m
	dpopt "${RIG[@]}" --view 1 --target 2,3 depth-1.y4m | identical - out.y4m
	holds '.cameras[0].near == 1' <(ddisp --cameras "$OLD/cameras.json" --near 1 --write-cameras)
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

@test "released files that FFmpeg refuses, or whose table has a 0, open whole" {
	dcat --to-metric mm "$OLD/blank-frame.mkv" -o blank.npy
	dcat --to-metric m "$OLD/tiny-float.mkv" -o tiny.npy
	dcat "$OLD/blank-levels.mkv" -o levels.npy
	np "
n, y, x = np.indices((6, 240, 320)); z = 900 + 3 * (x // 4) + 5 * (y // 6) + 20 * n; z[:, 60:90, 100:150] = z[2] = 0
assert np.array_equal(np.load('blank.npy'), z)
n, y, x = np.indices((3, 24, 32)); z = 1 + x / 50 + y / 70 + n / 9; z[0, 3, 4] = 0
assert abs(np.load('tiny.npy') - z).max() < 0.00101 and np.load('tiny.npy').min() > 0
z = np.zeros((3, 480, 640)); z[0, :9, :9] = 7; z[2, -1, -1] = 200
assert np.array_equal(np.load('levels.npy'), z)"
}

@test "both versions of dpack's file give their distances and times, also after a seek" {
	wanted='np.fromfunction(lambda n, y, x: (1050 + 20 * x + 7 * y + 30 * n) * ((y != 1) | (x != 2)), (2, 4, 6))'
	for case in keyed:'0.200000 0.240000' timed:'1700000000.580000 1700000000.620000'; do
		gives "$wanted" --skip 5 --times times "$OLD/${case%:*}.mkv"
		is "$(xargs <./times)" "${case#*:}"
	done
}

@test "a released table serves only the track that it can be meant for" {
	ff -i texture-1.y4m -frames:v 7 -s 6x4 colour.mp4
	ff -i colour.mp4 -i "$OLD/keyed.mkv" -map 0 -map 1 -map_metadata 1 -c copy kept.mkv
	identical <(dcat --to-metric mm kept.mkv) <(dcat --to-metric mm "$OLD/keyed.mkv")
	identical <(dcat --texture --container raw kept.mkv) <(raw colour.mp4)
	ff -i colour.mp4 -i "$OLD/keyed.mkv" -map 0 -map 1 -c copy lost.mkv
	refuses 1 'has lost the table' dcat lost.mkv
	ff -i "$OLD/keyed.mkv" -i "$OLD/packed.mkv" -map 0 -map 1 -c copy two.mkv
	refuses 1 'one code table for 2 tracks' dcat --track 1 --to-metric mm two.mkv
}

@test "a released file of denc --pack gives its depth and its texture" {
	for name in "$OLD"/both.{mp4,mkv}; do
		is "$(dcat --container raw --chroma 400 "$name" | checksum)" '2681305851 6144'
		is "$(dcat --texture --container raw "$name" | checksum)" '2773117951 9216'
	done
}
