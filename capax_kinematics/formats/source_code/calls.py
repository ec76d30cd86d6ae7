"""What a call gives: a link or a robot of the toolbox, a known function's result, or nothing."""

from __future__ import annotations

import ast
from collections.abc import Collection

from capax_kinematics.formats.source_code import library, toolbox
from capax_kinematics.formats.source_code.assignments import Assignments
from capax_kinematics.formats.source_code.expressions import last_name
from capax_kinematics.formats.source_code.values import (
    MAX_ITEMS,
    NOT_KNOWN,
    Record,
    Text,
    Unknown,
    Value,
    is_sequence,
    joint_number,
    spoil,
)

_GROWING = ("append", "extend")
_CHANGING = ("insert", "pop", "remove", "reverse", "sort", "clear", "fill", "update", "resize")


class Calls(Assignments):
    """Works out calls, without following the file's own functions.

    Attributes:
        arguments: What each call was given, which may be a table.
        signatures: The names of the arguments of the file's functions.
    """

    def __init__(self, source: str, matlab: bool, settings: Collection[str]) -> None:
        super().__init__(source, matlab, settings)
        self.arguments: dict[ast.Call, Record] = {}
        self.signatures: dict[str, list[str]] = {}

    def call(self, node: ast.Call) -> Value:
        """Return the result of a call, and do to its arguments what it may do."""
        name, line = last_name(node.func), node.lineno
        owner = self.value(node.func.value) if isinstance(node.func, ast.Attribute) else None
        if self.matlab and name == "_matrix":
            return library.concatenate([self.value(row) for row in node.args], line)
        held = owner.get(name) if isinstance(owner, Record) else self.lookup(name)
        if self.matlab and (held is not None or joint_number(f"{name}1")):
            return self.part(self.value(node.func), name, node.args, line)
        values, keys = self._given(node)
        if (made := self._of_the_toolbox(node, values, keys)) is not None:
            return made
        is_method = is_sequence(owner) or isinstance(owner, Record)
        if is_method and name in (*_GROWING, *_CHANGING):
            self._change(owner, name, values, line)
            return Unknown(line)
        try:
            return library.call(name, [owner] * is_method + values, keys, self.matlab)
        except NOT_KNOWN:
            return self._other_call(node, values, keys)

    def _given(self, node: ast.Call) -> tuple[list[Value], dict[str, Value]]:
        values: list[Value] = []
        for each in node.args:
            if isinstance(each, ast.Starred):
                values.extend(self.value(each.value))
            else:
                values.append(self._argument(each))
        keys = {each.arg or "**": self._argument(each.value) for each in node.keywords}
        spread = dict(keys.pop("**", ()))
        return values, keys | spread

    def _argument(self, node: ast.expr) -> Value:
        value = self.value(node) if last_name(node) else None
        return value if getattr(value, "line", 0) else self.placed(node)

    def _of_the_toolbox(
        self, node: ast.Call, values: list[Value], keys: dict[str, Value]
    ) -> Record | None:
        name, line, me = last_name(node.func), node.lineno, self.lookup("self")
        if name in toolbox.PYTHON_LINKS and not self.matlab:
            return toolbox.python_link(name, values, keys, line)
        if name in toolbox.MATLAB_LINKS and self.matlab:
            return toolbox.matlab_link(name, values, line)
        is_heir = name == "__init__" and isinstance(me, Record) and "python" in me
        if name not in toolbox.ROBOTS and not is_heir:
            return None
        made = me if is_heir else Record(line)
        made.update({} if self.matlab else {"python": Text("")})
        robot = toolbox.robot([each for each in values if each is not me], keys, line, made)
        self._keep(node, {name: robot})
        return robot

    def _change(self, owner: Value, method: str, values: list[Value], line: int) -> None:
        if method in _CHANGING or not isinstance(owner, list) or len(values) != 1:
            spoil(owner, line)
            return
        items = values if method == "append" else values[0]
        if self.is_certain and is_sequence(items) and len(owner) + len(items) < MAX_ITEMS:
            owner.extend(items)
        elif len(owner) < MAX_ITEMS:
            owner.append(Unknown(line))

    def _other_call(self, node: ast.Call, values: list[Value], keys: dict[str, Value]) -> Value:
        """Keep the arguments, which may be a table, or as in Link(d=1, a=0, alpha=0) a row."""
        name = last_name(node.func)
        names = self.signatures.get(name, [])
        for key, value in (*zip(names, values, strict=False), *keys.items()):
            self.note_name(key, value)
        written = (v for v, each in zip(values, node.args, strict=False) if not last_name(each))
        tables = list(filter(is_sequence, written))
        record = self._keep(node, keys | dict(zip([name], tables, strict=False)))
        return record if len(keys) >= 3 and not values else Unknown(node.lineno)

    def _keep(self, node: ast.Call, values: dict[str, Value]) -> Record:
        record = Record(node.lineno, "call")
        record.update(values)
        if values:
            self.arguments[node] = record
        return record
