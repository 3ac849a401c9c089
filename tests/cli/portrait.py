"""portrait.py TEXTURE DEPTH: writes a HEIC with a depth map, as a phone does. x265 codes both."""
import re
import subprocess
import sys
from struct import pack


def box(name, *parts, version=None):
    body = (b"" if version is None else pack(">B3x", version)) + b"".join(parts)
    return pack(">I4s", len(body) + 8, name) + body


def coded(path, chroma, *options):
    """The picture's two properties, and its data."""
    head = open(path, "rb").readline()
    size = [int(re.search(key + rb"(\d+)", head)[1]) for key in (b" W", b" H")]
    stream = subprocess.check_output(["x265", "--log-level", "none", "--no-progress", "--no-info", "--lossless", *options, path, "-o", "-"])
    units = [unit.rstrip(b"\0") for unit in stream.split(b"\0\0\1")[1:]]
    sets = [pack(">BHH", unit[0] >> 1, 1, len(unit)) + unit for unit in units if 32 <= unit[0] >> 1 <= 34]
    config = pack(">BB10xBHBBBBHBB", 1, 4, 120, 0xf000, 0xfc, 0xfc | chroma, 0xf8, 0xf8, 0, 0x0f, len(sets))
    data = b"".join(pack(">I", len(unit)) + unit for unit in units if unit[0] >> 1 < 32)
    return box(b"hvcC", config, *sets) + box(b"ispe", pack(">II", *size), version=0), data


def header(start):
    places = pack(">HHHII", 1, 0, 1, start, len(photo)) + pack(">HHHII", 2, 0, 1, start + len(photo), len(depth))
    kind = box(b"auxC", b"urn:mpeg:hevc:2015:auxid:2\0", version=0)
    uses = pack(">I", 2) + pack(">HB2B", 1, 2, 0x81, 2) + pack(">HB3B", 2, 3, 0x83, 4, 0x85)
    return box(b"ftyp", b"heic\0\0\0\0mif1heic") + box(
        b"meta",
        box(b"hdlr", b"\0\0\0\0pict", bytes(13), version=0),
        box(b"pitm", pack(">H", 1), version=0),
        box(b"iloc", pack(">BBH", 0x44, 0, 2), places, version=0),
        box(b"iinf", pack(">H", 2), *(box(b"infe", pack(">HH4sx", n, 0, b"hvc1"), version=2) for n in (1, 2)), version=0),
        box(b"iref", box(b"auxl", pack(">HHH", 2, 1, 1)), version=0),
        box(b"iprp", box(b"ipco", of_photo, of_depth, kind), box(b"ipma", uses, version=0)),
        version=0)


of_photo, photo = coded(sys.argv[1], 1, "--range", "limited", "--colormatrix", "smpte170m")
of_depth, depth = coded(sys.argv[2], 0, "--range", "full")
sys.stdout.buffer.write(header(len(header(0)) + 8) + box(b"mdat", photo, depth))
