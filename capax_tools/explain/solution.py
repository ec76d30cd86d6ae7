"""The sections of a worked solution, in the order of the lab exercise."""

from __future__ import annotations

import math
from itertools import chain

import numpy as np
import sympy
from sympy import Symbol

from capax_kinematics import Robot
from capax_kinematics.arrays import Array
from capax_kinematics.model.comparison import deviation
from capax_kinematics.model.joints import Joint
from capax_kinematics.symbolic.moves import NOISE, Algebra
from capax_kinematics.symbolic.notation import total
from capax_kinematics.velocity import ordinary_configurations
from capax_tools.check.rounding import rounded
from capax_tools.explain.document import (
    WIDTH,
    Block,
    Bullets,
    Display,
    Grid,
    Heading,
    Inline,
    Math,
    Name,
    Paragraph,
    packed,
)
from capax_tools.explain.families import branches, derive, pose_at
from capax_tools.explain.formulas import both, bracketed, equal, joined, leads_with_minus, symbol
from capax_tools.explain.inverse import Derivation
from capax_tools.explain.page import Page, transform_name
from capax_tools.explain.singularities import Determinant, Factor, determinants, roots
from capax_tools.explain.table_section import write_table

_COMMA, _TIMES = Math(", ", r",\ "), Math(" x ", r" \times ")
_VELOCITIES = ("Vx", "Vy", "Vz", "omega_x", "omega_y", "omega_z")
#: Where in each joint's range the numerical example stands.
_EXAMPLE = (0.58, 0.37, 0.62, 0.43, 0.66, 0.29)
#: The travel, in metres, over which the example is chosen for a slide with a longer range.
_EXAMPLE_TRAVEL = 0.5
#: The most matrices that a product is written with, and the most columns of a whole Jacobian.
_MOST_FACTORS, _MOST_COLUMNS = 7, 10
#: The characters kept on a line for the "det J =" before a determinant.
_DETERMINANT_MARGIN = 16


def worked_solution(robot: Robot, language: str) -> list[Block]:
    """Return the whole solution, in "en" or "fr"."""
    table = rounded(robot.table)
    page = Page(Algebra(table), language)
    page.blocks.append(Heading(0, page.phrase("title", name=Name(robot.name))))
    write_table(page, robot, deviation(robot, Robot(table, robot.joints)))
    after_table = len(page.blocks)
    _elementary(page)
    _forward(page)
    _inverse(page, robot)
    _jacobian(page)
    _singularities(page, robot)
    page.blocks[after_table:after_table] = _notation(page)
    return page.blocks


def _notation(page: Page) -> list[Block]:
    """Define the cosines and sines that the other sections have used."""
    notation, write = page.algebra.notation, page.write
    used = {pair: key for key, pair in notation.trigonometry.items() if write.written & set(pair)}
    lines: list[list[Math]] = []
    for pair in sorted(used, key=lambda pair: (len(pair[0].name), pair[0].name)):
        angle = both("(") + write(total(used[pair])) + both(")")
        named = zip(pair, (Math("cos", r"\cos"), Math("sin", r"\sin")), strict=True)
        lines += map(list, packed([equal(write(each), f + angle) for each, f in named]).lines)
    heading, words = Heading(1, page.phrase("notation")), Paragraph(page.phrase("short_notation"))
    return [heading, words, Display(lines)] if lines else []


def _elementary(page: Page) -> None:
    page.section("elementary")
    page.say("one_per_row")
    matrices = enumerate(map(page.write.matrix, page.algebra.elementary()))
    page.blocks.append(packed([equal(transform_name(i, i + 1), m) for i, m in matrices], 2))


def _forward(page: Page) -> None:
    algebra, table = page.algebra, page.algebra.table
    last = len(table.rows)
    name = transform_name(0, last)
    page.section("forward")
    page.say("product", **{axis: symbol(f"{axis}{last}") for axis in "xyz"})
    factors = [transform_name(i, i + 1) for i in range(last)]
    factors[2:-1] = [Math("...", r"\cdots")] if last > _MOST_FACTORS else factors[2:-1]
    layout = bracketed([[symbol(each) for each in "noaP"], [both(each) for each in "0001"]])
    page.show(equal(name, joined(factors, Math(" ", r"\ ")), layout))
    product = page.abbreviated(algebra.transform(algebra.moves, short=True))
    whole = equal(name, page.write.matrix(product))
    if whole.width <= WIDTH:
        page.say("then")
        page.show(whole)
    page.say("columns")
    page.show_columns(product[:3, :], "noaP", "xyz")

    if ends := _ends(page):
        page.say("ends")
        page.show(equal(symbol("T"), _between({key: page.end_name(key) for key in ends}, name)))
        values = [equal(page.end_name(key), page.numbers(m.tolist())) for key, m in ends.items()]
        page.blocks.append(packed(values))


