"""Follow a program's statements, to learn what its names stand for in the end.

Each function is followed once, after the code around it, with its arguments as free names. A short
loop over known values is unrolled. Whatever a branch or any other loop may change is unknown.
"""

from __future__ import annotations

import ast
from collections.abc import Collection, Sequence

import numpy as np

from capax_kinematics.formats.source_code import toolbox
from capax_kinematics.formats.source_code.calls import Calls
from capax_kinematics.formats.source_code.expressions import last_name
from capax_kinematics.formats.source_code.values import (
    Record,
    Text,
    Unknown,
)

#: The most passes through a loop's body that are unrolled, counting those of the loops around it.
MAX_PASSES = 64


class Program(Calls):
    """What following a file has shown.

    Attributes:
        final: The names of the file and of each function, and the arguments of each call.
    """

    def __init__(
        self, statements: list[ast.stmt], source: str, matlab: bool, settings: Collection[str]
    ) -> None:
        super().__init__(source, matlab, settings)
        self._passes = 1
        self._definitions: list[tuple[ast.FunctionDef, list[Record]]] = []
        self.signatures = {
            node.name: [each.arg for each in node.args.args if each.arg != "self"]
            for statement in statements
            for node in ast.walk(statement)
            if isinstance(node, ast.FunctionDef)
        }
        self.final = [self.scopes[0]]
        self._run(statements, "")
        for function, scopes in self._definitions:  # which grows
            self._follow_function(function, scopes)
        self.final += self.arguments.values()

    def _run(self, statements: Sequence[ast.stmt], function: str) -> None:
        for node in statements:
            self.spend(1, node.lineno)
            if isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
                value = self.value(node.value)
                for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                    self.assign(target, value, node)
            elif isinstance(node, ast.AugAssign):
                self.update(node)
            elif isinstance(node, ast.Expr):
                self.value(node.value)
            elif isinstance(node, ast.Return) and node.value:
                self.bind(self.scopes[-1], function, self.value(node.value), node.lineno)
            elif isinstance(node, ast.Delete):
                self.delete(node)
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
                with self.perhaps(node.lineno):
                    self._run(block, function)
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
                self.bind(scope, name, Unknown(node.lineno) if is_none else default, node.lineno)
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
            with self.perhaps(node.lineno):
                self._run(node.body, function)
            return
        before, self._passes = self._passes, self._passes * len(items)
        for item in list(items):
            self.assign(node.target, item, node)
            self._run(node.body, function)
        self._passes = before
