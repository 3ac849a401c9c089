#!/usr/bin/env bats
# What samples stand for: it is kept, or else said, and never guessed in silence.
load ../helpers

# within TOLERANCE FILE: back.npy is so near to that array.
within() {
	np "a, b = np.load('$2').astype(float), np.load('back.npy'); assert np.all((a == b) | (abs(a - b) <= $1))"
}

@test "floats come back in their own unit, and at the ends of their range" {
	np "
np.save('fine.npy', (z / 7).astype('f4')); np.save('far.npy', z.astype('f4') * 60); np.save('mm.npy', z.astype('f4'))
np.save('ends.npy', np.array([[1e-45, 1e-38, 1], [np.finfo('f4').max, 3e38, np.inf]], 'f4'))
np.array([1e-6, 1.5, 2, 2.5], 'f4').tofile('m.raw'); np.save('m.npy', np.fromfile('m.raw', 'f4').reshape(2, 2))"
	for case in fine:0.1 far:10 mm:10; do
		dpack --metric mm --tolerance "${case#*:}mm" "${case%:*}.npy" | dcat --to-metric mm -o back.npy
		within "${case#*:}" "${case%:*}.npy"
	done
	np "assert np.load('back.npy').dtype == 'u2'"
	for percent in 0.1 1 50; do
		dpack --metric m --tolerance $percent% ends.npy | dcat --to-metric m -o back.npy
		within "a * $percent / 100" ends.npy
		np "assert np.isinf(np.load('back.npy')).sum() == 1"
	done
	for length in 0.76 0.8 0.99; do
		dpack --metric m --tolerance ${length}mm --size 2x2 --format grayf32le < <(cat m.raw) | dcat --to-metric m -o back.npy
		within $length/1000 m.npy
	done
}

@test "a sky that is too far for 16 bits names the flag that makes holes of it" {
	np "a = (z / 1000).astype('f4'); a[:, 0] = np.inf; a[:, 1] = 1e10; np.save('sky.npy', a)"
	dpack --metric m --tolerance 0.01mm sky.npy -o sky.mkv
	refuses 1 'too far for 16 bits*--far 65 ' dcat --to-metric mm sky.mkv
	gives 'z * (y > 1)' --far 65 sky.mkv
}

@test "dpack says what it changes or doubts: the highest value, a unit below 1, a second tolerance" {
	np "z[0, 0, :3] = 65535; np.save('z.npy', z)"
	dpack --metric mm --tolerance 10mm z.npy -o one.mkv 2>&1 | grep 'warning: z.npy: 3 samples have the highest value, 65535'
	dpack --metric 0.00025 z.npy -o /dev/null 2>&1 | grep 'warning: the unit 0.00025 .* give 4000$'
	dpack --tolerance 5mm one.mkv -o two.mkv 2>&1 | grep 'warning: one.mkv: was packed with a tolerance already'
	is "$(dpack two.mkv -o three.mkv 2>&1 | wc -l)" 1
	dcat --report - -o /dev/null three.mkv | holds '.unit == 1000 and .tolerance_mm == 15 and .tolerance_percent == 0'
}

@test "swapped bytes are refused before a tolerance destroys them, and the advice works" {
	np "open('z.pgm', 'wb').write(b'P5 32 24 65535\n' + z[0].tobytes())"
	refuses 1 'bytes of each sample swapped*dd conv=swab*--size 32x24' dpack --metric mm --tolerance 1% z.pgm
	dpack --metric mm z.pgm -o /dev/null 2>&1 | grep 'warning: .* swapped'
	dcat --metric mm z.pgm -o /dev/null 2>&1 | grep 'warning: .* swapped'
	dcat --range full --container raw z.pgm | dd conv=swab status=none | dpack --metric mm --size 32x24 | gives 'z[0]'
}

