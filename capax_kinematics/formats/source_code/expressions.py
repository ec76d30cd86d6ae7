"""The value of an expression of Python or MATLAB, as far as it is known without running it."""

from __future__ import annotations

import ast
import math
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from capax_kinematics.formats.cells.expressions import PI
from capax_kinematics.formats.source_code import library, toolbox
from capax_kinematics.formats.source_code.values import (
    MAX_ITEMS,
    NOT_KNOWN,
    Number,
    Record,
    Text,
    Unknown,
    Value,
    add,
    as_array,
    at_line,
    divide,
    each,
    is_sequence,
    joint_number,
    multiply,
    number,
    too_much_code,
    whole,
    with_name,
)

#: The most values that are worked out for one file, counting each item of an array.
MAX_STEPS = 300_000

_ARITHMETIC: dict[type, Callable[[Number, Number], Number]] = {
    ast.Add: add,
    ast.Sub: partial(add, sign=-1.0),
    ast.Mult: multiply,
    ast.MatMult: multiply,
    ast.Div: divide,
    ast.Pow: lambda base, exponent: number(math.pow(float(base), float(exponent))),
}
_COMPARISONS: dict[type, Callable[[Any, Any], bool]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Is: operator.eq,
    ast.IsNot: operator.ne,
}
_CONSTANTS: dict[str, Value] = {
    **dict.fromkeys(("pi", "PI", "π"), number(1, PI)),
    **dict.fromkeys(("inf", "Inf"), number(1, "inf")),
    "tau": number(2, PI),
    "__name__": Text("__main__"),
}


