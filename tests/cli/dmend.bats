#!/usr/bin/env bats
load ../helpers

# scene CODE: Python with a bright disc on a noisy dark ground, as photo(x) and its true depth(x).
# The disc's centre is at column x. soft() blurs, and save() writes frames as Y4M.
scene() {
	np "
y, x = np.indices((96, 160)); random = np.random.default_rng(1); noise = random.normal(0, 4, x.shape)
disc = lambda at: np.hypot(x - at, y - 48) < 25
photo = lambda at: 50 + 160 * disc(at) + noise
depth = lambda at: np.where(disc(at), 200, 40 + y / 2)
def soft(a):
    for axis in (0, 1) * 6: a = (np.take(a, np.clip(np.arange(a.shape[axis]) - 1, 0, None), axis) + 2 * a + np.take(a, np.arange(a.shape[axis]) + 1, axis, mode='clip')) / 4
    return a
def save(name, frames):
    frames = np.rint(frames).clip(0, 255).astype('u1')
    open(name, 'wb').write(b'YUV4MPEG2 W%d H%d F25:1 Cmono\n' % frames.shape[:0:-1] + b''.join(b'FRAME\n' + f.tobytes() for f in frames))
$1"
}

rough() {
	small "$1" 240x136
	ff -i depth-1.y4m -vf 'erosion,gblur=sigma=1.5' rough.y4m
}

@test "a soft edge becomes sharp, covers the whole object, and leaves the slope behind it alone" {
	scene "save('t.y4m', [photo(80)]); save('d.y4m', [soft(depth(81))])"
	dmend t.y4m d.y4m -o m.npy
	scene "
m = np.load('m.npy').astype(int); far = np.hypot(x - 80, y - 48) > 33
assert m[disc(80)].min() > 180 and ((m > 110) & (m < 170)).sum() < 10
assert abs(m - depth(80))[far].max() <= 1.5"
}

@test "rough depth renders better once it is mended, and sharp depth stays as it is" {
	rough 1
	quality() {
		dsynth "${RIG[@]}" 1 texture-1.y4m "$@" | luma_psnr texture-3.y4m -
	}
	dmend texture-1.y4m rough.y4m -o mended.y4m
	holds -n "$(quality mended.y4m) > $(quality rough.y4m) + 0.5"
	dmend texture-1.y4m mended.y4m | identical - mended.y4m
	dmend texture-1.y4m depth-1.y4m -o same.y4m
	is "$(apart same.y4m depth-1.y4m)" 0
}

@test "a spoke of one pixel stays whole" {
	scene "
spoke = abs(y - 0.4 * x - 10) < 0.6
save('t.y4m', [photo(120) + 120 * spoke * ~disc(120)])
d = np.maximum(depth(120), 200 * spoke); save('d.y4m', [(np.roll(d, 1, 0) + np.roll(d, 1, 1) + 2 * d + np.roll(d, -1, 1) + np.roll(d, -1, 0)) / 6])"
	dmend t.y4m d.y4m -o m.npy
	scene "assert np.load('m.npy')[abs(y - 0.4 * x - 10) < 0.6].min() > 130"
}

@test "flicker of scale and offset goes, a moving object leaves no trail, and a cut starts anew" {
	scene "
places = [30 + 6 * n for n in range(10)]; after = [255 - depth(100)] * 2
save('t.y4m', [photo(at) for at in places] + [255 - photo(100)] * 2)
save('d.y4m', [depth(at) * random.uniform(0.85, 1.15) + random.uniform(-12, 12) for at in places] + after)"
	dmend t.y4m d.y4m -o m.npy
	dcat d.y4m -o d.npy
	scene "
m, d = np.load('m.npy').astype(float), np.load('d.npy').astype(float)
flicker = lambda a: abs(a[1:10, :, 120:] - a[:9, :, 120:]).mean()
assert flicker(m) < flicker(d) / 10
for n in range(10): assert ((m[n] > 130) == disc(30 + 6 * n)).all() and abs(m[n] - m[n, :, 159:])[~disc(30 + 6 * n)].max() <= 2
assert np.array_equal(m[10:], d[10:])"
}

