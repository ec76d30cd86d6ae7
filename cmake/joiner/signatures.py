"""Refuse the statements, classes and signatures that Cython would declare differently."""

import ast
from collections.abc import Iterator

from joiner.declarations import CArray, Declarations, is_constant, is_struct, mark_of
from joiner.sources import KERNEL_MARKS, MARKS, Source

_Problems = Iterator[tuple[ast.AST, str]]


def check_signatures(source: Source, known: Declarations) -> Iterator[str]:
    """Yield what is wrong with a file outside its functions' bodies."""
    problems: list[tuple[ast.AST, str]] = []
    for node in source.tree.body:
        match node:
            case ast.ClassDef() if is_struct(node):
                problems += _check_struct(node, known)
            case ast.ClassDef():
                problems += _check_class(node, known)
            case ast.FunctionDef() | ast.Import() | ast.ImportFrom() | ast.Assign([ast.Name()]):
                pass
            case _ if not is_constant(node) and not _is_docstring(node):
                problems.append((node, "a kernel file holds only imports and definitions."))
    for function, owner in source.functions():
        problems += _check_function(function, owner, known)
    for each in ast.walk(source.tree):
        if isinstance(each, ast.AnnAssign | ast.arg | ast.FunctionDef):
            problems += _check_annotation(each, known)
    yield from (f"{source.at(node)}: {problem}" for node, problem in problems)


def _is_docstring(node: ast.stmt) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _check_struct(struct: ast.ClassDef, known: Declarations) -> _Problems:
    if struct.decorator_list:
        yield struct, "a NamedTuple becomes a C struct, which takes no decorator."
    for node in struct.body:
        if isinstance(node, ast.AnnAssign) and not node.value:
            if not known.is_value(known.annotated(node.annotation)):
                yield node, "a NamedTuple's fields must be numbers or other NamedTuples."
        elif not _is_docstring(node):
            yield node, "a NamedTuple becomes a C struct, which has no methods and no defaults."


def _check_class(cls: ast.ClassDef, known: Declarations) -> _Problems:
    base = known.base_of(cls.name)
    if set(map(ast.unparse, cls.decorator_list)) - {"final"}:
        yield cls, "a class can have no decorator but @final."
    if cls.keywords or len(cls.bases) > (base is not None):
        yield cls, "a class can extend one class of the kernels, and nothing else."
    for node in cls.body:
        match node:
            case ast.AnnAssign(ast.Name(name), _, None):
                if known.member(base, name):
                    yield node, f"{base} declares {name} already. C would keep two of them."
            case ast.FunctionDef(name):
                inherited = known.member(base, name)
                if isinstance(inherited, ast.FunctionDef) and (
                    mark_of(inherited) == "inline" or mark_of(inherited) != mark_of(node)
                ):
                    yield node, f"{name} must keep the mark that it has in {base}, and not @inline."
            case _ if not _is_docstring(node):
                yield node, "a class holds only methods, and attributes with a type and no value."


def _check_function(function: ast.FunctionDef, owner: str | None, known: Declarations) -> _Problems:
    decorators, arguments = list(map(ast.unparse, function.decorator_list)), function.args
    if len(decorators) > 1 or set(decorators) - {*MARKS, "property"}:
        yield (
            function,
            "a function can have one of @kernel, @inline, @vectorised, @typed, @property.",
        )
    if decorators == ["inline"] and not owner:
        yield function, "@inline is for methods. A @kernel function is inlined anyway."
    if decorators == ["vectorised"] and (
        owner or ast.unparse(function.returns or function) != "None"
    ):
        yield function, "@vectorised is for a function that returns None, and not for a method."
    if arguments.posonlyargs or arguments.kwonlyargs or arguments.vararg or arguments.kwarg:
        yield function, "only ordinary arguments can be typed: none with * or /."
    if mark_of(function) not in KERNEL_MARKS:
        return
    for argument in arguments.args[bool(owner) :]:
        if known.annotated(argument.annotation) is None:
            yield argument, f"the argument {argument.arg} of a kernel needs a type that C has."
    returns = function.returns
    if returns is None or (ast.unparse(returns) != "None" and known.annotated(returns) is None):
        yield function, "a kernel must return None or a type that C has."


def _check_annotation(
    node: ast.AnnAssign | ast.arg | ast.FunctionDef, known: Declarations
) -> _Problems:
    annotation = node.returns if isinstance(node, ast.FunctionDef) else node.annotation
    kind = known.annotated(annotation)
    if isinstance(annotation, ast.Constant) and isinstance(annotation.value, str):
        yield node, "a type in quotes would be taken for any object."
    elif isinstance(kind, CArray) and not isinstance(node, ast.AnnAssign):
        yield node, "pass an array as Floats."
    elif isinstance(kind, CArray) and (kind.size < 1 or not known.is_value(kind.item)):
        yield node, "an array needs a constant size, and items that are numbers or NamedTuples."
