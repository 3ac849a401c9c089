#!/usr/bin/env bats
# One picture and its depth, as phones and sensors give them, and what is made of them for showing.
load ../helpers

# portrait FORMAT NAME: a JPEG whose extended XMP holds map.png as GDepth, turned by its EXIF.
portrait() {
	np "
import base64, io, struct
photo = Image.open('flat.png'); tags = photo.getexif(); tags[274] = 6; out = io.BytesIO(); photo.save(out, 'JPEG', exif=tags)
segment = lambda body: b'\xff\xe1' + struct.pack('>H', len(body) + 2) + body
head = b'<rdf:Description GDepth:Format=\"$1\" GDepth:Near=\"1\" GDepth:Far=\"4\"/>'
data = b'<GDepth:Data>' + base64.encodebytes(open('map.png', 'rb').read()) + b'</GDepth:Data>'
parts = [segment(b'http://ns.adobe.com/xmp/extension/\0' + b'0' * 32 + struct.pack('>II', len(data), at) + data[at:at + 500]) for at in range(0, len(data), 500)]
open('$2', 'wb').write(b'\xff\xd8' + segment(b'http://ns.adobe.com/xap/1.0/\0' + head) + b''.join(parts) + out.getvalue()[2:])"
}

@test "a JPEG with GDepth is texture and depth, turned alike" {
	small 1
	dcat --texture texture-1.y4m -o flat.png
	dcat --invert depth-1.y4m -o map.png
	portrait RangeInverse inverse.jpg
	portrait RangeLinear linear.jpg
	dcat inverse.jpg -o inverse.npy
	dcat linear.jpg -o linear.npy
	np "
ramp = np.rot90(np.array(Image.open('map.png')), -1) / 255
assert np.array_equal(np.load('inverse.npy'), np.rint(255 - 255 * ramp))
assert abs(np.load('linear.npy') - 255 * (1 / (1 + 3 * ramp) - 0.25) / 0.75).max() <= 0.51"
	dsynth --parallax 3% --stereo sbs inverse.jpg | identical - <(dsynth --parallax 3% --stereo sbs inverse.jpg inverse.npy)
	portrait Other other.jpg
	refuses 1 'other.jpg: its GDepth is neither' dcat other.jpg
	refuses 1 'flat.png: has no depth map inside' dsynth --parallax 3% --stereo sbs flat.png
}

@test "a HEIC portrait is texture and depth, and damage is named" {
	small 1 128x64
	python3 "$BATS_TEST_DIRNAME/portrait.py" texture-1.y4m depth-1.y4m >portrait.heic
	dcat portrait.heic | dpsnr --luma depth-1.y4m - | holds .identical
	dcat --texture portrait.heic | dpsnr texture-1.y4m - | holds '.psnr_y > 35'
	dsynth --parallax 3% --fps 30 --target 1 portrait.heic | identical - <(dsynth --parallax 3% --target 1 portrait.heic depth-1.y4m)
	head -c 900 portrait.heic >cut.heic
	refuses 1 'cut.heic: is cut off' dcat cut.heic
}

@test "where a sensor has no depth, the view keeps the colour" {
	np "
d = np.full((40, 96), 60, 'u1'); d[10:30, 30:60] = 0; d[35] = 0; np.save('d.npy', d)
t = np.full((40, 96), 50, 'u1'); t[15:25, 36:54] = 220; t[35, 40:50] = 220; np.save('t.npy', t)"
	for words in '--target 1' '--target=-1' '--target 1 --mend' '--path sway --frames 1'; do
		# shellcheck disable=SC2086
		dsynth --parallax 6 --zero-invalid $words t.npy d.npy -o view.npy
		np "bright = np.load('view.npy') > 150; assert bright[12:28].sum() >= 160 and bright[32:].any()"
	done
}

