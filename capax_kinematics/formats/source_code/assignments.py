"""What an assignment does: to a name, to a field, or to a part of an array."""

from __future__ import annotations

import ast
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from copy import copy

import numpy as np

from capax_kinematics.formats.cells.expressions import BARE, PI
from capax_kinematics.formats.source_code import toolbox
from capax_kinematics.formats.source_code.expressions import Evaluator, last_name
from capax_kinematics.formats.source_code.values import (
    MAX_ITEMS,
    NOT_KNOWN,
    Number,
    Place,
    Record,
    Text,
    Unknown,
    Value,
    as_array,
    empty,
    has_variable,
    is_sequence,
    joint_number,
    number,
    spoil,
    with_name,
)
from capax_kinematics.kernels import MAX_JOINTS


class Assignments(Evaluator):
    """Gives values to names, and keeps what that shows of a file's tables.

    Attributes:
        earlier: The names as they were before one of them lost its list or its record.
        names_at: The names that were given to the number which is written at each place.
        offset_lines: Where a constant is added to a joint's variable.
    """

    def __init__(self, source: str, matlab: bool, settings: Collection[str]) -> None:
        """The names in `settings` stay free, whatever they are given."""
        super().__init__(source, matlab)
        self.earlier: dict[tuple[str, int], Record] = {}
        self.names_at: dict[Place, set[str]] = defaultdict(set)
        self.offset_lines: list[int] = []
        self.is_certain = True
        self._settings = settings
        self._changes: list[tuple[Record, str, Value]] = []

    def assign(self, target: ast.expr, value: Value, node: ast.stmt | ast.expr) -> None:
        """Give a value to a name, to several, or to a part of a value."""
        line = node.lineno
        if has_variable(value) and len(value.terms) > 1 and value.expanded.keys() & {BARE, PI}:
            self.offset_lines.append(line)
        if isinstance(target, ast.Tuple | ast.List):
            fits = is_sequence(value) and len(value) == len(target.elts)
            for index, each in enumerate(target.elts):
                self.assign(each, value[index] if fits else Unknown(line), node)
        elif isinstance(target, ast.Name):
            self.bind(self.scopes[-1], target.id, value, line)
        elif isinstance(target, ast.Attribute):
            if not isinstance(owner := self.value(target.value), Record):
                spoil(owner, line)
                self.assign(target.value, owner := Record(line), node)
            self.bind(owner, target.attr, value, line)
        elif isinstance(target, ast.Subscript | ast.Call):
            self._assign_part(target, value, node)

    def bind(self, record: Record, name: str, value: Value, line: int) -> None:
        """Give a value to a name of a scope, or to a field."""
        old = record.get(name)
        self._changes.append((record, name, old))
        if (is_sequence(old) or isinstance(old, Record)) and (name, line) not in self.earlier:
            self.spend(len(record), line)
            self.earlier[name, line] = earlier = copy(record)
            earlier.lines = dict(record.lines)
        if self.matlab and isinstance(value, np.ndarray):
            value = value.copy()
        self.note_name(name, value)
        if record.kind not in ("link", "robot") or name not in (*toolbox.LINK_FIELDS, "qlim"):
            value = number(1, name) if name in self._settings else with_name(name, value, line)
        toolbox.set_field(record, name, value, line)

    def note_name(self, name: str, value: Value) -> None:
        """Remember that a number, or each in an array, has been called by a name."""
        for item in value.flat if isinstance(value, np.ndarray) else [value]:
            if isinstance(item, Number):
                self.names_at[item.place].add(name)

    def update(self, node: ast.AugAssign) -> None:
        """Do what += and its kin do. An array changes in place, for all that share it."""
        old = self.value(node.target)
        new = self.value(ast.copy_location(ast.BinOp(node.target, node.op, node.value), node))
        if not (isinstance(node.target, ast.Name) and isinstance(old, np.ndarray)):
            self.assign(node.target, new, node)
        elif self.is_certain and isinstance(new, np.ndarray) and new.shape == old.shape:
            old[...] = new
        else:
            spoil(old, node.lineno)

    def delete(self, node: ast.Delete) -> None:
        """Do what Python's del does, and MATLAB's clear and syms."""
        for target in node.targets:
            if isinstance(target, ast.Subscript):
                spoil(self.value(target.value), node.lineno)
            elif isinstance(self.scopes[-1].get(name := last_name(target)), Number):
                del self.scopes[-1][name]
            elif self.matlab and name in self.scopes[-1]:
                self.bind(self.scopes[-1], name, Unknown(node.lineno), node.lineno)

    @contextmanager
    def perhaps(self, line: int) -> Iterator[None]:
        """Follow code that may not run, or may run often. What it changes ends up unknown."""
        was_certain, self.is_certain, start = self.is_certain, False, len(self._changes)
        yield
        self.is_certain = was_certain
        first = {(id(change[0]), change[1]): change for change in reversed(self._changes[start:])}
        for record, key, old in first.values():
            new = record.get(key)
            is_kept = isinstance(old, Number | Text) and type(new) is type(old) and old == new
            if old is not None and not is_kept:
                self.bind(record, key, Unknown(line), line)

    def _assign_part(
        self, target: ast.Subscript | ast.Call, value: Value, node: ast.stmt | ast.expr
    ) -> None:
        whole = target.value if isinstance(target, ast.Subscript) else target.func
        owner, name = self.value(whole), last_name(whole)
        if isinstance(self.lookup(name), Number) and joint_number(f"{name}1"):
            # As in q[1] -= pi/2, where the other joint variables stay as they are.
            owner = as_array([number(1, f"{name}{i + 1}") for i in range(MAX_JOINTS)])
            self.assign(whole, owner, node)
        try:
            if isinstance(target, ast.Call):
                self.assign(whole, self._with_part(owner, target.args, value), node)
            else:
                self._set_item(owner, target.slice, value, node.lineno)
        except NOT_KNOWN:
            spoil(owner, node.lineno)

    def _set_item(self, owner: Value, index: ast.expr, value: Value, line: int) -> None:
        if isinstance(owner, Record):
            self.bind(owner, self.key(index), value, line)
        elif isinstance(owner, np.ndarray):
            owner[self.index(index)] = as_array(value if self.is_certain else Unknown(line))[()]
        else:
            owner[self.index(index)] = value if self.is_certain else Unknown(line)
            if len(owner) > MAX_ITEMS:
                del owner[MAX_ITEMS:]
                raise OverflowError

    def _with_part(self, owner: Value, indices: list[ast.expr], value: Value) -> Value:
        """Return an array after MATLAB's owner(i, j) = value, which may make it grow."""
        old = np.atleast_2d(as_array(owner)) if is_sequence(owner) else empty((0, 0))
        part = np.atleast_2d(as_array(value))
        rows, columns = self.matlab_index(old if old.size else part, indices)
        shape = max(old.shape[0], max(rows) + 1), max(old.shape[1], max(columns) + 1)
        new = empty(shape, number(0))
        new[: old.shape[0], : old.shape[1]] = old
        new[np.ix_(rows, columns)] = (
            part.reshape(len(rows), len(columns)) if part.size > 1 else part
        )
        return new
