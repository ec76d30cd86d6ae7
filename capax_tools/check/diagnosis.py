"""Compare a table with its reference, and find the simplest account of what is wrong with it."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from capax_kinematics.model.dh import Convention, Table
from capax_kinematics.model.regrouping import regroup
from capax_tools.check.alignment import Alignment, align
from capax_tools.check.geometry import (
    Answer,
    Link,
    Target,
    axes_of,
    gaps,
    skeleton,
    targets,
    well_directed,
)
from capax_tools.check.lengths import ANGLE_TOLERANCE, Length, Names
from capax_tools.check.mistakes import (
    Mistake,
    changed_links,
    classic_mistakes,
    other_choices,
    reversed_joint,
    wrong_values,
)

#: A table with more mistakes than this is better started again than corrected.
_MOST_MISTAKES = 3


class Examiner:
    """Judges one student's table, and any change to it, against the reference."""

    def __init__(self, table: Table, reference: Table, size: float) -> None:
        self.names = Names(table, reference, size)
        self.answer = Answer.of(table, self.names.of)
        #: The score of a right table: its axes, and its end.
        self.full = sum(bool(row.joint) for row in table.rows) + 1
        self._table, self._reference = table, reference
        self._targets: dict[bool, list[Target]] = {}
        self._models: dict[Convention, list[Link]] = {}

    def targets(self, table: Answer) -> list[Target]:
        """Return the readings of the reference that are fair to a table."""
        standard = table.convention == "standard"
        if standard not in self._targets:
            self._targets[standard] = targets(self._reference, self._table, standard, self.names)
        return self._targets[standard]

    def closest(self, table: Answer, floor: int = 0) -> tuple[int, Target]:
        """Count the axes in place from the base on, with the reading that has the most.

        A count under `floor` is given as that, which spares the work of finding it.
        """
        readings, frames, axes = self.targets(table), skeleton(table), None
        best, closest, start, most = floor, readings[0], None, 0
        for target in readings:
            if target.start != start:
                start, most = target.start, well_directed(frames, target.axes)
            elif best < self.full - 1:
                continue  # The end is all that differs, and no reading has come so far.
            while best < most:
                axes = axes or axes_of(table)
                if self.names.solve(gaps(axes, target.axes, best + 1)) is None:
                    break
                best, closest = best + 1, target
        return best, closest

    def is_right(self, table: Answer) -> bool:
        """Tell whether every axis and the end are in place."""
        return self.closest(table, self.full - 1)[0] == self.full

    def mistakes(self, alignment: Alignment) -> list[Mistake]:
        """Return the simplest account of the table, given how far other choices explain it.

        That is one mistake, or two classic ones, or those choices and what remains, or a few.
        """
        table = self.answer
        found = self._one_by_one(table)
        simple = len(found) == 1 or (len(found) == 2 and all(each.classic for each in found))
        if simple and self._corrects(found):
            return found
        if not alignment.is_whole and (pairs := list(self._classic_pairs(table))):
            return min(pairs, key=lambda pair: self._rank(table, pair[-1]))
        accounts = [each for each in (found, self._with_choices(alignment)) if self._corrects(each)]
        return min(accounts, key=len, default=found)

    def _with_choices(self, alignment: Alignment) -> list[Mistake]:
        """Undo other zeros and directions as far as they go, then one mistake, and so on."""
        table, found = self.answer, list[Mistake]()
        for _ in range(_MOST_MISTAKES):
            found += other_choices(table, alignment)
            table = found[-1].corrected if found else table
            agreed = self.closest(table)[0]
            step = self._one_by_one(table, 1)
            if not step and agreed < self.full - 1:  # The axis may be both moved and reversed.
                reverse = reversed_joint(table, agreed)
                step = [reverse, *rest] if (rest := self._one_by_one(reverse.corrected, 1)) else []
            if not step:
                break
            found, table = found + step, step[-1].corrected
            choices = ("zeros", "directions")
            alignment = align(axes_of(table), self.targets(table), self.names, choices)
        return found + other_choices(table, alignment) if step else found

    def _corrects(self, mistakes: list[Mistake]) -> bool:
        return bool(mistakes) and self.is_right(mistakes[-1].corrected)

    def _one_by_one(self, table: Answer, most: int = _MOST_MISTAKES) -> list[Mistake]:
        """Undo, again and again, the mistake that puts the most axes in place."""
        found: list[Mistake] = []
        agreed = self.closest(table)[0]
        while agreed < self.full and len(found) < most:
            candidates = [*classic_mistakes(table, agreed), *self._wrong_values(table, agreed)]
            scored = [(self.closest(each.corrected, agreed)[0], each) for each in candidates]
            best = max(score for score, _ in scored)
            if best == agreed:
                break
            equals = (each for score, each in scored if score == best)
            found.append(min(equals, key=lambda each: self._rank(each.before, each)))
            table, agreed = found[-1].corrected, best
        return found

    def _classic_pairs(self, table: Answer) -> Iterator[list[Mistake]]:
        """Yield the pairs that correct the table. Two mistakes in one axis hide each other."""
        before = self.closest(table)[0]
        for first in classic_mistakes(table, before):
            agreed = self.closest(first.corrected, max(before - 1, 0))[0]
            if before <= agreed < self.full:
                seconds = classic_mistakes(first.corrected, agreed)
                yield from ([first, each] for each in seconds if self.is_right(each.corrected))

    def _wrong_values(self, table: Answer, axis: int) -> Iterator[Mistake]:
        starts = set()
        for target in self.targets(table):
            if target.start not in starts or axis == self.full - 1:
                starts.add(target.start)
                yield from wrong_values(table, target.axes, axis, self.names)

    def _rank(self, before: Answer, mistake: Mistake) -> tuple[int, int, bool]:
        """Rank equally good corrections: nearest to the reference's own table, then smallest."""
        table = mistake.corrected
        if table.convention not in self._models:
            model = Answer.of(regroup(self._reference, table.convention), self.names.of_reference)
            self._models[table.convention] = [link for link in model.links if link.joint]
        theirs = (link for link in table.links if link.joint)
        unlike = sum(
            (abs(math.remainder(a.theta - b.theta, math.tau)) > ANGLE_TOLERANCE)
            + (abs(math.remainder(a.alpha - b.alpha, math.tau)) > ANGLE_TOLERANCE)
            + self._differ(a.d, b.d)
            + self._differ(a.a, b.a)
            for a, b in zip(self._models[table.convention], theirs, strict=True)
        )
        return unlike, len(changed_links(before, table.links)), not mistake.classic

    def _differ(self, ours: Length, theirs: Length) -> bool:
        """Tell whether two cells differ. An unknown is like any length of its sign."""
        value, typical = np.dot([ours, theirs], self.names.typical).tolist()
        if any(theirs[self.names.known :]):
            return bool(value * typical <= 0)
        return bool(np.abs(np.subtract(ours, theirs)).max() > self.names.tolerance)
