"""Stores a depth sensor's distances, exactly or within a tolerance.

    data = depthopt.encode(frame, unit="mm", tolerance="10mm")
    frame = depthopt.decode(data)

    with depthopt.Writer("depth.mkv", unit="mm", tolerance="1%") as writer:
        writer.write(frame, time=seconds)
    with depthopt.open("depth.mkv") as video:
        len(video), video[0], video.times, video.unit

The manual is depthopt-python(3).
"""

from ._frames import Info, decode, encode, inspect
from ._library import Error
from ._library import library as _loaded
from ._video import Video, open
from ._writer import Writer

__all__ = ["Error", "Info", "Video", "Writer", "decode", "encode", "inspect", "open"]
__version__: str = _loaded.depthopt_version().decode()
