#!/usr/bin/env bats
load ../helpers

second_view=(--other 5 --other-texture texture-5.y4m --other-depth depth-5.y4m)

@test "the stream depends neither on threads nor on vectors, nor on files or pipes" {
	small 3 200x136
	DEPTHOPT_NO_SIMD=1 code --target 2,4 "${second_view[@]}" --threads 1 depth-1.y4m >expected
	code --target 2,4 "${second_view[@]}" --threads 5 depth-1.y4m | identical - expected
	dcat depth-1.y4m | denc --plan <(plan --target 2,4) --texture <(cat texture-1.y4m) --threads 2 \
		"${second_view[@]}" --other <(plan --view 5 --target 4,3,2) | identical - expected
}

@test "threads do not change the stream of a picture with many units across and down" {
	small 1 520x264
	for qp in 22 26 30; do
		code --preset fast --qp $qp --threads 1 depth-1.y4m >expected
		is "$(probe expected stream=codec_name)" hevc
		for threads in 2 3 5; do
			code --preset fast --qp $qp --threads $threads depth-1.y4m | identical - expected
		done
	done
}

@test "--decoded is what a decoder gives, and --report adds up" {
	small 11
	code --qp 30 --skip 1 --keyint 8 --decoded decoded.y4m --report report.json -o depth.hevc depth-1.y4m
	identical <(raw depth.hevc) <(raw decoded.y4m)
	holds "(.per_frame | map(.bytes) | add) == .bytes and .bytes == $(wc -c <depth.hevc)
		and .frames == 10 and (.per_frame | map(.frame)) == [range(1; 11)]
		and (.per_frame | map(.type) | add) == \"IBBBBBBPIP\" and .view_error > 0" report.json
	is "$(probe depth.hevc frame=pict_type)" 'I B B B B B B P I P'
}

@test "a player can start at any I picture" {
	small 14
	code --keyint 6 --preset fast --decoded decoded.y4m -o depth.hevc depth-1.y4m
	starts=$(LC_ALL=C grep -obUaP '\x00\x00\x00\x01\x40\x01' depth.hevc | cut -d : -f 1)
	is "$(wc -l <<<"$starts")" 3
	skip=0
	for start in $starts; do
		tail -c +$((start + 1)) depth.hevc >cut.hevc
		identical <(raw cut.hevc) <(dcat --skip $skip --container raw decoded.y4m)
		skip=$((skip + 6))
	done
}

@test "the stream names its profile, level, range and frame rate" {
	small 1 120x72
	entries=stream=profile,width,height,pix_fmt,level,color_range,r_frame_rate
	sed -i '1s/F[0-9:]*/F30000:1001/' depth-1.y4m
	while read -r chroma bits expected; do
		code --preset fast --chroma "$chroma" --coded-bits "$bits" -o depth.hevc depth-1.y4m
		is "$(probe depth.hevc $entries)" "$expected,pc,30000/1001"
	done <<-END
		420 8 Main,120,72,yuvj420p,30
		420 10 Main 10,120,72,yuv420p10le,30
		420 12 Rext,120,72,yuv420p12le,30
		400 8 Rext,120,72,gray,30
		400 10 Rext,120,72,gray10le,30
	END
	sed -i '1s/F[0-9:]*/F120:1/' depth-1.y4m
	code --preset fast depth-1.y4m >depth.hevc
	is "$(probe depth.hevc stream=level)" 60
}

@test "the level rises with the bits, and a stream that outgrows it gets a warning" {
	noise() {
		ffmpeg -nostdin -v error -f lavfi -i "nullsrc=128x64:r=25,geq=lum=$1,format=gray" \
			-frames:v 11 -f yuv4mpegpipe -
	}
	noise 'random(0)*255' >noise.y4m
	noise 'gt(N\,8)*random(0)*255' >late.y4m
	flags=(--focal 1 --baseline 8 --near 1 --far inf --texture noise.y4m --qp 0 --preset fast --coded-bits 12 --chroma 400)
	denc "${flags[@]}" --frames 1 --report - -o /dev/null noise.y4m | holds '.level > 1'
	denc "${flags[@]}" --frames 9 --report - -o /dev/null late.y4m | holds '.level == 1'
	sed -i '1s/F25:1/F65:1/' late.y4m
	denc "${flags[@]}" late.y4m 2>said >/dev/null
	grep 'more bits than its HEVC level, 1,' said
}

