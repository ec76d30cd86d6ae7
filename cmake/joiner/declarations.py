"""What the kernel files declare, and from that the type of an expression."""

import ast
import math
from typing import NamedTuple, TypeAlias

from joiner.sources import MARKS, Refusal, Source

NUMBERS = ("bool", "int", "float", "complex")  # each can hold those before it
FLOAT_LANES = "float_lanes"
NUMBER_LANES = (FLOAT_LANES, "complex_lanes")
#: What the primitives and the functions of `math` return, where the checks need to know.
RETURNS = {"floats": "Floats", "tail": "Floats", "polar": "complex", "complex": "complex"}
RETURNS |= dict.fromkeys(["as_index", "dimensions", "extent", "int", "len"], "int")
RETURNS |= dict.fromkeys(["abs", "angle", "float", "nearest_whole", *dir(math)], "float")
RETURNS |= dict.fromkeys(["any_lane", "bool", "is_packed", "isfinite"], "bool")
RETURNS |= {"lane_of": "float", "load_lanes": FLOAT_LANES, "with_lane": FLOAT_LANES}
#: The types of the names that the primitives and `math` give.
VALUES = {"pi": "float", "inf": "float", "nan": "float", "LANE_COUNT": "int"}


class CArray(NamedTuple):
    """Annotated[list[item], size]."""

    item: "Type"
    size: int


#: One of NUMBERS or NUMBER_LANES, "Floats", a class's name or a CArray. None is any other object.
Type: TypeAlias = str | CArray | None
Scope: TypeAlias = dict[str, Type]


def is_lanes(kind: Type) -> bool:
    """Tell whether a type is Lanes[...] of another."""
    return isinstance(kind, str) and kind.endswith("_lanes")


def plain_type(kind: Type) -> Type:
    """Return the type of one lane."""
    return kind.removesuffix("_lanes") if isinstance(kind, str) else kind


def is_constant(node: ast.stmt) -> bool:
    """Tell whether a statement is `NAME: Final = ...`."""
    return isinstance(node, ast.AnnAssign) and ast.unparse(node.annotation).startswith("Final")


def is_struct(node: ast.ClassDef) -> bool:
    """Tell whether a class is a NamedTuple."""
    return "NamedTuple" in map(ast.unparse, node.bases)


def mark_of(function: ast.FunctionDef) -> str:
    """Return one of MARKS, or "" for a plain function."""
    return next((mark for mark in map(ast.unparse, function.decorator_list) if mark in MARKS), "")


def assignments(node: ast.AST) -> list[tuple[ast.expr, ast.expr]]:
    """Return a statement's (target, value) pairs, with `a, b = c, d` taken apart."""
    match node:
        case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)):
            return list(zip(targets, values, strict=False))
        case ast.Assign(targets, value):
            return [(target, value) for target in targets]
        case ast.AugAssign(target, _, value) | ast.AnnAssign(target, _, ast.expr() as value):
            return [(target, value)]
    return []


