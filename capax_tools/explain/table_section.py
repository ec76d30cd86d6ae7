"""The first section of a solution: the table, its constants, and each parameter in words."""

from __future__ import annotations

import math

import sympy
from sympy import Expr

from capax_kinematics import Robot
from capax_kinematics.model.dh import COLUMNS
from capax_kinematics.symbolic.moves import cell_name
from capax_kinematics.symbolic.notation import PLAIN_NAME
from capax_tools.explain.document import Bullets, Grid, Inline, Math, Name
from capax_tools.explain.formulas import both, equal, joined, symbol
from capax_tools.explain.page import Page

_ANGLES = ("theta", "alpha")
#: Rounding that moves the tool by less than this, in m or rad, is not mentioned.
_NEGLIGIBLE = 1e-7


def write_table(page: Page, robot: Robot, rounding: tuple[float, float]) -> None:
    """Add the section. The table shown strays from the arm by `rounding`, in m and rad."""
    page.section("table")
    _table(page)
    if max(rounding) > _NEGLIGIBLE:
        right, angle = (page.write.quantity(each, True) for each in (math.pi / 2, rounding[1]))
        page.say("rounded", right=right, error=page.write.quantity(rounding[0], False), angle=angle)
    if constants := _constants(page):
        page.say("constants")
        page.blocks.append(Bullets(constants))
    page.say("joints")
    page.blocks.append(Bullets([_joint(page, robot, i) for i in range(len(robot.joints))]))
    page.say("meanings")
    page.blocks.append(_meanings(page))


def _table(page: Page) -> None:
    table = page.algebra.table
    khalil, standard = table.convention == "khalil", table.convention == "standard"
    i = "j" if khalil else "i"
    columns = COLUMNS[table.convention]
    heads = {field: symbol(f"{letter}_{i}") for letter, field in columns.items()}
    if table.convention == "modified":
        heads |= {field: symbol(f"{field}(i-1)") for field in ("a", "alpha")}
    page.say(table.convention, axis=symbol("z(i-1)" if standard else f"z_{i}"))
    moves = [("Rot", "z", "theta"), ("Trans", "z", "d"), ("Trans", "x", "a"), ("Rot", "x", "alpha")]
    factors = [
        Math(f"{move}({axis}, ", rf"\operatorname{{{move}}}({axis}, ") + heads[field] + both(")")
        for move, axis, field in (moves if standard else [*moves[:1:-1], *moves[:2]])
    ]
    name = Math(f"({i}-1)T({i})", f"{{}}^{{{i}-1}}T_{{{i}}}")
    page.show(equal(name, joined(factors, both(" "))))
    rows = [[symbol(i), *[symbol("sigma_j")] * khalil, *heads.values()]]
    for number, (row, cells) in enumerate(zip(table.rows, page.algebra.cells, strict=True), 1):
        sigma = ["R", "P", None].index(row.joint)
        values = [number, *[sigma] * khalil, *(cells[field] for field in heads)]
        rows.append([page.write(value) for value in values])
    page.blocks.append(Grid([[[cell] for cell in row] for row in rows]))


def _constants(page: Page) -> list[Inline]:
    """Return the user's named values, and then the symbols that stand for whole cells."""
    algebra, notation = page.algebra, page.algebra.notation
    is_angle = {each: False for each in algebra.tool if each}
    for cells in reversed(algebra.cells):
        for field, cell in reversed(cells.items()):
            found = dict.fromkeys(cell.free_symbols - set(algebra.q), field in _ANGLES)
            is_angle = found | is_angle
    named, aliases = {}, []
    for constant, angle in is_angle.items():
        definition = notation.definitions.get(constant, constant)
        for parameter in sorted(definition.free_symbols, key=str):
            value = page.write.quantity(notation.parameters[parameter], angle)
            named[parameter] = _merged([_parameter(parameter.name), both(" = "), value])
        if definition is not constant:
            sides = [page.write(constant), both(" = ")]
            terms = [*_sum(page, definition, angle), both(" = ")] if definition.free_symbols else []
            value = page.write.quantity(notation.evaluate(constant), angle)
            aliases.append(_merged([*sides, *terms, value]))
    return [*named.values(), *aliases]


def _parameter(name: str) -> Math | Name:
    """Return a user's name, in quotes unless formulas use it: "c1" is no cosine."""
    return symbol(name) if PLAIN_NAME.fullmatch(name) else Name(f'"{name}"')


def _sum(page: Page, value: Expr, is_angle: bool) -> Inline:
    """Write a cell's own terms, in which the user's names stay text."""
    pieces: list[str | Math] = []
    terms = (term.as_coeff_Mul() for term in sympy.Add.make_args(value))
    for factor, name in sorted(terms, key=lambda term: (term[1] == 1, str(term[1]))):
        pieces.append(both([("", "-"), (" + ", " - ")][bool(pieces)][bool(factor < 0)]))
        if name == 1:
            pieces.append(page.write.quantity(abs(float(factor)), is_angle))
            continue
        if abs(factor) != 1:
            pieces.append(page.write.number(abs(float(factor))) + Math(" ", r"\ "))
        pieces.append(_parameter(name.name))
    return pieces


def _merged(pieces: Inline) -> Inline:
    """Join neighbouring formulas into one."""
    merged: list[str | Math] = []
    for piece in pieces:
        if merged and isinstance(piece, Math) and isinstance(merged[-1], Math):
            merged[-1] += piece
        else:
            merged.append(piece)
    return merged


def _joint(page: Page, robot: Robot, index: int) -> Inline:
    joint = robot.joints[index]
    q = page.write(page.algebra.q[index])
    line = page.phrase("P" if joint.prismatic else "R", q=q, name=Name(joint.name))
    if not math.isfinite(joint.upper - joint.lower):
        return line
    lower, upper = (
        page.write.quantity(each, not joint.prismatic, 1) for each in robot.limits[index]
    )
    return [*line, *page.phrase("range", lower=lower, upper=upper)]


def _meanings(page: Page) -> Grid:
    convention = page.algebra.table.convention
    rows = [[page.phrase(key) for key in ("parameter", "value", "meaning")]]
    for row, cells in enumerate(page.algebra.cells):
        # The standard convention measures along the old z and the new x, the others the reverse.
        z, x = (row, row + 1) if convention == "standard" else (row + 1, row)
        for field in COLUMNS[convention].values():
            between, axis = ("x", f"z{z}") if field in ("theta", "d") else ("z", f"x{x}")
            words = page.phrase(
                "angle" if field in _ANGLES else "distance",
                start=symbol(f"{between}{row}"),
                end=symbol(f"{between}{row + 1}"),
                axis=symbol(axis),
            )
            name = symbol(cell_name(convention, field, row))
            rows.append([[name], [page.write(cells[field])], words])
    return Grid(rows)
