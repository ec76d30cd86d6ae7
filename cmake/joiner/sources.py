"""Find the kernel files, and refuse the imports that joining them would change."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

#: Each of these hands out kernels, compiled or plain. Those are joined, with all that they import.
LOADERS = "capax_kinematics/**/loading.py"
#: The folders in which a kernel can be.
KERNEL_PACKAGES = tuple(
    f"capax_kinematics.{folder}." for folder in ("kernels", "ik", "collision", "planning")
)
#: What else of ours a kernel may import. Any other module could import the compiled one in turn.
BELOW_KERNELS = tuple(
    f"capax_kinematics.{module}"
    for module in ("arrays", "errors", "language", "rotations", "units")
)
PRIMITIVES = "capax_kinematics.kernels.primitives"
#: The primitives that the translation itself replaces.
MARKS = ("kernel", "inline", "vectorised", "typed")
#: The marks of what runs without the GIL.
KERNEL_MARKS = MARKS[:3]


class Refusal(Exception):
    """The kernels cannot be translated faithfully. Each line is "file:line: reason"."""


@dataclass
class Source:
    """One kernel file."""

    module: str
    path: str
    tree: ast.Module

    def at(self, node: ast.AST) -> str:
        """Return "file:line"."""
        return f"{self.path}:{getattr(node, 'lineno', 1)}"

    def bindings(self) -> Iterator[tuple[str, ast.stmt]]:
        """Yield each name that the file defines or imports, with the statement that does so."""
        for node in self.tree.body:
            match node:
                case ast.FunctionDef(name) | ast.ClassDef(name):
                    yield name, node
                case ast.AnnAssign(ast.Name(name)) | ast.Assign([ast.Name(name)]):
                    yield name, node
                case ast.Import(names) | ast.ImportFrom(_, names):
                    for alias in names:
                        yield alias.asname or alias.name.partition(".")[0], node

    def functions(self) -> Iterator[tuple[ast.FunctionDef, str | None]]:
        """Yield each function and method, with the name of its class."""
        for node in self.tree.body:
            if isinstance(node, ast.FunctionDef):
                yield node, None
            elif isinstance(node, ast.ClassDef):
                yield from ((f, node.name) for f in node.body if isinstance(f, ast.FunctionDef))


class Primitives:
    """The hand-written Cython that stands for primitives.py and for `math`."""

    def __init__(self, root: Path) -> None:
        self._folder = root / "capax_kinematics/kernels"
        text = self.text(check_bounds=False) + self.text(check_bounds=True)
        #: What it takes from C's math.h.
        self.math = set(_cimported(text, r"libc\.math"))
        declared = r"^(?:cdef|ctypedef) (?!extern).*?(\w+)(?:\(|:| =|$)|^(\w+) ="
        #: Every name that it puts in the joined module.
        self.names = {"".join(groups) for groups in re.findall(declared, text, re.MULTILINE)}
        self.names |= {
            *_cimported(text, r"[\w.]+"),
            "cnp",
            "cython",
            "nogil",
            "Lanes",
            "LANE_COUNT",
        }
        self.names |= set(re.findall(r"^    \w+ (\w+)\(.*\) nogil$", text, re.MULTILINE))

    def text(self, check_bounds: bool) -> str:
        """Return the source."""
        pointers = "floats_checked.pxi" if check_bounds else "floats.pxi"
        files = "primitives.pxi", pointers, "lanes.pxi"
        return "\n".join((self._folder / name).read_text(encoding="utf-8") for name in files)


def _cimported(text: str, module: str) -> list[str]:
    lines = re.findall(rf"^from {module} cimport (.*)", text, re.MULTILINE)
    return [item.split()[-1] for line in lines for item in line.split(",")]


def is_kernel(module: str) -> bool:
    """Tell whether a module that a kernel imports is joined with it."""
    return module.startswith(KERNEL_PACKAGES) and module != PRIMITIVES


def is_dropped(node: ast.stmt) -> bool:
    """Tell whether a statement imports what the joined module has already."""
    if not isinstance(node, ast.ImportFrom):
        return False
    return is_kernel(node.module or "") or node.module in (PRIMITIVES, "math", "__future__")


def gather(root: Path) -> list[Source]:
    """Return the kernel files, each after those that it imports."""
    done: dict[str, Source] = {}

    def visit(module: str, importers: tuple[str, ...], where: str) -> None:
        path = f"{module.replace('.', '/')}.py"
        if module in importers:
            raise Refusal(f"{where}: {module} imports this file in turn.")
        if not (root / path).is_file():
            raise Refusal(f"{where}: there is no {path}. Import from the file that defines a name.")
        if module in done:
            return
        try:
            source = Source(module, path, ast.parse((root / path).read_text(encoding="utf-8")))
        except SyntaxError as error:
            raise Refusal(f"{path}:{error.lineno}: {error.msg}.") from None
        for node in source.tree.body:
            if isinstance(node, ast.ImportFrom) and node.module and is_kernel(node.module):
                visit(node.module, (*importers, module), source.at(node))
        done[module] = source

    for loader in sorted(root.glob(LOADERS)):
        for node in ast.parse(loader.read_text(encoding="utf-8")).body:
            for plain in node.body if isinstance(node, ast.If) else ():
                if isinstance(plain, ast.ImportFrom) and plain.module:
                    visit(plain.module, (), f"{loader.relative_to(root)}:{plain.lineno}")
    return list(done.values())


def check_imports(source: Source, sources: list[Source], primitives: Primitives) -> Iterator[str]:
    """Yield what is wrong with a file's imports."""
    offered = {each.module: {name for name, _ in each.bindings()} for each in sources}
    offered[PRIMITIVES] = primitives.names | set(MARKS)
    offered |= {"math": primitives.math, "__future__": {"annotations"}}
    for node in ast.walk(source.tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            if node not in source.tree.body:
                yield f"{source.at(node)}: import at the top of the file, with no condition."
            else:
                yield from (f"{source.at(node)}: {p}" for p in _import_problems(node, offered))


def _import_problems(
    node: ast.Import | ast.ImportFrom, offered: dict[str, set[str]]
) -> Iterator[str]:
    if isinstance(node, ast.Import):
        for alias in node.names:
            if alias.name == "math" or alias.name.startswith("capax"):
                yield f'write "from {alias.name} import ...", and name what is used.'
        return
    module = node.module or ""
    if node.level or node.names[0].name == "*":
        yield "import each name by itself, from its module's full name."
    elif is_dropped(node):
        for alias in node.names:
            if alias.asname:
                yield f'"{alias.name} as {alias.asname}" would be lost. Use the name itself.'
            elif alias.name not in offered[module]:
                remedy = "" if is_kernel(module) else " Add it to kernels/primitives.pxi."
                yield f"compiled, {module} has no {alias.name}.{remedy}"
    elif module.startswith("capax") and module not in BELOW_KERNELS:
        yield f"a kernel cannot import {module}: only other kernels and {', '.join(BELOW_KERNELS)}."
