"""The installed Python package. python.bats runs each class."""
import multiprocessing
import os
import pickle
import subprocess
import sys
import threading
import unittest
from pathlib import Path

import depthopt
import frame_decoder
import numpy as np
from numpy.testing import assert_array_equal

RELEASED = Path(__file__).parent.parent / "released"


def clip(count=6, height=24, width=32):
    n, y, x = np.indices((count, height, width))
    z = (1000 + 20 * x + 7 * y + 30 * n + x * y % 5 + 900 * (x > y + 9)).astype("u2")
    z[:, 5:9, 7:12] = 0
    return z


def released_frames():
    """What the frames in tests/released hold."""
    words = clip(1, 40, 56)[0]
    words[0, :3] = 65535, 1, 40000
    floats = np.where(words, words / np.float32(1000), np.nan).astype("f4")
    floats[1, :2] = np.inf, -1
    y, x = np.indices((260, 256))
    many = (0x40000000 + 771 * y + 3 * x).astype("u4").view("f4")
    return {"words": words, "floats": floats, "many": many, "stored": words[:1, :3], "empty": 0 * words}


def write(frames, times=None, **options):
    with depthopt.Writer("a.mkv", **{"unit": "mm", **options}) as writer:
        for number, frame in enumerate(frames):
            writer.write(frame, time=times and times[number])


def same_bits(a, b):
    assert (a.dtype, a.shape, a.tobytes()) == (b.dtype, b.shape, b.tobytes())


class Frames(unittest.TestCase):
    def test_any_layout_comes_back(self):
        z = clip()
        for frame in z[0], z[0].T, z[0, ::-1], z[0, ::2, ::-3], z[:, 3], z[0, :0], np.broadcast_to(z[0, 0], (5, 32)):
            same_bits(depthopt.decode(depthopt.encode(frame)), frame)
        assert_array_equal(depthopt.decode(depthopt.encode(z[0].astype(">u2"))), z[0])

    def test_any_buffer_is_read(self):
        data = depthopt.encode(clip()[0], unit=5000, tolerance="2mm,1%")
        for given in bytearray(data), memoryview(data), np.frombuffer(data, "u1"), np.void(data):
            self.assertEqual(depthopt.inspect(given), ((24, 32), np.uint16, 5000, 2, 1))
            self.assertLessEqual(np.abs(depthopt.decode(given) / clip()[0].clip(1) - 1)[10:].max(), 0.01)

    def test_errors_have_the_message(self):
        z = clip()[0]
        with self.assertRaisesRegex(depthopt.Error, 'tolerance is "ten"'):
            depthopt.encode(z, "mm", "ten")
        with self.assertRaisesRegex(ValueError, "cut off or damaged"):
            depthopt.decode(depthopt.encode(z)[:-1])
        with self.assertRaisesRegex(TypeError, "float64"):
            depthopt.encode(z / 2)
        with self.assertRaisesRegex(depthopt.Error, "shape"):
            depthopt.encode(clip())
        with self.assertRaisesRegex(FileNotFoundError, "none.mkv"):
            depthopt.open("none.mkv")

    def test_other_threads_run_during_a_call(self):
        """With so long an interval, only a call that releases the GIL lets this thread go on."""
        data = depthopt.encode(clip(1, 2000, 2000)[0])
        seen = threading.Event()
        calls = []

        def work():
            while not seen.is_set() and len(calls) < 500:
                calls.append(depthopt.inspect(data))

        sys.setswitchinterval(1000)
        thread = threading.Thread(target=work)
        thread.start()
        seen.set()
        thread.join()
        sys.setswitchinterval(0.005)
        self.assertLess(len(calls), 500)


class Format(unittest.TestCase):
    def test_released_frames_open_and_follow_the_page(self):
        methods = set()
        for name, frame in released_frames().items():
            data = (RELEASED / f"{name}.frame").read_bytes()
            decoded, method = frame_decoder.decode(data)
            same_bits(decoded, frame)
            same_bits(depthopt.decode(data), frame)
            methods.add(method)
        self.assertEqual(methods, {0, 1, 2})

    def test_new_frames_follow_the_page(self):
        random = np.random.default_rng(1)
        for _ in range(40):
            z = clip(1, *random.integers(1, 70, 2))[0] * random.integers(1, 9)
            z = (z + (z > 0) * random.integers(0, random.choice([1, 4, 900]), z.shape)).astype("u2")
            frame, unit = [(z, "mm"), (z / np.float32(1000), "m")][random.integers(2)]
            data = depthopt.encode(frame, unit, str(random.choice(["0", "10mm", "1%"])))
            same_bits(frame_decoder.decode(data)[0], depthopt.decode(data))


