"""Mark a table: compare its axes with the reference's, and find the mistakes that explain a gap."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from capax_kinematics import Robot
from capax_kinematics.model.dh import Table
from capax_kinematics.units import degrees, millimetres
from capax_tools.check.geometry import (
    ANGLE_TOLERANCE,
    LENGTH_TOLERANCE,
    Axes,
    Target,
    targets,
    with_rounded_table,
)
from capax_tools.check.mistakes import (
    Mistake,
    changed_rows,
    row_mistakes,
    shifted_columns,
    whole_table_mistakes,
    wrong_values,
)
from capax_tools.check.rounding import rounded

#: A table with more mistakes than this is better started again than corrected.
_MOST_MISTAKES = 3
#: Two cells are alike if their lengths in metres, or the sines of half their angles, are so near.
_ALIKE = 5e-4


@dataclass(frozen=True)
class Mark:
    """The verdict on a table, in sentences."""

    correct: bool
    summary: str
    #: For a wrong table its likely mistakes, and for a right one the free choices that it made.
    remarks: tuple[str, ...] = ()
    #: The table with those mistakes undone, if that makes it right.
    corrected: Table | None = None


def mark(student: Robot, reference: Robot) -> Mark:
    """Say whether two arms have the same geometry and, if not, where the first goes wrong."""
    theirs, ours = len(student.joints), len(reference.joints)
    if theirs != ours:
        return Mark(
            False,
            f"The table has {theirs} joint{'s' * (theirs > 1)}, and the arm has {ours}.",
            ("Each joint's variable stands in one row. A row without one is a fixed frame.",),
        )
    table = rounded(student.table)
    exact, rounded_off = _Marker(reference), _Marker(with_rounded_table(reference))
    for marker, version in ((exact, student.table), (rounded_off, table)):
        axes = Axes.of(student.chain if marker is exact else table.chain())
        agreed, target = marker.closest(version, axes)
        if agreed > ours:
            summary = "Every axis is in place, and so is the end of the arm."
            return Mark(True, summary, tuple(_free_choices(axes, target)))
    summary = _first_fault(axes, target, agreed, reference)
    mistakes = rounded_off.mistakes(table)
    remarks = [f"Likely cause: {mistake.description}" for mistake in mistakes]
    corrected = mistakes[-1].corrected if mistakes else table
    left = rounded_off.closest(corrected)[0]
    if left <= ours:
        remarks.append(_where_to_look(corrected, left, more=bool(mistakes)))
    return Mark(False, summary, tuple(remarks), corrected if left > ours else None)


class _Marker:
    def __init__(self, reference: Robot) -> None:
        self._reference = reference
        self._targets: dict[str, list[Target]] = {}
        self._tables: dict[str, Table] = {reference.table.convention: reference.table}

    def closest(self, table: Table, axes: Axes | None = None) -> tuple[int, Target]:
        """Return how many axes agree, with the reading of the reference that agrees best."""
        axes = axes or Axes.of(table.chain())
        scored = ((target.agreement(axes), target) for target in self._readings(table))
        return max(scored, key=lambda pair: pair[0])

    def mistakes(self, table: Table) -> list[Mistake]:
        """Return the simplest account of a wrong table: one mistake, two classic ones, or a few."""
        found = self._one_by_one(table)
        simple = len(found) == 1 or (len(found) == 2 and all(each.classic for each in found))
        if simple and self._is_right(found[-1].corrected):
            return found
        pairs = self._classic_pairs(table)
        return min(pairs, key=lambda pair: self._rank(table, pair[-1]), default=found)

    def _one_by_one(self, table: Table) -> list[Mistake]:
        """Undo, again and again, the mistake that puts the most axes in place."""
        found: list[Mistake] = []
        agreed, count = self.closest(table)[0], len(self._reference.joints)
        while agreed <= count and len(found) < _MOST_MISTAKES:
            candidates = [*_classic_mistakes(table, agreed), *self._wrong_values(table, agreed)]
            scored = [(self.closest(each.corrected)[0], each) for each in candidates]
            best = max(score for score, _ in scored)
            if best == agreed:
                break
            mistake = min(
                (each for score, each in scored if score == best), key=partial(self._rank, table)
            )
            found.append(mistake)
            table, agreed = mistake.corrected, best
        return found

    def _classic_pairs(self, table: Table) -> Iterator[list[Mistake]]:
        """Yield the pairs that correct the table. Two mistakes in one axis hide each other."""
        before = self.closest(table)[0]
        for first in _classic_mistakes(table, before):
            agreed = self.closest(first.corrected)[0]
            if agreed >= before:
                seconds = _classic_mistakes(first.corrected, agreed)
                yield from ([first, each] for each in seconds if self._is_right(each.corrected))

    def _is_right(self, table: Table) -> bool:
        return self.closest(table)[0] > len(self._reference.joints)

    def _wrong_values(self, table: Table, axis: int) -> Iterator[Mistake]:
        axes = Axes.of(table.chain())
        readings = [each for each in self._readings(table) if each.agreement(axes) == axis]
        for target in readings if axis == len(axes.prismatic) else readings[:1]:
            for row in range(_row_of(table, axis), -1, -1):
                yield from wrong_values(table, row, target, axis)

    def _rank(self, before: Table, mistake: Mistake) -> tuple[int, int, bool]:
        """Rank equally good corrections: nearest to the reference's own table, then smallest."""
        table = mistake.corrected
        if table.convention not in self._tables:
            self._tables[table.convention] = self._reference.to_convention(table.convention).table
        ours = [row for row in self._tables[table.convention].rows if row.joint]
        theirs = [row for row in table.rows if row.joint]
        gaps = (
            (
                math.sin((a.theta - b.theta) / 2),
                math.sin((a.alpha - b.alpha) / 2),
                a.d - b.d,
                a.a - b.a,
            )
            for a, b in zip(ours, theirs, strict=True)
        )
        unlike = sum(abs(gap) > _ALIKE for row in gaps for gap in row)
        return unlike, len(changed_rows(before, table.rows)), not mistake.classic

    def _readings(self, table: Table) -> list[Target]:
        if table.convention not in self._targets:
            self._targets[table.convention] = targets(self._reference, table)
        return self._targets[table.convention]


