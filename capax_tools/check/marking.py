"""Mark a table: compare its axes with the reference's, and find the slips that explain a gap."""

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
    Skeleton,
    Target,
    as_meant,
    targets,
)
from capax_tools.check.rounding import rounded
from capax_tools.check.slips import (
    Slip,
    changed_rows,
    row_slips,
    shifted_columns,
    whole_table_slips,
    wrong_values,
)

#: A table with more slips than this is better started again than patched.
_MOST_SLIPS = 3


@dataclass(frozen=True)
class Mark:
    """The verdict on a table, in sentences."""

    correct: bool
    summary: str
    #: For a wrong table its likely slips, and for a right one the free choices that it made.
    remarks: tuple[str, ...] = ()
    #: The table with those slips undone, if that makes it right.
    mended: Table | None = None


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
    exact, meant = _Marker(reference), _Marker(as_meant(reference))
    for marker, version in ((exact, student.table), (meant, table)):
        skeleton = Skeleton.of(student.chain if marker is exact else table.chain())
        agreed, target = marker.closest(version, skeleton)
        if agreed > ours:
            summary = "Every axis is in place, and so is the end of the arm."
            return Mark(True, summary, tuple(_free_choices(skeleton, target)))
    summary = _first_fault(skeleton, target, agreed, reference)
    slips = meant.slips(table)
    remarks = [f"Likely cause: {slip.description}" for slip in slips]
    mended = slips[-1].mended if slips else table
    left = meant.closest(mended)[0]
    if left <= ours:
        remarks.append(_where_to_look(mended, left, more=bool(slips)))
    return Mark(False, summary, tuple(remarks), mended if left > ours else None)


class _Marker:
    def __init__(self, reference: Robot) -> None:
        self._reference = reference
        self._targets: dict[str, list[Target]] = {}
        self._tables: dict[str, Table] = {reference.table.convention: reference.table}

    def closest(self, table: Table, skeleton: Skeleton | None = None) -> tuple[int, Target]:
        """Return how many axes agree, with the reading of the reference that agrees best."""
        skeleton = skeleton or Skeleton.of(table.chain())
        scored = ((target.agreement(skeleton), target) for target in self._readings(table))
        return max(scored, key=lambda pair: pair[0])

    def slips(self, table: Table) -> list[Slip]:
        """Return the simplest account of a wrong table: one slip, two classic ones, or a few."""
        found = self._one_by_one(table)
        simple = len(found) == 1 or (len(found) == 2 and all(each.classic for each in found))
        if simple and self._is_right(found[-1].mended):
            return found
        pairs = self._classic_pairs(table)
        return min(pairs, key=lambda pair: self._oddness(table, pair[-1]), default=found)

    def _one_by_one(self, table: Table) -> list[Slip]:
        """Undo, again and again, the slip that puts the most axes in place."""
        found: list[Slip] = []
        agreed, count = self.closest(table)[0], len(self._reference.joints)
        while agreed <= count and len(found) < _MOST_SLIPS:
            suspects = [*_classic_slips(table, agreed), *self._wrong_values(table, agreed)]
            scored = [(self.closest(each.mended)[0], each) for each in suspects]
            best = max(score for score, _ in scored)
            if best == agreed:
                break
            slip = min(
                (each for score, each in scored if score == best), key=partial(self._oddness, table)
            )
            found.append(slip)
            table, agreed = slip.mended, best
        return found

    def _classic_pairs(self, table: Table) -> Iterator[list[Slip]]:
        """Yield the pairs that mend the table. Two slips in one axis hide each other."""
        before = self.closest(table)[0]
        for first in _classic_slips(table, before):
            agreed = self.closest(first.mended)[0]
            if agreed >= before:
                seconds = _classic_slips(first.mended, agreed)
                yield from ([first, each] for each in seconds if self._is_right(each.mended))

    def _is_right(self, table: Table) -> bool:
        return self.closest(table)[0] > len(self._reference.joints)

    def _wrong_values(self, table: Table, axis: int) -> Iterator[Slip]:
        skeleton = Skeleton.of(table.chain())
        readings = [each for each in self._readings(table) if each.agreement(skeleton) == axis]
        for target in readings if axis == len(skeleton.prismatic) else readings[:1]:
            for row in range(_row_of(table, axis), -1, -1):
                yield from wrong_values(table, row, target, axis)

    def _oddness(self, before: Table, slip: Slip) -> tuple[int, int, bool]:
        """Rank equally good repairs: nearest to the reference's own table, then smallest."""
        table = slip.mended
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
        unlike = sum(abs(gap) > 5e-4 for row in gaps for gap in row)
        return unlike, len(changed_rows(before, table.rows)), not slip.classic

    def _readings(self, table: Table) -> list[Target]:
        if table.convention not in self._targets:
            self._targets[table.convention] = targets(self._reference, table)
        return self._targets[table.convention]


def _classic_slips(table: Table, axis: int) -> Iterator[Slip]:
    """Yield the usual mistakes that could misplace an axis."""
    yield from whole_table_slips(table)
    for kind in (row_slips, shifted_columns):
        for row in range(_row_of(table, axis), -1, -1):
            yield from kind(table, row)


def _row_of(table: Table, axis: int) -> int:
    """Return the row of a joint, or the last row for the end of the arm."""
    return [*(i for i, row in enumerate(table.rows) if row.joint), len(table.rows) - 1][axis]


def _first_fault(skeleton: Skeleton, target: Target, axis: int, reference: Robot) -> str:
    residual = target.residual(skeleton, axis)
    chord, distance = math.hypot(*residual[:3]), millimetres(math.hypot(*residual[3:]))
    if axis == len(skeleton.prismatic):
        return f"Every axis is in place, but the end of the arm is {distance} off."
    if skeleton.prismatic[axis] != reference.joints[axis].prismatic:
        does, should = ("slides", "turn") if skeleton.prismatic[axis] else ("turns", "slide")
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


def _free_choices(skeleton: Skeleton, target: Target) -> Iterator[str]:
    if target.start_gap > LENGTH_TOLERANCE * target.size:
        yield f"It leaves out the base, and starts {millimetres(target.start_gap)} from base_link."
    if target.end_gap > LENGTH_TOLERANCE * target.size:
        yield f"It leaves out the tool, and ends {millimetres(target.end_gap)} from tool0."
    cosine = (np.trace(skeleton.end[:3, :3].T @ target.skeleton.end[:3, :3]) - 1) / 2
    if (angle := math.acos(np.clip(cosine, -1, 1))) > 2 * ANGLE_TOLERANCE:
        yield (
            f"Its last frame is turned {degrees(angle)} from the reference's. That is a free "
            "choice, but it changes n, o and a."
        )
