"""Expand a xacro file with the xacro package, within limits.

A xacro file is a small program, and xacro hands its expressions to Python's `eval`. So it runs in
a process of its own, with limits on time and memory, and its evaluator is replaced by one that
allows arithmetic and the reading of data, and no way to reach other Python objects.
"""

from __future__ import annotations

import ast
import contextlib
import json
import os
import re
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from capax_kinematics.errors import CapaxError
from capax_kinematics.formats.addresses import missing_package, package_folder
from capax_kinematics.formats.cells.expressions import MAX_EXPONENT
from capax_kinematics.formats.options import OptionNeeded, OptionRefused
from capax_kinematics.formats.packages import Packages
from capax_kinematics.formats.text import MAX_FILE_BYTES, check_size, read_text
from capax_kinematics.formats.urdf.old_xacro import BareCalls, with_prefixes
from capax_kinematics.formats.urdf.xml_file import parse_xml
from capax_kinematics.language import speaking, spoken, tr

MAX_CPU_SECONDS = 5
MAX_SECONDS = 60
MAX_MEMORY_BYTES = 2**30

#: The process's exit statuses. With the last, it prints the unused arguments' names as JSON.
_FAILED, _ARGUMENT_MISSING, _ARGUMENTS_UNUSED = 1, 3, 4

_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
_SYNTAX = (
    *(ast.Expression, ast.Constant, ast.Name, ast.Attribute, ast.Subscript, ast.Slice),
    *(ast.BinOp, ast.UnaryOp, ast.BoolOp, ast.Compare, ast.IfExp, ast.Call, ast.keyword),
    *(ast.List, ast.Tuple, ast.Dict, ast.Set, ast.Starred, ast.JoinedStr, ast.FormattedValue),
    *(ast.ListComp, ast.DictComp, ast.comprehension),
    *(ast.operator, ast.unaryop, ast.boolop, ast.cmpop, ast.expr_context),
)
_METHODS = {
    *("split", "strip", "lstrip", "rstrip", "lower", "upper", "startswith", "endswith", "replace"),
    *("join", "find", "index", "count", "keys", "values", "items", "get", "append", "pop"),
}


def expand(path: Path, source: str, arguments: Mapping[str, str]) -> str:
    """Return the URDF that a xacro file stands for, given its `xacro:arg` values."""
    return _run_process(path, source, arguments).stdout.decode()


def included_files(path: Path, arguments: Mapping[str, str]) -> list[Path]:
    """Return the files that a xacro file reads. It can compute their names, so this runs it."""
    last_line = _run_process(path, str(path), arguments).stderr.splitlines()[-1]
    return list(map(Path, json.loads(last_line)))