def _classic_mistakes(table: Table, axis: int) -> Iterator[Mistake]:
    """Yield the usual mistakes that could misplace an axis."""
    yield from whole_table_mistakes(table)
    for kind in (row_mistakes, shifted_columns):
        for row in range(_row_of(table, axis), -1, -1):
            yield from kind(table, row)


def _row_of(table: Table, axis: int) -> int:
    """Return the row of a joint, or the last row for the end of the arm."""
    return [*(i for i, row in enumerate(table.rows) if row.joint), len(table.rows) - 1][axis]


def _first_fault(axes: Axes, target: Target, axis: int, reference: Robot) -> str:
    residual = target.residual(axes, axis)
    chord, distance = math.hypot(*residual[:3]), millimetres(math.hypot(*residual[3:]))
    if axis == len(axes.prismatic):
        return f"Every axis is in place, but the end of the arm is {distance} off."
    if axes.prismatic[axis] != reference.joints[axis].prismatic:
        does, should = ("slides", "turn") if axes.prismatic[axis] else ("turns", "slide")
        return f"Joint {axis + 1} {does}, and should {should}."
    if chord <= ANGLE_TOLERANCE:
        fault = f"it is {distance} off"
    elif chord > 2 - ANGLE_TOLERANCE**2:
        fault = "it points the opposite way"
    else:
        fault = f"its direction is {degrees(2 * math.asin(chord / 2))} off"
    return f"The axis of joint {axis + 1} is misplaced: {fault}."


def _where_to_look(table: Table, axis: int, *, more: bool) -> str:
    standard = table.convention == "standard"
    first = _row_of(table, axis - 1) if axis else 0
    ends = axis == sum(bool(row.joint) for row in table.rows)
    last = max(first, _row_of(table, axis) - (standard and not ends))
    rows = f"row {last + 1}" if first == last else f"rows {first + 1} to {last + 1}"
    what = "the end of the arm" if ends else f"joint {axis + 1}"
    if more:
        return f"Even then {what} is out of place: look at {rows}."
    if not axis:
        return "No single cell explains it: look at where frame 0 is."
    return f"No single cell explains it: look at {rows}."


def _free_choices(axes: Axes, target: Target) -> Iterator[str]:
    if target.start_gap > LENGTH_TOLERANCE * target.size:
        yield f"It leaves out the base, and starts {millimetres(target.start_gap)} from base_link."
    if target.end_gap > LENGTH_TOLERANCE * target.size:
        yield f"It leaves out the tool, and ends {millimetres(target.end_gap)} from tool0."
    cosine = (np.trace(axes.end[:3, :3].T @ target.axes.end[:3, :3]) - 1) / 2
    if (angle := math.acos(np.clip(cosine, -1, 1))) > 2 * ANGLE_TOLERANCE:
        yield (
            f"Its last frame is turned {degrees(angle)} from the reference's. That is a free "
            "choice, but it changes n, o and a."
        )
