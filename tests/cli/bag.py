"""MCAP and ROS's images for the tests of dbag, from their specifications. read() checks every
index, count and checksum of a file."""
import struct
import subprocess
import zlib
from collections import Counter, namedtuple
from pathlib import Path

MAGIC = b"\x89MCAP0\r\n"
Message = namedtuple("Message", "channel sequence log publish data")
Channel = namedtuple("Channel", "schema topic encoding metadata")
Bag = namedtuple("Bag", "schemas channels messages others compressions")


def text(value):
    value = value.encode() if isinstance(value, str) else value
    return struct.pack("<I", len(value)) + value


def record(opcode, content):
    return struct.pack("<BQ", opcode, len(content)) + content


def schema(number, name, encoding="ros2msg"):
    return record(3, struct.pack("<H", number) + text(name) + text(encoding) + text("as recorded"))


def channel(number, schema, topic, encoding="cdr", **metadata):
    pairs = b"".join(text(key) + text(value) for key, value in metadata.items())
    return record(4, struct.pack("<HH", number, schema) + text(topic) + text(encoding) + text(pairs))


def message(channel, time, data):
    return record(5, struct.pack("<HIQQ", channel, time % 1000, time, time + 1) + data)


def through(program, data):
    return subprocess.run(program.split(), input=data, capture_output=True, check=True).stdout


def chunk(records, compression="", crc=True):
    data = b"".join(records)
    stored = through(f"{compression} -c", data) if compression else data
    head = struct.pack("<QQQI", 0, 0, len(data), zlib.crc32(data) if crc else 0) + text(compression)
    return record(6, head + struct.pack("<Q", len(stored)) + stored)


def whole(records, summary=()):
    data = MAGIC + record(1, text("ros2") + text("test")) + b"".join(records)
    data += record(15, struct.pack("<I", zlib.crc32(data)))
    return data + b"".join(summary) + record(2, bytes(20)) + MAGIC


def image(array, encoding, ros=2, frame="camera", gap=b"", fill=0, tail=b""):
    """`gap` follows each row. `fill` is the byte of ROS 2's padding."""
    pixels = b"".join(row.tobytes() + gap for row in array)
    data = b"\0\1\0\0" + bytes(range(8)) if ros == 2 else bytes(range(12))
    end = b"\0" * (ros == 2)
    step = array.shape[1] * array.itemsize + len(gap)
    for part in (
        text(frame.encode() + end),
        struct.pack("<II", *array.shape) + text(encoding.encode() + end) + bytes([array.dtype.byteorder == ">"]),
    ):
        data += part
        data += bytes([fill]) * (-len(data) % 4 if ros == 2 else 0)
    return data + struct.pack("<I", step) + text(pixels) + tail


class Fields:
    def __init__(self, data, at=0):
        self.data, self.at = data, at

    def take(self, count):
        assert self.at + count <= len(self.data)
        self.at += count
        return self.data[self.at - count : self.at]

    def numbers(self, form):
        return struct.unpack("<" + form, self.take(struct.calcsize("<" + form)))

    def text(self, length="I"):
        return self.take(*self.numbers(length))

    def rest(self):
        return self.take(len(self.data) - self.at)

    def records(self):
        while self.at < len(self.data):
            yield self.at, *self.numbers("B"), self.text("Q")


def take_in(bag, opcode, content):
    fields = Fields(content)
    if opcode == 3:
        (number,) = fields.numbers("H")
        bag.schemas[number] = fields.text().decode(), fields.text(), fields.text()
    elif opcode == 4:
        number, schema = fields.numbers("HH")
        assert not schema or schema in bag.schemas
        topic, encoding, pairs, metadata = fields.text().decode(), fields.text(), Fields(fields.text()), {}
        while pairs.at < len(pairs.data):
            key = pairs.text().decode()
            metadata[key] = pairs.text().decode()
        assert number not in bag.channels
        bag.channels[number] = Channel(schema, topic, encoding, metadata)
    elif opcode == 5:
        bag.messages.append(Message(*fields.numbers("HIQQ"), fields.rest()))
        assert bag.messages[-1].channel in bag.channels
    else:
        bag.others.append((opcode, content))


def take_chunk(bag, content, start, check):
    """Returns the message indexes and the chunk index that it must have."""
    fields = Fields(content)
    first, last, size, crc = fields.numbers("QQQI")
    compression, stored = fields.text().decode(), fields.text("Q")
    data = through(f"{compression} -dc", stored) if compression else stored
    bag.compressions.add(compression)
    entries = {}
    for at, opcode, inner in Fields(data).records():
        take_in(bag, opcode, inner)
        if opcode == 5:
            entries.setdefault(bag.messages[-1].channel, []).append((bag.messages[-1].log, at))
    times = [time for listed in entries.values() for time, _ in listed] or [0]
    assert not check or (first, last, size, crc) == (min(times), max(times), len(data), zlib.crc32(data))
    indexes = places = b""
    for number, listed in sorted(entries.items()):
        places += struct.pack("<HQ", number, start + 9 + len(content) + len(indexes))
        pairs = b"".join(struct.pack("<QQ", *entry) for entry in sorted(listed))
        indexes += record(7, struct.pack("<H", number) + text(pairs))
    index = struct.pack("<4Q", first, last, start, 9 + len(content)) + text(places)
    return indexes, index + struct.pack("<Q", len(indexes)) + text(compression) + struct.pack("<QQ", len(stored), size)


