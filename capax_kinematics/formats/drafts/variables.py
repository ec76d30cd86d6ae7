"""Find each row's joint: the cell that holds the variable gives its type and its direction."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from capax_kinematics.errors import FileError
from capax_kinematics.formats.cells.expressions import Terms, is_name
from capax_kinematics.formats.cells.parameters import Parameters
from capax_kinematics.formats.drafts.draft import GEOMETRY_CELLS, JOINT_CELLS, DraftRow
from capax_kinematics.kernels import MAX_JOINTS

MAX_ROWS = 4 * MAX_JOINTS

_ANYWHERE = r".+\*|q_?[ijn]|q\d*|var|variable"
_IN_THETA = r"(?:theta|teta|th|t|phi)(?:\d*|_?[ijn])"
_IN_A_SLIDE = r"(?:d|r|rho|lambda)(?:\d*|_?[ijn])"
_FIELDS = {"R": "theta", "P": "d"}


class ParsedRow(NamedTuple):
    """A row's joint, and its four cells with the joint variable taken out."""

    joint: Literal["R", "P"] | None
    direction: int
    variable: str
    terms: dict[str, Terms]


def parse_rows(rows: Sequence[DraftRow], parameters: Parameters) -> list[ParsedRow]:
    """Parse the rows.

    If no cell has a variable, each row is a joint and its numbers are offsets. If some do, a row
    with none is a fixed frame, unless it is given a type.
    """
    if len(rows) > MAX_ROWS:
        raise FileError(
            rows[MAX_ROWS].where, f"the limit is {MAX_JOINTS} joints in {MAX_ROWS} rows."
        )
    parsed = [_parse_row(row, parameters) for row in rows]
    if not any(each.variable for each in parsed):
        parsed = [
            each if row.kind else each._replace(joint="R")
            for row, each in zip(rows, parsed, strict=True)
        ]
    joints = [(row, each) for row, each in zip(rows, parsed, strict=True) if each.joint]
    if len(joints) > MAX_JOINTS:
        raise FileError(joints[MAX_JOINTS][0].where, f"the limit is {MAX_JOINTS} joints.")
    _check_order(joints)
    for row, each in zip(rows, parsed, strict=True):
        limits = [row.cells[key] for key in JOINT_CELLS if key in row.cells]
        if limits and not each.joint:
            raise limits[0].error(
                "this row is a fixed frame, which has no limits. Is its q missing?"
            )
    return parsed


def may_be_a_slide(name: str) -> bool:
    """Tell whether people give this name to a prismatic joint's variable, as they do d3."""
    return bool(re.fullmatch(_IN_A_SLIDE, name))


def _parse_row(row: DraftRow, parameters: Parameters) -> ParsedRow:
    terms = {key: parameters.parse(row.cells[key]) for key in GEOMETRY_CELLS}
    found = [
        (key, name)
        for key in GEOMETRY_CELLS
        for name in terms[key]
        if name in parameters.variables
        or (is_name(name) and name not in parameters and _is_variable(name, key, row))
    ]
    if not found:
        return ParsedRow(None if row.kind == "fixed" else row.kind, 1, "", terms)
    key, name = found[-1]
    cell = row.cells[key]
    if len(found) > 1:
        raise cell.error(f"a row has one joint variable, and this has {found[0][1]} and {name}.")
    if key not in _FIELDS.values():
        raise cell.error(f"a joint moves about or along z, so {name} cannot be in this column.")
    joint: Literal["R", "P"] = "R" if key == "theta" else "P"
    if row.kind not in (None, joint):
        raise cell.error(f"{name} here makes the joint {joint}, and its type says {row.kind}.")
    factor = terms[key].pop(name)
    if abs(factor) != 1:
        raise cell.error(f"{name} can be added or subtracted, and not multiplied by {factor:g}.")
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
                raise row.cells[_FIELDS[parsed.joint]].error(
                    f"{parsed.variable} comes after {letter}{latest[letter]}. Each joint has a "
                    "variable of its own, numbered from the base to the tool."
                )
            latest[letter] = number
