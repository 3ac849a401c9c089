"""A decoder of depthopt-frame/1 that follows depthopt-frame(5), and shares nothing with ours."""
import struct
import zlib

import numpy as np


class Bits:
    def __init__(self, data):
        self.data, self.position = data, 0

    def u(self, n):
        first = self.position // 8
        value = int.from_bytes(self.data[first : first + 9], "little") >> self.position % 8
        self.position += n
        return value % 2**n

    def e(self, k):
        z = 0
        while not self.u(1):
            z += 1
        return self.u(z + k) + (2**z - 1) * 2**k


def signed(r):
    return -(r + 1) // 2 if r % 2 else r // 2


def sign(v):
    return (v > 0) - (v < 0)


def read_values(bits, b):
    hole, count = bits.u(b), bits.u(16)
    if not count:
        return hole, []
    values, shift, form = [bits.u(b)], bits.u(5), bits.u(2)
    pitch, k = 1, 0
    while len(values) < count:
        m = 1 + (bits.e(0) if form & 1 else 0)
        r = bits.e(k) if form & 2 else 0
        gap = m * pitch + signed(r)
        values.append(values[-1] + (gap << shift))
        k = (r // 4).bit_length()
        if form & 2:
            pitch = max(1, gap // m)
    return hole, values


def read_distributions(bits):
    found = {}
    c = bits.e(0)
    while c < 1335:
        n, roots = 1 + bits.e(2), []
        for i in range(n):
            k = i if i < 2 else (sum(roots[max(i - 2, 1) :]) // 8).bit_length()
            roots.append(bits.e(k) + (i == n - 1))
        scale = ((32768 - sum(r > 0 for r in roots)) << 32) // sum(r * r for r in roots)
        f = [(r > 0) + (scale * r * r >> 32) for r in roots]
        f[roots.index(max(roots))] += 32768 - sum(f)
        found[c] = f
        c += 1 + bits.e(0)
    return found


def predict(pixels, x, y, step):
    places = (-1, 0), (0, -1), (-1, -1), (1, -1), (-2, 0), (0, -2), (2, -1), (-1, -2)
    around = [pixels.get((x + dx, y + dy), (0, True)) for dx, dy in places]
    (L, T, TL, TR, _, TT, TRR, TTL), holes = zip(*around)
    if not holes[0] and not holes[1]:
        p = sorted([L, T, L + T - TL])[1]
    else:
        p = next((around[i][0] for i in (0, 1, 3, 2) if not holes[i]), L)
    if any(holes[:4]):
        return p, 1126 + sum(h << i for i, h in enumerate(holes[:6])) + 64 * (TT != T), 1

    def g(v):
        v = (v + 32768) % 65536 - 32768
        return sign(v) * (1 + (abs(v) > step))

    s = 225 * g(T - TR) + 45 * g(TL - T) + 9 * g(L - TL) + 3 * sign(TRR - p) + sign(TTL - p)
    return p, 2 * abs(s) + (TT != T), -1 if s < 0 else 1


def read_plane(bits, width, height, b):
    hole, values = read_values(bits, b)
    plane = np.full((height, width), hole, np.uint32)
    if not values:
        return plane
    step, frequencies = bits.u(8), read_distributions(bits)
    bits.u(-bits.position % 8)
    states = [bits.u(64) for _ in range(8)]

    def refill(i):
        if states[i] < 2**31:
            states[i] = states[i] << 32 | bits.u(32)

    def symbol(i, context):
        slot = states[i] % 32768
        for found, f in enumerate(frequencies[context]):
            if slot < f:
                states[i] = f * (states[i] >> 15) + slot
                refill(i)
                return found
            slot -= f

    pixels = {}
    for d in range(width + 3 * (height - 1)):
        for n, y in enumerate(y for y in range(height) if 0 <= d - 3 * y < width):
            x, i = d - 3 * y, n % 8
            p, c, direction = predict(pixels, x, y, step)
            shared = 1254 + (c + 8) // 18 if c < 1126 else 1317 + (c - 1126) % 16
            s = symbol(i, c if c in frequencies else shared)
            r = max(s - 1, 0)
            if s == 17:
                k = symbol(i, 1333 + (c >= 1126))
                n, top = (3 + k // 2, 2 + k % 2) if k < 6 else (k + 1, 1)
                r = (top << n) + states[i] % 2**n
                states[i] >>= n
                refill(i)
            pixels[x, y] = (p + direction * signed(r)) % 65536, s == 0
            if s:
                plane[y, x] = values[pixels[x, y][0]]
    assert states == [2**31] * 8
    return plane


def decode(data):
    """Returns the array and the method."""
    name, version, size, width, height, _, _, _, method = struct.unpack_from("<4sBBHHdddB", data)
    assert (name, version) == (b"DOPF", 1)
    assert data[-4:] == struct.pack("<I", zlib.crc32(data[:-4]))
    bits = Bits(data[35:-4])
    if method == 0:
        samples = np.frombuffer(data[35:-4], f"<u{size}").reshape(height, width)
    elif method == 1:
        samples = read_plane(bits, width, height, 8 * size)
    else:
        high, low = (read_plane(bits, width, height, 16).tolist() for _ in range(2))
        rows = [[0] * (width + 1) for _ in range(height + 1)]
        for y, x in np.ndindex(height, width):
            half = low[y][x] + rows[y + 1][x] + rows[y][x + 1] - rows[y][x] + 32768
            rows[y + 1][x + 1] = high[y][x] << 16 | half % 65536
        samples = np.array(rows)[1:, 1:]
    return samples.astype(f"u{size}").view("u2" if size == 2 else "f4"), method