@test "deeper depth is scaled between the same near and far" {
	row 10 250 30 200 90 160 0 255 >texture.y4m
	printf 'YUV4MPEG2 W8 H1 F25:1 Cmono16\nFRAME\n' >deep.y4m
	printf '\x00\xc0%.0s' {1..8} >>deep.y4m
	flags=(--focal 1 --baseline 400 --near 1 --far inf --texture texture.y4m --chroma 400 --qp 0 -o /dev/null)
	for expected in '10 767' '12 3071'; do
		denc "${flags[@]}" --coded-bits "${expected% *}" --decoded decoded.y4m deep.y4m
		samples 2 <decoded.y4m | holds -s "all(. / ${expected#* } | . > 0.96 and . < 1.04)"
	done
	denc "${flags[@]}" --decoded decoded.y4m deep.y4m
	head -n 1 decoded.y4m | grep Cmono10
}

@test "denc needs far fewer bytes than x265, and its quality rises with its bytes" {
	point() {
		ffmpeg -nostdin -v error -y -i coded.hevc coded.y4m
		echo "$(wc -c <coded.hevc) $(dsynth "${RIG[@]}" --frames 2 1 texture-1.y4m coded.y4m | dpsnr reference.y4m - | jq .psnr_y)"
	}
	dsynth "${RIG[@]}" --frames 2 1 texture-1.y4m depth-1.y4m >reference.y4m
	for qp in 22 30 39 48; do
		protocol_x265 --frames 2 --qp $qp depth-1.y4m -o coded.hevc
		point
	done >x265
	for qp in 34 39 45; do
		code --target 2,3,4 --frames 2 --preset fast --qp $qp -o coded.hevc depth-1.y4m
		point
	done >denc
	sort -c -k 2 -n -r denc
	dbd x265 denc | holds '.bd_rate < -35'
}

@test "a view makes up for the errors in the other view's decoded depth" {
	dsample --frames 1 one
	cd one
	dsynth "${RIG[@]}" 1 texture-1.y4m depth-1.y4m 5 texture-5.y4m depth-5.y4m >reference.y4m
	code --view 5 --texture texture-5.y4m --other 1 --other-texture texture-1.y4m --other-depth depth-1.y4m \
		--preset fast --qp 51 --decoded 5.y4m -o /dev/null depth-5.y4m
	quality() {
		code --preset fast --qp 24 --decoded 1.y4m -o /dev/null "$@" depth-1.y4m
		dsynth "${RIG[@]}" 1 texture-1.y4m 1.y4m 5 texture-5.y4m 5.y4m | dpsnr reference.y4m - | jq .psnr_y
	}
	holds -n "$(quality "${second_view[@]}" --other-decoded 5.y4m) > $(quality "${second_view[@]}") + 0.2"
}

# stripes U-OR-V: a grey texture of equal luma, with stripes in that chroma plane alone.
stripes() {
	local plain=128 striped='128+90*sin(X*0.9)' u v
	if [ "$1" = U ]; then u=$striped v=$plain; else u=$plain v=$striped; fi
	ff -f lavfi -i "color=s=128x64,format=yuv420p,geq=128:$u:$v" -frames:v 1 "$1.y4m"
}

@test "an edge between two colours of equal luma is protected" {
	ff -f lavfi -i 'color=s=128x64,format=gray,geq=120+24*sin(X/7)*cos(Y/9)' -frames:v 1 -color_range pc waves.y4m
	ff -f lavfi -i 'color=s=128x64,format=yuv420p,geq=128:128:128' -frames:v 1 grey.y4m
	for plane in U V; do
		stripes $plane
		dsynth --parallax 8% --target=1 $plane.y4m waves.y4m >reference.y4m
		for texture in grey $plane; do
			denc --parallax 8% --texture "$texture.y4m" --qp 36 --decoded decoded.y4m -o /dev/null waves.y4m
			dsynth --parallax 8% --target=1 $plane.y4m decoded.y4m | dpsnr reference.y4m -
		done >scores.json
		holds -s "map(.psnr_${plane,}) | .[1] > .[0] + 3" scores.json
	done
}

# received VIEW QP: that view's texture after x265.
received() {
	protocol_x265 --qp "$2" "texture-$1.y4m" -o "texture-$1-$2.hevc"
}