def read_in_worker(video, number):
    return video[number]


def read_inherited(number):
    return inherited[number]


def bytes_read():
    return int(Path("/proc/self/io").read_text().split()[1])


class Files(unittest.TestCase):
    def test_frames_and_times_come_back(self):
        z, times = clip(), [1700000000 + n * n / 8 for n in range(6)]
        write(z.transpose(0, 2, 1), times, keyint=4)
        with depthopt.open(Path("a.mkv")) as video:
            self.assertEqual((len(video), video.shape, video.unit), (6, (32, 24), 1000))
            self.assertEqual(video.times.tolist(), times)
            assert_array_equal(video[-1], z[5].T)
            assert_array_equal(video[::-2], z[::-2].transpose(0, 2, 1))
            assert_array_equal(list(video), video[:])
            self.assertRaises(IndexError, video.__getitem__, 6)
        self.assertRaisesRegex(depthopt.Error, "closed", video.__getitem__, 0)

    def test_floats_keep_their_tolerance(self):
        metres = clip() / np.float32(1000.7)
        write(metres, unit="m", tolerance="1mm")
        video = depthopt.open("a.mkv")
        self.assertEqual((video.dtype, video.unit, video.tolerance_mm), (np.float32, 1, 1))
        self.assertLessEqual(np.abs(video[:] - metres.astype(float)).max(), 0.001)

    def test_dpack_records_the_same_file(self):
        write(clip(), tolerance="10mm", fps=30)
        command = "dpack --metric mm --tolerance 10mm --size 32x24 --fps 30 --keyint 1 -o b.mkv"
        subprocess.run(command.split(), input=clip().tobytes(), check=True)
        self.assertEqual(Path("a.mkv").read_bytes(), Path("b.mkv").read_bytes())

    def test_workers_share_an_open_file(self):
        global inherited
        z, order = clip(30), [n * 7 % 30 for n in range(60)]
        write(z, keyint=5)
        inherited = depthopt.open("a.mkv")
        assert_array_equal(inherited[3], z[3])
        with multiprocessing.get_context("fork").Pool(3) as pool:
            assert_array_equal(pool.map(read_inherited, order, 1), z[order])
        with multiprocessing.get_context("spawn").Pool(2) as pool:
            assert_array_equal(pool.starmap(read_in_worker, [(inherited, n) for n in order]), z[order])
        assert_array_equal(inherited[4], pickle.loads(pickle.dumps(inherited))[4])

    def test_no_frame_is_read_twice_in_order_or_needlessly_at_random(self):
        noise = np.random.default_rng(2).integers(1, 999, (24, 200, 300), "u2")
        for keyint, numbers, share in (24, range(24), 1.2), (1, [17], 0.2):
            write(noise, keyint=keyint, preset="fast")
            video, before = depthopt.open("a.mkv"), bytes_read()
            assert_array_equal([video[n] for n in numbers], noise[numbers])
            self.assertLess(bytes_read() - before, share * os.path.getsize("a.mkv"))

    def test_released_files_open(self):
        for name in "packed", "keyed", "timed", "blank-frame", "tiny-float":
            video = depthopt.open(RELEASED / f"{name}.mkv")
            unit = "mm" if video.unit == 1000 else "m"
            subprocess.run(["dcat", "--to-metric", unit, RELEASED / f"{name}.mkv", "-o", "a.npy"], check=True)
            assert_array_equal(video[:], np.load("a.npy").reshape(-1, *video.shape))
        self.assertEqual(depthopt.open(RELEASED / "timed.mkv").times[5], 1700000000.58)
        self.assertRaisesRegex(depthopt.Error, "levels", depthopt.open, RELEASED / "blank-levels.mkv")


if __name__ == "__main__":
    unittest.main()
