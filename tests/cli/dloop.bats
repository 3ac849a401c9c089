#!/usr/bin/env bats
# shellcheck disable=SC2016
load ../helpers

COPY=(--encode 'cp "$IN" "$OUT"' --decode 'cp "$IN" "$OUT"')

loop() {
	mkdir -p tmp
	TMPDIR=$PWD/tmp dloop "${RIG[@]}" --view 1 --texture texture-1.y4m --qp 39 "$@"
}

@test "the loop saves bytes for its error, and x265 makes the same bitstream again" {
	loop --frames 3 --bitstream loop.hevc --report report.json depth-1.y4m >out.y4m 2>messages
	protocol_x265 --qp 39 out.y4m -o - | identical - loop.hevc
	holds --argjson bytes "$(wc -c <loop.hevc)" '(.passes | length) == 10 and .bytes == $bytes and
		.cost == (.passes | map(.cost) | min) and .cost < 0.9 and .bytes < .passes[0].bytes' report.json
	is_empty "$(cat messages; ls -A tmp)"
}

@test "one pass, or an encoder that only gets worse, leaves the depth untouched" {
	loop --passes 1 depth-1.y4m | identical - depth-1.y4m
	loop --passes 3 --encode 'echo x >>count; cp count "$OUT"' --decode 'cp depth-5.y4m "$OUT"' \
		depth-1.y4m | identical - depth-1.y4m
}

@test "x264 and AV1 are ready, and deterministic" {
	for encoder in x264 av1; do
		loop --encoder $encoder --frames 2 --passes 3 --bitstream first --report report.json \
			depth-1.y4m >out.y4m
		holds '.passes[0].view_error > 0 and .passes[0].view_error < 100' report.json
		loop --encoder $encoder --frames 2 --passes 1 --bitstream second out.y4m >/dev/null
		identical first second
	done
}

@test "the user's own codec gets raw video and its settings" {
	loop --frames 2 --passes 2 --report report.json --decode 'cp "$IN" "$OUT"' \
		--encode 'echo $QP $WIDTH $HEIGHT $BITS $FRAMES $FPS >told; cp "$RAW" "$OUT"' depth-1.y4m >/dev/null
	is "$(cat told)" '39 480 272 8 2 30/1'
	holds '.view_error == 0 and .bytes == 2 * 480 * 272 * 1.5' report.json
}

@test "pipes, raw video and --skip work, with cameras that change" {
	printf '%s\n' '1 0 5 600 0 0 1500 9000' '1 6 7 600 0 0 900 9000' '3 0 7 600 50 0 1 2' >rig.cfg
	plan --cameras rig.cfg >plan.json
	dcat --container raw depth-1.y4m |
		dloop --plan plan.json --texture texture-1.y4m --qp 1 --passes 1 "${COPY[@]}" --skip 5 \
			--size 480x272 --format gray | identical - <(dcat --skip 5 --container raw depth-1.y4m)
	docc --plan plan.json depth-1.y4m |
		dloop --texture texture-1.y4m --qp 1 --passes 1 "${COPY[@]}" depth-1.y4m | identical - depth-1.y4m
}

@test "odd file names stay file names" {
	name="-a b'c\"\$(touch oops);.y4m"
	cp depth-1.y4m "./$name"
	mkdir "t m'p"
	TMPDIR="t m'p" dloop "${RIG[@]}" --view 1 --texture texture-1.y4m --qp 39 --frames 1 --passes 2 \
		-o "$name.out" --bitstream "$name.hevc" -- "$name"
	[[ -s $name.out && -s $name.hevc && ! -e oops ]]
}

@test "a failing or missing encoder is named, and nothing is left or lost" {
	echo before >out.y4m
	refuses 1 'encoder sh failed with status 3: no luck' \
		loop --encode 'sh -c "echo no luck >&2; exit 3"' -o out.y4m depth-1.y4m
	refuses 1 'encoder vvenc_missing failed*not found' loop --encode vvenc_missing -o out.y4m depth-1.y4m
	refuses 1 'encoder true wrote no bitstream' loop --encode true -o out.y4m depth-1.y4m
	refuses 1 'what cp decoded to: has 2 frames*has 8' \
		loop "${COPY[@]}" --decode 'dcat --frames 2 -o "$OUT" "$IN"' -o out.y4m depth-1.y4m
	refuses 2 'unknown encoder "x266"' loop --encoder x266 depth-1.y4m
	refuses 2 '--qp is "52"' loop --qp 52 depth-1.y4m
	refuses 1 'texture-1.y4m: is an input' loop --bitstream texture-1.y4m depth-1.y4m
	is "$(cat out.y4m; ls -A tmp)" before
}

# shellcheck disable=SC2094
@test "no input is overwritten, however it arrives, and no output is lost" {
	cp depth-1.y4m depth.y4m
	refuses 1 'depth.y4m: is an input' loop -o /dev/null --bitstream depth.y4m <depth.y4m
	refuses 1 'depth.y4m: is an input' loop --frames 1 -o depth.y4m depth.y4m
	refuses 2 'two outputs' loop --bitstream - -o /dev/stdout depth.y4m
	identical depth.y4m depth-1.y4m
	loop --passes 1 --report /dev/stdout -o /dev/null depth.y4m | holds '.pass == 1'
}

@test "what the encoder cannot take is refused before it runs" {
	dcat --frames 2 depth-1.y4m >short.y4m
	refuses 1 'short.y4m: has 2 frames, but texture-1.y4m has 8' loop short.y4m
	refuses 1 'dloop: nowhere: cannot open: No such file' loop nowhere
	dsample --size 67x65 --frames 1 odd
	refuses 1 'even size' loop --chroma 420 --texture odd/texture-1.y4m odd/depth-1.y4m
	dsample --size 32x32 --frames 1 tiny
	refuses 1 'at least 64x64' loop --texture tiny/texture-1.y4m tiny/depth-1.y4m
}

@test "raw output gives the same bitstream too" {
	dcat --frames 2 --container raw depth-1.y4m >depth.yuv
	loop --size 480x272 --format gray --frames 2 --passes 3 --bitstream loop.hevc depth.yuv >out.yuv
	protocol_x265 --qp 39 --input-res 480x272 --input-csp i400 --fps 25/1 out.yuv -o - | identical - loop.hevc
}

@test "a signal ends the encoder and removes the temporary files" {
	mkdir tmp
	mkfifo started
	TMPDIR=$PWD/tmp dloop "${RIG[@]}" --view 1 --texture texture-1.y4m --qp 39 -o out.y4m \
		--encode 'echo $$ >started; exec sleep 600' depth-1.y4m 3>&- &
	read -r encoder <started
	kill $!
	wait $! || is $? 143
	run ! grep -qs 'S (sleeping)' "/proc/$encoder/status"
	is_empty "$(ls -A tmp)"
	[ ! -e out.y4m ]
}

@test "a terminal is shown each pass" {
	script -qec "dloop ${RIG[*]} --view 1 --texture texture-1.y4m --qp 39 --frames 1 --passes 2 \
		-o out.y4m depth-1.y4m" /dev/null </dev/null >shown
	grep -E 'pass 2 of 2: [0-9]+ bytes, view error [0-9.]+' shown
}
