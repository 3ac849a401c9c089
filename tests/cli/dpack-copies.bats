#!/usr/bin/env bats
# dpack's files after other programs have copied, joined or piped them.
load ../helpers

two_cameras() {
	np "np.save('a.npy', z); np.save('b.npy', z // 2)"
	for name in a b; do
		dpack --metric mm --keyint 2 "$@" $name.npy -o $name.mkv
	done
}

@test "each track keeps its own table beside colour and another camera, in copies by ffmpeg and mkvmerge" {
	two_cameras
	ff -i texture-1.y4m -f lavfi -i sine=d=0.3 -frames:v 6 -s 32x24 -r 25 colour.mp4
	ff -i colour.mp4 -i a.mkv -i b.mkv -map 0 -map 1 -map 2 -map_metadata 1 -c copy ffmpeg.mkv
	ff -i ffmpeg.mkv -map 0 -c copy -live 1 -f matroska - >live.mkv
	mkvmerge -q -o merged.mkv colour.mp4 a.mkv b.mkv
	mkvmerge -q --engage no_simpleblocks -o groups.mkv merged.mkv
	for name in ffmpeg live merged groups; do
		gives z --track 1 $name.mkv
		gives 'z[3:] // 2' --track 2 --skip 3 <(cat $name.mkv)
		identical <(dcat --texture --container raw $name.mkv) <(dcat --texture --container raw colour.mp4)
		refuses 1 'several video tracks that may be depth' dcat $name.mkv
	done
	mkvmerge -q -o alone.mkv a.mkv
	gives z <(cat alone.mkv)
}

@test "codes without their table, or with another one, are an error" {
	two_cameras --preset fast
	for name in bare.mkv bare.avi bare.mov; do
		ff -i a.mkv -c copy -map_metadata -1 -map_metadata:s -1 $name
		refuses 1 "$name: *has lost the table" dcat $name
		refuses 1 'has lost the table' dpack --metric mm $name
	done
	printf 'file %s\n' a.mkv b.mkv >list
	ff -f concat -i list -c copy joined.mkv
	refuses 1 'frame 6: *another code table' dcat --to-metric mm joined.mkv
	ff -i a.mkv -c copy -map_metadata:s -1 file-tag.mkv
	gives z file-tag.mkv
	ff -i a.mkv -c:v ffv1 recoded.mkv
	gives z recoded.mkv
}

@test "a copy that lacks a frame, or begins between key frames, is an error" {
	two_cameras --keyint 6
	ff -i a.mkv -c copy -bsf:v 'noise=drop=eq(n\,2)' gap.mkv
	refuses 1 'damaged: frame 2' dcat --to-metric mm gap.mkv
	ff -i a.mkv -c copy -bsf:v 'noise=drop=eq(n\,0)' late.mkv
	refuses 1 'key frame before it is missing' dcat --to-metric mm late.mkv
}

@test "files are joined by dcat, by a pattern and by cat, each with its own table" {
	two_cameras
	cp a.mkv part1.mkv
	cp b.mkv part2.mkv
	cat a.mkv b.mkv >both.mkv
	for input in 'a.mkv b.mkv' part%d.mkv both.mkv -; do
		# shellcheck disable=SC2086
		cat a.mkv b.mkv | { gives 'np.r_[z, z // 2]' --times times $input && cat >/dev/null; }
		is "$(sed -n '6,7p' times | xargs)" '0.200000 0.240000'
	done
	dcat a.mkv b.mkv -o levels.mkv
	dcat --to-metric mm levels.mkv -o back.npy
	np "assert abs(np.load('back.npy').astype(int) - np.r_[z, z // 2]).max() <= 1"
	refuses 1 'holds no packed distances, unlike' dcat a.mkv <(dcat --range full --fps 25 b.npy)
}

@test "dcat gives out each frame of a pipe before the next comes, with no TMPDIR" {
	np "
import os, select, subprocess as sp
both = sp.Popen('dpack --metric mm --size 32x24 | dcat --to-metric mm --container raw', shell=True,
                stdin=sp.PIPE, stdout=sp.PIPE, bufsize=0, env=dict(os.environ, TMPDIR='/nowhere'))
for frame in z:
    both.stdin.write(frame.tobytes())
    assert select.select([both.stdout], [], [], 20)[0] and both.stdout.read(frame.nbytes) == frame.tobytes()
assert both.communicate()[0] == b'' and both.returncode == 0"
}

@test "empty and flat frames of levels open in ffmpeg too" {
	np "z = np.zeros((4, 480, 640), 'u1'); z[0, :9] = 5; z[2] = 77; np.save('z.npy', z); z.tofile('z.raw')"
	dcat z.npy -o z.mkv
	is "$(probe z.mkv stream=codec_name)" ffv1
	raw z.mkv | identical - z.raw
}

@test "the SeekHead lists every part of the file, and mkvpropedit can change it" {
	two_cameras
	is "$(mkvinfo -a a.mkv | grep -oE 'Kax[A-Za-z]+' | xargs)" 'KaxInfo KaxTracks KaxTags KaxCues'
	mkvpropedit -q a.mkv --edit track:v1 --set "name=$(printf 'long%.0s' {1..50})" --add-track-statistics-tags
	gives 'z[5]' --skip 5 a.mkv
}

@test "the script of the first release, which reads the file's tag, still reads a file" {
	two_cameras
	np "
import json
from subprocess import check_output as run
file = json.loads(run('ffprobe -v error -of json -show_format a.mkv'.split()))
codes = np.frombuffer(run('ffmpeg -nostdin -v error -i a.mkv -f rawvideo -'.split()), '<u2')
table = json.loads(file['format']['tags']['DEPTHOPT_CODES'])
assert table['format'] == 'depthopt-codes/1'
listed = np.concatenate([float(first) + step * np.arange(count) for first, step, count in table['runs']])
assert np.array_equal(np.insert(listed, np.arange(table['holes']), 0)[codes], z.ravel())"
}
