"""Writing dpack's files."""

from __future__ import annotations

import ctypes
import math
import os
import threading
import warnings
from typing import TYPE_CHECKING

import numpy as np

from ._library import NO_TIME, Error, WriterOptions, as_rows, call, checked_int, frame_of, text

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_PRESETS = ("medium", "fast", "slow")


def _microseconds(seconds: float | None) -> int:
    if seconds is None:
        return NO_TIME
    if not abs(seconds) < 9e12:
        raise Error(f"the time is {seconds}, expected a number of seconds")
    whole = math.floor(seconds)
    return whole * 1_000_000 + round(float(seconds - whole) * 1e6)


class Writer:
    """Records frames in a Matroska file, as dpack does from a pipe.

    The file appears with its first frame, and can be read after each. Every kind of hole comes
    back as 0, and floats need a tolerance. `keyint` is the distance between key frames: a larger
    one saves a few bytes, and makes a random frame slower to read.
    """

    _handle: ctypes.c_void_p | None = None

    def __init__(
        self,
        path: str | os.PathLike[str],
        unit: str | float,
        tolerance: str | float | None = None,
        keyint: int = 1,
        preset: str = "medium",
        fps: float | None = None,
    ) -> None:
        if preset not in _PRESETS:
            raise Error(f"preset is {preset!r}, expected fast, medium or slow")
        options = WriterOptions(checked_int("keyint", keyint, 1), _PRESETS.index(preset), fps or 0)
        handle = ctypes.c_void_p()
        self._lock = threading.Lock()
        self._process = os.getpid()
        self._warned = False
        call("writer_open", handle, text(os.fspath(path)), text(unit), text(tolerance), options)
        self._handle = handle

    def write(self, frame: ArrayLike, time: float | None = None) -> None:
        """Adds a frame at a time in seconds, or else at the frame rate."""
        rows = as_rows(frame)
        if os.getpid() != self._process:
            raise Error("the Writer belongs to the process that opened it")
        if not self._warned and rows.dtype == np.uint16 and rows.max(initial=0) == 65535:
            self._warned = True
            warnings.warn("65535 marks a hole in a file, and comes back as 0", stacklevel=2)
        with self._lock:
            if not self._handle:
                raise Error("the Writer is closed")
            call("writer_write", self._handle, frame_of(rows), _microseconds(time))

    def close(self) -> None:
        """Adds the index. In a forked child it leaves the file to the parent."""
        if os.getpid() != self._process:
            return
        with self._lock:
            handle, self._handle = self._handle, None
            call("writer_close", handle)

    def __enter__(self) -> Writer:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        try:
            self.close()
        except (Error, OSError, MemoryError):
            if kind is None:
                raise

    def __del__(self) -> None:
        if self._handle:
            self.close()