@test "holes are filled from the background, and the note says that none is left" {
	scene "save('t.y4m', [photo(80)]); d = depth(80); d[disc(74) & ~disc(80)] = 0; d[5:15, 5:25] = 0; save('d.y4m', [d])"
	dmend --zero-invalid t.y4m d.y4m -o m.npy
	scene "
m = np.load('m.npy'); shadow = disc(74) & ~disc(80)
assert m.min() > 35 and np.median(m[shadow]) < 90 and np.array_equal(m[disc(80)], depth(80)[disc(80)])"
	dcat --near 1 --far 4 --to-metric mm depth-1.y4m | dcat --metric mm >sensor.y4m
	dmend texture-1.y4m sensor.y4m | dcat --report - -o /dev/null | holds '.near > 0 and .bits == 16 and (has("zero_invalid") | not)'
}

@test "any size and bit depth is taken, and neither threads nor vectors change a byte" {
	rough 3
	ff -i rough.y4m -vf scale=80:45,format=gray16le -strict -1 deep.y4m
	ff -i texture-1.y4m -pix_fmt yuv444p10le -strict -1 ten.y4m
	DEPTHOPT_NO_SIMD=1 dmend --threads 1 ten.y4m deep.y4m >expected
	dmend --threads 3 ten.y4m deep.y4m | identical - expected
	dcat --report - -o /dev/null expected | holds '.width == 240 and .bits == 16'
	for size in 1:1 2:33 17:3 65:63; do
		ff -i texture-1.y4m -vf scale=$size t.y4m
		ff -i rough.y4m -vf scale=$size d.y4m
		dmend t.y4m d.y4m | dpsnr d.y4m - | holds '.frames == 3 and .psnr_y > 12'
	done
	refuses 1 'is 65x63, but rough.y4m is 240x136' dmend t.y4m rough.y4m
}

@test "--mend is dmend in front, and without it soft edges get one warning" {
	rough 2
	dmend texture-1.y4m rough.y4m -o mended.y4m
	for words in 'dsynth --parallax 3% --stereo sbs' 'dsynth --parallax 3% --path orbit' 'denc --parallax 3% --preset fast --texture'; do
		read -ra command <<<"$words"
		"${command[@]}" texture-1.y4m rough.y4m --mend 2>said | identical - <("${command[@]}" texture-1.y4m mended.y4m 2>>said)
		is_empty "$(<said)"
		"${command[@]}" texture-1.y4m rough.y4m 2>said >/dev/null
		is "$(grep -c 'rough.y4m: has soft edges.*--mend' said)" 1
	done
}

@test "--beside writes what --packed reads" {
	rough 1
	ff -i texture-1.y4m -vf scale=239:135 odd.png
	ff -i rough.y4m -vf scale=239:135 odd-depth.png
	for pair in 'texture-1.y4m rough.y4m' 'odd.png odd-depth.png'; do
		read -r texture depth <<<"$pair"
		dmend "$texture" "$depth" -o mended.y4m
		for side in right left top bottom; do
			dmend --beside $side "$texture" "$depth" -o both.y4m
			dcat --packed $side both.y4m | dpsnr --luma mended.y4m - | holds .identical
			dcat --texture --packed $side both.y4m | dpsnr --luma "$texture" - | holds .identical
		done
		dmend --beside right "$texture" "$depth" -o both.png
		dcat --packed right both.png | dpsnr --luma mended.y4m - | holds '.psnr_y > 55'
		dcat --texture --packed right both.png | dpsnr --luma "$texture" - | holds '.psnr_y > 40'
	done
	dmend --beside right texture-1.y4m rough.y4m -o both.mp4
	dcat --packed right --range limited both.mp4 | dpsnr --luma - <(dmend texture-1.y4m rough.y4m) | holds '.psnr_y > 38'
}
