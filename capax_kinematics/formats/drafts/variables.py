"""Find each row's joint: the cell that holds the variable gives its type and its direction."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from capax_kinematics.errors import FileError
from capax_kinematics.formats.cells.expressions import Terms, is_name
from capax_kinematics.formats.cells.parameters import Parameters, names_in
from capax_kinematics.formats.drafts.draft import (
    GEOMETRY_CELLS,
    JOINT_CELLS,
    BrokenRule,
    Draft,
    DraftRow,
    ParsedRow,
)
from capax_kinematics.formats.drafts.followers import Use, followed_terms, may_be_a_slip
from capax_kinematics.formats.drafts.implied_joints import implied_joints
from capax_kinematics.kernels import MAX_JOINTS
from capax_kinematics.language import tr
from capax_kinematics.units import figure

MAX_ROWS = 4 * MAX_JOINTS

_ANYWHERE = r".+\*|q_?[ijn]|q\d*|var|variable"
_IN_THETA = r"(?:theta|teta|th|t|phi)(?:\d*|_?[ijn])"
_IN_A_SLIDE = r"(?:d|r|s|rho|lambda)(?:\d*|_?[ijn])"
_FIELDS = {"R": "theta", "P": "d"}


class KindConflict(BrokenRule):
    """A joint's type says one thing, and the column of its variable another.

    Attributes:
        joint: Its index, counted from 0.
        variable_slides: Whether the variable is in the column of a slide's.
    """

    joint = 0
    variable_slides = False


def parse_rows(draft: Draft, parameters: Parameters) -> tuple[list[ParsedRow], dict[Use, int]]:
    """Parse the rows, and give their `followed_terms` apart.

    In a joint's row with no variable, the numbers are offsets.
    """
    rows = draft.rows
    if len(rows) > MAX_ROWS:
        raise FileError(
            rows[MAX_ROWS].where,
            tr("the limit is {most} joints in {rows} rows.", most=MAX_JOINTS, rows=MAX_ROWS),
        )
    terms = [{key: parameters.parse(row.cells[key]) for key in GEOMETRY_CELLS} for row in rows]
    uses = [
        Use(index, key, name, factor)
        for index, row in enumerate(rows)
        for key in GEOMETRY_CELLS
        for name, factor in terms[index][key].items()
        if name in parameters.variables
        or (is_name(name) and name not in parameters and _is_variable(name, key, row))
    ]
    followed = followed_terms(rows, uses)
    rows = list(rows)
    for use in followed:
        del terms[use.row][use.key][use.variable]
        if all(each in followed for each in uses if each.row == use.row):
            _check_follower(draft.rows, uses, use)
            rows[use.row] = replace(rows[use.row], kind="fixed")
    parsed: list[ParsedRow] = []
    for index, row in enumerate(rows):
        own = [(use.key, use.variable) for use in uses if use.row == index and use not in followed]
        parsed.append(_parse_row(row, terms[index], own, parameters, parsed))
    asked = {
        index
        for index, row in enumerate(rows)
        if any(map(may_be_a_slide, names_in(row.cells["d"]) - draft.parameters.keys()))
    }
    for index in implied_joints(replace(draft, rows=rows), parsed, asked):
        parsed[index] = parsed[index]._replace(joint="R")
    joints = [(row, each) for row, each in zip(rows, parsed, strict=True) if each.joint]
    axes = [row for row, _ in joints] + [rows[use.row] for use in followed]
    if len(axes) > MAX_JOINTS:
        raise FileError(axes[MAX_JOINTS].where, tr("the limit is {most} joints.", most=MAX_JOINTS))
    _check_order(joints)
    for row, each in zip(rows, parsed, strict=True):
        limits = [row.cells[key] for key in JOINT_CELLS if key in row.cells]
        if limits and not each.joint:
            raise limits[0].error(
                tr("this row is a fixed frame, which has no limits. Is its q missing?")
            )
    return parsed, followed


def may_be_a_slide(name: str) -> bool:
    """Tell whether people give this name to a prismatic joint's variable, as they do d3."""
    return bool(re.fullmatch(_IN_A_SLIDE, name))


