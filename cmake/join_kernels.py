"""Join the kernels into one Cython module: `python join_kernels.py OUT.pyx`.

The kernels are plain typed Python, and run as they are where nothing was compiled. In one module
the C compiler can inline across their files. On the way their types become Cython's:

    float, int, bool, complex      C numbers
    class Vec(NamedTuple)          a C struct
    any other class                an extension type, with its annotated attributes in C
    Annotated[list[float], N]      a C array
    NAME: Final = 1e-9             that literal
    @kernel                        a C function that runs without the GIL
    @inline                        the same for a method, copied into its callers as functions are
    @typed                         a C function that may use Python objects
"""

import ast
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENTRY = "capax_kinematics.ik.solver"
PRIMITIVES = "capax_kinematics.kernels.primitives"
HEADER = """\
# cython: language_level=3, infer_types=True, cdivision=True, auto_pickle=False
# cython: boundscheck=False, wraparound=False, binding=False
cimport cython
"""
C_TYPES = {
    "float": "cython.double",
    "int": "cython.Py_ssize_t",
    "bool": "cython.bint",
    "complex": "cython.doublecomplex",
    "Floats": "Floats",
}


def source_of(module: str) -> Path:
    """Return the file that holds a module of this project."""
    return ROOT.joinpath(*module.split(".")).with_suffix(".py")


def is_kernel(module: str) -> bool:
    """Tell whether a module is a kernel, which is one that imports the primitives."""
    path = source_of(module)
    return path.is_file() and f"from {PRIMITIVES} import" in path.read_text(encoding="utf-8")


def gather(module: str, seen: set[str]) -> list[ast.stmt]:
    """Return a module's statements, with each import of a kernel replaced by that kernel."""
    if module in seen:
        return []
    seen.add(module)
    statements = []
    for node in ast.parse(source_of(module).read_text(encoding="utf-8")).body[1:]:
        imported = (node.module or "") if isinstance(node, ast.ImportFrom) else ""
        if is_kernel(imported):
            statements += gather(imported, seen)
        elif imported not in (PRIMITIVES, "math", "__future__"):  # primitives.pxi has these
            statements.append(node)
    return statements


def is_recursive(function: ast.FunctionDef) -> bool:
    """Tell whether a function names itself."""
    return any(isinstance(n, ast.Name) and n.id == function.name for n in ast.walk(function))


def expression(text: str) -> ast.expr:
    """Parse one expression."""
    return ast.parse(text, mode="eval").body


class ToCython(ast.NodeTransformer):
    """Rewrite annotations and decorators as the table above says."""

    def __init__(self) -> None:
        """Start with the numbers. Classes and constants are learnt as they are met."""
        self.types = dict(C_TYPES)
        self.constants = {"abs": expression("fabs"), "complex": expression("make_complex")}

    def c_type(self, annotation: ast.expr | None) -> str:
        """Return Cython's name for a type: "object" for any that C does not have."""
        match annotation:
            case ast.Subscript(ast.Name("Annotated"), ast.Tuple([ast.Subscript(_, item), size])):
                count = eval(ast.unparse(self.visit(size)), {})
                return f"{self.c_type(item)}[{count}]"
            case ast.Name(name):
                return self.types.get(name, "object")
        return "object"

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.AST:
        """Make a struct or an extension type."""
        self.types[node.name] = node.name
        if "NamedTuple" in map(ast.unparse, node.bases):
            fields = [each for each in node.body if isinstance(each, ast.AnnAssign)]
            typed = [f"{ast.unparse(f.target)}={self.c_type(f.annotation)}" for f in fields]
            return ast.parse(f"{node.name} = cython.struct({', '.join(typed)})").body[0]
        marks = [*map(ast.unparse, node.decorator_list), "cclass"]
        node.decorator_list = [expression(f"cython.{mark}") for mark in marks]
        return self.generic_visit(node)

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        """Type the arguments, and make each @kernel a C function."""
        for argument in node.args.args:
            if argument.annotation:
                argument.annotation = expression(self.c_type(argument.annotation))
        returned, node.returns = self.c_type(node.returns), None
        marks = [ast.unparse(mark) for mark in node.decorator_list]
        if "kernel" in marks or "inline" in marks:
            marks = ["cfunc", "nogil", "exceptval(check=False)"]
            if "inline" in map(ast.unparse, node.decorator_list):
                marks += ["inline", "final"]
            elif node.col_offset == 0 and not is_recursive(node):
                marks.append("inline")
            node.decorator_list = [expression(f"cython.{mark}") for mark in marks]
            node.returns = expression("cython.void" if returned == "object" else returned)
        elif "typed" in marks:
            node.decorator_list, node.returns = [expression("cython.cfunc")], expression(returned)
        return self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        """Note a constant, or type a variable."""
        if node.value and ast.unparse(node.annotation) == "Final":
            self.constants[ast.unparse(node.target)] = self.visit(node.value)
        node.annotation = expression(self.c_type(node.annotation))
        return self.generic_visit(node)

    def visit_Name(self, node: ast.Name) -> ast.AST:
        """Put a constant's value, or a built-in function's C twin, in its place."""
        return self.constants.get(node.id, node) if isinstance(node.ctx, ast.Load) else node


def main(output: Path) -> None:
    """Write the joined source."""
    module = ToCython().visit(ast.Module(gather(ENTRY, set()), []))
    primitives = source_of(PRIMITIVES).with_suffix(".pxi").read_text(encoding="utf-8")
    output.parent.mkdir(parents=True, exist_ok=True)
    output.write_text(f"{HEADER}\n{primitives}\n{ast.unparse(module)}\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
