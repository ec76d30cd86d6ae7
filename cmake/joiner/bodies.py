"""Refuse the code that C would run differently from Python."""

import ast
from collections.abc import Iterator

from joiner.declarations import CArray, Declarations, assignments, mark_of
from joiner.sources import KERNEL_MARKS, Source

#: What can run without the GIL. An exception, for one, could not leave a kernel.
KERNEL_SYNTAX = (
    *(ast.Assign, ast.AugAssign, ast.AnnAssign, ast.Expr, ast.Return, ast.Pass),
    *(ast.If, ast.For, ast.While, ast.Break, ast.Continue),
    *(ast.BinOp, ast.UnaryOp, ast.BoolOp, ast.Compare, ast.IfExp, ast.Call),
    *(ast.Name, ast.Constant, ast.Attribute, ast.Subscript, ast.Tuple, ast.List),
)


def check_bodies(source: Source, known: Declarations) -> Iterator[str]:
    """Yield what is wrong inside a file's functions."""
    for function, owner in source.functions():
        check = _BodyCheck(function, owner, known)
        for statement in function.body:
            check.visit(statement)
        yield from (f"{source.at(node)}: {problem}" for node, problem in check.problems)


class _BodyCheck(ast.NodeVisitor):
    def __init__(self, function: ast.FunctionDef, owner: str | None, known: Declarations) -> None:
        self.known, self.scope = known, known.scope_of(function, owner)
        self.in_kernel = mark_of(function) in KERNEL_MARKS
        self.problems: list[tuple[ast.AST, str]] = []
        #: The places where a whole array may stand, noted before the visit comes to them.
        self.array_places: set[ast.AST] = set()

    def refuse(self, node: ast.AST, problem: str) -> None:
        self.problems.append((node, problem))

    def visit(self, node: ast.AST) -> None:
        if isinstance(node, ast.Global | ast.Nonlocal | ast.FunctionDef | ast.ClassDef):
            self.refuse(node, "a function can hold no definition, and change no global.")
            return
        if not isinstance(node, ast.stmt | ast.expr):
            self.generic_visit(node)
            return
        if self.in_kernel and not isinstance(node, KERNEL_SYNTAX):
            self.refuse(node, f"{type(node).__name__} needs Python, which a kernel runs without.")
            return
        if isinstance(node, ast.expr) and self.is_array(node) and node not in self.array_places:
            self.refuse(node, "index an array, pass it as Floats, or give it a new list.")
        for target, value in assignments(node):
            # C copies where Python would share one list between two names.
            shared = isinstance(node, ast.Assign) and len(node.targets) > 1
            fresh = isinstance(value, ast.List | ast.ListComp | ast.BinOp)
            if fresh and not shared and not isinstance(node, ast.AugAssign):
                self.array_places.add(target)
        super().visit(node)

    def is_array(self, node: ast.expr) -> bool:
        return isinstance(self.known.type_of(node, self.scope), CArray)

    def visit_With(self, node: ast.With) -> None:
        self.in_kernel = any(ast.unparse(item) == "nogil" for item in node.items)
        self.generic_visit(node)
        self.in_kernel = False

    def visit_AnnAssign(self, node: ast.AnnAssign) -> None:
        if ast.unparse(node.annotation).startswith("Final"):
            self.refuse(node, "define a Final at the top of the file.")
        for part in filter(None, (node.target, node.value)):
            self.visit(part)

    def visit_Attribute(self, node: ast.Attribute) -> None:
        owner = self.known.type_of(node.value, self.scope)
        if owner in self.known.classes and not self.known.member(owner, node.attr):
            self.refuse(node, f"{owner} does not declare {node.attr}.")
        elif isinstance(node.ctx, ast.Store) and self.known.is_value(owner):
            self.refuse(node, f"Python cannot change a part of a {owner}. Make a new one.")
        self.generic_visit(node)

    def visit_Subscript(self, node: ast.Subscript) -> None:
        self.array_places.add(node.value)
        array, index = self.known.type_of(node.value, self.scope), self.known.evaluate(node.slice)
        negated = isinstance(node.slice, ast.UnaryOp) and isinstance(node.slice.op, ast.USub)
        if array != "Floats" and not isinstance(array, CArray):
            if self.in_kernel or array is not None:
                self.refuse(node, "only an array or Floats can be indexed here.")
        elif isinstance(node.slice, ast.Slice):
            self.refuse(node, "C has no slices. Use tail().")
        elif negated or (index is not None and index < 0):
            self.refuse(node, "a negative index does not count from the end in C.")
        elif isinstance(array, CArray) and index is not None and index >= array.size:
            self.refuse(node, f"index {index} is outside an array of {array.size}.")
        self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> None:
        if callee := self.known.callee(node, self.scope):
            parameters = callee.args.args[isinstance(node.func, ast.Attribute) :]
            for parameter, argument in zip(parameters, node.args, strict=False):
                given = self.known.type_of(argument, self.scope)
                wanted = self.known.annotated(parameter.annotation)
                if wanted == "Floats" and isinstance(given, CArray) and given.item == "float":
                    self.array_places.add(argument)
        if ast.unparse(node.func) == "abs" and any(
            self.known.type_of(each, self.scope) != "float" for each in node.args
        ):
            self.refuse(node, "abs() becomes C's fabs(), so its argument must be a float.")
        self.generic_visit(node)

    def visit_Compare(self, node: ast.Compare) -> None:
        kinds = [self.known.type_of(each, self.scope) for each in (node.left, *node.comparators)]
        if any(isinstance(op, ast.Is | ast.IsNot) for op in node.ops):
            if any(map(self.known.is_value, kinds)):
                self.refuse(node, 'a C value has no identity for "is" to test, and is never None.')
        elif "Floats" in kinds:
            self.refuse(node, "C would compare the addresses of Floats, and not their values.")
        self.generic_visit(node)

    def visit_BinOp(self, node: ast.BinOp) -> None:
        self.check_operator(node, node.left, node.right)

    def visit_AugAssign(self, node: ast.AugAssign) -> None:
        if isinstance(node.op, ast.FloorDiv | ast.Mod):
            self.refuse(node, "write a = a // b or a = a % b, which get Python's rounding.")
        self.check_operator(node, node.target, node.value)

    def check_operator(
        self, node: ast.BinOp | ast.AugAssign, left: ast.expr, right: ast.expr
    ) -> None:
        kinds = {self.known.type_of(left, self.scope), self.known.type_of(right, self.scope)}
        if isinstance(node.op, ast.Pow):
            self.refuse(node, "C's pow() differs from ** in its types. Multiply, or use sqrt().")
        elif isinstance(node.op, ast.LShift):
            self.refuse(node, "<< overflows in C where Python's integers grow. Use a Final.")
        elif isinstance(node.op, ast.FloorDiv | ast.Mod) and not kinds <= {"int", "bool"}:
            self.refuse(node, "// and % are for values that are known to be int.")
        elif isinstance(node.op, ast.Div) and not kinds & {"float", "complex"}:
            self.refuse(node, "between integers, C's / drops the fraction. Make one side a float.")
        elif "Floats" in kinds:
            self.refuse(node, "C would do arithmetic on the address of Floats. Use tail().")
        self.generic_visit(node)