def statistics(bag, wanted):
    counts, times = Counter(m.channel for m in bag.messages), [m.log for m in bag.messages] or [0]
    totals = len(bag.messages), len(bag.schemas), len(bag.channels), *(len(wanted[n]) for n in (10, 13, 8))
    pairs = b"".join(struct.pack("<HQ", number, counts[number]) for number in sorted(bag.channels))
    return struct.pack("<QHIIIIQQ", *totals, min(times), max(times)) + text(pairs)


def check_summary(bag, data, start, wanted):
    summary, offsets, crc = struct.unpack("<QQI", data[-28:-8])
    assert summary == start and crc == zlib.crc32(data[start:-12]) and data[-37:-28] == struct.pack("<BQ", 2, 20)
    wanted[11] = [statistics(bag, wanted)]
    defined, found = Bag({}, {}, [], [], set()), {n: [] for n in wanted}
    for _, opcode, content in Fields(data[:-37], offsets).records():
        group, at, length = struct.unpack("<BQQ", content)
        assert (opcode, at) == (14, start)
        start += length
        for _, opcode, content in Fields(data[:start], at).records():
            assert opcode == group
            found[opcode].append(content) if opcode > 4 else take_in(defined, opcode, content)
    assert start == offsets and found == wanted and defined[:2] == bag[:2]


def read(path, check=True):
    data = Path(path).read_bytes()
    assert data[:9] == MAGIC + b"\1" and data[-8:] == MAGIC
    bag, wanted = Bag({}, {}, [], [], set()), {8: [], 10: [], 13: []}
    for at, opcode, content in Fields(data[:-8], 8).records():
        fields, place = Fields(content), struct.pack("<QQ", at, 9 + len(content))
        if opcode == 15:
            break
        if opcode == 6:
            indexes, index = take_chunk(bag, content, at, check)
            assert not check or data[at + 9 + len(content) :].startswith(indexes)
            wanted[8].append(index)
        elif opcode != 7:
            take_in(bag, opcode, content)
        if opcode == 9:
            times, name, kind = fields.take(16), fields.text(), fields.text()
            wanted[10].append(place + times + fields.take(8) + text(name) + text(kind))
        if opcode == 12:
            wanted[13].append(place + text(fields.text()))
    if check:
        assert content == struct.pack("<I", zlib.crc32(data[:at]))
        check_summary(bag, data, at + 13, wanted)
    return bag


def on(bag, topic):
    return [m.data for m in bag.messages if bag.channels[m.channel].topic == topic]


def mixed(z):
    """The records of a recording with every kind of image, and with all that is no image."""
    floats = (z / 1000).astype("f4")
    floats[z == 0] = float("nan")
    records = [
        schema(1, "sensor_msgs/msg/Image"),
        schema(2, "sensor_msgs/Image", "ros1msg"),
        schema(3, "sensor_msgs/msg/CompressedImage"),
        schema(4, "never/Used"),
        channel(0, 1, "/depth", offered_qos_profiles="- depth: 5", topic_type_hash="RIHS01_own"),
        channel(1, 2, "/old", "ros1", md5sum="own", latching="0"),
        channel(2, 1, "/infrared"),
        channel(3, 1, "/odd"),
        channel(4, 1, "/grey"),
        channel(5, 3, "/jpeg"),
        channel(6, 0, "/json", "json"),
        channel(7, 1, "/silent"),
        record(0x80, b"private"),
    ]
    odd = [
        image(z[0], "16UC1", frame="ab", fill=0xEE, tail=b"\7\7"),
        image(z[1].astype(">u2"), "16UC1", gap=bytes(6)),
        image(floats[1].astype(">f4"), "32FC1"),
        image(z[2, :0, :0], "16UC1"),
        image(z[2], "16UC1", gap=b"ab"),
        image(z[2], "16UC1")[:-1],
    ]
    for n in range(6):
        data = image(z[n], "16UC1"), image(floats[n], "32FC1", ros=1), image(z[n], "mono16"), odd[n]
        data += image(z[n].astype("u1"), "mono8"), b"\0\1\0\0jpeg", b"{}"
        records += [message(number, 1000 * (n ^ 1) + number, part) for number, part in enumerate(data)]
    return records + [channel(65535, 0, "/late"), message(65535, 9, b"")]


ATTACHMENT = record(9, bytes(range(16)) + text("rig.yaml") + text("text/yaml") + struct.pack("<Q", 2) + b"hi" + bytes(4))
METADATA = record(12, text("robot") + text(text("name") + text("R2")))
