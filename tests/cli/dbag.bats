#!/usr/bin/env bats
load ../helpers

# bag CODE: as np, with bag.py.
bag() {
	PYTHONPATH=$ROOT/tests/cli PYTHONDONTWRITEBYTECODE=1 np "from bag import *
$1"
}

# mixed [COMPRESSION]: writes run.mcap. Without one, it has no chunks.
mixed() {
	bag "
r = mixed(z); kind = '${1:-}'
body = [chunk(r[:30], kind.replace('none', '')), ATTACHMENT, chunk(r[30:], kind.replace('none', ''))] if kind else r + [ATTACHMENT]
Path('run.mcap').write_bytes(whole([METADATA] + body, r[:12]))"
}

# long COUNT: a recording of so many frames of 640x480, on standard output.
long() {
	bag "
import sys
z = np.tile(z[0], (20, 20)); out = sys.stdout.buffer; data = whole([schema(1, 'sensor_msgs/msg/Image'), channel(1, 1, '/d')])
out.write(data[:-50])
for n in range($1): out.write(message(1, n, image(z + n % 7, '16UC1')))
out.write(data[-37:])"
}

@test "dbag gives every record back to the byte, from any kind of chunk, and writes every index" {
	for kind in '' none zstd lz4; do
		mixed $kind
		dbag run.mcap | tee small.mcap | dbag --restore -o back.mcap
		bag "
run, small, back = read('run.mcap', False), read('small.mcap'), read('back.mcap')
assert back[:4] == run[:4], [(a, b) for a, b in zip(back, run) if a != b]
assert small.compressions == back.compressions == (run.compressions or {''}) and small.others == run.others
assert [m[1:4] for m in small.messages] == [m[1:4] for m in run.messages]"
	done
}

@test "dbag puts depth on a topic of its own, as CompressedImage, and says what it left and why" {
	mixed zstd
	dbag --compression lz4 run.mcap -o small.mcap 2>said
	bag "
small = read('small.mcap'); by = {c.topic: c for c in small.channels.values()}
counts = {t: len(on(small, t)) for t in by}
assert counts == {'/depth/depthopt': 6, '/old/depthopt': 6, '/infrared/depthopt': 6, '/odd/depthopt': 4, '/odd': 2,
    '/grey': 6, '/jpeg': 6, '/json': 6, '/silent': 0, '/late': 1}, counts
assert small.compressions == {'lz4'}
new, old = by['/depth/depthopt'], by['/old/depthopt']
assert small.schemas[new.schema][:2] == ('sensor_msgs/msg/CompressedImage', b'ros2msg')
assert small.schemas[old.schema][:2] == ('sensor_msgs/CompressedImage', b'ros1msg')
assert new.metadata['offered_qos_profiles'] == '- depth: 5' and new.metadata['topic_type_hash'].startswith('RIHS01_1564')
assert list(old.metadata.values())[0] == '8f7a12909da2c9d3332d540a0977563f'
fields = Fields(on(small, '/depth/depthopt')[0])
assert fields.take(24) == image(z[0], '16UC1')[:24] and fields.text() == b'16UC1; depthopt-bag/1\0'
assert fields.take(2) == bytes(2) and fields.text()[:4] == b'DOPF' and not fields.rest()"
	is "$(wc -l <said)" 1
	grep -E '^dbag: /depth: 6 images exactly, 9.5[0-9] kB to [0-9.]+ kB, [6-9][0-9]% saved; ' said
	for part in '/grey: 6 images left alone (mono8 is not depth)' '/jpeg: 6 images left alone (compressed already)' \
		'/odd: 1 image left alone (data between the rows' '/odd: 1 image left alone (malformed' '7 other messages'; do
		grep -F "$part" said
	done
}

@test "dbag keeps a tolerance, and gives one to mono16 only if --topic names it" {
	mixed zstd
	dbag --tolerance 10mm run.mcap | dbag --restore -o all.mcap
	dbag --tolerance 10mm --metric 500 --topic /infrared,/absent --topic /old run.mcap 2>said | dbag --restore -o named.mcap
	bag "
def error(name, topic, kind):
    a, b = (np.array([np.frombuffer(d[-z[0].size * int(kind[1]):], kind) for d in on(read(f, False), topic)], float) for f in (name, 'run.mcap'))
    assert ((a > 0) == (b > 0)).all() and (np.isnan(a) == np.isnan(b)).all()
    return np.nanmax(abs(a - b))
assert 5 < error('all.mcap', '/depth', 'u2') <= 10 and 0.005 < error('all.mcap', '/old', 'f4') <= 0.01
assert error('all.mcap', '/infrared', 'u2') == 0 == error('named.mcap', '/depth', 'u2')
assert 0 < error('named.mcap', '/infrared', 'u2') <= 5 and 0.005 < error('named.mcap', '/old', 'f4') <= 0.01"
	grep 'warning: --topic names "/absent"' said
	grep '/infrared: 6 images within the tolerance.*/depth: 6 images left alone (not named by --topic)' said
}

