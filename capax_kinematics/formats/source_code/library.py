"""The functions of MATLAB, Python, NumPy and SymPy that tables are built with.

Each raises one of `NOT_KNOWN` where it has no answer, as does a function that is not here.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from copy import copy, deepcopy
from functools import partial
from itertools import islice

import numpy as np

from capax_kinematics.formats.cells.expressions import PI
from capax_kinematics.formats.source_code import toolbox
from capax_kinematics.formats.source_code.values import (
    MAX_ITEMS,
    Number,
    Record,
    Unknown,
    Value,
    as_array,
    contents,
    divide,
    each,
    empty,
    is_sequence,
    multiply,
    number,
    whole,
)

_DEGREE = number(1 / 180, PI)


def _real(function: Callable[..., float]) -> Callable[..., Number]:
    return lambda *numbers: number(function(*map(float, numbers)))


def _arc(function: Callable[..., float]) -> Callable[..., Number]:
    return lambda *numbers: number(function(*map(float, numbers)) / math.pi, PI)


_OF_NUMBERS: dict[str, Callable[..., Number]] = {
    **dict.fromkeys(("deg2rad", "radians", "rad"), partial(multiply, right=_DEGREE)),
    **dict.fromkeys(("rad2deg", "degrees"), partial(divide, right=_DEGREE)),
    **{name: _real(getattr(math, name)) for name in ("sqrt", "sin", "cos", "tan", "hypot", "pow")},
    **{name: _arc(getattr(math, name)) for name in ("asin", "acos", "atan", "atan2")},
    **{f"arc{name}": _arc(getattr(math, f"a{name}")) for name in ("sin", "cos", "tan", "tan2")},
    "sind": _real(lambda angle: math.sin(math.radians(angle))),
    "cosd": _real(lambda angle: math.cos(math.radians(angle))),
    "abs": _real(abs),
    "Rational": divide,
}
_SAME = ("float", "float32", "float64", "double", "sym", "vpa", "S", "Float", "asarray")
_ARRAYS = ("array", "matrix", "mat", "Matrix", "tensor", "Tensor")


def call(name: str, values: Sequence[Value], keys: Mapping[str, Value], matlab: bool) -> Value:
    """Return the result of a function. A method comes with its object as the first value."""
    if name in toolbox.POSES:
        return toolbox.pose(name, values, keys)
    if keys.keys() - {"dtype", "device"}:
        raise TypeError
    if name in _OF_NUMBERS:
        return each(_OF_NUMBERS[name], *values)
    if name == "pi" and not values:
        return number(1, PI)
    first = values[0]
    if name in _SAME and (isinstance(first, Number) or is_sequence(first)):
        return as_array(first) if is_sequence(first) else first
    if name in ("zeros", "ones", "eye", "identity"):
        shape = tuple(whole(size) for value in values for size in as_array(value).flat)
        is_identity = name in ("eye", "identity")
        array = empty(shape * 2 if len(shape) == 1 and (matlab or is_identity) else shape)
        array[...] = number(name == "ones")
        if is_identity:
            np.fill_diagonal(array, number(1))
        return array
    if name == "range":
        return steps(*map(whole, values))
    return _of_sequences(name, values, matlab)


def steps(*bounds: int) -> list[Value]:
    """Return the numbers of Python's range."""
    if len(range(*bounds)) > MAX_ITEMS:
        raise OverflowError
    return [number(step) for step in range(*bounds)]


def _of_sequences(name: str, values: Sequence[Value], matlab: bool) -> Value:
    first = values[0]
    if isinstance(first, Record) and name in ("copy", "deepcopy"):
        return _copy(first, name == "deepcopy")
    if not all(map(is_sequence, values if name == "zip" else values[:1])):
        raise TypeError
    if name == "zip":
        return [list(items) for items in zip(*values, strict=False)]
    if name == "size" and matlab:
        return number(np.atleast_2d(as_array(first)).shape[whole(values[1]) - 1])
    if name == "astype" and getattr(values[1], "name", "").startswith(("float", "double")):
        return first.copy()
    (first,) = values
    functions: dict[str, Callable[[], Value]] = {
        **dict.fromkeys(_ARRAYS, lambda: as_array(first).copy()),
        **dict.fromkeys(("list", "tuple"), partial(list, first)),
        **dict.fromkeys(("copy", "deepcopy"), lambda: _copy(first, name == "deepcopy")),
        "tolist": lambda: [list(row) if is_sequence(row) else row for row in first],
        "transpose": lambda: as_array(first).T,
        "column_stack": as_array(first).T.copy,
        "enumerate": lambda: [[number(index), item] for index, item in enumerate(first)],
        "len": lambda: number(len(first)),
        "length": lambda: number(max(as_array(first).shape)),
        "numel": lambda: number(as_array(first).size),
    }
    return functions[name]()


def _copy(value: Value, is_deep: bool) -> Value:
    if is_deep and sum(1 for _ in islice(contents(value, 10), MAX_ITEMS)) == MAX_ITEMS:
        raise OverflowError
    return deepcopy(value) if is_deep else copy(value)


def concatenate(rows: Sequence[Sequence[Value]], line: int) -> Value:
    """Return MATLAB's [a b; c d], whose parts may be arrays."""
    blocks = [[np.atleast_2d(as_array(part)) for part in row] for row in rows]
    blocks = [filled for row in blocks if (filled := [part for part in row if part.size])]
    if not blocks:
        return empty((0, 0))
    empty((sum(part.size for row in blocks for part in row),))
    try:
        array = np.vstack([np.hstack(row) for row in blocks])
    except ValueError:
        return Unknown(line)
    return array.item() if array.size == 1 and not isinstance(array.item(), Record) else array
