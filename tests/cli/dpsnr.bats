#!/usr/bin/env bats
load ../helpers

curves() {
	printf '%s\n' '1000 30' '1900 33.1' '4200 35.6' '9000 37.2' >anchor
	printf '%s\n' '800 30.5' '1500 33.2' '3100 35.9' '8100 38' >tested
}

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
@test "dbd equals independent implementations of both fits" {
	curves
	dbd anchor tested | holds '[.bd_rate + 28.4229292, .bd_psnr - 1.1255314, .overlap - 6.7 / 8] | all(fabs < 1e-6)'
	dbd --method cubic anchor tested | holds '[.bd_rate + 28.3876369, .bd_psnr - 1.1449915] | all(fabs < 1e-6)'
	awk '{ print $1 * 0.75, $2 }' anchor | dbd anchor - | holds '.bd_rate + 25 | fabs < 1e-9'
}

@test "dbd reads every separator, with or without a header" {
	curves
	expected=$(dbd anchor tested | jq .bd_rate)
	# shellcheck disable=SC2016
	for script in '{ print $1 "," $2 }' '{ print $1 ", " $2 ", " }' '{ print $1 "\t" $2 "\r" }' \
		'NR == 1 { print "Run 7\n\nBit rate;PSNR (dB)" } { sub(/\./, ",", $2); print $1 ";" $2 }' \
		'NR == 1 { print "QP,Y-PSNR,kbps" } { print NR ",\"" $2 "\"," $1 }' \
		'NR == 1 { print "3D-HEVC, 2024\ndate,size,bitrate,psnr_u,psnr_y" } { print "1-2 12:00,9," $1 ",1," $2 }' \
		'NR == 1 { print "qp\tnote\tbytes\tpsnr" } { print NR "\t\t" $1 "\t" $2 }' \
		'NR == 1 { print "# QP bytes psnr" } { print NR, $1, $2 }' \
		'NR == 1 { print "# psnr against rate" } { sub(/\./, ",", $2); print $1 "\t\t" $2 }' \
		'NR == 1 { print "# mine\nbit rate  psnr" } { print "  " $1 "   " $2 " # note" }'; do
		awk "$script" tested >table
		is "$(dbd anchor table | jq .bd_rate)" "$expected"
	done
}

@test "dbd warns of a small overlap, and refuses what it cannot compare" {
	curves
	printf '%s\n' '5000 36.9' '20000 41' >high
	dbd anchor high 2>warning | holds '.overlap < 0.05'
	grep -q 'overlap in only 3%' warning
	printf '%s\n' '5000 38' '20000 41' >high
	refuses 1 'do not overlap*30 to 37.2*38 to 41' dbd anchor high
	printf '%s\n' '1000 31' '3000 34' '2000 35' >dip
	refuses 1 'dip: the curve does not rise from line 3 (rate 2000, 35 dB) to line 2' dbd anchor dip
	printf '%s\n' '1000,31,5' '2000,35,1' >comma
	refuses 1 'comma: line 1: has 3 values*decimal comma' dbd anchor comma
	printf '%s\n' '1,000;31.5' '2,000;35.1' >thousands
	refuses 1 'thousands: line 1*thousands mark' dbd anchor thousands
	refuses 1 'high: has 2 points*needs 4' dbd --method cubic anchor high
}

@test "dbd drops no row in silence" {
	curves
	for row in '#DIV/0!,29' '########,29' '700;#NV' 'nan 29' 'nan nan' $'kbps\tpsnr\tssim\n700\t\t0.9'; do
		{ echo "$row" && cat tested; } >broken
		refuses 1 'broken: line [12]: ' dbd anchor broken
	done
	{ echo 'O700 29' && cat tested; } >doubtful
	dbd anchor doubtful 2>warning
	grep -q 'line 1 is taken for a title' warning
}

@test "labels stay text in the plot and the JSON" {
	curves
	cp tested '<b>&"x'
	dbd --svg plot.svg --title $'</text>\xe9' anchor '<b>&"x' | holds '.test == "<b>&\"x"'
	grep -F '>&#60;b&#62;&#38;&#34;x: BD-rate -2' plot.svg
	grep -F '>&#60;/text&#62;é</text>' plot.svg
	is "$(grep -c 'stroke-width="1.5"' plot.svg)" 10
}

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

@test "dbd says which of several columns it takes, and takes others if told" {
	printf '%s\n' 'QP,Texture rate,Depth rate,PSNR' 40,100,10,30 35,200,20,33 >a.csv
	printf '%s\n' 'QP,Texture rate,Depth rate,PSNR' 40,100,5,30 35,200,10,33 >b.csv
	dbd a.csv b.csv 2>&1 | grep 'a.csv: has several*.*"Texture rate" and "PSNR"'
	dbd --rate-column 'depth rate' a.csv b.csv 2>said | holds '.bd_rate + 50 | fabs < 1e-6'
	run -1 grep several said
	refuses 1 'no header above it with the columns' dbd --psnr-column SSIM a.csv b.csv
}

@test "a cubic fit that strays from the points gets a warning" {
	printf '%s\n' 500,80 1000,92 2000,99.2 4000,99.9 >a.csv
	printf '%s\n' 400,81 800,93 1700,99.3 3500,99.95 >b.csv
	dbd --method cubic a.csv b.csv 2>&1 | grep 'cubic fit gives +.*pchip.*gives -'
}

@test "curves that coincide differ in their dashes" {
	printf '%s\n' 1000,30 2000,33 | tee a b >c
	dbd --svg plot.svg a b c
	is "$(grep -o 'dasharray="[^"]*"' plot.svg | sort -u | wc -l)" 3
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
