"""Reading dpack's files."""

from __future__ import annotations

import ctypes
import operator
import os
import threading
from typing import TYPE_CHECKING, Any, Callable, Iterator, SupportsIndex

import numpy as np

from ._frames import info_of
from ._library import ONLY_TRACK, Error, Facts, call, checked_int, frame_of, library, text

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Video:
    """The frames of a file, as a sequence of arrays. It can be pickled, and survives a fork.

    `shape` and `dtype` are those of a frame, and `unit` is how many make a metre.
    """

    _handle: ctypes.c_void_p | None = None

    def __init__(self, path: str | os.PathLike[str], track: int | None = None) -> None:
        self._path = os.path.join(os.getcwd(), os.fsdecode(path))
        self._track = track
        self._times: NDArray[np.float64] | None = None
        facts = self._open()
        self._count: int = facts.frames
        info = info_of(facts)
        self.shape, self.dtype, self.unit, self.tolerance_mm, self.tolerance_percent = info

    def _open(self) -> Facts:
        handle, facts = ctypes.c_void_p(), Facts()
        track = ONLY_TRACK if self._track is None else checked_int("track", self._track, 0)
        self._handle = None
        self._lock = threading.Lock()
        self._process = os.getpid()
        call("reader_open", handle, text(self._path), track, facts)
        self._handle = handle
        return facts

    def _own_lock(self) -> threading.Lock:
        """If another thread was reading when the process forked, its lock and reader are lost."""
        if self._process != os.getpid() and self._lock.locked():
            self._open()
        self._process = os.getpid()
        return self._lock

    def _call(self, name: str, *arguments: object) -> None:
        with self._own_lock():
            if not self._handle:
                raise Error(f"{self._path}: is closed")
            call(name, self._handle, *arguments)

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: SupportsIndex | slice) -> NDArray[Any]:
        """A frame, or for a slice an array of the shape (frames, height, width)."""
        if isinstance(index, slice):
            numbers = range(self._count)[index]
            frames = np.empty((len(numbers), *self.shape), self.dtype)
            for number, place in sorted(zip(numbers, range(len(numbers)))):
                self._call("reader_read", number, frame_of(frames[place]))
            return frames
        number = operator.index(index)
        if not -self._count <= number < self._count:
            raise IndexError(f"{self._path}: has {self._count} frames, and no frame {number}")
        frame = np.empty(self.shape, self.dtype)
        self._call("reader_read", number % self._count, frame_of(frame))
        return frame

    def __iter__(self) -> Iterator[NDArray[Any]]:
        return (self[number] for number in range(self._count))

    @property
    def times(self) -> NDArray[np.float64]:
        """Of each frame, in seconds. The first use passes through the whole file."""
        if self._times is None:
            microseconds = np.empty(self._count, np.int64)
            self._call("reader_times", microseconds.ctypes.data, self._count)
            self._times = microseconds / 1e6
            self._times.flags.writeable = False
        return self._times

    def close(self) -> None:
        with self._own_lock():
            handle, self._handle = self._handle, None
            library.depthopt_reader_close(handle)

    def __enter__(self) -> Video:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __del__(self) -> None:
        if self._handle and not self._lock.locked():
            library.depthopt_reader_close(self._handle)

    def __reduce__(self) -> tuple[Callable[..., Video], tuple[str, int | None]]:
        return Video, (self._path, self._track)

    def __repr__(self) -> str:
        height, width = self.shape
        return f"<Video {self._path}: {self._count} frames of {width}x{height} {self.dtype}>"


def open(path: str | os.PathLike[str], track: int | None = None) -> Video:
    """Opens a file of dpack or of Writer. `track` chooses among several video tracks, from 0."""
    return Video(path, track)
