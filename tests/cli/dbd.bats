#!/usr/bin/env bats
load ../helpers

curves() {
	printf '%s\n' '1000 30' '1900 33.1' '4200 35.6' '9000 37.2' >anchor
	printf '%s\n' '800 30.5' '1500 33.2' '3100 35.9' '8100 38' >tested
}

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
