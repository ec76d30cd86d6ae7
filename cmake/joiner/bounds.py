"""Put a check on every index into an array or Floats. floats_checked.pxi has the check itself."""

import ast

from joiner.declarations import CArray, Declarations, Scope
from joiner.sources import Source
from joiner.translation import call


def add_bounds_checks(source: Source, known: Declarations) -> None:
    """Rewrite a file's functions in place."""
    for function, owner in source.functions():
        _BoundsChecks(source, known, known.scope_of(function, owner)).visit(function)


class _BoundsChecks(ast.NodeTransformer):
    def __init__(self, source: Source, known: Declarations, scope: Scope) -> None:
        self.source, self.known, self.scope = source, known, scope

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        """Turn values[i] into values[in_bounds(i, size, "file:line")]."""
        array = self.known.type_of(node.value, self.scope)
        self.generic_visit(node)
        size: ast.expr
        if isinstance(array, CArray):
            size = ast.Constant(array.size)
        elif array == "Floats":
            size, node.value = ast.Attribute(node.value, "size"), ast.Attribute(node.value, "data")
        else:
            return node
        where = ast.Constant(self.source.at(node).encode())
        node.slice = call("in_bounds", node.slice, size, where)
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        """Send an array's size along with it."""
        kinds = [self.known.type_of(argument, self.scope) for argument in node.args]
        self.generic_visit(node)
        for i, kind in enumerate(kinds):
            if isinstance(kind, CArray):
                node.args[i] = call("sized_floats", node.args[i], ast.Constant(kind.size))
        return node