def _ends(page: Page) -> dict[str, Array]:
    """Return the base and the tool, but for one that is the identity."""
    ends = {"base": page.algebra.table.base, "tool": page.algebra.table.tool}
    return {key: each for key, each in ends.items() if not np.allclose(each, np.eye(4), 0, NOISE)}


def _between(ends: dict[str, Math], middle: Math) -> Math:
    """Return a product with the base's factor on its left and the tool's on its right."""
    return joined(filter(None, [ends.get("base"), middle, ends.get("tool")]), Math(" ", r"\ "))


def _inverse(page: Page, robot: Robot) -> None:
    page.section("inverse")
    derivation = derive(page.algebra, ordinary_configurations(robot))
    if derivation is None:
        page.say(
            "no_inverse" if robot.solver == "numeric" else "no_steps", command=Name("capax ik")
        )
        return
    page.say("goal")
    if ends := _ends(page):
        undone = {key: page.end_name(key) + Math("^-1", "^{-1}") for key in ends}
        name = transform_name(0, len(page.algebra.table.rows))
        page.say("undo_ends", product=equal(name, _between(undone, symbol("T"))))
    arrow = Math("=> ", r"\Rightarrow\ ")
    for number, step in enumerate(derivation.steps, 1):
        blanks = {key: page.write(value) for key, value in step.blanks.items()}
        blanks["point"] = symbol(derivation.point_name)
        words = [*page.phrase("step", number=str(number)), *page.phrase(step.phrase, **blanks)]
        page.blocks.append(Paragraph(words))
        lefts = [
            (arrow if line.computes else both("")) + page.write(line.left) for line in step.lines
        ]
        rights = [line.right for line in step.lines]
        if formulas := list(chain(*map(page.write.equation, lefts, rights))):
            page.show(*formulas)
    count = 2 ** len(derivation.signs)
    keys = ["count"] * (count > 1) + ["few_joints"] * (len(robot.joints) < 6) + ["keep"]
    page.blocks.append(Paragraph([p for key in keys for p in page.phrase(key, count=str(count))]))
    _example(page, robot, derivation)


def _example(page: Page, robot: Robot, derivation: Derivation) -> None:
    """Work the formulas through for one configuration, against which to check a calculation."""
    write, q = page.write, np.array(list(map(_example_value, robot.joints, _EXAMPLE)))
    found = branches(derivation, q)
    if not found:
        return

    def quantities(values: Array) -> list[Math]:
        pairs = zip(values.tolist(), robot.joints, strict=True)
        return [write.quantity(value, not joint.prismatic, 1) for value, joint in pairs]

    separator = _COMMA if page.phrase.word("decimal_mark") == "." else Math(" ; ", r"\ ;\ ")
    page.say(
        "example", q=equal(symbol("q"), both("(") + joined(quantities(q), separator) + both(")"))
    )
    name = transform_name(0, len(page.algebra.table.rows))
    page.show(equal(name, page.numbers(pose_at(page.algebra, q).tolist())))
    page.say("example_solutions")
    header = [[write(each)] for each in (*derivation.signs, *page.algebra.q)]
    rows: list[list[Inline]] = [[*header, page.phrase("within_limits")]]
    for signs, values in found:
        turned = np.array(list(map(_turned_into_range, robot.joints, values)))
        allowed = not any(map(Joint.beyond_limit, robot.joints, turned.tolist()))
        cells = [*(both(f"{sign:+}") for sign in signs), *quantities(turned)]
        rows.append([*([cell] for cell in cells), page.phrase("yes" if allowed else "no")])
    page.blocks.append(Grid(rows))
    if len(found) < 2 ** len(derivation.signs):
        page.say("other_signs")


def _example_value(joint: Joint, fraction: float) -> float:
    """Return whole degrees or millimetres within the joint's range."""
    unit, span = (0.001, _EXAMPLE_TRAVEL) if joint.prismatic else (math.pi / 180, math.tau)
    lower = max(joint.lower, min(0 if joint.prismatic else -math.pi, joint.upper - span))
    return round((lower + fraction * min(span, joint.upper - lower)) / unit) * unit


def _turned_into_range(joint: Joint, value: float) -> float:
    turns = [value] if joint.prismatic else [value + k * math.tau for k in (0, 1, -1)]
    return next((each for each in turns if not joint.beyond_limit(each)), value)


