#!/usr/bin/env bats
# What outputs take over from their inputs, and what their names promise.
load ../helpers

stereo() {
	dsynth --parallax 2% --stereo "$@"
}

times() {
	ffprobe -v error -select_streams "${2:-V:0}" -show_entries packet=pts_time -of csv=p=0 "$1" | grep . | sort -n | xargs printf '%.3f '
}

@test "uneven times reach a view and coded depth, also after --skip" {
	small 6
	ff -i texture-1.y4m -vf 'settb=1/1000,setpts=N*N*40' -vsync 0 -enc_time_base 1:1000 clip.mkv
	for name in view.mp4 view.mkv; do
		stereo sbs clip.mkv depth-1.y4m -o $name
		is "$(times $name)" '0.000 0.040 0.160 0.360 0.640 1.000 '
	done
	denc --parallax 2% --preset fast --skip 2 --texture clip.mkv depth-1.y4m -o depth.mp4
	is "$(times depth.mp4)" '0.000 0.200 0.480 0.840 '
	stereo sbs --fps 10 --frames 3 clip.mkv depth-1.y4m -o even.mp4
	is "$(times even.mp4)" '0.000 0.100 0.200 '
}

@test "times that are lost, or that differ between texture and depth, are named" {
	small 6
	ff -i texture-1.y4m -vf 'settb=1/1000,setpts=N*N*40' -vsync 0 -enc_time_base 1:1000 -r 5 -c:v ffv1 clip.mkv
	ff -i depth-1.y4m -vf 'settb=1/1000,setpts=N*N*40' -vsync 0 -enc_time_base 1:1000 -r 5 -c:v ffv1 same.mkv
	dcat --fps 5 depth-1.y4m -o even.mkv
	is_empty "$(stereo sbs clip.mkv same.mkv -o view.mkv 2>&1)"
	is_empty "$(dcat even.mkv 2>&1 >even.y4m)"
	stereo sbs clip.mkv even.mkv -o view.mkv 2>&1 | grep 'even.mkv: has frame 1 at 0.200 s and clip.mkv has it at 0.040 s'
	dcat same.mkv 2>&1 >out.y4m | grep 'same.mkv: has uneven frame times, and Y4M keeps'
	identical out.y4m even.y4m
	denc --method depth --preset fast same.mkv -o out.hevc 2>&1 | grep 'a bare stream keeps'
	dpack --metric mm same.mkv -o out.mkv
	is "$(times out.mkv)" "$(times same.mkv)"
}

@test "dpack refuses the name of another format" {
	small 1
	for name in out.y4m out.gif out.hevc out.yuv out.mp4 out.mcap out.bag; do
		refuses 2 "$name: dpack writes Matroska" dpack --metric mm depth-1.y4m -o $name
	done
}

@test "a made-up frame rate gives way, and two real ones are named" {
	small 2
	dcat depth-1.y4m -o %d.png
	dcat %d.png | denc --parallax 2% --preset fast --texture texture-1.y4m -o depth.mp4
	is "$(probe depth.mp4 stream=r_frame_rate)" 30/1
	dcat --fps 15 depth-1.y4m | stereo sbs texture-1.y4m - 2>&1 >/dev/null | grep 'has 30 frames a second and .* has 15'
}

@test "sound tracks, subtitles and chapters pass through, or are named" {
	small 6
	printf '1\n00:00:00,050 --> 00:00:00,150\nhello\n' >words.srt
	printf ';FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=100\nEND=200\ntitle=two\n' >chapters
	ff -i texture-1.y4m -f lavfi -i sine=d=0.2 -i words.srt -i chapters -map 0 -map 1 -map 1 -map 2 -map_chapters 3 \
		-c:a flac -c:s copy -metadata:s:a:1 language=eng -disposition:a:0 0 -disposition:a:1 default clip.mkv
	stereo sbs clip.mkv depth-1.y4m -o view.mkv
	ffprobe -v error -show_streams -show_chapters -of json view.mkv |
		holds '[.streams[1:][] | [.codec_name, .disposition.default]][:2] == [["flac", 0], ["flac", 1]]
			and .streams[2].tags.language == "eng" and .chapters[0].tags.title == "two"'
	is "$(times view.mkv s)" '0.050 '
	stereo sbs clip.mkv depth-1.y4m -o view.mp4 2>&1 | grep 'subrip subtitles, which are left out'
}

@test "HDR data and interlacing pass through" {
	small 2
	ff -i texture-1.y4m -pix_fmt yuv420p10le -c:v libx265 -color_trc smpte2084 -x265-params log-level=none:max-cll=4000,400 hdr.mp4
	dsynth --parallax 2% --target 1 hdr.mp4 depth-1.y4m -o view.mkv
	is "$(probe view.mkv stream_side_data=max_content | tr -dc 0-9)" 4000
	sed '1s/ Ip/ It/' texture-1.y4m | dcat --texture -o fields.mp4
	is "$(probe fields.mp4 stream=codec_name)" h264
	is "$(probe fields.mp4 frame=interlaced_frame,top_field_first | cut -c -3)" 1,1
}

