"""What a name in a program stands for, as far as that can be known without running it.

A value is a `Number`, a `Text`, an `Unknown`, a `Record`, a list, or a NumPy array of such objects.
The last three are shared and changed in place, as the program's own would be.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from capax_kinematics.errors import FileError
from capax_kinematics.formats.cells.expressions import BARE, PI
from capax_kinematics.formats.drafts.variables import MAX_ROWS
from capax_kinematics.language import tr

#: The most items in a list or an array. A longer one is unknown.
MAX_ITEMS = 20 * MAX_ROWS
#: The most tokens in a statement. A longer one could overflow the stack of Python's parser.
MAX_TOKENS = 10_000

Value: TypeAlias = Any
Place: TypeAlias = tuple[int, int]  #: a line and a column
#: What an operation raises if its result cannot be known.
NOT_KNOWN = (ArithmeticError, LookupError, TypeError, ValueError)

_JOINT = (
    r"(?:q|theta|teta|th|j|(?:joint_?)?(?:angle|value|position|var)|joint)s?"
    r"(?:_?(?:val|value|list|vec)s?)?"
)
_JOINT_VARIABLE = re.compile(
    rf"{_JOINT}(?:_?(?:deg|rad))?_?(\d\d?)(?:_?(?:deg|rad))?", re.IGNORECASE
)


class Named(NamedTuple):
    """A constant that an assignment has given a name."""

    name: str
    bare: float
    pis: float
    line: int


@dataclass(frozen=True)
class Number:
    """A sum of terms, as in a cell. Its keys are BARE, PI, `Named` constants and free names."""

    terms: dict[str | Named, float]
    line: int = field(default=0, compare=False)
    column: int = field(default=0, compare=False)
    #: Whether it was multiplied, so that it may no longer be in the unit that a comment gives.
    scaled: bool = field(default=False, compare=False)

    @property
    def place(self) -> Place:
        """Where it is written as an item of a list, or else line 0."""
        return self.line, self.column

    @property
    def expanded(self) -> dict[str, float]:
        """The terms, with each `Named` constant replaced by its value."""
        total: dict[str, float] = {}
        for key, factor in self.terms.items():
            parts = {BARE: key.bare, PI: key.pis} if isinstance(key, Named) else {key: 1.0}
            for name, value in parts.items():
                total[name] = total.get(name, 0.0) + factor * value
        return {key: value for key, value in total.items() if value}

    @property
    def is_constant(self) -> bool:
        """Whether it holds neither a free name nor a joint variable."""
        return all(
            not joint_number(key.name) if isinstance(key, Named) else key in (BARE, PI)
            for key in self.terms
        )

    @property
    def name(self) -> str:
        """The name that it is, if it is nothing else."""
        key = next(iter(self.terms)) if list(self.terms.values()) == [1] else BARE
        return key.name if isinstance(key, Named) else "" if key in (BARE, PI) else key

    def __float__(self) -> float:
        terms = self.expanded
        if not terms.keys() <= {BARE, PI}:
            raise ValueError
        return terms.get(BARE, 0.0) + math.pi * terms.get(PI, 0.0)


@dataclass(frozen=True)
class Text:
    """A string, or any single value of a YAML file. None is the empty one."""

    text: str
    line: int = field(default=0, compare=False)
    column: int = field(default=0, compare=False)

    @property
    def place(self) -> Place:
        """Where it is written."""
        return self.line, self.column


@dataclass(frozen=True, eq=False)
class Unknown:
    """What only running the code at `line` would tell."""

    line: int


class Record(dict[str, Value]):
    """A mapping, an object, or the names of a scope. Its `kind` says which, as "link" does."""

    def __init__(self, line: int, kind: str = "") -> None:
        super().__init__()
        self.line = line
        self.kind = kind
        self.lines: dict[str, int] = {}  #: where each key was last given a value


def number(value: float, key: str = BARE) -> Number:
    """Return a constant, or with `key` a multiple of pi or of a free name."""
    return Number({key: float(value)})


def whole(value: Value) -> int:
    """Return a value that must be a whole number."""
    if float(value) != round(float(value)):
        raise ValueError
    return round(float(value))


def joint_number(name: str) -> str:
    """Return "2" for q2, theta_2 or joint_angles2, and nothing for a name that is no joint's."""
    match = _JOINT_VARIABLE.fullmatch(name)
    return match[1] if match else ""


def has_variable(value: Value) -> bool:
    """Tell whether a value is a sum with a joint's variable in it."""
    keys = value.terms if isinstance(value, Number) else ()
    return any(joint_number(key if isinstance(key, str) else key.name) for key in keys)


def named_in(values: Iterable[Value]) -> list[Named]:
    """Return the named constants that some values are made of."""
    numbers = (value for value in values if isinstance(value, Number))
    return [key for each in numbers for key in each.terms if isinstance(key, Named)]


def with_name(name: str, value: Value, line: int) -> Value:
    """Return a value as it is known after it has been assigned to `name`, which may stay free."""
    if isinstance(value, Unknown):
        return number(1, name)
    if not isinstance(value, Number) or not value.is_constant:
        return value
    terms = value.expanded
    return replace(value, terms={Named(name, terms.get(BARE, 0.0), terms.get(PI, 0.0), line): 1.0})


