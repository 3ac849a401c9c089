"""usage: frames.py PLOT CLIP...  Single frames against their rivals, all called from Python.

A clip is a folder of PNG files of millimetres. rvl.so must be in the working folder.
"""
import ctypes
import os
import pickle
import resource
import subprocess
import sys
import time
from pathlib import Path

import cv2
import depthopt
import numpy as np

ZSTD, RVL = ctypes.CDLL("libzstd.so.1"), ctypes.CDLL("./rvl.so")
ZSTD.ZSTD_createCCtx.restype = ZSTD.ZSTD_createDCtx.restype = ctypes.c_void_p
PACKER, UNPACKER = ctypes.c_void_p(ZSTD.ZSTD_createCCtx()), ctypes.c_void_p(ZSTD.ZSTD_createDCtx())


def span(array):
    return ctypes.c_void_p(array.ctypes.data), ctypes.c_size_t(array.size * array.itemsize)


def zstd_write(frame):
    room = np.empty(frame.nbytes + 99999, "u1")
    return room[: ZSTD.ZSTD_compressCCtx(PACKER, *span(room), *span(frame), 3)]


def zstd_read(data, like):
    frame = np.empty_like(like)
    ZSTD.ZSTD_decompressDCtx(UNPACKER, *span(frame), *span(data))
    return frame


def rvl_write(frame):
    room = np.empty(4 * frame.size + 8, "u1")
    return room[: RVL.rvl_encode(span(frame)[0], ctypes.c_size_t(frame.size), span(room)[0])]


def rvl_read(data, like):
    frame = np.empty_like(like)
    RVL.rvl_decode(span(data)[0], span(frame)[0], ctypes.c_size_t(frame.size))
    return frame


def jxl_write(frame):
    cv2.imwrite("frame.pgm", frame)
    subprocess.run("cjxl -d 0 --num_threads 0 frame.pgm frame.jxl".split(), capture_output=True, check=True)
    return Path("frame.jxl").read_bytes()


def jxl_read(data, _):
    Path("frame.jxl").write_bytes(data)
    subprocess.run("djxl --num_threads 0 frame.jxl frame.pgm".split(), capture_output=True, check=True)
    return cv2.imread("frame.pgm", cv2.IMREAD_UNCHANGED)


def ours(tolerance):
    return (
        lambda frame: depthopt.encode(frame, "mm" if frame.itemsize == 2 else "m", tolerance),
        lambda data, _: depthopt.decode(data),
    )


PNG = lambda frame: cv2.imencode(".png", frame)[1], lambda data, _: cv2.imdecode(data, cv2.IMREAD_UNCHANGED)
FAST = {"PNG": PNG, "zstd -3": (zstd_write, zstd_read), "RVL": (rvl_write, rvl_read)}


def timed(work):
    """Returns the result, and the processor's milliseconds with those of any child."""

    def now():
        return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    start = now()
    return work(), 1000 * (now() - start)


def race(entries, rounds, slack=0):
    """For each (write, read, frames): the kB, and the best times to write and read, all a frame."""
    best = np.full((len(entries), 3), np.inf)
    for _ in range(rounds):
        for row, (write, read, frames) in zip(best, entries):
            stored, writing = timed(lambda: [write(frame) for frame in frames])
            _, reading = timed(lambda: [read(*pair).size for pair in zip(stored, frames)])
            assert np.abs(read(stored[0], frames[0]).astype(float) - frames[0]).max() <= slack
            row[:] = np.minimum(row, np.array([sum(map(len, stored)) / 1000, writing, reading]) / len(frames))
    return best


def rivals(frames, tolerance):
    """The rivals get the distances rounded as coarsely as the tolerance allows."""
    rounded = [(f / 21).round().astype("u2") for f in frames] if tolerance else frames
    entries = [(*codec, rounded) for codec in FAST.values()] + [(*ours(tolerance), frames)]
    fast = race(entries, 15, 10 if tolerance else 0)
    return np.insert(fast, 3, race([(jxl_write, jxl_read, rounded)], 1), 0)


def table(clips):
    figures = np.array([[rivals(frames, tolerance) for tolerance in (None, "10mm")] for frames in clips])
    names = [*FAST, "JPEG XL", "depthopt"]
    print(f"\n{'Single frames':14}{'exact':>24}{'within 10 mm':>26}\n{'':14}" + f"{'kB':>8}{'write':>8}{'read':>8}  " * 2)
    for name, rows in zip(names, figures.mean(0).transpose(1, 0, 2)):
        print(f"{name:14}" + "".join(f"{size:8.1f}{write:8.2f}{read:8.2f}  " for size, write, read in rows))
    for column, name in enumerate(["Exact", "Within 10 mm"]):
        own, exact = figures[:, column, 4], figures[:, 0]
        print(
            f"{name}: {100 * np.mean(own[:, 0] / figures[:, column, 3, 0] - 1):+.1f}% of JPEG XL's bytes,",
            f"{np.mean(own[:, 1] / exact[:, 1, 1]):.2f} of exact zstd's time to write,",
            f"and {np.mean(own[:, 2] / exact[:, 0, 2]):.2f} of exact PNG's to read.",
        )
    return names, figures.mean(0)


