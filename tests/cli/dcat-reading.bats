#!/usr/bin/env bats
load ../helpers

# py CODE: with d, two frames of levels, z, as many of metres, and exr(PATH, CHANNELS).
py() {
	python3 -c "
import numpy as np, struct
from PIL import Image
d = (np.arange(2 * 16 * 24).reshape(2, 16, 24) * 7 % 251).astype('u1')
z = (1 + d / 64).astype('f4')
np.save('d.npy', d); np.save('z.npy', z); np.save('d0.npy', d[0]); np.save('z0.npy', z[0])
def exr(path, planes, shown=(0, 0, 23, 15)):
    names = sorted(planes); box = struct.pack('<4i', 0, 0, 23, 15); one = struct.pack('<f', 1)
    kinds = b''.join(n.encode() + struct.pack('<x4i', planes[n].itemsize // 2, 0, 1, 1) for n in names)
    keys = [('channels', 'chlist', kinds + b'\0'), ('compression', 'compression', b'\0'),
            ('dataWindow', 'box2i', box), ('displayWindow', 'box2i', struct.pack('<4i', *shown)), ('lineOrder', 'lineOrder', b'\0'),
            ('pixelAspectRatio', 'float', one), ('screenWindowCenter', 'v2f', bytes(8)), ('screenWindowWidth', 'float', one)]
    head = b'v/1\1\2\0\0\0' + b''.join(('%s\0%s\0' % (k, t)).encode() + struct.pack('<i', len(v)) + v for k, t, v in keys) + b'\0'
    rows = [b''.join(planes[n][y].tobytes() for n in names) for y in range(16)]
    places = b''.join(struct.pack('<Q', len(head) + 128 + y * (8 + len(rows[0]))) for y in range(16))
    open(path, 'wb').write(head + places + b''.join(struct.pack('<2i', y, len(r)) + r for y, r in enumerate(rows)))
$1"
}

# same WANTED FILE [OPTION]...: dcat gives the same samples for both. Only FILE gets --channel.
same() {
	local metric=()
	[[ $1 != z* ]] || metric=(--metric m)
	dcat "${metric[@]}" --container raw --chroma 400 "$1" >wanted
	dcat "${metric[@]}" --container raw --chroma 400 "${@:2}" | identical - wanted
}

@test "a palette, a channel, PGM and TIFF stacks keep their levels" {
	py "
i = Image.fromarray(255 - d[0], 'P'); i.putpalette([255 - k for k in range(256) for _ in range(3)]); i.save('p.png')
Image.fromarray(np.dstack([d[1], d[1] // 2, d[1], d[0]])).save('a.png')
for n in 0, 1: open('g%d.pgm' % n, 'wb').write(b'P5\n# note\n24 16\n255\n' + d[n].tobytes())
for name, a in ('d', d), ('z', z), ('rgb', np.stack([d] * 3, 3)):
    Image.fromarray(a[0]).save(name + '.tif', save_all=True, append_images=[Image.fromarray(a[1])], compression='tiff_lzw')"
	same d0.npy p.png
	same d0.npy a.png --channel A
	same d.npy g%d.pgm
	same d.npy d.tif
	same d.npy rgb.tif
	same z.npy z.tif
	head -c 500 z.tif >cut.tif
	refuses 1 'cut off' dcat --metric m cut.tif
}

@test "the depth of EXR and .npz is found by its name" {
	py "
colour = dict(R=z[1], G=z[1] / 2, B=z[1] / 3)
exr('1.exr', dict(colour, Z=z[0])); exr('2.exr', dict(colour, **{'depth.Z': z[0].astype('f2')}))
exr('3.exr', dict(R=z[0])); exr('4.exr', dict(R=z[0], G=z[0], B=z[0] * 0, A=z[1])); exr('c.exr', dict(colour, G=z[0]))
np.savez_compressed('a.npz', conf=d, depths=z); np.savez('b.npz', one=d, two=z)"
	for n in 1 2 3 4; do same z0.npy $n.exr; done
	refuses 1 'B, G, R*--channel' dcat --metric m c.exr
	same z0.npy c.exr --channel G
	same z.npy a.npz
	refuses 1 'one, two*--channel' dcat b.npz
	dpack --metric m --tolerance 1mm --channel two b.npz -o b.mkv
	dcat --to-metric m b.mkv -o b.npy
	py "assert abs(np.load('b.npy') - z).max() <= 0.001"
}

@test "every orientation of a picture is applied" {
	py "
from PIL import ImageOps
for n in range(1, 9):
    i = Image.fromarray(d[0]); tags = i.getexif(); tags[274] = n
    i.save('%d.png' % n, exif=tags); i.save('%d.tif' % n, tiffinfo={274: n}); i.save('%d.jpg' % n, exif=tags, quality=100)
    np.save('%d.npy' % n, np.array(ImageOps.exif_transpose(Image.open('%d.png' % n))))"
	for n in {1..8}; do
		same "$n.npy" "$n.png"
		same "$n.npy" "$n.tif"
		(($(apart "$n.npy" "$n.jpg") < 3))
	done
}

@test "time stamps are read in the order of time, and counters by their value" {
	mkdir times counts
	py "
for n, name in enumerate(['times/7.925', 'times/7.95', 'counts/a1.9', 'counts/a1.10']): Image.fromarray(d[n % 2]).save(name + '.png')"
	same d.npy times
	same d.npy counts
}

@test "millimetres are recognised despite strays and an empty first frame" {
	py "m = (z * 1000).astype('u2'); m[0] = 0; m[1, 0, :2] = 20000, 5; np.save('mm.npy', m)"
	dcat mm.npy 2>&1 >/dev/null | grep millimetres
}

@test "near and far must not change along a series" {
	py ""
	dcat --metric m --near 1 --far 5 z0.npy -o 1.png
	dcat --metric m --near 1 --far 6 z0.npy -o 2.png
	refuses 1 'frame 1: near and far change' dcat %d.png
}

@test "formats that are not read are named" {
	printf 'GIF89a......' >a
	refuses 1 'is a GIF' dcat a
	printf '\x89HDF\r\n\x1a\n' >a.png
	refuses 1 'is an HDF5' dcat a.png
}

@test "interlacing and exact rates carry through, and MPEG-TS is read" {
	ff -f lavfi -i testsrc2=s=64x64:r=60000/1001 -frames 8 a.mkv
	dcat --texture a.mkv -o a.y4m
	head -n 1 a.y4m | grep 'F60000:1001 Ip'
	ff -i a.y4m -vf setfield=tff -flags +ildct -c:v libx264 b.m2ts
	dcat --texture b.m2ts -o b.y4m
	head -n 1 b.y4m | grep ' It'
	x265 --no-vui-timing-info --log-level error --no-progress a.y4m -o a.hevc
	dcat --texture a.hevc -o /dev/null --report - | holds '.frame_rate == null'
}

@test "the track that is depth is found, or asked for" {
	small 2
	dcat --chroma 400 depth-1.y4m -o grey.y4m
	ff -i texture-1.y4m -i grey.y4m -map 0 -map 1 -c ffv1 two.mkv
	ff -i texture-1.y4m -i grey.y4m -map 0 -map 1 -map 1 -c ffv1 three.mkv
	is "$(dsynth "${RIG[@]}" --container raw 1 two.mkv two.mkv | checksum)" "$(view grey.y4m --container raw)"
	refuses 1 '--track with one of 0 (*, 2 (' dcat three.mkv
	is "$(dsynth "${RIG[@]}" --container raw --track 2 1 three.mkv three.mkv | checksum)" "$(view grey.y4m --container raw)"
}

@test "--packed gives each half" {
	small 2
	dcat --chroma 420 depth-1.y4m -o d.y4m
	for form in 'right [0][1]hstack' 'left [1][0]hstack' 'top [1][0]vstack' 'bottom [0][1]vstack'; do
		ff -i texture-1.y4m -i d.y4m -lavfi "${form#* }" both.y4m
		ff -i both.y4m -c ffv1 both.mkv
		for file in both.y4m both.mkv; do
			is "$(dsynth "${RIG[@]}" --container raw --range full --packed "${form% *}" 1 $file $file | checksum)" \
				"$(view d.y4m --container raw)"
		done
	done
	py "Image.fromarray(np.hstack([np.dstack([d[1], d[0], d[1]]), np.dstack([d[0]] * 3)])).save('both.png')"
	same d0.npy both.png --packed right
}

@test "--skip gives the frames that reading through gives" {
	ff -f lavfi -i testsrc2=s=64x48 -frames 40 a.y4m
	uneven=(-i a.y4m -vf 'setpts=N*N+N' -vsync vfr -g 8)
	ff "${uneven[@]}" a.mp4
	ff "${uneven[@]}" -c:v libx264 -x264-params open-gop=1 open.mkv
	ff "${uneven[@]}" -c:v libx265 -x265-params log-level=error a.mkv
	ff "${uneven[@]}" -c:v libvpx-vp9 a.webm
	ff -ss 1 -i a.mp4 -c copy cut.mp4
	ff -i a.y4m %d.png
	for file in a.y4m a.mp4 open.mkv a.mkv a.webm cut.mp4 %d.png; do
		dcat --texture --container raw $file >all
		for skip in 2 15 16 30; do
			dcat --texture --container raw --skip $skip $file | identical - <(tail -c +$((skip * 4608 + 1)) all)
		done
		dpsnr --skip 17 $file <(dcat --texture $file) | holds .identical
		refuses 1 '--skip 50 leaves none' dpsnr --skip 50 $file $file
	done
	echo damaged >5.png
	dpsnr --skip 9 %d.png %d.png | holds .identical
}

@test "compressed EXR is read, also where a chunk does not shrink" {
	py "
n = np.random.default_rng(1).uniform(1, 9, (37, 5)).astype('f2').astype('f4'); n[16:] = 2
np.save('zn.npy', n); n.tofile('floats')"
	for compression in rle zip1 zip16; do
		for format in half float; do
			ff -f rawvideo -s 5x37 -pix_fmt grayf32le -i floats -compression $compression -format $format n.exr
			same zn.npy n.exr
		done
	done
}

@test "EXR's depth keeps its place in the display window" {
	py "
exr('crop.exr', dict(Z=z[0]), (-3, -2, 29, 15)); np.save('zc.npy', np.pad(z[0], ((2, 0), (3, 6))))
exr('overscan.exr', dict(Z=z[0]), (2, 1, 20, 9)); np.save('zo.npy', z[0, 1:10, 2:21])"
	same zc.npy crop.exr
	same zo.npy overscan.exr
}