def is_sequence(value: Value) -> bool:
    """Tell a list or an array from the other values."""
    return isinstance(value, list | np.ndarray)


def as_array(value: Value) -> Any:
    """Return a value as an array, of at most two dimensions. An array is returned as it is."""
    if isinstance(value, np.ndarray):
        return value
    if not isinstance(value, list):
        single = np.empty((), dtype=object)
        single[()] = value
        return single
    rows = [list(item) for item in value if is_sequence(item)]
    if rows and (len(rows) < len(value) or len({len(row) for row in rows}) > 1):
        raise ValueError
    array = empty((len(rows), len(rows[0])) if rows else (len(value),))
    for index, item in enumerate([item for row in rows for item in row] if rows else value):
        if is_sequence(item):
            raise ValueError
        array.flat[index] = item
    return array


def empty(shape: tuple[int, ...], fill: Value = None) -> Any:
    """Return a new array, unless it would be too large."""
    if len(shape) > 2 or math.prod(shape) > MAX_ITEMS or max(shape, default=0) > MAX_ITEMS:
        raise ValueError
    return np.full(shape, fill, dtype=object)


def each(function: Callable[..., Value], *values: Value) -> Value:
    """Apply a function to numbers, or to each item of arrays. An unknown item stays unknown."""

    def apply(*items: Value) -> Value:
        if unknown := next((item for item in items if isinstance(item, Unknown)), None):
            return Unknown(unknown.line)
        if not all(isinstance(item, Number) for item in items):
            raise TypeError
        result = function(*items)
        if not all(map(math.isfinite, result.terms.values())):
            raise OverflowError
        place = next((item for item in items if item.line), items[0])
        scaled = result.scaled or any(item.scaled for item in items)
        return Number(result.terms, place.line, place.column, scaled)

    if not any(map(is_sequence, values)):
        return apply(*values)
    arrays = list(map(as_array, values))
    empty(np.broadcast(*arrays).shape)
    return np.frompyfunc(apply, len(arrays), 1)(*arrays)


def add(left: Number, right: Number, sign: float = 1.0) -> Number:
    """Return left + sign * right."""
    terms = dict(left.terms)
    for key, factor in right.terms.items():
        terms[key] = terms.get(key, 0.0) + sign * factor
    total = Number({key: factor for key, factor in terms.items() if factor})
    if len(total.terms) > MAX_ROWS:
        raise OverflowError
    return total


def multiply(left: Number, right: Number) -> Number:
    """Return a product. Names and multiples of pi are kept wherever it is linear in them."""
    if not right.is_constant or (left.is_constant and PI in right.expanded):
        left, right = right, left
    factor = float(right)
    if abs(factor) == 1:
        return add(number(0), left, factor)
    if left.is_constant and left.expanded.keys() <= {BARE} and right.expanded.keys() == {PI}:
        return number(float(left) * right.expanded[PI], PI)
    product = add(number(0), left, factor)
    if not left.is_constant and right.expanded.keys() == {PI} and BARE in product.terms:
        product = add(product, Number({BARE: -1, PI: 1 / math.pi}), product.terms[BARE])
    return replace(product, scaled=True)


def divide(left: Number, right: Number) -> Number:
    """Return a quotient."""
    if left.is_constant and PI in right.expanded:
        return replace(number(float(left) / float(right)), scaled=True)
    return multiply(left, number(1 / float(right)))


def contents(value: Value, depth: int = 3) -> Iterator[Value]:
    """Yield a value, and those within it down to some depth, each list and record once."""
    level, seen = [value], set()
    for _ in range(depth + 1):
        yield from level
        below: list[Value] = []
        for item in level:
            if isinstance(item, list | np.ndarray | Record) and id(item) not in seen:
                seen.add(id(item))
                below.extend(
                    item.values() if isinstance(item, Record) else getattr(item, "flat", item)
                )
        level = below


def spoil(value: Value, line: int) -> None:
    """Make all that a value holds unknown, since the code at `line` may have changed it."""
    for item in list(contents(value)):
        if isinstance(item, Record):
            item.update({k: Unknown(line) for k, v in item.items() if isinstance(v, Number | Text)})
        elif is_sequence(item):
            flat = item.flat if isinstance(item, np.ndarray) else item
            for index, inner in enumerate(list(flat)):
                if not is_sequence(inner) and not isinstance(inner, Record):
                    flat[index] = Unknown(line)


def at_line(source: str, line: int) -> str:
    """Name a line of a file, for a message."""
    return tr("{source}, line {line}", source=source, line=line)


def not_known(source: str, line: int) -> FileError:
    """Return the error for a table that depends on what the code at `line` does."""
    return FileError(
        at_line(source, line),
        tr("the table depends on this code, and capax runs none. Write its numbers out."),
    )


def too_much_code(where: str) -> FileError:
    """Return the error for a file that passes a limit on the work."""
    problem = tr("there is too much code to follow. Copy the table into a file of its own.")
    return FileError(where, problem)
