"""Single frames, as bytes that stand alone."""

from __future__ import annotations

import ctypes
from typing import TYPE_CHECKING, Any, NamedTuple, Union

import numpy as np

from ._library import DTYPES, Facts, as_rows, call, frame_of, library, text

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    Bytes = Union[bytes, bytearray, memoryview, NDArray[np.uint8], np.void]


class Info(NamedTuple):
    """What a frame or a file says of itself. None stands for what it does not say."""

    shape: tuple[int, int]
    dtype: np.dtype[Any]
    unit: float | None
    tolerance_mm: float | None
    tolerance_percent: float | None


def info_of(facts: Facts) -> Info:
    known = facts.tolerance_mm >= 0
    return Info(
        (facts.height, facts.width),
        DTYPES[facts.type],
        facts.unit or None,
        facts.tolerance_mm if known else None,
        facts.tolerance_percent if known else None,
    )


def encode(
    frame: ArrayLike, unit: str | float | None = None, tolerance: str | float | None = None
) -> bytes:
    """Stores an array of uint16 or float32, of the shape (height, width).

    `unit` is "mm", "m", or how many make a metre. `tolerance` is like "10mm", "1%" or
    "2mm,0.5%". Without one, every bit comes back.
    """
    rows = as_rows(frame)
    described = frame_of(rows)
    room = np.empty(library.depthopt_encode_bound(described), np.uint8)
    size = ctypes.c_size_t()
    call("encode", described, text(unit), text(tolerance), room.ctypes.data, room.size, size)
    return room[: size.value].tobytes()


def _own(data: Bytes) -> bytes:
    """Another thread could change any other buffer between its check and its decoding."""
    return data if isinstance(data, bytes) else memoryview(data).tobytes()  # type: ignore[arg-type]


def inspect(data: Bytes) -> Info:
    """Checks the bytes of encode(), and tells what they hold."""
    own, facts = _own(data), Facts()
    call("inspect", own, len(own), facts)
    return info_of(facts)


def decode(data: Bytes) -> NDArray[Any]:
    """The array that encode() was given, within its tolerance."""
    own = _own(data)
    info = inspect(own)
    frame = np.empty(info.shape, info.dtype)
    call("decode", own, len(own), frame_of(frame))
    return frame