def _jacobian(page: Page) -> None:
    algebra = page.algebra
    # With six joints the tool would hide the zeros that the wrist leaves in the matrix.
    at_tool = any(algebra.tool) and len(algebra.q) < 6
    v, omega, z, lever = symbol("V"), symbol("omega"), symbol("z"), both("OM")
    page.section("jacobian")
    page.say(
        "velocities",
        point=page.phrase.word("tool_origin" if at_tool else "origin"),
        revolute=both("(") + z + _TIMES + lever + _COMMA + z + both(")"),
        prismatic=both("(") + z + _COMMA + both("0)"),
        lever=lever,
    )
    page.show(equal(bracketed([[v], [omega]]), Math("J dq/dt", r"J \dot{q}")))
    moves = [*algebra.moves, algebra.shift(algebra.tool)] if at_tool else algebra.moves
    jacobian = page.abbreviated(algebra.jacobian(moves))
    whole = equal(symbol("J"), page.write.matrix(jacobian))
    if whole.width <= WIDTH and jacobian.cols <= _MOST_COLUMNS:
        page.say("then")
        page.show(whole)
    else:
        page.say("columns")
        names = [f"J{i + 1}" for i in range(jacobian.cols)]
        page.show_columns(jacobian, names, [f"[{i + 1}]" for i in range(6)])
    if any(algebra.tool) and not at_tool:
        terms = [
            page.write(t) + both(f" {n}") for t, n in zip(algebra.tool, "noa", strict=True) if t
        ]
        offset = both("(") + joined(terms, both(" + ")) + both(")")
        page.say("at_tool", velocity=v + both(" + ") + omega + _TIMES + offset)
    if not np.allclose(algebra.table.base[:3, :3], np.eye(3), 0, NOISE):
        page.say("in_base", base=page.end_name("base"))


def _singularities(page: Page, robot: Robot) -> None:
    page.section("singularities")
    command = Name("capax jacobian")
    found = determinants(page.algebra, ordinary_configurations(robot)[0])
    if found is None:
        page.say("redundant", command=command)
    elif not (found and found[0].value):
        page.say("degenerate")
    elif not (found[0].complete or found[0].factors):
        page.say("no_factors", command=command)
    else:
        if found[0].joints < len(robot.joints):
            page.say("roll_aside")
        for determinant in found:
            _determinant(page, determinant)


def _determinant(page: Page, determinant: Determinant) -> None:
    if len(determinant.rows) == 6:
        page.say("square")
        name = Math("det J", r"\det J")
    else:
        rows = joined((symbol(_VELOCITIES[row]) for row in determinant.rows), _COMMA)
        page.say("minor", rows=rows, frame=str(determinant.frame))
        name = Math("det", r"\det")
    notation, value = page.algebra.notation, determinant.value
    too_wide = page.write(value).width > WIDTH - _DETERMINANT_MARGIN
    sums = [factor for factor, _ in determinant.factors if factor.is_Add] if too_wide else []
    names = {factor: notation.symbol(f"Delta{i}") for i, factor in enumerate(sums, 1)}
    rest = sympy.S.One if determinant.complete else sympy.Symbol("Delta")
    lines = page.write.equation(name, value.xreplace(names) * rest)
    for factor, short in names.items():
        lines += page.write.equation(page.write(short), factor)
    page.show(*lines)
    cases = [_case(page, factor, names.get(factor.value)) for factor in determinant.factors]
    if any(cases):
        page.say("zero_when")
        page.blocks.append(Bullets(list(filter(None, cases))))
    if not determinant.complete:
        page.say("long_factor")
    elif not any(cases):
        page.say("never_zero")


def _case(page: Page, factor: Factor, short: Symbol | None) -> Inline:
    """Say when a factor is zero and what that means, or nothing if it never is."""
    value = short or (-factor.value if leads_with_minus(factor.value) else factor.value)
    words: list[str | Math] = [equal(page.write(value), both("0"))]
    solved = roots(page.algebra, factor.value)
    if solved and value not in page.algebra.q:
        joint, values = solved
        if not values:
            return []
        turns = [row.joint == "R" for row in page.algebra.table.rows if row.joint][joint]
        first, *others = (page.write.quantity(each, turns, 1) for each in values)
        words += page.phrase("that_is", values=equal(page.write(page.algebra.q[joint]), first))
        words += [piece for each in others for piece in (page.phrase.word("or"), each)]
    return [*words, *(page.phrase(f"at_{factor.name}") if factor.name else []), "."]
