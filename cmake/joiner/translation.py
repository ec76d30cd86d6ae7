"""Write a kernel file as Cython.

float, int, bool, complex      C numbers
class Vec(NamedTuple)          a C struct
any other class                an extension type, with its annotated attributes in C
Annotated[list[float], N]      a C array
NAME: Final = 1e-9             the number that Python makes of it
a // b, a % b                  functions that round as Python does
@kernel                        a C function that runs without the GIL
@inline                        the same for a method, copied into its callers as functions are
@vectorised                    a C function for each kind of CPU, of which one is chosen on loading
@typed                         a C function that may use Python objects
"""

import ast

from joiner.declarations import CArray, Declarations, Type, is_constant, is_struct, mark_of
from joiner.sources import KERNEL_MARKS, Source, is_dropped

HEADER = """\
# cython: language_level=3, infer_types=True, cdivision=True, auto_pickle=False, binding=False
cimport cython
"""
C_NUMBERS = {
    "float": "cython.double",
    "int": "cython.Py_ssize_t",
    "bool": "cython.bint",
    "complex": "cython.doublecomplex",
}
C_FUNCTIONS = {"abs": "fabs", "complex": "make_complex"}
C_OPERATORS = {ast.FloorDiv: "floor_quotient", ast.Mod: "floor_remainder"}


def translate(source: Source, known: Declarations) -> str:
    """Return the Cython. Each line ends with where it came from, for Cython's errors to show."""
    body = [node for node in source.tree.body if not is_dropped(node) and not _is_text(node)]
    tree = _ToCython(known).visit(ast.Module(body, []))
    text = ast.unparse(tree)
    lines = text.split("\n")
    for old, new in zip(_statements(tree), _statements(ast.parse(text)), strict=True):
        lines[new.lineno - 1] += f"  # {source.at(old)}"
    return "\n".join(lines) + "\n"


def call(function: str, *arguments: ast.expr) -> ast.Call:
    """Return the call of a function by its name."""
    return ast.Call(ast.Name(function, ast.Load()), list(arguments), [])


def _is_text(node: ast.AST) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _statements(tree: ast.AST) -> list[ast.stmt]:
    return [node for node in ast.walk(tree) if isinstance(node, ast.stmt) and not _is_text(node)]


def _expression(text: str) -> ast.expr:
    return ast.parse(text, mode="eval").body


def _c_type(kind: Type) -> str:
    if isinstance(kind, CArray):
        return f"{_c_type(kind.item)}[{kind.size}]"
    return C_NUMBERS.get(kind, kind) if kind else "object"


class _ToCython(ast.NodeTransformer):
    def __init__(self, known: Declarations) -> None:
        self.known = known
        self.in_function = False

    def c_type(self, annotation: ast.expr | None) -> str:
        return _c_type(self.known.annotated(annotation))

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.AST:
        """Make a struct or an extension type."""
        if is_struct(node):
            fields = [each for each in node.body if isinstance(each, ast.AnnAssign)]
            typed = [f"{ast.unparse(f.target)}={self.c_type(f.annotation)}" for f in fields]
            struct = ast.parse(f"{node.name} = cython.struct({', '.join(typed)})").body[0]
            return ast.copy_location(struct, node)
        marks = [*map(ast.unparse, node.decorator_list), "cclass"]
        node.decorator_list = [_expression(f"cython.{mark}") for mark in marks]
        return self.generic_visit(node)

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        """Type the arguments, and make each marked function a C function."""
        for argument in node.args.args:
            if argument.annotation:
                argument.annotation = _expression(self.c_type(argument.annotation))
        returned, node.returns, mark = self.c_type(node.returns), None, mark_of(node)
        if mark == "vectorised":
            returned = "vectorised_void"
        if mark in KERNEL_MARKS:
            marks = ["cfunc", "nogil", "exceptval(check=False)"]
            recursive = any(isinstance(n, ast.Name) and n.id == node.name for n in ast.walk(node))
            if mark == "inline":
                marks += ["inline", "final"]
            elif mark == "kernel" and node.col_offset == 0 and not recursive:
                marks.append("inline")
            node.decorator_list = [_expression(f"cython.{each}") for each in marks]
            node.returns = _expression("cython.void" if returned == "object" else returned)
        elif mark == "typed":
            node.decorator_list, node.returns = [_expression("cython.cfunc")], _expression(returned)
        self.in_function = True
        self.generic_visit(node)
        self.in_function = False
        return node

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        """Type a variable. A constant stays a name of the module too, for Python to import."""
        if is_constant(node):
            node.value = _expression(repr(self.known.constants[ast.unparse(node.target)]))
        node.annotation = _expression(self.c_type(node.annotation))
        return self.generic_visit(node)

    def visit_Name(self, node: ast.Name) -> ast.AST:
        """Put a constant's value in its place."""
        if isinstance(node.ctx, ast.Load) and node.id in self.known.constants:
            return _expression(repr(self.known.constants[node.id]))
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        """Call a built-in function's C twin."""
        if self.in_function and isinstance(node.func, ast.Name):
            node.func.id = C_FUNCTIONS.get(node.func.id, node.func.id)
        return self.generic_visit(node)

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        """Round an integer division down."""
        self.generic_visit(node)
        if self.in_function and type(node.op) in C_OPERATORS:
            return call(C_OPERATORS[type(node.op)], node.left, node.right)
        return node
