"""What the kernels stand on, in plain Python. The .pxi files beside it say the same in C."""

from collections.abc import Callable
from contextlib import nullcontext
from math import atan2, cos, sin
from typing import Annotated, Any, TypeAlias, TypeVar

import numpy as np

from capax_kinematics.arrays import Array

COMPILED = False

Floats: TypeAlias = "list[float] | memoryview[float]"

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Value = TypeVar("_Value")

#: Compiled, one value for each of LANE_COUNT problems that the CPU works on together.
Lanes: TypeAlias = Annotated[_Value, "lanes"]
LANE_COUNT = 1

#: Compiled, the body of `with nogil:` runs while other threads do.
nogil = nullcontext()


def kernel(function: _Function) -> _Function:
    """Mark a function that touches no Python object, and so compiles to plain C."""
    return function


def inline(method: _Function) -> _Function:
    """Mark a kernel method on the hot path, which no subclass replaces."""
    return method


def vectorised(function: _Function) -> _Function:
    """Mark a kernel that is compiled for each kind of CPU, with all that is inlined into it."""
    return function


def typed(function: _Function) -> _Function:
    """Mark a function that only kernel modules call, which compiled they do directly."""
    return function


def _in_order(array: Array) -> bool:
    return array.flags.c_contiguous and array.flags.aligned


def is_packed(value: object) -> bool:
    """Tell whether `value` is an array whose memory `floats` can read as it is."""
    return type(value) is np.ndarray and value.dtype == np.float64 and _in_order(value)


def floats(array: Array) -> Floats:
    """Return the entries of a packed array, row after row, without copying them."""
    return array.reshape(-1).data.cast("B").cast("d") if array.size else []


def tail(values: Floats, start: int) -> Floats:
    """Return the entries from `start` on, of what `floats` gave, without copying them."""
    return values[start:]


def dimensions(array: Array) -> int:
    """Return the number of axes."""
    return array.ndim


def extent(array: Array, axis: int) -> int:
    """Return the length of one axis."""
    return int(array.shape[axis])


def new_matrix(rows: int, columns: int) -> Array:
    """Return a packed array that is yet to be filled."""
    return np.empty((rows, columns))


def load_lanes(values: Floats, slot: int) -> Lanes[float]:
    """Return the LANE_COUNT entries from `slot * LANE_COUNT` on."""
    return values[slot]


def store_lanes(values: Floats, slot: int, lanes: Lanes[float]) -> None:
    """Set the entries that `load_lanes` reads."""
    values[slot] = lanes


def lane_of(lanes: Lanes[float], index: int) -> float:
    """Return one lane."""
    return (lanes,)[index]


def with_lane(lanes: Lanes[float], index: int, value: float) -> Lanes[float]:
    """Return the lanes with one of them changed."""
    return value if index == 0 else lanes


def any_lane(condition: bool) -> bool:
    """Tell whether a comparison of lanes holds in any of them."""
    return condition


def as_index(x: float) -> int:
    """Return a whole number that was kept in an array of floats."""
    return int(x)


def nearest_whole(x: float) -> float:
    """Round to a whole number."""
    return float(round(x))


def angle(z: complex) -> float:
    """Return the angle of `z`, from -pi to pi."""
    return atan2(z.imag, z.real)


def polar(radians: float) -> complex:
    """Return the turn by this angle, exp(i radians)."""
    return complex(cos(radians), sin(radians))
