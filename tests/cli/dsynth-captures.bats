#!/usr/bin/env bats
# Cameras and depth as COLMAP, NeRF and Middlebury leave them.
load ../helpers

# model FOLDER MODEL NUMBER PARAMETER...: two views of 136x72, as text and in FOLDER/sparse/0 as binary.
model() {
	mkdir -p "$1/text" "$1/sparse/0"
	echo "1 $2 136 72 ${*:4}" >"$1/text/cameras.txt"
	printf '1 1 0 0 0 0 0 0 1 a.jpg\n\n2 1 0 0 0 -0.05 0.02 0 1 b.jpg\n\n' >"$1/text/images.txt"
	np "
from struct import pack
values = [float(word) for word in '${*:4}'.split()]
open('$1/sparse/0/cameras.bin', 'wb').write(pack('<QIiQQ%dd' % len(values), 1, 1, $3, 136, 72, *values))
image = lambda n, t, name: pack('<I7dI', n, 1, 0, 0, 0, *t, 1) + name + b'\0' + pack('<Q', 2) + bytes(48)
open('$1/sparse/0/images.bin', 'wb').write(pack('<Q', 2) + image(1, (0, 0, 0), b'a.jpg') + image(2, (-.05, .02, 0), b'b.jpg'))"
}

cameras_of() {
	ddisp --cameras "$1" --write-cameras
}

@test "COLMAP's binary model is its text, counts before it, and is refused if it is cut anywhere" {
	for lens in 'PINHOLE 1 100 110 68 36' 'OPENCV 4 100 110 68 36 0.1 0.01 0.002 0.003' 'EQUIRECTANGULAR 17 136 72'; do
		# shellcheck disable=SC2086
		model m $lens
		cameras_of m | identical - <(cameras_of m/text)
	done
	cameras_of m | holds '.cameras[0].projection == "Equirectangular"'
	model m SIMPLE_RADIAL 2 100 68 36 0.1
	cameras_of m/sparse/0/images.bin | tee own.json | holds '.cameras[1].radial[0] == 0.1'
	cameras_of own.json | identical - own.json
	echo '1 PINHOLE 136 72 50 50 68 36' >m/sparse/0/cameras.txt
	cp m/text/images.txt m/sparse/0
	cameras_of m | identical - own.json
	cameras_of m/sparse/0/cameras.txt 2>&1 >/dev/null | grep 'images.bin beside it'
	for length in 250 140 75 11 0; do
		truncate -s $length m/sparse/0/images.bin
		refuses 1 'images.bin: is cut off' cameras_of m
	done
	model f OPENCV_FISHEYE 5 100 100 68 36 0 0 0 0
	refuses 1 'OPENCV_FISHEYE is a fisheye' ddisp --cameras f --view a --target b
}

@test "a distorting lens is undone in a source and applied to a target, as OpenCV's formula has it" {
	for k in '-0.25 0.05 0.01 -0.02' '0.2 0 0 0'; do
		mkdir -p m
		printf '1 PINHOLE 160 120 100 100 80 60\n2 OPENCV 160 120 100 100 80 60 %s\n' "$k" >m/cameras.txt
		printf '1 1 0 0 0 0 0 0 1 plain.png\n\n2 1 0 0 0 0 0 0 2 bent.png\n\n' >m/images.txt
		np "
k1, k2, p1, p2 = map(float, '$k'.split()); v, u = (np.indices((120, 160)) + 0.5 - np.array([60, 80])[:, None, None]) / 100
scene = lambda u, v: np.rint(128 + 60 * np.sin(25 * u) + 60 * np.cos(21 * v)).astype('u1'); r = u * u + v * v; g = 1 + k1 * r + k2 * r * r
np.save('bent.npy', scene(u, v)); np.save('flat.npy', np.full(u.shape, 99, 'u1'))
np.save('plain.npy', scene(u * g + 2 * p1 * u * v + p2 * (r + 2 * u * u), v * g + 2 * p2 * u * v + p1 * (r + 2 * v * v)))"
		dsynth --cameras m --near 1 --far 9 --target plain bent bent.npy flat.npy -o to-plain.npy
		dsynth --cameras m --near 1 --far 9 --target bent plain plain.npy flat.npy -o to-bent.npy
		np "
for name in 'plain', 'bent': assert abs(np.load(name + '.npy') - 1.0 * np.load('to-' + name + '.npy'))[18:-18, 24:-24].max() <= 4"
	done
	denc --cameras m --near 1 --far 9 --sources bent --preset fast --texture bent.npy flat.npy | dpsnr --luma flat.npy - | holds '.psnr_y > 35'
	refuses 1 'lens distortion of view bent' ddisp --cameras m --near 1 --far 9 --view bent --target plain
}