@test "a hole behind an object has none of its colour, in an eye and in an orbit" {
	np "
y, x = np.indices((120, 160)); r = np.hypot(x - 80, y - 60)
np.save('d.npy', np.where(r < 31, 255, 0).astype('u1')); np.save('t.npy', np.where(r < 30, 230, np.where(r < 32, 60, 30)).astype('u1'))"
	dsynth --parallax 12 --target 1 t.npy d.npy -o eye.npy
	dsynth --parallax 12 --path orbit --frames 3 t.npy d.npy -o orbit.npy
	np "
for view in [np.load('eye.npy'), *np.load('orbit.npy')]:
    near = view > 130
    for n in range(4): near = near | np.roll(near, 1, 0) | np.roll(near, -1, 0) | np.roll(near, 1, 1) | np.roll(near, -1, 1)
    assert view[45:75][~near[45:75]].max() < 45"
}

@test "a quilt has its views from the bottom left, rightwards and upwards" {
	small 2
	dsynth --parallax 4% --quilt 3x2 texture-1.y4m depth-1.y4m -o quilt.y4m
	for tile in -1:0:72 -0.2:272:72 0.2:0:0 1:272:0; do
		ff -i quilt.y4m -vf "crop=136:72:${tile#*:}" tile.y4m
		dsynth --parallax 4% --target="${tile%%:*}" texture-1.y4m depth-1.y4m | dpsnr tile.y4m - | holds '.identical and .frames == 2'
	done
	dsynth --parallax 4% --quilt 3x2 --quilt-size 204x72 texture-1.y4m depth-1.y4m -o half.y4m
	ff -i quilt.y4m -vf scale=204:72:flags=area scaled.y4m
	dpsnr scaled.y4m half.y4m | holds '.psnr_y > 45 and .psnr_u > 45'
	dsynth --parallax 4% --quilt 5x3 --quilt-size 1003x7 texture-1.y4m depth-1.y4m | dcat --texture --report - -o /dev/null |
		holds '.width == 1003 and .height == 7'
	refuses 2 'expected COLUMNSxROWS' dsynth --parallax 4% --quilt 8 texture-1.y4m depth-1.y4m
	refuses 2 'leaves a view no pixel' dsynth --parallax 4% --quilt 8x6 --quilt-size 7x7 texture-1.y4m depth-1.y4m
}

@test "a packed file knows its parallax and convergence" {
	small 2
	ff -i texture-1.y4m clip.mp4
	for name in both.mp4 both.mkv; do
		denc --parallax 1.5% --convergence 0.25 --preset fast --pack --texture clip.mp4 depth-1.y4m -o $name
		dcat $name -o decoded.y4m
		dsynth --stereo sbs $name | identical - <(dsynth --parallax 1.5% --convergence 0.25 --stereo sbs clip.mp4 decoded.y4m)
	done
	dsynth --parallax 3% --stereo sbs both.mp4 2>&1 >/dev/null | grep 'was coded for a parallax of 1.5%'
	refuses 2 'give --parallax' dsynth --stereo sbs "$ROOT/tests/released/both.mp4"
}

@test "Matroska gives the display size of one eye, also where the eyes are squeezed" {
	small 1 192x128
	for layout in sbs half-sbs half-tb; do
		dsynth --parallax 2% --stereo $layout texture-1.y4m depth-1.y4m -o stereo.mkv
		mkvmerge -J stereo.mkv | holds '.tracks[0].properties.display_dimensions / "x" | map(tonumber) | .[0] * 2 == .[1] * 3'
	done
}

@test "EXR's colour is linear light, both ways" {
	ff -f lavfi -i 'color=0x767676:16x16,format=rgb24' -frames:v 1 grey.png
	dcat --texture grey.png -o grey.exr
	ff -i grey.exr -f rawvideo -pix_fmt gbrpf32le grey.raw
	dcat --texture grey.exr -o back.png
	np "assert abs(np.fromfile('grey.raw', 'f4') - 0.18).max() < 0.01 and abs(np.array(Image.open('back.png').convert('RGB')) - 118.0).max() <= 1"
}

@test "a --path that is neither a loop nor a file is answered with the loops" {
	refuses 2 'expected orbit, sway or' dsynth --parallax 2% --path orbti texture-1.y4m depth-1.y4m
}
