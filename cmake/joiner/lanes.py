"""Instantiate kernels a second time, over vector lanes.

`Lanes[float]` is one float for each of LANE_COUNT problems, and `Lanes[Vec]` is a `Vec` of those.
Whatever is computed from lanes is lanes too. A kernel that is written for plain numbers, and is
called with lanes, gets a twin that takes and returns lanes. A plain value that meets lanes is
spread over all of them.

The lanes of one value cannot take different branches. So a comparison of lanes may stand only in
`a if x < y else b`, which computes both sides, and in `any_lane(x < y)`.
"""

import ast
import copy
from collections.abc import Iterator

from joiner.declarations import (
    FLOAT_LANES,
    Declarations,
    Scope,
    Type,
    is_lanes,
    is_struct,
    mark_of,
    plain_type,
)
from joiner.sources import Source
from joiner.translation import call

_OPERATORS = {ast.Add: "add", ast.Sub: "subtract", ast.Mult: "multiply", ast.Div: "divide"}
_FUNCTIONS = {"abs": 1, "sqrt": 1, "polar": 1, "min": 2, "max": 2}  # with how many arguments
#: The primitives that take lanes as they are, and in which argument.
_LANE_ARGUMENT = {"store_lanes": 2, "lane_of": 0, "with_lane": 0}


def instantiate_lanes(sources: list[Source]) -> Iterator[str]:
    """Add the twins to the files, and rewrite what uses lanes. Yield what cannot be done."""
    for source in sources:
        _NameLaneTypes().visit(source.tree)
    known = Declarations(sources)
    for source in sources:
        for struct in [n for n in source.tree.body if isinstance(n, ast.ClassDef) and is_struct(n)]:
            _insert_after(source, struct, _twin_struct(struct, known))
    instances = _Instances(sources)
    while instances.pending:
        source, function, owner = instances.pending.pop(0)
        rewrite = _Rewrite(instances, function, owner)
        rewrite.run()
        yield from (f"{source.at(node)}: {problem}" for node, problem in rewrite.problems)


class _NameLaneTypes(ast.NodeTransformer):
    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        """Turn Lanes[Vec] into Vec_lanes."""
        if ast.unparse(node.value) != "Lanes":
            return self.generic_visit(node)
        return ast.copy_location(_name(f"{ast.unparse(node.slice)}_lanes"), node)


def _name(name: Type) -> ast.Name:
    return ast.Name(str(name), ast.Load())


def _insert_after(source: Source, original: ast.stmt, new: ast.stmt) -> None:
    bodies = (n.body for n in ast.walk(source.tree) if isinstance(n, ast.Module | ast.ClassDef))
    body = next(body for body in bodies if original in body)
    body.insert(body.index(original) + 1, new)


def _widened(annotation: ast.expr, known: Declarations) -> ast.expr:
    kind = known.annotated(annotation)
    return annotation if known.in_lanes(kind) == kind else _name(known.in_lanes(kind))


def _fields(struct: ast.ClassDef) -> list[ast.AnnAssign]:
    return [node for node in struct.body if isinstance(node, ast.AnnAssign)]


def _twin_struct(struct: ast.ClassDef, known: Declarations) -> ast.ClassDef:
    twin = copy.deepcopy(struct)
    twin.name += "_lanes"
    for field in _fields(twin):
        field.annotation = _widened(field.annotation, known)
    return twin


