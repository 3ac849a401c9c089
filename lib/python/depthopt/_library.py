"""libdepthopt through ctypes, which releases the GIL for each call."""

from __future__ import annotations

import ctypes
import os
from ctypes import POINTER, c_char_p, c_double, c_int, c_int64, c_size_t, c_ssize_t, c_void_p
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

NO_TIME = -(2**63)
ONLY_TRACK = -1
_FILE_ERROR, _NO_MEMORY = 3, 4
DTYPES: dict[int, np.dtype[Any]] = {2: np.dtype(np.uint16), 4: np.dtype(np.float32)}


class Error(ValueError):
    """A wrong argument, or data that is damaged or cannot be kept."""

    __module__ = "depthopt"


class Failure(ctypes.Structure):
    _fields_ = [("system_error", c_int), ("message", ctypes.c_char * 508)]


class Frame(ctypes.Structure):
    _fields_ = [
        ("width", c_int),
        ("height", c_int),
        ("type", c_int),
        ("pixels", c_void_p),
        ("stride", c_ssize_t),
    ]


class Facts(ctypes.Structure):
    _fields_ = [
        ("width", c_int),
        ("height", c_int),
        ("type", c_int),
        ("frames", c_int64),
        ("unit", c_double),
        ("tolerance_mm", c_double),
        ("tolerance_percent", c_double),
    ]


class WriterOptions(ctypes.Structure):
    _fields_ = [("keyint", c_int), ("preset", c_int), ("fps", c_double)]


# The arguments before the last, which is the error.
_CALLS: dict[str, list[Any]] = {
    "encode": [POINTER(Frame), c_char_p, c_char_p, c_void_p, c_size_t, POINTER(c_size_t)],
    "inspect": [c_void_p, c_size_t, POINTER(Facts)],
    "decode": [c_void_p, c_size_t, POINTER(Frame)],
    "writer_open": [POINTER(c_void_p), c_char_p, c_char_p, c_char_p, POINTER(WriterOptions)],
    "writer_write": [c_void_p, POINTER(Frame), c_int64],
    "writer_close": [c_void_p],
    "reader_open": [POINTER(c_void_p), c_char_p, c_int, POINTER(Facts)],
    "reader_read": [c_void_p, c_int64, POINTER(Frame)],
    "reader_times": [c_void_p, c_void_p, c_size_t],
}


def _load() -> ctypes.CDLL:
    loaded = ctypes.CDLL(os.path.join(os.path.dirname(__file__), "libdepthopt.so"))
    for name, arguments in _CALLS.items():
        getattr(loaded, "depthopt_" + name).argtypes = [*arguments, POINTER(Failure)]
    loaded.depthopt_version.restype = c_char_p
    loaded.depthopt_encode_bound.argtypes = [POINTER(Frame)]
    loaded.depthopt_encode_bound.restype = c_size_t
    loaded.depthopt_reader_close.argtypes = [c_void_p]
    loaded.depthopt_reader_close.restype = None
    return loaded


library = _load()


def call(name: str, *arguments: object) -> None:
    """Makes a call that can fail, and raises its message if it does."""
    failure = Failure()
    status = getattr(library, "depthopt_" + name)(*arguments, failure)
    if not status:
        return
    message = failure.message.decode(errors="replace")
    if status == _FILE_ERROR:
        raise OSError(failure.system_error, message)
    raise MemoryError(message) if status == _NO_MEMORY else Error(message)


def text(value: str | bytes | float | None) -> bytes | None:
    """A path, unit or tolerance for C, which would end it at a NUL."""
    if value is None:
        return None
    encoded = os.fsencode(value if isinstance(value, (str, bytes)) else repr(float(value)))
    if b"\0" in encoded:
        raise Error(f"{value!r} holds a NUL")
    return encoded


def checked_int(name: str, value: int, low: int) -> int:
    """ctypes would wrap a number around that is too large."""
    if not low <= value < 2**31:
        raise Error(f"{name} is {value}, expected {low} to {2**31 - 1}")
    return value


def as_rows(frame: ArrayLike) -> NDArray[Any]:
    """The frame as C takes it. It is copied only if its rows are not contiguous."""
    if isinstance(frame, np.ma.MaskedArray):
        raise TypeError("the mask of a masked array would be lost; give frame.filled(0)")
    array = np.asarray(frame)
    dtype = array.dtype.newbyteorder("=")
    if dtype not in DTYPES.values():
        raise TypeError(f"the frame is {array.dtype}, expected uint16 or float32")
    if array.ndim != 2:
        raise Error(f"the frame has the shape {array.shape}, expected (height, width)")
    for side in array.shape:
        checked_int("a side of the frame", side, 0)
    down, across = array.strides
    if array.dtype == dtype and across == dtype.itemsize and abs(down) >= across * array.shape[1]:
        return array
    return np.ascontiguousarray(array, dtype)


def frame_of(array: NDArray[Any]) -> Frame:
    """It points into the array, which must be kept alive."""
    height, width = array.shape
    stride = array.strides[0] if height > 1 and width else 0
    return Frame(width, height, array.itemsize, array.ctypes.data, stride)
