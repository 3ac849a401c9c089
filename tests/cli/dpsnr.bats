#!/usr/bin/env bats
load ../helpers

@test "dpsnr gives the mean over frames and the pooled value" {
	{ row 10 10 && printf 'FRAME\n\012\012'; } >a.y4m
	{ row 11 11 && printf 'FRAME\n\024\024'; } >b.y4m
	dpsnr --per-frame a.y4m b.y4m | holds 'def db: 10 * (65025 / . | log10);
		[.psnr_y - ((1 | db) + (100 | db)) / 2, .pooled_y - (50.5 | db), .pooled - .pooled_y,
		 .per_frame[1].psnr_y - (100 | db) | fabs < 1e-9] == [true, true, true, true] and
		.frames == 2 and .ssim == null and (has("psnr_u") | not)'
}

@test "dpsnr agrees with ffmpeg, at 8 and 16 bits" {
	for format in yuv420p yuv444p16le; do
		for v in 1 3; do
			ffmpeg -nostdin -v error -y -i texture-$v.y4m -pix_fmt $format -strict -1 $v.y4m
		done
		ffmpeg -nostdin -i 1.y4m -i 3.y4m -lavfi '[0][1]psnr;[0][1]ssim' -f null - 2>said
		read -r y u v all < <(sed -En 's/.*PSNR y:(.*) u:(.*) v:(.*) average:([^ ]*).*/\1 \2 \3 \4/p' said)
		ssim=$(sed -En 's/.*SSIM Y:([^ ]*).*/\1/p' said)
		dpsnr 1.y4m 3.y4m | holds "([.pooled_y - $y, .pooled_u - $u, .pooled_v - $v, .pooled - $all] |
			all(fabs < 1e-4)) and (.ssim - $ssim | fabs) < 0.01"
	done
}

@test "identical videos give valid JSON that says so" {
	dpsnr texture-1.y4m texture-1.y4m | holds '.identical and .psnr_y == 128 and .ssim == 1'
	dpsnr texture-1.y4m texture-3.y4m | holds '.identical == false and .identical_frames == 0'
	refuses 1 'yuv420p*gray' dpsnr texture-1.y4m depth-1.y4m
}

# The expected values are SciPy's PchipInterpolator and NumPy's polyfit.
@test "dpsnr --map shows where two videos differ, for each frame or in one picture" {
	{ row 5 5 5 && printf 'FRAME\n\5\5\5'; } >a.y4m
	{ row 5 6 5 && printf 'FRAME\n\5\6\145'; } >b.y4m
	dpsnr --map map.y4m a.y4m b.y4m | holds '.frames == 2'
	is "$(levels map.y4m | xargs)" '0 40 0 0 40 255'
	dpsnr --map map.png a.y4m b.y4m | holds '.frames == 2'
	is "$(levels map.png | xargs)" '0 40 255'
}

@test "16-bit video that differs is not capped at the PSNR of equal video" {
	{ printf 'YUV4MPEG2 W100 H100 Cmono16\nFRAME\n' && head -c 19998 /dev/zero; } | tee a.y4m >b.y4m
	printf '\0\0' >>a.y4m
	printf '\1\0' >>b.y4m
	dpsnr a.y4m b.y4m | holds '(.pooled_y - 136.3295 | fabs) < 0.001'
}

# The expected values are those of IVPSNR, MPEG's reference program.
@test "dpsnr --iv equals the reference, at 8 bits and at 10 with a colour offset" {
	dpsnr --iv --per-frame --threads 3 texture-1.y4m texture-3.y4m >three.json
	holds '[.iv_psnr - 24.760229, .iv_psnr - ([.per_frame[].iv_psnr] | add / 8)] | all(fabs < 1e-5)' three.json
	is "$(dpsnr --iv --threads 1 texture-3.y4m texture-1.y4m | jq .iv_psnr)" "$(jq .iv_psnr three.json)"
	for view in 1 3; do
		dcat --texture --frames 1 --container raw texture-$view.y4m | python3 -c "import sys, numpy
samples = numpy.frombuffer(sys.stdin.buffer.read(), 'u1').astype('<u2') * 4 + 9 * ($view == 3)
sys.stdout.buffer.write(b'YUV4MPEG2 W480 H272 C420p10\nFRAME\n' + samples.tobytes())" >$view.y4m
	done
	dpsnr --iv 1.y4m 3.y4m | holds '.iv_psnr - 24.069236 | fabs < 1e-5'
	dpsnr 1.y4m 3.y4m | holds 'has("iv_psnr") | not'
}

@test "IV-PSNR forgives two pixels and 1% of the range, and takes the worse direction" {
	# errs SQUARES SAMPLE...: that row scores as one with this sum of squared errors.
	errs() {
		row "${@:2}" | dpsnr --iv a.y4m - | holds ".iv_psnr - 10 * (65025 * 7 / $1 | log10) | fabs < 1e-9"
	}
	row 10 50 10 10 10 10 10 >a.y4m
	errs 1 10 10 10 50 10 10 10
	errs 1600 10 10 10 10 50 10 10
	errs 1 13 53 13 13 13 13 13
	errs 28 15 55 15 15 15 15 15
	errs 4 10 50 10 10 10 12 10
}

@test "IV-PSNR takes odd sizes and the largest differences of 16 bits" {
	header='YUV4MPEG2 W3 H3 C420p16'
	{ printf '%s\nFRAME\n' "$header" && head -c 34 /dev/zero; } >a.y4m
	tr '\0' '\377' <a.y4m >b.y4m
	dpsnr --iv a.y4m b.y4m | holds '.iv_psnr - 20 * (65535 / (65535 - 655) | log10) | fabs < 1e-9'
}
