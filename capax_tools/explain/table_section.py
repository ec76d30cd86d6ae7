"""The table, its constants, and each parameter in words."""

from __future__ import annotations

import math

import sympy
from sympy import Expr

from capax_kinematics import Robot
from capax_kinematics.language import tr
from capax_kinematics.model.comparison import deviation
from capax_kinematics.model.dh import COLUMNS, Convention
from capax_kinematics.symbolic.moves import cell_name
from capax_kinematics.symbolic.notation import PLAIN_NAME
from capax_tools.explain.document import Bullets, Grid, Inline, Math, Name
from capax_tools.explain.formulas import COMMA, both, listed, parenthesised, sentence, symbol
from capax_tools.explain.page import Page

_ANGLES = ("theta", "alpha")
#: Rounding that moves the tool by less than this, in m or rad, is not mentioned.
_NEGLIGIBLE = 1e-7


def write_table(page: Page, robot: Robot) -> None:
    """Add the section."""
    page.section(tr("Denavit-Hartenberg table"))
    _definitions(page)
    _table(page)
    _rounding(page, robot)
    if constants := _constants(page):
        page.say(tr("The constants are:"))
        page.blocks.append(Bullets(constants))
    if unknown := sorted(page.algebra.table.unknown):
        words = tr("These lengths have no values, and are taken as positive: {names}.")
        page.say(words, names=listed(map(_parameter, unknown)))
    page.say(tr("The joint variables are:"))
    page.blocks.append(Bullets([_joint(page, robot, i) for i in range(len(robot.joints))]))
    page.say(tr("One by one, the parameters of this arm are:"))
    page.blocks.append(_meanings(page))


def row_index(convention: Convention) -> str:
    """Return the letter that stands for any row."""
    return "j" if convention == "khalil" else "i"


def headings(convention: Convention) -> dict[str, str]:
    """Return the name of each column, such as "theta_i", by the field of `Row` that it fills."""
    i = row_index(convention)
    names = {field: f"{letter}_{i}" for letter, field in COLUMNS[convention].items()}
    if convention == "modified":
        names |= {field: f"{field}(i-1)" for field in ("a", "alpha")}
    return names


def column_heads(convention: Convention) -> list[Math]:
    """Return a table's header: the row's number, Khalil's sigma, and the four parameters."""
    sigma = ["sigma_j"] * (convention == "khalil")
    return list(map(symbol, [row_index(convention), *sigma, *headings(convention).values()]))


def _axes(convention: Convention, field: str, before: str, after: str) -> dict[str, Math]:
    """Return the two axes that a parameter relates, and the one by which it is measured."""
    # The standard convention measures along the old z and the new x, the others the reverse.
    z, x = (before, after) if convention == "standard" else (after, before)
    between, axis = ("x", f"z{z}") if field in ("theta", "d") else ("z", f"x{x}")
    return {"start": symbol(between + before), "end": symbol(between + after), "axis": symbol(axis)}


def _meaning(field: str, axes: dict[str, Math]) -> Inline:
    if field in _ANGLES:
        return sentence(tr("angle from {start} to {end}, measured about {axis}"), **axes)
    return sentence(tr("distance from {start} to {end}, measured along {axis}"), **axes)


def _definitions(page: Page) -> None:
    convention = page.algebra.table.convention
    i = row_index(convention)
    words = tr(
        "Row {i} leads from frame {before} to frame {i}. Each of its parameters relates two axes. "
        "Distances and angles are signed, by the right-hand rule."
    )
    page.say(words, i=both(i), before=both(f"{i}-1"))
    rows: list[list[Inline]] = [[[tr("Parameter")], [tr("In short")], [tr("Definition")]]]
    for field, name in headings(convention).items():
        axes = _axes(convention, field, f"({i}-1)", f"_{i}")
        short = parenthesised(axes["start"] + COMMA + axes["end"]) + both("/") + axes["axis"]
        rows.append([[symbol(name)], [short], _meaning(field, axes)])
    page.blocks.append(Grid(rows))


def _table(page: Page) -> None:
    table = page.algebra.table
    khalil, heads = table.convention == "khalil", headings(table.convention)
    if khalil:
        words = tr(
            "In the table, $sigma_j$ is 0 if joint $j$ turns, 1 if it slides and 2 for a fixed "
            "frame:"
        )
    else:
        words = tr("The table of this arm is:")
    page.say(words)
    rows = [column_heads(table.convention)]
    for number, (row, cells) in enumerate(zip(table.rows, page.algebra.cells, strict=True), 1):
        sigma = ["R", "P", None].index(row.joint)
        values = [number, *[sigma] * khalil, *(cells[field] for field in heads)]
        rows.append([page.write(value) for value in values])
    page.blocks.append(Grid([[[cell] for cell in row] for row in rows]))


def _rounding(page: Page, robot: Robot) -> None:
    """Say how far the table shown strays from the arm."""
    distance, angle = deviation(robot, Robot(page.algebra.table, robot.joints))
    if max(distance, angle) <= _NEGLIGIBLE:
        return
    words = tr(
        "Angles close to a multiple of {right} are taken as exact, and very short lengths as zero."
    )
    if not page.algebra.table.unknown:
        words += " " + tr("This moves the tool by up to about {error} and {angle}.")
    right, turn = (page.write.quantity(each, True) for each in (math.pi / 2, angle))
    page.say(words, right=right, error=page.write.quantity(distance, False), angle=turn)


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
        for parameter in sorted(definition.free_symbols - notation.unknown, key=str):
            value = page.write.quantity(notation.parameters[parameter], angle)
            named[parameter] = _merged([_parameter(parameter.name), both(" = "), value])
        if definition is not constant:
            sides: list[str | Math] = [page.write(constant)]
            if definition.free_symbols:
                sides += [both(" = "), *_sum(page, definition, angle)]
            if not notation.has_unknowns(constant):
                sides += [both(" = "), page.write.quantity(notation.evaluate(constant), angle)]
            aliases.append(_merged(sides))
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
    blanks: dict[str, str | Math] = {"q": page.write(page.algebra.q[index])}
    if math.isfinite(joint.upper - joint.lower):
        turns = tr("{q}: {name}, revolute, from {lower} to {upper}")
        slides = tr("{q}: {name}, prismatic, from {lower} to {upper}")
        for key, limit in (("lower", joint.lower), ("upper", joint.upper)):
            blanks[key] = page.write.quantity(limit, not joint.prismatic, 1)
    else:
        turns, slides = tr("{q}: {name}, revolute"), tr("{q}: {name}, prismatic")
    return sentence(slides if joint.prismatic else turns, name=Name(joint.name), **blanks)


def _meanings(page: Page) -> Grid:
    convention = page.algebra.table.convention
    rows: list[list[Inline]] = [[[tr("Parameter")], [tr("Value")], [tr("Definition")]]]
    for row, cells in enumerate(page.algebra.cells):
        for field in COLUMNS[convention].values():
            words = _meaning(field, _axes(convention, field, str(row), str(row + 1)))
            name = symbol(cell_name(convention, field, row))
            rows.append([[name], [page.write(cells[field])], words])
    return Grid(rows)
