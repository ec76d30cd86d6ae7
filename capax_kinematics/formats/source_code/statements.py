"""Follow a program's statements, to learn what its names stand for in the end.

Each function is followed once, after the code around it, with its arguments as free names. A short
loop over known values is unrolled. Whatever a branch or any other loop may change is unknown.
"""

from __future__ import annotations

import ast
from collections import defaultdict
from collections.abc import Collection, Sequence
from copy import copy

import numpy as np

from capax_kinematics.formats.cells.expressions import BARE, PI
from capax_kinematics.formats.source_code import library, toolbox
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

#: The most passes through a loop's body that are unrolled, counting those of the loops around it.
MAX_PASSES = 64

_CHANGING = ("insert", "pop", "remove", "reverse", "sort", "clear", "fill", "update", "resize")


class Program(Evaluator):
    """What following a file has shown.

    Attributes:
        final: The names of the file and of each function, and the arguments of each call.
        earlier: Those names as they were before one of them lost its list or its record.
        names_at: The names that were given to the number which is written at each place.
        offset_lines: Where a constant is added to a joint's variable.
    """

    def __init__(
        self, statements: list[ast.stmt], source: str, matlab: bool, settings: Collection[str]
    ) -> None:
        """Follow the statements. The names in `settings` stay free, whatever they are given."""
        super().__init__(source, matlab)
        self.earlier: dict[tuple[str, int], Record] = {}
        self.names_at: dict[Place, set[str]] = defaultdict(set)
        self.offset_lines: list[int] = []
        self._settings = settings
        self._calls: dict[ast.Call, Record] = {}
        self._passes = 1
        self._is_certain = True
        self._changes: list[tuple[Record, str, Value]] = []
        self._definitions: list[tuple[ast.FunctionDef, list[Record]]] = []
        self._arguments = {
            node.name: [each.arg for each in node.args.args if each.arg != "self"]
            for statement in statements
            for node in ast.walk(statement)
            if isinstance(node, ast.FunctionDef)
        }
        self.final = [self.scopes[0]]
        self._run(statements, "")
        for function, scopes in self._definitions:  # which grows
            self._follow_function(function, scopes)
        self.final += self._calls.values()

    def call(self, node: ast.Call) -> Value:
        """Return the result of a call, and do to its arguments what it may do."""
        name, line = last_name(node.func), node.lineno
        owner = self.value(node.func.value) if isinstance(node.func, ast.Attribute) else None
        if self.matlab and name == "_matrix":
            return library.concatenate([self.value(row) for row in node.args], line)
        held = owner.get(name) if isinstance(owner, Record) else self.lookup(name)
        if self.matlab and (held is not None or joint_number(f"{name}1")):
            return self.part(self.value(node.func), name, node.args, line)
        values = []
        for each in node.args:
            is_spread = isinstance(each, ast.Starred)
            values += (
                list(self.value(getattr(each, "value", each)))
                if is_spread
                else [self._argument(each)]
            )
        keys = {each.arg or "": self._argument(each.value) for each in node.keywords}
        if "" in keys:
            keys |= dict(keys.pop(""))
        if name in toolbox.PYTHON_LINKS and not self.matlab:
            return toolbox.python_link(name, values, keys, line)
        if name in toolbox.MATLAB_LINKS and self.matlab:
            return toolbox.matlab_link(name, values, line)
        me = self.lookup("self")
        is_heir = name == "__init__" and isinstance(me, Record) and "python" in me
        if name in toolbox.ROBOTS or is_heir:
            made = me if is_heir else Record(line)
            made.update({} if self.matlab else {"python": Text("")})
            robot = toolbox.robot([each for each in values if each is not me], keys, line, made)
            self._keep(node, {name: robot})
            return robot
        if is_sequence(owner) or isinstance(owner, Record):
            if name in ("append", "extend", *_CHANGING):
                return self._change(owner, name, values, line)
            values.insert(0, owner)
        try:
            return library.call(name, values, keys, self.matlab)
        except NOT_KNOWN:
            return self._other_call(node, [each for each in values if each is not owner], keys)

    def assign(self, target: ast.expr, value: Value, node: ast.stmt | ast.expr) -> None:
        """Give a value to a name, to several, or to a part of a value."""
        line = node.lineno
        if (
            isinstance(value, Number)
            and has_variable(value)
            and value.expanded.keys() & {BARE, PI}
            and len(value.terms) > 1
        ):
            self.offset_lines.append(line)
        if isinstance(target, ast.Tuple | ast.List):
            fits = is_sequence(value) and len(value) == len(target.elts)
            for index, each in enumerate(target.elts):
                self.assign(each, value[index] if fits else Unknown(line), node)
        elif isinstance(target, ast.Name):
            self._bind(self.scopes[-1], target.id, value, line)
        elif isinstance(target, ast.Attribute):
            if not isinstance(owner := self.value(target.value), Record):
                spoil(owner, line)
                self.assign(target.value, owner := Record(line), node)
            self._bind(owner, target.attr, value, line)
        elif isinstance(target, ast.Subscript | ast.Call):
            whole = target.value if isinstance(target, ast.Subscript) else target.func
            owner = self.value(whole)
            if isinstance(self.lookup(name := last_name(whole)), Number) and joint_number(
                f"{name}1"
            ):
                # As in q[1] -= pi/2, where the other joint variables stay as they are.
                owner = as_array([number(1, f"{name}{i + 1}") for i in range(MAX_JOINTS)])
                self.assign(whole, owner, node)
            try:
                if isinstance(target, ast.Call):
                    self.assign(whole, self._with_part(owner, target.args, value), node)
                else:
                    self._set_item(owner, target.slice, value, line)
            except NOT_KNOWN:
                spoil(owner, line)

    def _argument(self, node: ast.expr) -> Value:
        value = self.value(node) if last_name(node) else None
        return value if getattr(value, "line", 0) else self.placed(node)

    def _run(self, statements: Sequence[ast.stmt], function: str) -> None:
        for node in statements:
            self.spend(1, node.lineno)
            if isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
                value = self.value(node.value)
                for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                    self.assign(target, value, node)
            elif isinstance(node, ast.AugAssign):
                self._update(node)
            elif isinstance(node, ast.Expr):
                self.value(node.value)
            elif isinstance(node, ast.Return) and node.value:
                self._bind(self.scopes[-1], function, self.value(node.value), node.lineno)
            elif isinstance(node, ast.Delete):
                self._delete(node)
            else:
                self._compound(node, function)

    def _compound(self, node: ast.stmt, function: str) -> None:
        if isinstance(node, ast.If) and (holds := self.truth(node.test)) is not None:
            self._run(node.body if holds else node.orelse, function)
        elif isinstance(node, ast.For):
            self._loop(node, function)
        elif isinstance(node, ast.If | ast.While | ast.Match):
            blocks = (
                [case.body for case in node.cases]
                if isinstance(node, ast.Match)
                else [node.body, node.orelse]
            )
            for block in blocks:
                self._maybe(block, function, node.lineno)
        elif isinstance(node, ast.With | ast.Try):
            self._run(node.body, function)
        elif isinstance(node, ast.FunctionDef):
            self._definitions.append((node, list(self.scopes)))
        elif isinstance(node, ast.ClassDef):
            self._class(node)

    def _follow_function(self, node: ast.FunctionDef, scopes: list[Record]) -> None:
        self.scopes = [*scopes, scope := Record(node.lineno, "scope")]
        self.final.append(scope)
        names = [each.arg for each in node.args.args]
        given = dict(zip(names[::-1], node.args.defaults[::-1], strict=False))
        for name in names:
            if name == "self" and scopes[-1].kind != "scope":
                scope[name] = scopes[-1]
            else:
                default = self.value(given[name]) if name in given else Text("")
                is_none = isinstance(default, Text) and not default.text
                self._bind(scope, name, Unknown(node.lineno) if is_none else default, node.lineno)
        self._run(node.body, node.name)

    def _class(self, node: ast.ClassDef) -> None:
        self.scopes[-1][node.name] = made = Record(node.lineno, "object")
        if any(last_name(base) in toolbox.ROBOTS for base in node.bases):
            made["python"] = Text("")
        self.scopes.append(made)
        self._run(sorted(node.body, key=lambda each: getattr(each, "name", "") != "__init__"), "")
        self.scopes.pop()

    def _loop(self, node: ast.For, function: str) -> None:
        items = self.value(node.iter)
        if isinstance(items, np.ndarray):
            items = list(items.flat if self.matlab else items)
        stops = any(isinstance(each, ast.Break | ast.Continue) for each in ast.walk(node))
        if stops or not isinstance(items, list) or self._passes * len(items) > MAX_PASSES:
            self.assign(node.target, Unknown(node.lineno), node)
            self._maybe(node.body, function, node.lineno)
            return
        before, self._passes = self._passes, self._passes * len(items)
        for item in list(items):
            self.assign(node.target, item, node)
            self._run(node.body, function)
        self._passes = before

    def _maybe(self, block: Sequence[ast.stmt], function: str, line: int) -> None:
        """Follow a block that may not run, or may run often."""
        was_certain, self._is_certain, start = self._is_certain, False, len(self._changes)
        self._run(block, function)
        self._is_certain = was_certain
        before = {
            (id(record), key): (record, key, old)
            for record, key, old in self._changes[start:][::-1]
        }
        for record, key, old in before.values():
            new = record.get(key)
            if old is not None and not (
                isinstance(old, Number | Text) and isinstance(new, type(old)) and old == new
            ):
                self._bind(record, key, Unknown(line), line)

    def _bind(self, record: Record, name: str, value: Value, line: int) -> None:
        old = record.get(name)
        self._changes.append((record, name, old))
        if (is_sequence(old) or isinstance(old, Record)) and (name, line) not in self.earlier:
            self.spend(len(record), line)
            self.earlier[name, line] = earlier = copy(record)
            earlier.lines = dict(record.lines)
        if self.matlab and isinstance(value, np.ndarray):
            value = value.copy()
        self._note_name(name, value)
        if record.kind not in ("link", "robot") or name not in (*toolbox.LINK_FIELDS, "qlim"):
            value = number(1, name) if name in self._settings else with_name(name, value, line)
        toolbox.set_field(record, name, value, line)

    def _note_name(self, name: str, value: Value) -> None:
        for item in value.flat if isinstance(value, np.ndarray) else [value]:
            if isinstance(item, Number):
                self.names_at[item.place].add(name)

    def _update(self, node: ast.AugAssign) -> None:
        old, value = (
            self.value(node.target),
            self.value(ast.copy_location(ast.BinOp(node.target, node.op, node.value), node)),
        )
        if isinstance(node.target, ast.Name) and isinstance(old, np.ndarray):
            self._set_all(old, value, node.lineno)  # in place, as in `row *= 2`
        else:
            self.assign(node.target, value, node)

    def _set_all(self, array: Value, value: Value, line: int) -> None:
        if self._is_certain and isinstance(value, np.ndarray) and value.shape == array.shape:
            array[...] = value
        else:
            spoil(array, line)

    def _delete(self, node: ast.Delete) -> None:
        for target in node.targets:
            if isinstance(target, ast.Subscript):
                spoil(self.value(target.value), node.lineno)
            elif isinstance(self.scopes[-1].get(name := last_name(target)), Number):
                del self.scopes[-1][name]
            elif self.matlab and name in self.scopes[-1]:
                self._bind(self.scopes[-1], name, Unknown(node.lineno), node.lineno)

    def _set_item(self, owner: Value, index: ast.expr, value: Value, line: int) -> None:
        if isinstance(owner, Record):
            self._bind(owner, self.key(index), value, line)
        elif isinstance(owner, np.ndarray):
            owner[self.index(index)] = as_array(value if self._is_certain else Unknown(line))[()]
        else:
            owner[self.index(index)] = value if self._is_certain else Unknown(line)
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

    def _change(self, owner: Value, method: str, values: list[Value], line: int) -> Value:
        if isinstance(owner, list) and method not in _CHANGING and len(values) == 1:
            items = (
                values
                if method == "append"
                else list(values[0])
                if is_sequence(values[0])
                else None
            )
            fits = items is not None and self._is_certain and len(owner) + len(items) < MAX_ITEMS
            owner += (
                items if items is not None and fits else [Unknown(line)] * (len(owner) < MAX_ITEMS)
            )
        else:
            spoil(owner, line)
        return Unknown(line)

    def _other_call(self, node: ast.Call, values: list[Value], keys: dict[str, Value]) -> Value:
        """Keep the arguments, which may be a table, or as in Link(d=1, a=0, alpha=0) a row."""
        name = last_name(node.func)
        names = self._arguments.get(name, [])
        for key, value in (*zip(names, values, strict=False), *keys.items()):
            self._note_name(key, value)
        written = (v for v, each in zip(values, node.args, strict=False) if not last_name(each))
        tables = list(filter(is_sequence, written))
        record = self._keep(node, keys | dict(zip([name], tables, strict=False)))
        return record if len(keys) >= 3 and not values else Unknown(node.lineno)

    def _keep(self, node: ast.Call, values: dict[str, Value]) -> Record:
        record = Record(node.lineno, "call")
        record.update(values)
        if values:
            self._calls[node] = record
        return record