@test "stereo is tagged, even in size, and has its index first" {
	small 1 136x71
	for case in sbs.mp4:272,72:'side by side' half-sbs.mkv:136,72:'side by side' half-tb.webm:136,72:'top and bottom'; do
		IFS=: read -r name size layout <<<"$case"
		stereo "${name%.*}" texture-1.y4m depth-1.y4m -o "$name"
		[[ $(probe "$name" stream=width,height,pix_fmt,color_space) == $size,yuv420p,smpte170m* ]]
		ffprobe -v error -show_streams "$name" | grep "type=$layout"
	done
	is "$(grep -aoE 'moov|mdat' sbs.mp4 | xargs)" 'moov mdat'
	stereo sbs texture-1.y4m depth-1.y4m | ff -i - -vf extractplanes=y,scale=136:71:flags=area expected.y4m
	stereo half-sbs texture-1.y4m depth-1.y4m | dpsnr --luma expected.y4m - | holds '.psnr_y > 45'
}

@test "JPEG gets its own matrix, and depth in WebM names one" {
	small 1
	ff -f lavfi -i color=0x30C040:s=64x64,format=rgb24 -frames 1 -vf scale=out_color_matrix=bt709,format=yuv420p -colorspace bt709 green.mp4
	dcat --texture green.mp4 -o green.jpg
	ff -i green.jpg -s 1x1 -pix_fmt rgb24 -f rawvideo - | od -An -tu1 | holds -s '[.[0] - 48, .[1] - 192, .[2] - 64] | map(fabs) | max < 6'
	dcat depth-1.y4m -o depth.webm
	is "$(probe depth.webm stream=color_range,color_space)" pc,smpte170m
}

@test "a name gets the format that it says, and no input picture is replaced" {
	small 2
	for name in a.gif a.avi a.WEBP a.hevc a.mcap a.db3; do
		refuses 2 "$name: " dcat depth-1.y4m -o $name
	done
	refuses 2 'cannot hold HEVC' code depth-1.y4m -o a.264
	dcat depth-1.y4m -o a.yuv
	identical a.yuv <(raw depth-1.y4m)
	dcat --size 136x72 --format gray a.yuv -o a.y4m
	is "$(apart a.y4m depth-1.y4m)" 0
	mkdir pictures
	dcat depth-1.y4m -o pictures/%d.png
	refuses 1 'is an input' stereo sbs texture-1.y4m pictures -o pictures/%d.png
	refuses 1 'is an input' stereo sbs --frames 1 texture-1.y4m pictures -o pictures/2.png
	refuses 1 'is an input' dcat pictures/1.png -o pictures/%d.png
	refuses 2 'not both' dsample -o one other
}

@test "dcat joins pictures, and chunks without coding them again" {
	small 6
	dcat depth-1.y4m -o %d.png
	dcat ./?.png | dpsnr depth-1.y4m - | holds '.identical and .frames == 6'
	identical <(dcat --skip 8 depth-1.y4m depth-1.y4m) <(dcat --skip 2 depth-1.y4m)
	for kind in mp4 mkv; do
		code --preset fast --frames 4 --qp 30 --decoded a.y4m depth-1.y4m -o a.$kind
		code --preset fast --skip 4 --qp 45 --decoded b.y4m depth-1.y4m -o b.$kind
		dcat a.$kind b.$kind a.$kind -o joined.mp4
		is "$(probe joined.mp4 stream=codec_name)" hevc
		identical <(raw joined.mp4) <(raw a.y4m && raw b.y4m && raw a.y4m)
		times joined.mp4 | holds -s '[to_entries[] | .value - .key / 30 | fabs] | max < 0.002'
	done
	dcat --near 1 --far 9 depth-1.y4m -o ranged.y4m
	refuses 1 'ranged.y4m: has other near and far' dcat depth-1.y4m ranged.y4m -o out.y4m
	refuses 1 'is an input' dcat a.y4m b.y4m -o a.y4m
}