@test "dbag restores a released file, and one whose schemas and metadata another program has dropped" {
	mixed
	dbag --restore "$ROOT/tests/released/shrunk.mcap" -o back.mcap
	bag "
assert read('back.mcap')[:3] == read('run.mcap', False)[:3]
data = on(read('$ROOT/tests/released/shrunk.mcap'), '/depth/depthopt')[0]
head = [schema(1, 'sensor_msgs/msg/CompressedImage'), channel(1, 1, '/depth/depthopt')]
Path('bare.mcap').write_bytes(whole(head + [message(1, 5, data)]))
Path('bad.mcap').write_bytes(whole(head + [message(1, 5, data[:-9] + bytes(9))]))"
	dbag --restore bare.mcap -o back.mcap
	bag "
back = read('back.mcap'); (name, _, definition), = back.schemas.values()
assert on(back, '/depth') == [image(z[0], '16UC1')] and name == 'sensor_msgs/msg/Image' and b'uint32 step' in definition"
	refuses 1 'bad.mcap: the image on /depth/depthopt at 5 ns: *damaged' dbag --restore bad.mcap -o none.mcap
	[ ! -e none.mcap ]
}

@test "a channel or schema that comes with an id which dbag has taken keeps its messages" {
	bag "
first = [schema(1, 'sensor_msgs/msg/Image'), channel(1, 1, '/d'), message(1, 1, image(z[0], '16UC1'))]
Path('run.mcap').write_bytes(whole(first + [schema(60000, 'other/Type'), channel(60000, 60000, '/late'), message(60000, 2, b'late')]))"
	dbag run.mcap | dbag --restore -o back.mcap
	bag "
back = read('back.mcap')
assert {c.topic: back.schemas[c.schema][0] for c in back.channels.values()} == {'/d': 'sensor_msgs/msg/Image', '/late': 'other/Type'}
assert on(back, '/late') == [b'late'] and on(back, '/d') == [image(z[0], '16UC1')]"
}

@test "a recording that was cut off anywhere is taken up to its last whole message, with a warning" {
	bag "
import os
r = [schema(1, 'sensor_msgs/msg/Image'), channel(1, 1, '/d')] + [message(1, n, image(z[n], '16UC1')) for n in range(6)]
def taken(data):
    said = subprocess.run('dbag | dbag --restore -o back.mcap', shell=True, input=data, capture_output=True, check=True).stderr
    assert said.count(b'is cut off') == 1, said
    found = on(read('back.mcap'), '/d')
    assert found == [m[31:] for m in r[2:][:len(found)]]
    return len(found)
for data in whole(r), whole([chunk(r[:5]), chunk(r[5:])]):
    ends = [data.index(m) + len(m) for m in r[2:]]
    for cut in [40, 60, 150] + [end + more for end in ends[1:] for more in (-1, 0, 5)] + [len(data) - 3, len(data) - 30]:
        assert taken(data[:cut]) == sum(end <= cut for end in ends), cut
    assert taken(data[:ends[3] - 99] + bytes(9000)) == 3
r[2:] = [message(1, n, image(np.frombuffer(os.urandom(2 ** 21), 'u2').reshape(1024, -1), '16UC1')) for n in range(3)]
for kind in 'zstd', 'lz4':
    data = whole([chunk(r, kind)])
    assert taken(data[:-999]) == 2, kind"
}

@test "a damaged byte gives an error or the same messages, and a failure reaches the next dbag" {
	mixed zstd
	dbag run.mcap -o small.mcap
	bag "
import os
data, good = Path('small.mcap').read_bytes(), read('small.mcap').messages
for at in [*range(0, 60, 3), *range(60, len(data), len(data) // 90)]:
    done = subprocess.run('dbag --threads 1 --topic /grey -o out.mcap'.split(), capture_output=True,
        input=data[:at] + bytes([data[at] ^ 4]) + data[at + 1:])
    assert done.returncode == 1 and not os.path.exists('out.mcap') or not done.returncode and read('out.mcap').messages == good, at
    Path('out.mcap').unlink(missing_ok=True)"
	cat run.mcap run.mcap >twice.mcap
	refuses 1 'the file goes on after it' dbag twice.mcap -o out.mcap
	refuses 1 'standard input: is damaged' dbag --restore -o out.mcap < <(dbag twice.mcap 2>/dev/null || true)
}

@test "dbag names the command that converts other bags, and refuses wrong usage" {
	mixed
	echo '#ROSBAG V2.0' >old.bag
	echo 'SQLite format 3' >run.db3
	zstd -q run.mcap
	refuses 1 'old.bag: is a ROS 1 bag*rosbags-convert --src old.bag --dst FOLDER --dst-storage mcap' dbag old.bag
	refuses 1 'run.db3: is a ROS 2 bag in SQLite*rosbags-convert' dbag run.db3
	refuses 1 'zstd -dc' dbag run.mcap.zst
	refuses 1 'is a folder' dbag .
	refuses 1 'is empty' dbag /dev/null
	refuses 1 'is not an MCAP file' dbag cameras.cfg
	refuses 1 'is an input' dbag run.mcap -o run.mcap
	refuses 2 '--tolerance is "10"' dbag --tolerance 10 run.mcap
	bag "Path('empty.mcap').write_bytes(whole([]))"
	dbag empty.mcap -o out.mcap
	bag "assert read('out.mcap') == read('empty.mcap', False)"
}

@test "a long recording comes through a pipe in the same bytes with any number of threads" {
	long 40 | dbag --threads 1 --compression zstd >one.mcap
	long 40 | dbag --threads 3 --compression zstd | identical - one.mcap
	long 40 >run.mcap
	dbag --restore --threads 2 one.mcap -o back.mcap
	bag "assert read('back.mcap').messages == read('run.mcap', False).messages"
}

@test "the examples of dbag's page run" {
	mixed zstd
	examples "$ROOT/man/dbag.1" >script
	bash -euxo pipefail script
	bag "assert read('back.mcap').messages == read('run.mcap', False).messages"
}