def _run_process(
    path: Path, source: str, arguments: Mapping[str, str]
) -> subprocess.CompletedProcess[bytes]:
    request = {
        "path": str(path.expanduser()),
        "arguments": dict(arguments),
        "cpu": MAX_CPU_SECONDS,
        "language": spoken(),
    }
    try:
        done = subprocess.run(
            [sys.executable, "-c", _START, *sys.path],
            input=json.dumps(request).encode(),
            capture_output=True,
            timeout=MAX_SECONDS,
            # OpenBLAS's threads reserve much memory.
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONIOENCODING": "utf-8"},
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise CapaxError(
            tr("{source}: xacro passed the limit of {most} s.", source=source, most=MAX_SECONDS)
        ) from None
    if done.returncode < 0:
        raise CapaxError(
            tr(
                "{source}: xacro was stopped. Its limit is {most} s of processor time.",
                source=source,
                most=MAX_CPU_SECONDS,
            )
        )
    if done.returncode:
        last_line = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        message = tr("{source}: xacro failed: {reason}", source=source, reason=last_line[:500])
        if done.returncode == _ARGUMENT_MISSING:
            raise OptionNeeded(message, ["parameters"])
        if done.returncode == _ARGUMENTS_UNUSED:
            raise OptionRefused(message, parameters=json.loads(done.stdout.splitlines()[-1]))
        raise CapaxError(message)
    return done


def serve() -> None:
    """Print one request's URDF, and on stderr the files read. This changes xacro for good."""
    request = json.load(sys.stdin)
    with speaking(request["language"]):
        _answer(request)


def _answer(request: dict[str, Any]) -> None:
    arguments, path = _Arguments(request["arguments"]), Path(request["path"])
    packages = Packages(path)
    try:
        _limit_resources(request["cpu"])
        urdf = _run_xacro(path, arguments, packages)
    except Exception as error:  # noqa: BLE001 (xacro lets through whatever an expression raises)
        cause = getattr(error, "exc", None)  # xacro quotes it twice in a substitution's error
        text = str(
            cause if isinstance(cause, CapaxError) and not getattr(error, "suffix", "") else error
        )
        text = packages.advice().get(missing_package(text) or "", text)
        reason = re.sub(r"\s+", " ", text, flags=re.ASCII).strip()  # French has no-break spaces
        reason = reason or tr("it passed a limit ({kind}).", kind=type(error).__name__)
        print(reason, file=sys.stderr)
        if isinstance(error, OptionRefused):
            print(json.dumps(error.parameters))
            sys.exit(_ARGUMENTS_UNUSED)
        sys.exit(_ARGUMENT_MISSING if arguments.missing else _FAILED)
    sys.stdout.buffer.write(urdf)
    print("\n" + json.dumps(sys.modules["xacro"].all_includes), file=sys.stderr)


class _Arguments(dict[str, str]):
    """The values of `xacro:arg`, which remember the names that the file asks about."""

    def __init__(self, given: Mapping[str, str]) -> None:
        super().__init__(given)
        self.unused = set(given)
        self.missing: set[str] = set()

    def __contains__(self, name: object) -> bool:
        self.unused -= {name}
        return super().__contains__(name)

    def __getitem__(self, name: str) -> str:
        if name not in self:
            self.missing.add(name)
            raise CapaxError(
                tr("the argument {name} has no value. Give --set {name}=VALUE.", name=name)
            )
        return super().__getitem__(name)


def _limit_resources(cpu_seconds: int) -> None:
    if sys.platform != "win32":
        import resource

        limits = {resource.RLIMIT_CPU: cpu_seconds, resource.RLIMIT_AS: MAX_MEMORY_BYTES}
        for kind, most in limits.items():
            with contextlib.suppress(ValueError, OSError):  # macOS limits no memory
                resource.setrlimit(kind, (most, most))


def _run_xacro(path: Path, arguments: _Arguments, packages: Packages) -> bytes:
    from xml.dom import minidom

    import xacro
    from xacro import substitution_args

    def parse(_: None, filename: str) -> minidom.Document:
        text = read_text(filename, MAX_FILE_BYTES)
        parse_xml(text, filename)
        return with_prefixes(minidom.parseString(text.lstrip()))

    def refuse_eval(*_: object) -> None:
        raise CapaxError(tr("$(eval ...) is not allowed. Write ${...} instead."))

    hooks = (xacro, "safe_eval"), (xacro, "handle_macro_call"), (substitution_args, "_eval")
    if not all(hasattr(module, name) for module, name in hooks):
        raise CapaxError(
            tr("capax does not know this version of xacro. Run xacro, and load its output.")
        )
    xacro.parse, xacro.safe_eval = parse, _evaluate
    substitution_args._eval = refuse_eval
    substitution_args._eval_find = lambda package: package_folder(package, packages)
    for introspection in ("vars", "type"):
        dict.pop(xacro._global_symbols["python"], introspection, None)
    calls = xacro.handle_macro_call = BareCalls(xacro.handle_macro_call)
    output = xacro.process_file(str(path), mappings=arguments)
    if calls.are_left_in(output):
        calls.are_followed = True
        output = xacro.process_file(str(path), mappings=arguments)
    urdf: bytes = output.toprettyxml().encode()
    if arguments.unused:
        raise OptionRefused(
            tr("--set {name}: the file has no such xacro:arg.", name=min(arguments.unused)),
            parameters=sorted(arguments.unused),
        )
    check_size(urdf, MAX_FILE_BYTES, tr("its output"))
    return urdf


def _evaluate(expression: str, symbols: dict[str, Any], _: object = None) -> Any:
    tree = ast.parse(expression.strip(), mode="eval")
    for node in ast.walk(tree):
        if not isinstance(node, _SYNTAX):
            raise CapaxError(tr("{name} is not allowed", name=type(node).__name__))
        if isinstance(node, ast.Name) and node.id.startswith("__"):
            raise CapaxError(tr("{name} is not allowed", name=node.id))
    code = compile(ast.fix_missing_locations(_Guard().visit(tree)), "<xacro>", "eval")
    symbols.update(__builtins__={"__attribute": _attribute, "__power": _power})
    return eval(code, symbols)


class _Guard(ast.NodeTransformer):
    """Rewrites a.b and a**b as calls of the functions that check them."""

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        return self._call("__attribute", self.visit(node.value), ast.Constant(node.attr))

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        return (
            self._call("__power", node.left, node.right) if isinstance(node.op, ast.Pow) else node
        )

    def _call(self, function: str, *arguments: ast.expr) -> ast.AST:
        return ast.Call(ast.Name(function, ast.Load()), list(arguments), [])


def _attribute(owner: object, name: str) -> Any:
    if isinstance(owner, dict) and name in owner:  # math.pi, or a key of a YAML file
        return owner[name]
    if isinstance(owner, str | list | tuple | dict) and name in _METHODS:
        return getattr(owner, name)
    raise CapaxError(tr('".{name}" is unknown or not allowed', name=name))


def _power(base: float, exponent: float) -> Any:
    if abs(exponent) > MAX_EXPONENT:
        raise CapaxError(tr("the limit for an exponent is {most}", most=MAX_EXPONENT))
    return base**exponent
