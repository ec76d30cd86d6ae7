"""Tell the joints from the fixed frames, among the rows that have no variable and no type.

In a robot file they are joints if no row has a variable, and fixed frames otherwise. Published
tables keep no such rule. Some write a variable only where there is an offset or a slide:

    0,  q2 + pi/2,  0,  0

There the variables' numbers, the rows' labels and the heading decide, or else the user is asked.
"""

from __future__ import annotations

import re
from collections.abc import Sequence, Set
from itertools import pairwise

from capax_kinematics.formats.drafts.draft import (
    JOINT_CELLS,
    BrokenRule,
    Draft,
    DraftRow,
    ParsedRow,
)
from capax_kinematics.language import tr


def implied_joints(draft: Draft, parsed: Sequence[ParsedRow], asked: Set[int]) -> set[int]:
    """Return the indices of the rows that are revolute joints, and do not say so.

    The rows `asked` have a name such as d3, of which the user says whether it is a variable.
    """
    rows = draft.rows
    silent = [
        i for i, row in enumerate(rows) if not (row.kind or parsed[i].joint or row.label == "frame")
    ]
    if not any(each.variable for each in parsed):
        if len(rows) - 1 in silent[1:] and rows[-1].label == "end" and not _has_limits(rows[-1]):
            problem = tr('this row is read as a joint. If it is none, add "(fixed)" to its label.')
            draft.warn(rows[-1].where, problem)
        return set(silent)
    if draft.silent_rows == "fixed":
        return set()
    # Whoever writes a lone q2 writes every variable.
    writes_all = any(
        each.variable and each.joint == "R" and not any(each.terms["theta"].values())
        for each in parsed
    )
    if writes_all:
        silent = [i for i in silent if rows[i].label != "end"]
    counted, uncounted = _by_numbers(draft, parsed, silent, asked)
    unexplained = [i for i in counted if i not in asked]
    if writes_all and unexplained:
        raise _doubt(rows[unexplained[0]])
    if not writes_all and (unexplained or draft.silent_rows == "joints"):
        if uncounted and rows[uncounted[-1]].label == "end" and uncounted[-1] == len(rows) - 1:
            _warn_of_frame(draft, rows[uncounted.pop()])
        return {*counted, *uncounted}
    joints = {i for i in uncounted if not writes_all and _has_limits(rows[i])}
    for i in uncounted:
        if i in asked or rows[i].label == "end" or _has_limits(rows[i]):
            continue
        if rows[i].label == "joint" or not writes_all:
            if i < len(rows) - 1 or (rows[i].label == "joint" and not writes_all):
                raise _doubt(rows[i])
            _warn_of_frame(draft, rows[i])
    return joints


def _by_numbers(
    draft: Draft, parsed: Sequence[ParsedRow], silent: Sequence[int], asked: Set[int]
) -> tuple[list[int], list[int]]:
    """Return the rows that skipped numbers call for, and those of which the numbers say nothing."""
    numbered = [
        (i, int(found[1]))
        for i, each in enumerate(parsed)
        if (found := re.fullmatch(r"\D+([0-9]{1,2})", each.variable))
    ]
    counted: list[int] = []
    uncounted = [i for i in silent if not numbered or i > numbered[-1][0]]
    for (start, before), (end, number) in pairwise([(-1, 0), *numbered]):
        between = [i for i in silent if start < i < end]
        skipped = number - before - 1 - sum(bool(each.joint) for each in parsed[start + 1 : end])
        if len(between) > skipped and between and draft.rows[between[0]].label == "end":
            between.pop(0)
        if skipped >= len(between):
            counted += between
        elif skipped > len(asked & set(between)) or draft.silent_rows == "joints":
            raise _doubt(draft.rows[between[0]])
    return counted, uncounted


def _has_limits(row: DraftRow) -> bool:
    return any(key in row.cells for key in JOINT_CELLS)


def _doubt(row: DraftRow) -> BrokenRule:
    return BrokenRule(
        row.where,
        tr(
            "this row has no joint variable, and the table suggests that it is a joint. Write q "
            'in the cell that moves, or add "(fixed)" to its theta.'
        ),
    )


def _warn_of_frame(draft: Draft, row: DraftRow) -> None:
    draft.warn(
        row.where,
        tr(
            "this row has no joint variable, and is read as a fixed frame. If it is a joint, "
            "write q in the cell that moves."
        ),
    )