class _Instances:
    """The functions that have yet to be rewritten, and the twins made so far."""

    def __init__(self, sources: list[Source]) -> None:
        self.known = Declarations(sources)
        self.pending = [(each, f, owner) for each in sources for f, owner in each.functions()]
        self._originals = {f: (each, owner, copy.deepcopy(f)) for each, f, owner in self.pending}
        self._twins: dict[ast.FunctionDef, ast.FunctionDef] = {}
        self._givers = {"any_lane", "lane_of", "with_lane"}
        for node in (node for source in sources for node in ast.walk(source.tree)):
            match node:
                case ast.FunctionDef(name, returns=kind) | ast.AnnAssign(ast.Name(name), kind):
                    if kind and "_lanes" in ast.unparse(kind):
                        self._givers.add(name)
        self._homes = {node: source for source in sources for node in source.tree.body}

    def may_have_lanes(self, function: ast.FunctionDef) -> bool:
        """Tell whether a function names lanes, or anything that gives them. Most do not."""
        words = (getattr(node, "id", getattr(node, "attr", "")) for node in ast.walk(function))
        return any(is_lanes(word) or word in self._givers for word in words)

    def twin(self, function: ast.FunctionDef) -> ast.FunctionDef:
        """Return the function over lanes."""
        if function not in self._twins:
            source, owner, twin = self._originals[function]
            twin.name += "_lanes"
            for node in ast.walk(twin):
                if isinstance(node, ast.arg | ast.AnnAssign) and node.annotation:
                    node.annotation = _widened(node.annotation, self.known)
            twin.returns = twin.returns and _widened(twin.returns, self.known)
            self._twins[function] = twin
            self._add(source, function, twin, owner)
        return self._twins[function]

    def spreader(self, kind: Type) -> str:
        """Return the name of the function that spreads a float or a struct over all lanes."""
        name = f"{kind}_spread"
        if kind != "float" and name not in self.known.functions:
            twin = self.known.classes[f"{kind}_lanes"]
            parts = ", ".join(f"plain.{ast.unparse(field.target)}" for field in _fields(twin))
            text = f"@kernel\ndef {name}(plain: {kind}) -> {twin.name}: return {twin.name}({parts})"
            (function,) = ast.parse(text).body
            assert isinstance(function, ast.FunctionDef)
            ast.increment_lineno(function, twin.lineno - function.lineno)
            self._add(self._homes[twin], twin, function, None)
        return name

    def _add(
        self, source: Source, after: ast.stmt, new: ast.FunctionDef, owner: str | None
    ) -> None:
        _insert_after(source, after, new)
        self.pending.append((source, new, owner))
        if not owner:
            self.known.functions[new.name] = new