def plot(path, names, figures):
    from matplotlib.figure import Figure

    figure = Figure((8, 3.4), layout="constrained")
    for axes, column, verb in zip(figure.subplots(1, 2, sharey=True), (1, 2), ("write", "read")):
        for name, exact, close in zip(names, *figures):
            colour = "#c1272d" if name == "depthopt" else "#44546a"
            axes.plot([exact[column], close[column]], [exact[0], close[0]], color=colour, linewidth=0.6)
            axes.plot(exact[column], exact[0], "o", color=colour, label="exact")
            axes.plot(close[column], close[0], "o", color=colour, markerfacecolor="white", label="within 10 mm")
            axes.annotate(name, (exact[column], exact[0]), (0, 6), textcoords="offset points", ha="center", color=colour)
        axes.set(xscale="log", xlim=(0.15, 900), ylim=(0, 1.15 * figures[0, :, 0].max()), xlabel=f"ms to {verb} a frame")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.spines[["top", "right"]].set_visible(False)
    figure.axes[0].set_ylabel("kB a frame")
    axes.legend(*(part[:2] for part in axes.get_legend_handles_labels()), frameon=False)
    figure.savefig(path, dpi=100, metadata={"Software": None})


def without_vectors(frames):
    """The switch is read once, so each path has a process of its own."""
    Path("frames.pickle").write_bytes(pickle.dumps(frames))
    times = [
        pickle.loads(subprocess.check_output([sys.executable, __file__], env={**os.environ, "DEPTHOPT_NO_SIMD": switch}))
        for switch in ("1", "") * 3
    ]
    _, write, read = np.min(times[::2], 0) / np.min(times[1::2], 0)
    print(f"Plain C takes {write:.2f} times as long as the vector path to write, and {read:.2f} times to read.")


def stress(frame):
    random = np.random.default_rng(1)
    metres = frame / np.float32(1000)
    kinds = {
        "as it is": frame,
        "16x16": frame[200:216, 200:216].copy(),
        "ten times the pixels": np.tile(frame, (2, 5)),
        "8192x8192": np.resize(np.tile(frame, (1, 8192 // frame.shape[1] + 1))[:, :8192], (8192, 8192)),
        "empty": 0 * frame,
        "noise": random.integers(0, 65536, frame.shape, "u2"),
        "floats": metres,
        "floats, all different": (metres * random.uniform(1, 1.001, frame.shape)).astype("f4"),
    }
    print(f"\n{'Exact, a pixel':22}{'bits':>8}{'zstd':>8}{'ns to write':>13}{'to read':>9}")
    for name, kind in kinds.items():
        own, zstd = race([(*ours(None), [kind]), (zstd_write, zstd_read, [kind])], 2 if kind.size > 1e7 else 15) / kind.size
        print(f"{name:22}{8000 * own[0]:8.2f}{8000 * zstd[0]:8.2f}{1e6 * own[1]:13.1f}{1e6 * own[2]:9.1f}")


def random_access(clips, tolerance):
    ratios = []
    for frames in clips:
        with depthopt.Writer("clip.mkv", "mm", tolerance) as writer:
            for frame in frames * 4:
                writer.write(frame)
        for number, frame in enumerate(frames):
            cv2.imwrite(f"{number}.png", frame)
        video, order = depthopt.open("clip.mkv"), np.random.default_rng(1).permutation(4 * len(frames))
        readers = video.__getitem__, lambda n: cv2.imread(f"{n % len(frames)}.png", cv2.IMREAD_UNCHANGED)
        own, png = np.min([[timed(lambda: [read(n).size for n in order])[1] for read in readers] for _ in range(5)], 0)
        ratios.append(own / png)
    print(f"At a tolerance of {tolerance}, a random frame of a file takes {np.mean(ratios):.2f} times as long as a PNG,", end=" ")
    print(f"and {max(ratios):.2f} times on the worst clip.")


def main():
    cv2.setNumThreads(0)
    if len(sys.argv) == 1:
        frames = pickle.loads(Path("frames.pickle").read_bytes())
        sys.stdout.buffer.write(pickle.dumps(race([(*ours(None), frames)], 5)[0]))
        return
    clips = [[cv2.imread(str(name), cv2.IMREAD_UNCHANGED) for name in sorted(Path(clip).glob("*.png"))] for clip in sys.argv[2:]]
    plot(sys.argv[1], *table(clips))
    without_vectors(sum(clips, []))
    for tolerance in "0", "10mm":
        random_access(clips, tolerance)
    stress(clips[-1][0])


main()