class Declarations:
    """The constants, classes and functions of all the files."""

    def __init__(self, sources: list[Source]) -> None:
        self.constants: dict[str, float] = {}
        self.classes: dict[str, ast.ClassDef] = {}
        self.functions: dict[str, ast.FunctionDef] = {}
        for source in sources:
            for name, node in source.bindings():
                if isinstance(node, ast.ClassDef):
                    self.classes[name] = node
                elif isinstance(node, ast.FunctionDef):
                    self.functions[name] = node
                elif isinstance(node, ast.AnnAssign) and is_constant(node):
                    value = self.evaluate(node.value, with_math=True)
                    if value is None:
                        raise Refusal(f"{source.at(node)}: a Final must be a constant number.")
                    self.constants[name] = value

    def evaluate(self, node: ast.expr | None, *, with_math: bool = False) -> float | None:
        """Return the number that Python makes of an expression of constants, or else None."""
        names = (vars(math) if with_math else {}) | self.constants
        try:
            value = node and eval(ast.unparse(node), {"__builtins__": {}}, names)
        except (NameError, SyntaxError, ArithmeticError, TypeError, ValueError):
            return None
        return value if isinstance(value, int | float) else None

    def annotated(self, annotation: ast.expr | None) -> Type:
        """Return the type that an annotation names."""
        match annotation:
            case ast.Subscript(ast.Name("Annotated"), ast.Tuple([ast.Subscript(_, item), size])):
                count = self.evaluate(size)
                return CArray(self.annotated(item), count if isinstance(count, int) else 0)
            case ast.Name(name) if name in (*NUMBERS, *NUMBER_LANES, "Floats", *self.classes):
                return name
        return None

    def is_value(self, kind: Type) -> bool:
        """Tell whether a type is a number or a struct, which C copies and Python never changes."""
        is_number = kind in NUMBERS or kind in NUMBER_LANES
        return is_number or (kind in self.classes and is_struct(self.classes[str(kind)]))

    def in_lanes(self, kind: Type) -> Type:
        """Return the type that a kernel's twin has in place of this one. All lanes share an int."""
        varies = self.is_value(kind) and kind not in ("bool", "int") and not is_lanes(kind)
        return f"{kind}_lanes" if varies else kind

    def needs_twin(self, call: ast.Call, callee: ast.FunctionDef, scope: Scope) -> bool:
        """Tell whether a call gives lanes to an argument that is written for one value."""
        parameters = callee.args.args[isinstance(call.func, ast.Attribute) :]
        return any(
            is_lanes(self.type_of(given, scope)) and not is_lanes(self.annotated(each.annotation))
            for each, given in zip(parameters, call.args, strict=False)
        )

    def member(self, owner: Type, name: str) -> ast.AnnAssign | ast.FunctionDef | None:
        """Return the declaration of an attribute or a method, in a class or in its base."""
        if not isinstance(owner, str) or owner not in self.classes:
            return None
        for node in self.classes[owner].body:
            match node:
                case ast.AnnAssign(ast.Name(found)) | ast.FunctionDef(found) if found == name:
                    return node
        return self.member(self.base_of(owner), name)

    def base_of(self, name: str) -> Type:
        """Return the class that a class extends."""
        return next(map(self.annotated, self.classes[name].bases), None)

    def callee(self, call: ast.Call, scope: Scope) -> ast.FunctionDef | None:
        """Return the function or the method that a call runs, if a kernel file defines it."""
        match call.func:
            case ast.Name(name) if name not in scope:
                return self.functions.get(name)
            case ast.Attribute(value, name):
                method = self.member(self.type_of(value, scope), name)
                return method if isinstance(method, ast.FunctionDef) else None
        return None

    def scope_of(self, function: ast.FunctionDef, owner: str | None) -> Scope:
        """Return the types of a function's arguments and variables."""
        scope = {each.arg: self.annotated(each.annotation) for each in function.args.args}
        if owner:
            scope["self"] = owner
        declared = set(scope)
        statements = (node for node in ast.walk(function) if isinstance(node, ast.stmt))
        for node in sorted(statements, key=lambda node: node.lineno):
            match node:
                case ast.AnnAssign(ast.Name(name), annotation):
                    scope[name] = self.annotated(annotation)
                    declared.add(name)
                case ast.For(ast.Name(name), ast.Call(ast.Name("range"))):
                    scope.setdefault(name, "int")
            for target, value in assignments(node):
                if isinstance(target, ast.Name) and target.id not in declared:
                    kind = self.type_of(value, scope)
                    scope[target.id] = _widest([scope.get(target.id, kind), kind])
        return scope

    def type_of(self, node: ast.expr, scope: Scope) -> Type:
        """Return an expression's type, or None if it is a Python object or is not known."""
        match node:
            case ast.Constant(bool() | int() | float() as value):
                return type(value).__name__
            case ast.Name(name) if name in self.constants:
                return type(self.constants[name]).__name__
            case ast.Name(name):
                return scope.get(name, VALUES.get(name))
            case ast.Attribute(value, name):
                return self._attribute_type(self.type_of(value, scope), name)
            case ast.Subscript(value):
                array = self.type_of(value, scope)
                if isinstance(array, CArray):
                    return array.item
                return "float" if array == "Floats" else None
            case ast.Call():
                return self._call_type(node, scope)
            case ast.Compare(left, _, others):
                return self._like([left, *others], "float", scope, otherwise="bool")
            case ast.UnaryOp(ast.Not()):
                return "bool"
            case ast.BinOp(left, operator, right):
                least = "float" if isinstance(operator, ast.Div) else "int"
                return _widest([least, self.type_of(left, scope), self.type_of(right, scope)])
            case ast.UnaryOp(_, operand):
                return _widest(["int", self.type_of(operand, scope)])
            case ast.IfExp(test, body, other):
                kind = _widest([self.type_of(body, scope), self.type_of(other, scope)])
                return self._like([test], kind, scope, otherwise=kind)
            case ast.BoolOp(_, values):
                return _widest([self.type_of(value, scope) for value in values])
        return None

    def _like(self, operands: list[ast.expr], kind: Type, scope: Scope, otherwise: Type) -> Type:
        """Return lanes of `kind` if any operand is lanes."""
        has_lanes = any(is_lanes(self.type_of(each, scope)) for each in operands)
        return self.in_lanes(kind) if has_lanes else otherwise

    def _attribute_type(self, owner: Type, name: str) -> Type:
        if plain_type(owner) == "complex" and name in ("real", "imag"):
            return FLOAT_LANES if is_lanes(owner) else "float"
        field = self.member(owner, name)
        return self.annotated(field.annotation) if isinstance(field, ast.AnnAssign) else None

    def _call_type(self, call: ast.Call, scope: Scope) -> Type:
        if function := self.callee(call, scope):
            returned = self.annotated(function.returns)
            return self.in_lanes(returned) if self.needs_twin(call, function, scope) else returned
        match call.func:
            case ast.Name("min" | "max"):
                return _widest([self.type_of(each, scope) for each in call.args])
            case ast.Name(name):
                kind = name if name in self.classes else RETURNS.get(name)
                return kind if name == "lane_of" else self._like(call.args, kind, scope, kind)
            case ast.Attribute(value, "conjugate"):
                return self.type_of(value, scope)
        return None


def _widest(kinds: list[Type]) -> Type:
    """Return the one type that holds all of these, if there is one."""
    if any(map(is_lanes, kinds)):
        plain = _widest(list(map(plain_type, kinds)))
        return plain and f"{plain}_lanes"
    if all(kind in NUMBERS for kind in kinds):
        return max(kinds, key=NUMBERS.index)
    return kinds[0] if len(set(kinds)) == 1 else None
