#!/usr/bin/env bats
# Containers, bare streams and pictures, in and out.
load ../helpers

# same A B: their luma is identical, whatever the files.
same() {
	identical <(dcat --container raw --chroma 400 "$1") <(dcat --container raw --chroma 400 "$2")
}

deep() {
	ff -i depth-1.y4m -vf format=gray16le,gblur=sigma=1 -strict -1 deep.y4m
}

@test "depth goes to every container and picture, and comes back without loss" {
	small 3 67x45
	deep
	dcat --bits 10 -o ten.y4m deep.y4m
	for name in depth-1:{d.mp4,d.mov,d.mkv,d.webm,d%d.png,d%02d.tiff,d%d.npy} deep:{e.mp4,e.mkv,e%d.png,e%d.tif,e%d.npy,e%d.pfm,e%d.exr} ten:{f.mp4,f.mkv,f.webm}; do
		echo "$name"
		dcat -o "${name#*:}" "${name%:*}.y4m"
		same "${name#*:}" "${name%:*}.y4m"
	done
	identical <(raw d.mkv) <(raw depth-1.y4m)
	identical <(ff -i e%d.png -pix_fmt gray16le -f rawvideo -) <(raw deep.y4m)
	refuses 2 'd.jpg: cannot hold depth' dcat --frames 1 -o d.jpg depth-1.y4m
}

@test "every command reads and writes them, also through a pipe" {
	small 2
	dcat -o depth.mkv depth-1.y4m
	ff -i texture-1.y4m -c:v libx264 -qp 0 texture.mp4
	dpopt "${RIG[@]}" --view 1 --texture texture-1.y4m -o expected.y4m depth-1.y4m
	dpopt "${RIG[@]}" --view 1 --texture <(cat texture.mp4) -o 'out-%d.png' depth.mkv
	same 'out-%d.png' expected.y4m
	differ expected.y4m depth-1.y4m
	dsynth "${RIG[@]}" 1 texture.mp4 - <depth.mkv | dpsnr - <(dsynth "${RIG[@]}" 1 texture-1.y4m depth-1.y4m) | holds .identical
	docc "${RIG[@]}" --view 1 --mask mask.mkv -o /dev/null depth.mkv
	is "$(probe mask.mkv stream=codec_name,r_frame_rate)" ffv1,30/1
	dloop "${RIG[@]}" --view 1 --texture texture.mp4 --qp 39 --passes 1 -o steered.mkv depth.mkv
	is "$(probe steered.mkv stream=codec_name)" ffv1
	dloop "${RIG[@]}" --view 1 --texture texture.mp4 --qp 39 --passes 1 -o steered.y4m depth.mkv
	is "$(probe steered.y4m stream=codec_name)" rawvideo
}

@test "numbered pictures start anywhere, sort by number, and may have odd names" {
	small 3
	mkdir 'a:50%' folder
	ff -i depth-1.y4m -start_number 998 -pix_fmt rgb24 'folder/%d.png'
	for n in 998 999 1000; do
		cp folder/$n.png "a:50%/http:5%_0$n.png"
	done
	mv 'a:50%'/http:5%_{01000,1000}.png
	same folder depth-1.y4m
	same 'a:50%/http:5%_%04d.png' depth-1.y4m
	cp folder/998.png 'file:%d.png'
	dcat 'file:%d.png' | dpsnr - <(dcat --frames 1 depth-1.y4m) | holds .identical
	touch folder/colour-1.png
	refuses 1 'more than one series' dcat folder
	rm folder/999.png
	refuses 1 'picture 999 is missing' dcat 'folder/%d.png'
	refuses 1 'no picture has such a name' view 'none-%d.png'
}

@test "playlists and URLs are never opened" {
	small 1
	dcat -o depth.mp4 depth-1.y4m
	printf 'ffconcat version 1.0\nfile depth.mp4\n' | tee list.mp4 >list
	refuses 1 'list.mp4: is damaged, or not what its name says' dcat list.mp4
	refuses 1 'has no Y4M signature' dcat list
	refuses 1 'file:depth.mp4: cannot open' dcat file:depth.mp4
}

@test "depth in an ordinary MP4 is restored to the full scale, and a first release's stream is not" {
	small 2
	ff -i depth-1.y4m -pix_fmt yuv420p -c:v libx264 -qp 0 ordinary.mp4
	dcat -o back.y4m ordinary.mp4 2>said
	grep 'taken as limited range' said
	holds -n "$(apart back.y4m depth-1.y4m) <= 1"
	is "$(dcat --range limited ordinary.mp4 2>&1 | checksum)" "$(checksum <back.y4m)"
	holds -n "$(dcat --range full -o kept.y4m ordinary.mp4 && apart kept.y4m depth-1.y4m) > 5"
	for chroma in 400 420; do
		dcat --chroma $chroma depth-1.y4m | x265 --log-level error --no-progress --no-info --y4m --lossless - -o old.hevc
		same old.hevc depth-1.y4m
	done
	ff -i ordinary.mp4 ordinary.y4m
	dcat --chroma 400 ordinary.y4m 2>said | identical - <(dcat --chroma 400 --range full ordinary.y4m | sed '1s/ XCOLORRANGE=FULL//')
	grep -e '--range limited' said
	dcat --range limited -o back.y4m ordinary.y4m
	holds -n "$(apart back.y4m depth-1.y4m) <= 1"
}

