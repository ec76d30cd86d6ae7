"""Arms that differ, and are equally hard.

A variant has the model's joints, and its lengths in the same cells. It takes its own

    sign for each twist of 90 degrees,
    joints with an offset, each of +90 or -90 degrees,
    parallel axes that point opposite ways, with a twist of 180 degrees,
    joints that turn against their z, with -q in the table,

with the same number of each as every other variant. These only turn a part of the arm about a
joint's axis, or by half a turn about a common normal. So axes that were parallel or that met still
are and do, and the inverse is worked by the same steps.

Several tables can describe one arm. So the tables are gone through in an order that the seed
fixes, and one is kept only if the marking tells it from all those before it. The k-th that is kept
is student k's, however many follow.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from capax_kinematics.model.description import ArmDescription
from capax_kinematics.model.dh import Row, Table
from capax_kinematics.model.joints import Joint
from capax_tools.check.diagnosis import Examiner
from capax_tools.check.geometry import Answer, skeleton
from capax_tools.exercise.chance import combination, draw, shuffled
from capax_tools.exercise.model import QUARTER_TURN, model_of, named

#: A model with fewer variants than this is made a little harder, for every student alike.
USUAL_CLASS = 30
#: Lengths are multiples of this many millimetres, and within this many percent of the model's.
_STEP, _SPREAD = 5, 20


class Difficulty(NamedTuple):
    """How many of each pitfall a table has."""

    offsets: int
    opposed_axes: int
    reversed_joints: int


#: What may be added to a model's own pitfalls, the least first.
_ADDITIONS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (1, 0, 1), (2, 0, 0), (2, 1, 0), (2, 0, 1)]


class Variants:
    """The arms that can be made of one."""

    def __init__(self, arm: ArmDescription) -> None:
        self._joints = [_joint(number, joint) for number, joint in enumerate(arm.joints, 1)]
        model = model_of(arm.table)
        self._convention, self._sizes = model.convention, list(model.parameters.values())
        rows = model.rows
        moving = [i for i, row in enumerate(rows) if row.joint]
        shift = self._convention != "standard"
        between_joints = range(moving[0] + shift, moving[-1] + shift)
        # The rows in which each thing can vary.
        self._crossed = [i for i in between_joints if _quarters(rows[i].alpha) in (1, 3)]
        self._parallel = [i for i in between_joints if _quarters(rows[i].alpha) in (0, 2)]
        self._turning = [i for i in moving if rows[i].joint == "R"]
        square = [i for i in self._turning if _quarters(rows[i].theta) is not None]
        #: The model with none of its pitfalls.
        self._plain = [
            replace(
                row,
                theta=0.0 if i in square else row.theta,
                alpha=0.0 if i in self._parallel else row.alpha,
                direction=1 if i in self._turning else row.direction,
            )
            for i, row in enumerate(rows)
        ]
        self._with_a_zero = list(filter(self._shows_its_zero, square))
        self.difficulty = self._enough_for_a_class(
            Difficulty(
                sum(bool(_quarters(rows[i].theta)) for i in self._with_a_zero),
                sum(bool(_quarters(rows[i].alpha)) for i in self._parallel),
                sum(rows[i].direction < 0 for i in self._turning),
            )
        )

    def arms(self, seed: int) -> Iterator[ArmDescription]:
        """Yield the arm of student 1, then of student 2, until there is no other."""
        for student, table in enumerate(self._distinct(self.difficulty, seed), 1):
            sized = named(self._convention, table.rows, self._new_sizes(seed, student))
            yield ArmDescription(sized, self._joints, name=arm_name(student))

    def _shows_its_zero(self, index: int) -> bool:
        """Tell whether a joint's offset moves an axis or the end. That of a last roll does not."""
        rows = list(self._plain)
        rows[index] = replace(rows[index], theta=QUARTER_TURN)
        return not _passes_for(self._table(rows), self._table(self._plain))

    def _enough_for_a_class(self, own: Difficulty) -> Difficulty:
        """Return the least difficulty that serves a class, or else that with the most variants."""
        counts = {}
        for addition in _ADDITIONS:
            level = Difficulty(*map(sum, zip(own, addition, strict=True)))
            counts[level] = len(list(islice(self._distinct(level, 0), USUAL_CLASS)))
            if counts[level] == USUAL_CLASS:
                break
        return max(counts, key=counts.__getitem__)

    def _distinct(self, difficulty: Difficulty, seed: int) -> Iterator[Table]:
        """Yield tables, none of which is a right answer for another."""
        kept: dict[bytes, list[Table]] = {}
        for table in self._tables(difficulty, seed):
            directions = skeleton(Answer.of(table, lambda *_: ())).directions
            alike = kept.setdefault((directions.round(3) + 0.0).tobytes(), [])
            if not any(_passes_for(table, each) or _passes_for(each, table) for each in alike):
                alike.append(table)
                yield table

    def _tables(self, difficulty: Difficulty, seed: int) -> Iterator[Table]:
        """Yield each table of a difficulty once. A number's digits, in mixed bases, choose it."""
        places = (self._with_a_zero, self._parallel, self._turning)
        bases = list(map(math.comb, map(len, places), difficulty))
        signs = 2 ** (len(self._crossed) + difficulty.offsets)
        for number in shuffled(math.prod(bases) * signs, seed):
            rest, bits = divmod(number, signs)
            chosen = []
            for indices, size, base in zip(places, difficulty, bases, strict=True):
                rest, rank = divmod(rest, base)
                chosen.append(combination(indices, size, rank))
            yield self._table(self._rows(*chosen, bits=bits))

    def _rows(
        self, offsets: list[int], opposed: list[int], reversed_joints: list[int], *, bits: int
    ) -> list[Row]:
        rows = list(self._plain)
        count = len(self._crossed) + len(offsets)
        right_angles = (QUARTER_TURN * (-1) ** (bits >> bit & 1) for bit in range(count))
        for i in self._crossed:
            rows[i] = replace(rows[i], alpha=next(right_angles))
        for i in offsets:
            rows[i] = replace(rows[i], theta=next(right_angles))
        for i in opposed:
            rows[i] = replace(rows[i], alpha=math.pi)
        for i in reversed_joints:
            rows[i] = replace(rows[i], direction=-1)
        return rows

    def _table(self, rows: Sequence[Row]) -> Table:
        return named(self._convention, rows, self._new_sizes(0, 0))

    def _new_sizes(self, seed: int, student: int) -> list[float]:
        """Return lengths near the model's. No two are equal, so none can stand for another."""
        steps: list[int] = []
        for index, size in enumerate(self._sizes):
            percent = 100 - _SPREAD + draw(2 * _SPREAD + 1, seed, student, "length", index)
            step = max(1, (round(1000 * size) * percent + 50 * _STEP) // (100 * _STEP))
            while step in steps:
                step += 1
            steps.append(step)
        return [step * _STEP / 1000 for step in steps]


def arm_name(student: int) -> str:
    """Return the name of a student's arm, and of its files."""
    return f"arm_{student:02}"


def _joint(number: int, joint: Joint) -> Joint:
    """A slide keeps its stroke. A turn's range would mean nothing about another zero."""
    limits = (joint.lower, joint.upper) if joint.prismatic else (-math.pi, math.pi)
    return Joint.with_defaults(f"joint_{number}", prismatic=joint.prismatic, limits=limits)


def _quarters(angle: float) -> int | None:
    """Return an angle as 0 to 3 quarter turns, or None if it is no multiple of one."""
    quarters = angle / QUARTER_TURN
    return round(quarters) % 4 if abs(quarters - round(quarters)) < 1e-9 else None


def _passes_for(answer: Table, arm: Table) -> bool:
    """Tell whether the vaguest right answer for one arm would be marked correct for another.

    That has lengths of its own naming, which are unknowns, and it stops as early as a table may.
    """
    rows = list(answer.rows)
    while not rows[-1].joint:
        rows.pop()
    if answer.convention != "standard" and rows[-1].joint == "R":
        rows[-1] = replace(rows[-1], d=0.0)
    short = named(answer.convention, rows)
    unnamed = replace(arm, rows=tuple(replace(row, symbols={}) for row in arm.rows), parameters={})
    size = sum(arm.parameters.values()) or 1.0
    examiner = Examiner(replace(short, unknown=frozenset(short.parameters)), unnamed, size)
    return examiner.is_right(examiner.answer)