@test "distances take their scale from the cameras: COLMAP's maps, floats, millimetres and dpack's" {
	small 1
	model m PINHOLE 1 100 100 68 36
	dcat --near 0.2 --far 0.9 --to-metric m depth-1.y4m -o metres.npy
	dcat --near 0.2 --far 0.9 --to-metric mm depth-1.y4m -o mm.png
	dpack --metric mm mm.png -o packed.mkv
	np "open('a.jpg.geometric.bin', 'wb').write(b'136&72&1&' + np.load('metres.npy').tobytes())"
	render() {
		dsynth --cameras m --target b a texture-1.y4m "$@"
	}
	render depth-1.y4m --near 0.2 --far 0.9 >expected.y4m
	for depth in a.jpg.geometric.bin metres.npy mm.png packed.mkv 'packed.mkv --near 0.1 --far 5' 'a.jpg.geometric.bin --near 0.1 --far 5'; do
		# shellcheck disable=SC2086
		render $depth | dpsnr expected.y4m - | holds '.psnr_y > 33'
	done
	render mm.png 2>&1 >/dev/null | grep 'taken as millimetres'
	printf '136&72&3&' >normals.bin
	refuses 1 'normal maps' render normals.bin
}

@test "dpack's metres fit cameras in millimetres, and denc codes an odd size" {
	small 1 135x71
	dcat --near 1.5 --far 12 --to-metric mm depth-1.y4m | dpack --metric mm -o packed.mkv
	dsynth "${RIG[@]}" 1 texture-1.y4m depth-1.y4m >expected.y4m
	dsynth "${RIG[@]}" 1 texture-1.y4m packed.mkv | dpsnr expected.y4m - | holds '.psnr_y > 38'
	code --preset fast --qp 20 packed.mkv -o coded.mp4 2>&1 | grep 'so the stream is 4:0:0'
	dsynth "${RIG[@]}" 1 texture-1.y4m coded.mp4 | dpsnr expected.y4m - | holds '.psnr_y > 33'
}

@test "disparities shift by themselves beside calib.txt, and an infinite one is unknown" {
	printf '%s\n' 'cam0=[400 0 48; 0 400 16; 0 0 1]' 'cam1=[400 0 48; 0 400 16; 0 0 1]' baseline=100 vmin=4 vmax=19 >calib.txt
	np "
p = np.full((32, 96), 6, '<f4'); p[16:] = 16; p[0, :3] = np.inf, np.nan, -np.inf
np.save('disparity.npy', p); np.save('ramp.npy', np.tile(np.arange(96, dtype='u1'), (32, 1)))"
	dsynth --cameras calib.txt --target cam1 cam0 ramp.npy disparity.npy -o view.npy
	np "assert np.load('view.npy')[[8, 24], 40].tolist() == [46, 56]"
	dcat --range full --bits 8 disparity.npy -o levels.y4m 2>&1 | grep 'taken as unknown'
	is "$(levels levels.y4m | sed -n '1,4p;$p' | xargs)" '0 0 0 1 255'
}

@test "a frame's own angle wins, instant-ngp's lenses are named, and negative focal lengths roll" {
	transforms() {
		echo '{"w":128,"h":64,"fl_x":100,"fl_y":100,'"$1"'"frames":[{"file_path":"a.png",'"$2"'"transform_matrix":[[1,0,0,0],[0,1,0,0],[0,0,1,0]]}]}' >t.json
		cameras_of t.json
	}
	transforms '' '"camera_angle_x":1.5707963268,' | holds '(.cameras[0].focal | map(round)) == [64, 64]'
	transforms '"latlong":true,' '' | holds '.cameras[0].projection == "Equirectangular"'
	refuses 1 orthographic transforms '"orthographic":true,' ''
	refuses 1 "instant-ngp's equirectangular" transforms '' '"equirectangular":true,'
	refuses 1 f-theta transforms '"ftheta_p0":0,' ''
	rig turned
	jq '.cameras |= map(.Focal |= map(-.) | .Rotation[2] += 180)' cameras.json >negative.json
	dsynth "${SOURCES[@]}" --target v3 "${FILES[@]}" >expected.y4m
	dsynth "${SOURCES[@]}" --cameras negative.json --target v3 "${FILES[@]}" | dpsnr expected.y4m - | holds '.psnr_y > 50'
}

@test "a target may stand absurdly far away" {
	rig turned 1 64x48
	jq '.cameras[3].Position = [1e12, 0, 0]' cameras.json >far.json
	code_rig --cameras far.json --target v3 -o '{view}.hevc'
	dpsnr --luma <(dcat --bits 10 depth-v0.y4m) v0.hevc | holds '.psnr_y > 25'
}