@test "rotation, frame rate and colour tags carry through, and so does the sound" {
	small 6
	ff -r 30000/1001 -i texture-1.y4m -f lavfi -i sine=d=2 -c:v libx264 -qp 0 -colorspace bt709 -color_primaries bt709 \
		-color_trc bt709 -color_range tv -c:a aac flat.mp4
	for angle in 90 180 270; do
		ff -i flat.mp4 -c copy -metadata:s:v rotate=$angle turned.mp4
		identical <(dcat --texture --container raw turned.mp4) <(ff -i turned.mp4 -vsync 0 -f rawvideo -)
	done
	dcat -o 'd%d.png' depth-1.y4m
	for name in view.mp4 view.mkv; do
		dsynth --parallax 2 --target 1 flat.mp4 'd%d.png' -o $name
		is "$(probe $name stream=codec_name,color_space,color_primaries,r_frame_rate)" 'h264,bt709,bt709,30000/1001 aac,0/0'
		holds -n "$(probe $name format=duration) | . > 0.19 and . < 0.26"
	done
	dsynth --parallax 2 --target 1 flat.mp4 'd%d.png' | dpsnr view.mp4 - | holds '.psnr_y > 36'
	dsynth --parallax 2 --target 1 flat.mp4 'd%d.png' -o view.webm 2>said
	grep "cannot hold the texture's aac sound" said
	dcat --fps 23.976 'd%d.png' | grep -ac F24000:1001
}

@test "a variable frame rate neither drops nor repeats a frame" {
	small 7
	ff -i depth-1.y4m -vf 'setpts=N*N/20/TB' -vsync 0 -c:v ffv1 uneven.mkv
	same uneven.mkv depth-1.y4m
}

@test "a file that is cut off or damaged is an error, and nothing is written" {
	small 6
	dcat -o whole.mkv depth-1.y4m
	dcat -o late.mp4 depth-1.y4m
	ff -i late.mp4 -c copy -movflags faststart whole.mp4
	for kind in png npy pfm tiff; do
		dcat --frames 1 -o whole.$kind depth-1.y4m
	done
	for name in whole.* late.mp4; do
		head -c $(($(wc -c <"$name") * 9 / 10)) "$name" >"cut-$name"
		refuses 1 "cut-$name: *cut off" dcat -o out.mkv "cut-$name"
		refuses 1 "cut-$name: *cut off" dpopt "${QUARTER[@]}" --bits "$([[ $name == *pfm ]] && echo 16 || echo 8)" -o 'out-%d.png' "cut-$name"
	done
	printf damage | dd of=whole.mkv bs=1 seek=$(($(wc -c <whole.mkv) / 2)) conv=notrunc status=none
	refuses 1 'whole.mkv: is cut off or damaged' dcat -o out.mkv whole.mkv
	refuses 1 'out.png: can hold only one frame' dpopt "${QUARTER[@]}" -o out.png depth-1.y4m
	is "$(echo out* .depthopt*)" 'out* .depthopt*'
}

@test "colour given as depth is named" {
	small 1
	ff -i depth-1.y4m -vf format=yuv444p,pseudocolor=preset=inferno mapped.png
	ff -i texture-1.y4m texture.mp4
	refuses 1 'mapped.png: looks like colour-mapped depth' view mapped.png
	refuses 1 "texture.mp4: *texture given in depth's place" view texture.mp4
	view texture-1.y4m 2>&1 | grep 'warning: texture-1.y4m: is in colour'
}

@test "a raw file with MPEG's kind of name needs no flags" {
	small 2
	deep
	dcat --container raw --chroma 420 deep.y4m >v1_depth_136x72_yuv420p16le.yuv
	same v1_depth_136x72_yuv420p16le.yuv deep.y4m
	dcat --size 136x72 --report - -o /dev/null v1_depth_136x72_yuv420p16le.yuv | holds '.bits == 16 and .frames == 2'
}

@test "denc's stream goes into a container as it is, with its frames in order" {
	small 12
	code --preset fast --keyint 8 --decoded decoded.y4m -o bare.hevc depth-1.y4m
	for name in depth.mp4 depth.mkv; do
		code --preset fast --keyint 8 -o $name depth-1.y4m
		identical <(raw $name) <(raw decoded.y4m)
		same $name decoded.y4m
		probe $name frame=pts_time | xargs -n 1 | holds -s '[to_entries[] | .value - .key / 30 | fabs] | max < 0.001'
	done
	is "$(probe depth.mp4 stream=codec_tag_string,color_range,nb_frames)" hvc1,pc,12
	refuses 2 'cannot hold HEVC' code -o depth.webm depth-1.y4m
}