@test "a coded texture sets the QP, unless one is given" {
	small 2
	for qp in 22 42; do
		received 1 $qp
		code --preset fast --coded-texture texture-1-$qp.hevc --report - -o /dev/null depth-1.y4m
	done >reports.json
	holds -s '.[1].per_frame[0].qp > .[0].per_frame[0].qp + 6 and .[1].bytes < .[0].bytes' reports.json
	code --preset fast --qp 33 --coded-texture texture-1-42.hevc --report report.json -o /dev/null depth-1.y4m
	holds 'all(.per_frame[]; .qp == 33)' report.json
	identical <(code --preset fast --qp 33 --coded-texture texture-1.y4m depth-1.y4m) <(code --preset fast --qp 33 depth-1.y4m)
}

@test "--sources gives each view its own coded texture and the other's" {
	small 1
	received 1 37
	received 5 37
	denc "${RIG[@]}" --preset fast --sources 1,5 --texture 'texture-{view}.y4m' \
		--coded-texture 'texture-{view}-37.hevc' -o '{view}.hevc' 'depth-{view}.y4m'
	code --preset fast --coded-texture texture-1-37.hevc "${second_view[@]}" \
		--other-coded-texture texture-5-37.hevc depth-1.y4m | identical - 1.hevc
	refuses 2 'needs --other and --coded-texture' code --other-coded-texture texture-5-37.hevc depth-1.y4m
	ff -i texture-1.y4m -s 64x64 shrunk.y4m
	refuses 1 'shrunk.y4m' code --coded-texture shrunk.y4m depth-1.y4m
}

@test "an I picture is fitted to the still frames that follow it" {
	ff -f lavfi -i 'color=s=128x64,format=yuv420p,geq=128+4*sin(X*0.8):128:128' -frames:v 9 still.y4m
	ff -f lavfi -i "color=s=128x64,format=gray,geq='if(N,100,104)'" -frames:v 9 -color_range pc flicker.y4m
	# A frame on its own keeps near its 104, and with the eight others it comes near their 100.
	for pair in '1 >102' '9 <101'; do
		denc --parallax 30% --texture still.y4m --qp 39 --frames "${pair% *}" --decoded decoded.y4m -o /dev/null flicker.y4m
		levels decoded.y4m | holds -s ".[:128 * 64] | add / length ${pair#* }"
	done
}

@test "each frame is coded for its own cameras" {
	small 2
	cat >moving.cfg <<-END
		1 0 1 170 -70 68 1500 12000
		3 0 0 170 0 68 1500 12000
		3 1 1 170 -70 68 1500 12000
	END
	code --cameras moving.cfg --keyint 1 --qp 25 --report - -o /dev/null depth-1.y4m |
		holds '.per_frame | .[0].view_error > 0 and .[1].view_error == 0 and .[1].bytes < .[0].bytes / 2'
}

@test "what denc cannot code is refused with the cause, and nothing is written" {
	row 1 2 3 >odd.y4m
	refuses 1 'odd.y4m: 4:2:0 HEVC cannot hold the odd size 3x1; give --chroma 400' code --chroma 420 --texture odd.y4m odd.y4m
	echo 'YUV4MPEG2 W8192 H8192 F25:1 Cmono' >huge.y4m
	refuses 1 '8192x8192 is too large for HEVC' code --texture huge.y4m huge.y4m
	echo 'YUV4MPEG2 W64 H64 F1000:1 Cmono' >quick.y4m
	refuses 1 '1000 frames a second are too many' code --texture quick.y4m quick.y4m
	refuses 2 '--texture is needed' denc "${RIG[@]}" --view 1 depth-1.y4m
	refuses 2 '--other needs --other-texture and --other-depth' code --other 5 depth-1.y4m
	refuses 2 'need --other' code --other-decoded depth-5.y4m depth-1.y4m
	refuses 2 'the view that is being coded' code "${second_view[@]}" --other 1 depth-1.y4m
	plan >1.json
	plan --view 5 --target 4 >5.json
	refuses 1 '5.json: has no target 3, which 1.json has' denc --plan 1.json --texture texture-1.y4m \
		"${second_view[@]}" --other 5.json depth-1.y4m
	head -c 300000 depth-1.y4m >cut.y4m
	refuses 1 cut.y4m code -o out.hevc --decoded out.y4m cut.y4m
	refuses 1 '/dev/full: cannot write' code --frames 1 --preset fast -o /dev/full --decoded out.y4m depth-1.y4m
	is "$(echo out.*)" 'out.*'
}