@test "--pack puts colour, sound and depth in one file" {
	small 6
	ff -i texture-1.y4m -f lavfi -i sine=d=0.2 clip.mp4
	for name in both.mp4 both.mkv; do
		denc --parallax 2% --preset fast --pack --texture clip.mp4 --decoded decoded.y4m depth-1.y4m -o $name
		is "$(probe $name stream=codec_name:stream_disposition=default)" 'h264,1 hevc,0 aac,1'
		identical <(ff -i $name -map 0:v:0 -vsync 0 -f rawvideo -) <(raw clip.mp4)
		identical <(ff -i $name -map 0:v:1 -vsync 0 -f rawvideo -) <(raw decoded.y4m)
		stereo sbs $name -o one.y4m
		stereo sbs clip.mp4 decoded.y4m -o two.y4m
		identical <(raw one.y4m) <(raw two.y4m)
		denc --parallax 2% --preset fast --lossless $name -o again.hevc
		is "$(raw again.hevc | wc -c)" "$(raw decoded.y4m | wc -c)"
	done
	refuses 2 'must be a container' code --pack depth-1.y4m -o out.mp4
	refuses 1 'clip.mp4: is no file with two video tracks' stereo sbs clip.mp4
}

# packs TEXTURE DEPTH OUTPUT: the packed file renders as its two parts do.
packs() {
	denc --parallax 3% --preset fast --pack --texture "$1" "$2" --decoded decoded.y4m -o "$3"
	identical <(stereo sbs --container raw "$3") <(stereo sbs --container raw "$1" decoded.y4m)
}

@test "--pack keeps which track is depth, the rotation and the trimming, or says why not" {
	small 9 64x48
	ff -i texture-1.y4m -pix_fmt gray -c:v libx264 -metadata:s:v title=depth grey.mkv
	ff -i texture-1.y4m -vf transpose -g 6 stored.mp4
	ff -i stored.mp4 -c copy -metadata:s:v rotate=90 phone.mp4
	for name in both.mkv both.mp4; do
		packs grey.mkv depth-1.y4m $name
		packs phone.mp4 depth-1.y4m $name
		denc --parallax 3% --preset fast --pack $name -o again.mov
		identical <(dcat --texture --container raw again.mov) <(dcat --texture --container raw phone.mp4)
	done
	ff -ss 0.1 -i phone.mp4 -c copy cut.mp4
	dcat --skip 3 depth-1.y4m -o cut.y4m
	packs cut.mp4 cut.y4m both.mp4
	refuses 1 'frames that trimming has hidden*name a .mp4' denc --parallax 3% --pack --texture cut.mp4 cut.y4m -o both.mkv
}

@test "a join shows each part as it is shown alone, and notices near and far in a stream" {
	small 3 64x48
	ff -i texture-1.y4m a.mp4
	ff -i a.mp4 -c copy -metadata:s:v rotate=180 b.mp4
	for job in 'a.mp4 b.mp4 joined.mp4' 'b.mp4 b.mp4 joined.mkv'; do
		read -r first second name <<<"$job"
		dcat --texture "$first" "$second" -o "$name"
		dcat --texture "$first" "$second" | dpsnr - "$name" | holds '.pooled_y > 30'
	done
	for near in 1 2; do
		dcat --near $near --far 9 depth-1.y4m | denc --method depth --preset fast --bframes 0 >$near.hevc
		ff -i $near.hevc -c copy $near.mp4
	done
	refuses 1 '2.mp4: has other near and far' dcat 1.mp4 2.mp4 -o joined.mp4
}

@test "sound that a container cannot take is left out, and a percent sign numbers only pictures" {
	small 3 64x48
	ff -i texture-1.y4m -f lavfi -i sine=r=48000:d=0.1 -ac 2 -strict -2 -c:a truehd in.mkv
	for name in 'view%d.mov' 'my%20dog.mp4'; do
		stereo sbs in.mkv depth-1.y4m -o "$name" 2>&1 | grep "cannot hold the texture's truehd sound"
		is "$(probe "$name" stream=codec_name | tr -d ,)" h264
	done
	dcat --frames 1 depth-1.y4m -o my%20depth.png
	[ -s my%20depth.png ]
}

@test "neither threads nor vectors change a byte of any output" {
	plan --target 2,3 >plan.json
	everything() {
		docc --plan plan.json "$@" depth-1.y4m | checksum
		dpopt --plan plan.json --texture texture-1.y4m --lambda 1 --report report.json "$@" depth-1.y4m | checksum
		checksum <report.json
		dpopt --plan plan.json --method steer --texture texture-1.y4m --recon depth-3.y4m \
			--report report.json "$@" depth-1.y4m | checksum
		checksum <report.json
		dsynth "${RIG[@]}" "$@" 1 texture-1.y4m depth-1.y4m 5 texture-5.y4m depth-5.y4m | checksum
		dpsnr "$@" texture-1.y4m texture-3.y4m | grep -a psnr_y
	}
	DEPTHOPT_NO_SIMD=1 everything --frames 2 --threads 1 >expected
	everything --frames 2 --threads 1 | identical - expected
	everything --frames 2 --threads 5 | identical - expected
}