class Evaluator(ABC):
    """Works out expressions in the present scopes. A name that has no value stays a free name."""

    def __init__(self, source: str, matlab: bool) -> None:
        self.source = source
        self.matlab = matlab
        self.scopes = [Record(1, "scope")]
        self.steps = 0

    @abstractmethod
    def call(self, node: ast.Call) -> Value:
        """Return the result of a call, and do to its arguments what it may do."""

    @abstractmethod
    def assign(self, target: ast.expr, value: Value, node: ast.stmt | ast.expr) -> None:
        """Give a value to a name, to several, or to a part of a value."""

    def value(self, node: ast.expr) -> Value:
        """Return the value of any expression."""
        try:
            value = getattr(self, f"_{type(node).__name__.lower()}", _not_known)(node)
        except NOT_KNOWN:
            value = Unknown(node.lineno)
        if isinstance(value, np.ndarray) and not value.ndim:
            value = value.item()
        self.spend(value.size if isinstance(value, np.ndarray) else 1, node.lineno)
        return value

    def spend(self, steps: int, line: int) -> None:
        """Count some work, and refuse a file that takes too much."""
        self.steps += steps
        if self.steps > MAX_STEPS:
            raise too_much_code(at_line(self.source, line))

    def truth(self, node: ast.expr) -> bool | None:
        """Tell whether a condition holds, if that is known."""
        value = self.value(node)
        if isinstance(value, Text):
            return bool(value.text)
        return bool(float(value)) if isinstance(value, Number) and value.is_constant else None

    def lookup(self, name: str) -> Value:
        """Return what a name stands for, or None."""
        return next((scope[name] for scope in reversed(self.scopes) if name in scope), None)

    def placed(self, node: ast.expr) -> Value:
        """Return the value of an item of a list, with the place where it is written.

        One that was taken from another list keeps its place there, which shows the two to be one.
        """
        value = self.value(node)
        is_taken = getattr(value, "line", 0) and not isinstance(node, ast.Name | ast.Attribute)
        if isinstance(value, Number | Text) and not is_taken:
            return replace(value, line=node.lineno, column=node.col_offset)
        return value

    def key(self, node: ast.expr) -> str:
        """Return a mapping's key as text. It may be a symbol, as in {alpha1: 0}."""
        key = self.value(node)
        if not isinstance(key, Text | Number):
            raise TypeError
        is_symbol = isinstance(key, Number) and not key.is_constant
        return key.text if isinstance(key, Text) else key.name if is_symbol else str(whole(key))

    def index(self, node: ast.expr) -> Any:
        """Return Python's index, slice, or tuple of them."""
        if isinstance(node, ast.Tuple):
            return tuple(map(self.index, node.elts))
        if isinstance(node, ast.Slice):
            bounds = (node.lower, node.upper, node.step)
            return slice(*(bound and whole(self.value(bound)) for bound in bounds))
        value = self.value(node)
        return list(map(whole, value)) if is_sequence(value) else whole(value)

    def matlab_index(self, array: Any, nodes: list[ast.expr]) -> tuple[list[int], list[int]]:
        """Return the rows and the columns that MATLAB's (i, j) picks, or its (i) in a vector."""
        picks = []
        for node, size in zip(nodes, array.shape if len(nodes) > 1 else [array.size], strict=True):
            self.scopes.append(scope := Record(0))
            scope["end"] = number(size)
            is_whole = isinstance(node, ast.Constant) and node.value is ...
            value = library.steps(1, size + 1) if is_whole else self.value(node)
            self.scopes.pop()
            picks.append([whole(item) - 1 for item in as_array(value).flat])
        if min(map(min, picks)) < 0 or (len(picks) == 1 and min(array.shape) > 1):
            raise IndexError
        if len(picks) == 1:
            picks.insert(array.shape[0] > 1, [0])
        return picks[0], picks[1]

    def part(self, owner: Value, name: str, nodes: list[ast.expr], line: int) -> Value:
        """Return owner[...] or MATLAB's owner(...). An item of q or theta is a joint variable."""
        if isinstance(owner, Record) and not self.matlab and owner.kind != "robot":
            return owner[self.key(nodes[0])]
        if isinstance(owner, Record) and not self.matlab:
            owner = owner["links"]
        if isinstance(owner, Number) and isinstance(word := self.value(nodes[0]), Text):
            return number(1, word.text)
        if is_sequence(owner) and not self.matlab:
            item = owner[self.index(nodes[0])]
        elif is_sequence(owner):
            array = np.atleast_2d(as_array(owner))
            item = array[np.ix_(*self.matlab_index(array, nodes))]
            item = item.item() if item.size == 1 else item
        else:
            item = Unknown(line)
        if isinstance(item, Unknown) or (isinstance(item, Number) and joint_number(f"{name}1")):
            count = max(whole(self.value(node)) for node in nodes) + (not self.matlab)
            return with_name(f"{name}{count}", item, line)
        return item

    def operate(self, operation: ast.operator, left: Value, right: Value) -> Value:
        """Return the result of +, -, *, /, ** or @."""
        kind = type(operation)
        if isinstance(left, list) and not self.matlab:
            if kind is ast.Add and isinstance(right, list) and len(left + right) <= MAX_ITEMS:
                return left + right
            if kind is ast.Mult and isinstance(right, Number):
                return left * len(library.steps(whole(right) * len(left))[:: len(left)])
        is_pose = isinstance(left, Record) or isinstance(right, Record)
        if is_pose or (kind is ast.MatMult and is_sequence(left) and is_sequence(right)):
            if kind not in (ast.Mult, ast.MatMult):
                raise TypeError
            with np.errstate(all="ignore"):
                return toolbox.as_pose(toolbox.matrix_of(left) @ toolbox.matrix_of(right))
        for one, other in ((left, right), (right, left)):
            is_list = isinstance(one, list) and not isinstance(other, np.ndarray)
            if is_list or (is_sequence(one) and isinstance(other, Unknown)):
                raise TypeError
        if self.matlab and (kind is ast.Pow or kind is ast.Div) and is_sequence(right):
            raise TypeError
        return each(_ARITHMETIC[kind], left, right)

    def _constant(self, node: ast.Constant) -> Value:
        if isinstance(node.value, str) or node.value is None:
            return Text(node.value or "")
        if not isinstance(node.value, int | float) or not math.isfinite(node.value):
            raise TypeError
        return number(node.value)

    def _name(self, node: ast.Name) -> Value:
        value = self.lookup(node.id)
        return _CONSTANTS.get(node.id, number(1, node.id)) if value is None else value

    def _attribute(self, node: ast.Attribute) -> Value:
        owner = self.value(node.value)
        if isinstance(owner, Record) and node.attr in owner:
            return owner[node.attr]
        if node.attr == "T" and not isinstance(owner, Record):
            return as_array(owner).T if is_sequence(owner) else owner
        if node.attr == "shape" and is_sequence(owner):
            return [number(size) for size in as_array(owner).shape]
        if getattr(owner, "kind", "") in ("link", "robot", "pose") or not isinstance(
            owner, Number | Record
        ):
            raise TypeError
        return _CONSTANTS.get(node.attr, number(1, node.attr))

    def _subscript(self, node: ast.Subscript) -> Value:
        if last_name(node.value) == "r_":  # NumPy's way to list numbers
            return as_array(self.value(node.slice))
        return self.part(self.value(node.value), last_name(node.value), [node.slice], node.lineno)

    def _call(self, node: ast.Call) -> Value:
        return self.call(node)

    def _list(self, node: ast.List | ast.Tuple) -> Value:
        if any(isinstance(item, ast.Starred) for item in node.elts) or len(node.elts) > MAX_ITEMS:
            raise TypeError
        return list(map(self.placed, node.elts))

    _tuple = _list

    def _dict(self, node: ast.Dict) -> Value:
        record = Record(node.lineno)
        for key, item in zip(node.keys, node.values, strict=True):
            if key is None:
                raise TypeError
            toolbox.set_field(record, self.key(key), self.placed(item), key.lineno)
        return record

    def _listcomp(self, node: ast.ListComp) -> Value:
        (loop,) = node.generators
        items, results = self.value(loop.iter), []
        if loop.ifs or not is_sequence(items):
            raise TypeError
        self.scopes.append(Record(0, "scope"))
        for item in list(items):
            self.assign(loop.target, item, node)
            results.append(self.value(node.elt))
        self.scopes.pop()
        return results

    def _unaryop(self, node: ast.UnaryOp) -> Value:
        if isinstance(node.op, ast.Not):
            holds = self.truth(node.operand)
            return Unknown(node.lineno) if holds is None else number(not holds)
        signs: dict[type, int] = {ast.USub: -1, ast.UAdd: 1}
        return each(multiply, self.value(node.operand), number(signs[type(node.op)]))

    def _binop(self, node: ast.BinOp) -> Value:
        if self.matlab and isinstance(node.op, ast.BitOr):
            bounds = whole(self.value(node.left)), whole(self.value(node.right)) + 1
            return np.atleast_2d(as_array(library.steps(*bounds)))
        if self.matlab and type(node.op) is type(getattr(node.right, "op", None)) is ast.Pow:
            raise TypeError  # a^b^c, which the two languages group differently
        return self.operate(node.op, self.value(node.left), self.value(node.right))

    def _compare(self, node: ast.Compare) -> Value:
        (comparison,) = node.ops
        sides = [self.value(side) for side in (node.left, *node.comparators)]
        if any(isinstance(side, Number) and not side.is_constant for side in sides):
            raise TypeError
        left, right = (side.text if isinstance(side, Text) else float(side) for side in sides)
        return number(_COMPARISONS[type(comparison)](left, right))

    def _ifexp(self, node: ast.IfExp) -> Value:
        if (holds := self.truth(node.test)) is None:
            raise TypeError
        return self.value(node.body if holds else node.orelse)


def last_name(node: ast.expr) -> str:
    """Return the name that ends `np.array` or `self.q`, or nothing."""
    return node.id if isinstance(node, ast.Name) else getattr(node, "attr", "")


def _not_known(_: ast.expr) -> Value:
    raise TypeError
