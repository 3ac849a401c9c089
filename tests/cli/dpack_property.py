"""Seeded clips go through dpack, and come back through ffmpeg's decoder and through dcat."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np


def run(*words, given=None):
    done = subprocess.run(words, input=given, capture_output=True, check=False)
    assert done.returncode == 0, (words, done.stderr)
    return done


def through_ffmpeg(name, shape):
    """The distances in metres, the samples, and the table."""
    probed = run("ffprobe", "-v", "error", "-show_format", "-of", "json", name).stdout
    table = json.loads(json.loads(probed)["format"]["tags"]["DEPTHOPT_CODES"])
    listed = np.concatenate([float(a) + step * np.arange(n) for a, step, n in table["runs"]])
    listed = np.insert(listed, np.arange(table["holes"]), 0)
    decoded = run("ffmpeg", "-v", "warning", "-err_detect", "crccheck", "-i", name,
                  "-fps_mode", "passthrough", "-f", "rawvideo", "-")
    assert not decoded.stderr, decoded.stderr
    samples = np.frombuffer(decoded.stdout, "<u2").reshape(shape)
    return listed[samples], samples, table


def draw(rng, shape, top):
    """Slopes with noise, a sensor's steps, stray pixels, holes, and a range that grows late."""
    _, y, x = np.indices(shape)
    near = rng.uniform(1, top / 20)
    clip = near * (1.5 + np.sin(x * rng.uniform(0, 0.1) + y * rng.uniform(0, 0.1)) / 2)
    clip += rng.normal(0, rng.choice([0, 1, 30]) * near / 1000, shape)
    if rng.random() < 0.5:
        clip = near * 300 / np.round(near * 300 / clip)
    if rng.random() < 0.6:
        clip[-1] = rng.uniform(0, top, shape[1:]) if rng.random() < 0.5 else clip[-1] * 9
    stray = rng.random(shape) < rng.choice([0, 0.01])
    clip[stray] = rng.choice([1, 2, top - 1, top], stray.sum())
    clip = np.clip(clip, 1, top)
    clip[rng.random(shape) < rng.choice([0, 0.02, 0.5])] = 0
    for frame in clip:
        kind = rng.choice(["whole", "empty", "flat", "nearly empty"], p=[0.55, 0.15, 0.15, 0.15])
        if kind == "nearly empty":
            frame[rng.random(frame.shape) > 0.002] = 0
        elif kind != "whole":
            frame[:] = near if kind == "flat" else 0
    return clip


def draw_times(rng, count):
    """Seconds with six decimals, from any start, with jitter and dropped frames."""
    start = rng.choice([0, -2_000_000, 1_700_000_000_000_000])
    times = start + np.cumsum(rng.choice([33_333, 33_334, 31_000, 900_001], count))
    return "".join(f"{'-' * int(t < 0)}{abs(t) // 10**6}.{abs(t) % 10**6:06}\n" for t in times)


def check_damage(rng, packed, words, whole):
    """A damaged byte gives the same distances, or an error and no file."""
    for at in rng.integers(len(packed), size=2).tolist() + [rng.integers(min(len(packed), 400))]:
        damaged = bytearray(packed)
        damaged[at] ^= rng.integers(1, 256)
        Path("damaged.npy").unlink(missing_ok=True)
        done = subprocess.run([*words, "-o", "damaged.npy"], input=damaged, capture_output=True, check=False)
        assert done.returncode == (0 if Path("damaged.npy").exists() else 1), (at, done.stderr)
        assert done.returncode or Path("damaged.npy").read_bytes() == whole, at


def check(seed):
    rng = np.random.default_rng(seed)
    width, height = (rng.integers(380, 420), 271) if seed % 8 < 2 else rng.integers(1, 70, 2)
    shape = (rng.integers(1, 5), height, width)
    floats, plain, piped = seed % 3 == 0, seed % 5 == 0, seed % 2 == seed // 8 % 2
    lengths = [1, 2.5, 10, 400] + [0.8, 1.5] * (not plain) if floats else [0, 0, 0.4, 1, 10, 400]
    length, share = rng.choice(lengths), rng.choice([0, 0, 0.1, 1, 30])
    length *= plain or not share or rng.integers(2)
    unit = rng.choice([1, 1, 1000]) if floats else rng.choice([1000, 1000, 5000, 256])
    if floats:
        clip = (draw(rng, shape, 65000 * min(length or 1, 1) ** 3) * unit / 1000).astype("<f4")
        odd = [np.nan, -1] + ([] if plain else [np.inf] + [1e10] * int(share > 0 or not piped))
        odd += [1e-7, 1e-40] * int(not plain and length > 0)
        odd += [np.finfo("f4").max, 1e-44] * int(not plain and not piped and share > 0)
        clip.flat[rng.integers(clip.size, size=4)] = rng.choice(odd, 4)
    else:
        clip = np.round(draw(rng, shape, 65535)).astype("<u2")
    valid = (clip > 0) & (floats | (clip < 65535))

    clip.tofile("clip.raw")
    words = ["dpack", f"--metric={unit}", f"--tolerance={length}mm,{share}%", f"--size={width}x{height}"]
    words += [f"--format={'grayf32le' if floats else 'gray16le'}", f"--keyint={rng.integers(1, 4)}"]
    words += [f"--preset={rng.choice(['fast', 'medium', 'medium', 'slow'])}", "--report=report.json"]
    times = draw_times(rng, shape[0])
    Path("times.txt").write_text(times, encoding="ascii")
    words += ["--times=times.txt"] + ["--plain"] * plain + ["clip.raw"] * (not piped)
    packed = run(*words, "--threads=1", given=clip.tobytes()).stdout
    assert packed == run(*words, "--threads=3", given=clip.tobytes()).stdout
    Path("packed.mkv").write_bytes(packed)

    listed, samples, table = through_ffmpeg("packed.mkv", shape)
    assert not plain or np.array_equal(listed, samples)
    unpack = ["dcat", "--to-metric", "m" if unit == 1 else str(unit)]
    run(*unpack, "-" if piped else "packed.mkv", "-o", "back.npy", "--times=back.txt", given=packed * piped)
    assert Path("back.txt").read_text(encoding="ascii") == times
    check_damage(rng, packed, unpack, Path("back.npy").read_bytes())
    back = np.load("back.npy").reshape(shape)
    listed *= unit / table["unit"]
    ordinary = (listed == 0) | (listed > 1e-30) & (listed < 1e38)
    assert np.allclose(back[ordinary], listed[ordinary], rtol=1e-7, atol=0)
    assert np.array_equal(back > 0, valid) and (floats or back.max() < 65535)
    assert np.array_equal(np.isinf(back), np.isinf(clip))

    finite = valid & np.isfinite(clip)
    original = clip[finite].astype(float)
    errors = np.abs(back[finite] - original)
    assert np.all(errors <= np.maximum(length * unit / 1000, share / 100 * original))
    report = json.loads(Path("report.json").read_bytes())
    assert report["bytes"] == len(packed) and report["frames"] == shape[0]
    worst = errors.max(initial=0) * 1000 / unit
    if original.max(initial=0) < 1e38:  # the largest float comes back nearer than its code is
        assert abs(report["max_error_mm"] - worst) <= 1e-4 * floats * (original.max(initial=0) + worst) + 1e-9


for number in range(int(sys.argv[1]), int(sys.argv[2]) + 1):
    print("seed", number, flush=True)
    check(number)