@test "empty frames at the start of a recording cost next to nothing, and are kept if it fails" {
	np "
z = np.tile(z, (8, 3, 3)); z = (z > 0) * (600000 // (600000 // (z + 1.0) + np.random.default_rng(1).integers(2, size=z.shape)))
lead = z[:3] * 0; lead[2, 0, 0] = 900; z.astype('u2').tofile('a.raw'); np.r_[lead, z].astype('u2').tofile('b.raw')"
	for name in a b; do
		dpack --metric mm --size 96x72 -o $name.mkv < <(cat $name.raw)
	done
	holds -n "$(wc -c <b.mkv) < 1.03 * $(wc -c <a.mkv)"
	dcat --to-metric mm --container raw b.mkv | identical - b.raw
	refuses 1 'not whole frames' dpack --metric mm --size 96x72 -o cut.mkv < <(head -c 30000 b.raw)
	gives 'np.zeros((2, 72, 96))' cut.mkv
}

@test "distances are read as stored: in one channel, behind ROS's header, and in odd TIFFs" {
	np "
import struct
z = z[0]; Image.fromarray(z).save('plain.png'); png = open('plain.png', 'rb').read()
open('ros.png', 'wb').write(bytes(12) + png); open('inverse.png', 'wb').write(struct.pack('<iff', 0, 10100, -1009) + png)
for name, planes in dict(red=[z, z * 0, z * 0], blue=[z * 0, z * 0, z], mixed=[z // 2, z * 0 + 3, z * 0]).items():
    np.dstack(planes).tofile(name + '.raw')
Image.fromarray(z).save('white.tif', tiffinfo={262: 0})
file = b'II*\0' + struct.pack('<I', 8)
for reduced, p in (1, z[::4, ::4]), (0, z):
    at = len(file) + 2 + 8 * 12 + 4
    tags = {254: reduced, 256: p.shape[1], 257: p.shape[0], 258: 16, 262: 1, 273: at, 278: p.shape[0], 279: p.nbytes}
    file += struct.pack('<H', 8) + b''.join(struct.pack('<HHII', tag, 4, 1, value) for tag, value in tags.items())
    file += struct.pack('<I', reduced * (at + p.nbytes)) + p.tobytes()
open('preview.tif', 'wb').write(file)"
	for name in red blue mixed; do
		ff -f rawvideo -pix_fmt rgb48le -s 32x24 -i $name.raw $name.png
	done
	for name in red.png blue.png ros.png white.tif preview.tif; do
		dpack --metric mm $name | gives 'z[0]'
	done
	refuses 1 'channels that differ*--channel' dpack --metric mm mixed.png
	dpack --metric mm --channel R mixed.png | gives 'z[0] // 2'
	refuses 1 "ROS's compressedDepth of floats*10100 / (v + 1009)" dpack --metric mm inverse.png
}

@test "dcat --metric reads raw frames as dpack does, and its own range holds the whole clip" {
	np "z.tofile('z.raw'); np.save('z.npy', z); np.save('close.npy', np.array([[0.1468505859375, 0.15, 0.1500004]] * 2, 'f4'))"
	identical <(dcat --metric mm --size 32x24 z.raw) <(dcat --metric mm --container raw z.npy)
	is "$(dcat --metric m close.npy 2>&1 >/dev/null)" 'dcat: close.npy: near is 0.14685 m and far is 0.150001 m'
}

@test "wide whole numbers, a fine unit and frames that come last are named for what they are" {
	np "
np.save('bytes.npy', (z // 9).astype('u1')); np.save('int.npy', (z // 9).astype(int)); np.save('mm.npy', z.astype('i4'))
np.save('fine.npy', z * 16); np.save('last.npy', np.moveaxis(z // 9, 0, 2).astype('u1').copy())"
	dcat int.npy | identical - <(dcat bytes.npy)
	refuses 1 'holds whole numbers from 0 to 1934*--metric mm' dcat mm.npy
	dcat fine.npy 2>&1 >/dev/null | grep "warning: fine.npy: .* may be a sensor's distances"
	dcat last.npy 2>&1 >/dev/null | grep 'warning: last.npy: is read as 24 frames that are 6 pixels wide.*moveaxis'
	is_empty "$(dcat bytes.npy 2>&1 >/dev/null)"
}

@test "the track that is named depth is the depth" {
	np "np.save('z.npy', z); np.save('ir.npy', z // 3)"
	dcat --range full z.npy -o z.y4m
	dcat --range full ir.npy -o ir.y4m
	ff -i ir.y4m -i z.y4m -i ir.y4m -map 0 -map 1 -map 2 -c:v ffv1 -pix_fmt:v:0 yuv420p \
		-metadata:s:0 title=COLOR -metadata:s:1 title=DEPTH -metadata:s:2 title=IR kinect.mkv
	dpack --metric mm kinect.mkv | gives z
}

@test "untagged video becomes RGB by BT.601" {
	printf 'YUV4MPEG2 W1 H1 C444\nFRAME\n\x51\x5a\xf0' | dcat --texture -o red.png
	raw red.png | od -An -tu1 | holds -s '.[0] > 252 and .[1] < 2 and .[2] < 2'
}