def _check_follower(rows: Sequence[DraftRow], uses: Sequence[Use], use: Use) -> None:
    """Refuse a row with no variable of its own, if it was probably meant to have one."""
    row = rows[use.row]
    if may_be_a_slip(rows, uses, use):
        problem = tr(
            "{variable} comes after {variable}. Each joint has a variable of its own. If a linkage "
            "makes this row follow that joint, write {factor}*{variable}.",
            variable=use.variable,
            factor=int(use.factor),
        )
        raise BrokenRule(row.cells[use.key].where, problem)
    if any(key in row.cells for key in JOINT_CELLS):
        problem = tr("this row only follows other joints, so it has no limits of its own.")
        raise BrokenRule(row.where, problem)


def _parse_row(
    row: DraftRow,
    terms: dict[str, Terms],
    found: Sequence[tuple[str, str]],
    parameters: Parameters,
    before: Sequence[ParsedRow],
) -> ParsedRow:
    """Parse a row, given the variables `found` in it with their columns."""
    joints_before = sum(bool(each.joint) for each in before)
    if not found and (row.kind == "P" or any(each.variable for each in before)):
        # With no variable of its own type, the joint may have one of the other: theta3, or r3.
        key, pattern = ("theta", _IN_THETA) if row.kind == "P" else ("d", _IN_A_SLIDE)
        own = (name for name in terms[key] if name.endswith(str(joints_before + 1)))
        free = (name for name in own if name not in parameters and row.kind in _FIELDS)
        found = [(key, name) for name in free if re.fullmatch(pattern, name)]
    if not found:
        return ParsedRow(None if row.kind == "fixed" else row.kind, 1, "", terms)
    key, name = found[-1]
    cell = row.cells[key]
    if len(found) > 1:
        raise BrokenRule(
            cell.where,
            tr(
                "a row has one joint variable, and this has {first} and {name}.",
                first=found[0][1],
                name=name,
            ),
        )
    if key not in _FIELDS.values():
        raise BrokenRule(
            cell.where,
            tr("a joint moves about or along z, so {name} cannot be in this column.", name=name),
        )
    joint: Literal["R", "P"] = "R" if key == "theta" else "P"
    if row.kind not in (None, joint):
        problem = tr(
            "{name} here makes the joint {joint}, and its type says {stated}.",
            name=name,
            joint=joint,
            stated=row.kind,
        )
        conflict = KindConflict(cell.where, problem)
        conflict.joint, conflict.variable_slides = joints_before, joint == "P"
        raise conflict
    factor = terms[key].pop(name)
    if abs(factor) != 1:
        raise BrokenRule(
            cell.where,
            tr(
                "{name} can be added or subtracted, and not multiplied by {factor}.",
                name=name,
                factor=figure(factor),
            ),
        )
    return ParsedRow(joint, int(factor), name.removesuffix("*"), terms)


def _is_variable(name: str, key: str, row: DraftRow) -> bool:
    patterns = [_ANYWHERE]
    if key == "theta" and row.kind in (None, "R"):
        patterns.append(_IN_THETA)
    if key == "d" and row.kind == "P":
        patterns.append(_IN_A_SLIDE)
    return any(re.fullmatch(pattern, name, re.IGNORECASE) for pattern in patterns)


def _check_order(joints: Sequence[tuple[DraftRow, ParsedRow]]) -> None:
    latest: dict[str, int] = {}
    for row, parsed in joints:
        if parsed.joint and (match := re.fullmatch(r"(\D+)(\d+)", parsed.variable)):
            letter, number = match[1], int(match[2])
            if number <= latest.get(letter, -1):
                raise BrokenRule(
                    row.cells[_FIELDS[parsed.joint]].where,
                    tr(
                        "{variable} comes after {letter}{before}. Each joint has a variable of its "
                        "own, numbered from the base to the tool.",
                        variable=parsed.variable,
                        letter=letter,
                        before=latest[letter],
                    ),
                )
            latest[letter] = number
