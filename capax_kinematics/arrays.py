"""Turn what a caller passes into checked float arrays.

The `name` of a value is for messages, and is translated if the catalogue has it.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from capax_kinematics.errors import CapaxError
from capax_kinematics.language import tr

Array: TypeAlias = NDArray[np.float64]


def as_numbers(value: object, name: str) -> Array:
    """Return `value` as a C-ordered float array of any shape. NaN and infinity pass."""
    try:
        array = np.asarray(value)
        if array.dtype.kind in "fiuO" and value is not None:
            return array.astype(np.float64, order="C", copy=not array.flags.aligned)
    except (TypeError, ValueError, OverflowError):
        pass
    raise CapaxError(
        tr(
            "{name} must be numbers in a regular array, not {value}.",
            name=tr(name),
            value=repr(value)[:80],
        )
    )


def as_array(value: object, name: str, shape: tuple[int, ...]) -> Array:
    """Return `value` as a finite float array of exactly this shape."""
    array = as_numbers(value, name)
    if array.shape != shape:
        raise CapaxError(
            tr(
                "{name} must be {wanted}, not {given}.",
                name=tr(name),
                wanted=_describe(shape),
                given=_describe(array.shape),
            )
        )
    if not np.isfinite(array).all():
        raise CapaxError(
            tr(
                "{name} must be finite, but holds {value}.",
                name=tr(name),
                value=array[~np.isfinite(array)][0],
            )
        )
    return array


def as_number(value: object, name: str) -> float:
    """Return `value` as one finite float."""
    return float(as_array(value, name, ()))


def frozen(value: object) -> Array:
    """Return a read-only float copy. It lies in `bytes`, so it cannot be made writeable again."""
    array = np.asarray(value, dtype=np.float64)
    return np.ndarray(array.shape, np.float64, array.tobytes())


def _describe(shape: tuple[int, ...]) -> str:
    if len(shape) > 1:
        return tr("an array of shape {shape}", shape=shape)
    return tr("a number") if not shape else tr("a list of {count}", count=shape[0])