class _Rewrite(ast.NodeTransformer):
    """Turns one function's arithmetic on lanes into calls, from the leaves up."""

    def __init__(self, instances: _Instances, function: ast.FunctionDef, owner: str | None) -> None:
        self.problems: list[tuple[ast.AST, str]] = []
        self._instances, self._known = instances, instances.known
        self._function, self._owner = function, owner
        self._scope: Scope = {}

    def run(self) -> None:
        function, declared = self._function, set[str]()
        if not self._instances.may_have_lanes(function):
            return
        while True:  # A variable that is ever given lanes holds lanes throughout.
            self._scope = self._known.scope_of(function, self._owner)
            declared |= {each.arg for each in function.args.args}
            declared |= {
                ast.unparse(n.target) for n in function.body if isinstance(n, ast.AnnAssign)
            }
            new = [n for n, kind in self._scope.items() if is_lanes(kind) and n not in declared]
            if not new:
                break
            for name in new:
                target = ast.Name(name, ast.Store())
                declaration = ast.AnnAssign(target, _name(self._scope[name]), None, 1)
                function.body.insert(0, ast.copy_location(declaration, function))
        is_inlined = mark_of(function) == ("inline" if self._owner else "kernel")
        signature = [function.returns, *(each.annotation for each in function.args.args)]
        if not is_inlined and any(is_lanes(self._known.annotated(each)) for each in signature):
            self._refuse(function, "only a @kernel function or an @inline method can pass lanes.")
        function.body = [self.visit(statement) for statement in function.body]

    def _refuse(self, node: ast.AST, problem: str) -> None:
        self.problems.append((node, problem))

    def _type(self, node: ast.expr) -> Type:
        return self._known.type_of(node, self._scope)

    def _any_lanes(self, *nodes: ast.expr) -> bool:
        return any(is_lanes(self._type(node)) for node in nodes)

    def _as(self, wanted: Type, node: ast.expr) -> ast.expr:
        """Rewrite an expression, and spread it if lanes are wanted."""
        given = self._type(node)
        rewritten: ast.expr = self.visit(node)
        if is_lanes(given) and not is_lanes(wanted):
            self._refuse(node, "these are lanes, where one value is needed. Use lane_of().")
        if is_lanes(wanted) and not is_lanes(given):
            return call(self._instances.spreader(plain_type(wanted)), rewritten)
        return rewritten

    def _primitive(self, name: str, node: ast.expr, *operands: ast.expr) -> ast.expr:
        if any(is_lanes(kind) and kind != FLOAT_LANES for kind in map(self._type, operands)):
            self._refuse(node, "arithmetic on lanes is for floats alone.")
        return call(f"lanes_{name}", *(self._as(FLOAT_LANES, each) for each in operands))

    def _condition(self, node: ast.expr) -> ast.expr:
        match node:
            case ast.Compare(left, [ast.Lt()], [right]) | ast.Compare(right, [ast.Gt()], [left]):
                return self._primitive("less", node, left, right)
            case ast.BoolOp(operator, [first, *others]):
                joined = self._condition(first)
                for other in others:
                    name = "lanes_and" if isinstance(operator, ast.And) else "lanes_or"
                    joined = call(name, joined, self._condition(other))
                return joined
        self._refuse(node, 'a condition on lanes is made of <, >, "and" and "or".')
        return node

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        if self._any_lanes(node):
            self._refuse(node, 'lanes cannot branch. Use any_lane(), or "a if x < y else b".')
        return self.generic_visit(node)

    def visit_If(self, node: ast.If | ast.While) -> ast.AST:
        if self._any_lanes(node.test):
            self._refuse(node, 'lanes cannot branch. Use any_lane(), or "a if x < y else b".')
        return self.generic_visit(node)

    visit_While = visit_If  # noqa: N815 (the name is ast's)

    def visit_IfExp(self, node: ast.IfExp) -> ast.AST:
        kind = self._type(node)
        if not is_lanes(kind):
            return self.generic_visit(node)
        sides = self._as(kind, node.body), self._as(kind, node.orelse)
        if not self._any_lanes(node.test):
            return ast.IfExp(self.visit(node.test), *sides)
        if kind != FLOAT_LANES:
            self._refuse(node, "a condition on lanes can choose only between floats.")
        return call("lanes_choose", self._condition(node.test), *sides)

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        if not self._any_lanes(node.left, node.right):
            return self.generic_visit(node)
        if type(node.op) not in _OPERATORS:
            self._refuse(node, "the operators of lanes are +, -, * and /.")
        return self._primitive(_OPERATORS.get(type(node.op), ""), node, node.left, node.right)

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.AST:
        if isinstance(node.op, ast.USub) and self._any_lanes(node.operand):
            return self._primitive("negate", node, node.operand)
        return self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        name, callee = ast.unparse(node.func), self._known.callee(node, self._scope)
        wanted: list[Type] = [None] * len(node.args)
        if name == "any_lane":
            return call(name, *map(self._condition, node.args))
        if name in _LANE_ARGUMENT:
            wanted[_LANE_ARGUMENT[name]] = FLOAT_LANES
        elif callee:
            if self._known.needs_twin(node, callee, self._scope):
                callee = self._instances.twin(callee)
                setattr(node.func, "attr" if "." in name else "id", callee.name)
            parameters = callee.args.args[isinstance(node.func, ast.Attribute) :]
            wanted = [self._known.annotated(each.annotation) for each in parameters]
        elif name in self._known.classes and self._any_lanes(node):
            struct = self._known.classes[str(self._type(node))]
            node.func = _name(struct.name)
            wanted = [self._known.annotated(field.annotation) for field in _fields(struct)]
        elif _FUNCTIONS.get(name) == len(node.args) and self._any_lanes(*node.args):
            return self._primitive(name, node, *node.args)
        wanted += [None] * len(node.args)
        node.func = self.visit(node.func)
        node.args = [self._as(kind, each) for kind, each in zip(wanted, node.args, strict=False)]
        return node

    def visit_Return(self, node: ast.Return) -> ast.AST:
        wanted = self._known.annotated(self._function.returns)
        node.value = node.value and self._as(wanted, node.value)
        return node

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        node.value = node.value and self._as(self._type(node.target), node.value)
        return node

    def visit_Assign(self, node: ast.Assign) -> ast.AST:
        match node:
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)) if len(targets) == len(values):
                values[:] = map(self._as, map(self._type, targets), values)
            case _:
                node.value = self._as(self._type(node.targets[0]), node.value)
        return node

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        if not self._any_lanes(node.target, node.value):
            return self.generic_visit(node)
        present = ast.parse(ast.unparse(node.target), mode="eval").body
        value = ast.copy_location(ast.BinOp(present, node.op, node.value), node)
        return self.visit_Assign(ast.copy_location(ast.Assign([node.target], value), node))
