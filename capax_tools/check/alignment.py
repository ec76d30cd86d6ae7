"""Find the frame 0, the zeros and the directions with which a table would be the reference's.

Reversing a joint leaves every line where it is at q = 0. Another zero turns all that follows the
joint about its axis, or slides it along. So the table's arm is laid on the reference from the base
on: each revolute joint is turned until the axes up to the next one lie on the reference's lines.
The slides' zeros and the origin of frame 0 are linear, and are found with the unknown lengths.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from capax_kinematics.arrays import Array
from capax_tools.check.angles import wrapped
from capax_tools.check.geometry import Axes, Target, gaps
from capax_tools.check.lengths import ANGLE_TOLERANCE, Names

#: The ways in which a table of the right mechanism may differ from the reference.
DIFFERENCES = ("frame0", "zeros", "directions")
#: A joint's zero undoes any earlier choice but the side to which its axis points. So few
#: alignments are worth going on with, for each side.
_KEPT = 2


class Alignment(NamedTuple):
    """How a table is laid on the reference. Joints are counted from 0."""

    axes: Axes  #: as they then lie, with a further column for each free displacement
    reached: int = 0  #: how many are in place. The end counts as one more.
    frame_turn: float = 0.0
    turns: tuple[tuple[int, float], ...] = ()  #: joints, and the angles about their axes
    flipped: tuple[int, ...] = ()
    is_frame_moved: bool = False
    slid: tuple[int, ...] = ()

    @property
    def changes(self) -> tuple[int, int]:
        """How many things differ, and then how many zeros: a direction is the likelier choice."""
        zeros = len(self.turns) + len(self.slid)
        return bool(self.frame_turn) + self.is_frame_moved + len(self.flipped) + zeros, zeros

    @property
    def is_whole(self) -> bool:
        """Whether every axis and the end are in place."""
        return self.reached == len(self.axes.points)


def explanations(
    axes: Axes, targets: Sequence[Target], names: Names
) -> dict[frozenset[str], Alignment]:
    """Return each least set of `DIFFERENCES` that explains a table, the simplest first.

    There may be several: to turn frame 0 about the first axis is to give that joint another zero.
    """
    found: dict[frozenset[str], Alignment] = {}
    for size in (1, 2, 3):
        for allowed in map(frozenset, combinations(DIFFERENCES, size)):
            if not any(each < allowed for each in found):
                alignment = align(axes, targets, names, allowed)
                if alignment.is_whole:
                    found[allowed] = alignment
    return dict(sorted(found.items(), key=lambda item: item[1].changes))


def align(
    axes: Axes, targets: Sequence[Target], names: Names, allowed: Collection[str]
) -> Alignment:
    """Return the alignment that goes furthest with the allowed differences, and changes least."""
    found, hopeless = [], set()
    for target in targets:
        if target.start not in hopeless:
            found.append(_Search(axes, target.axes, names, allowed).run())
            if found[-1].reached < len(axes.prismatic) - sum(axes.prismatic):
                hopeless |= {each.start for each in targets if "frame0" in allowed} | {target.start}
    return min(found, key=lambda each: (-each.reached, each.changes))


class _Search:
    def __init__(self, axes: Axes, target: Axes, names: Names, allowed: Collection[str]) -> None:
        self._target, self._names, self._allowed = target, names, allowed
        count = len(axes.prismatic)
        #: Where each stage stops: at each revolute joint, and at the end.
        self._stops = [i for i in range(count) if not axes.prismatic[i]] + [count]
        self._slides = [i for i in range(count) if axes.prismatic[i] and "zeros" in allowed]
        free = np.zeros((count + 1, 3, len(self._slides) + 3 * ("frame0" in allowed)))
        for column, joint in enumerate(self._slides):
            free[joint + 1 :, :, column] = axes.directions[joint]
        if "frame0" in allowed:
            free[:, :, -3:] = np.eye(3)
        self._start = Alignment(axes._replace(points=np.concatenate([axes.points, free], axis=2)))

    def run(self) -> Alignment:
        best, candidates = self._start, list(self._frames())
        for stop in self._stops:
            placed = [fit for each in candidates if (fit := self._placed(each, stop))]
            if not placed:
                return best
            placed.sort(key=lambda each: each.changes)
            best = placed[0]
            if stop != self._stops[-1]:
                candidates = list(self._turned(placed, stop))
        return min(map(self._with_displacements, placed), key=lambda each: each.changes)

    def _frames(self) -> Iterator[Alignment]:
        """Yield the arm as it is, or else in each frame 0 that may fit."""
        if "frame0" not in self._allowed:
            yield self._start
            return
        axes, z = self._start.axes, self._target.directions[0]
        for sign in (1, -1) if "directions" in self._allowed else (1,):
            upright = _shortest_rotation(axes.directions[0], sign * z)
            for angle in self._angles(_moved(axes, upright, -1), z, 0, len(axes.prismatic)):
                rotation = _rotation(z, angle) @ upright
                turn = math.acos(min(max((np.trace(rotation) - 1) / 2, -1), 1))
                yield Alignment(_moved(axes, rotation, -1), 0, turn * (turn > ANGLE_TOLERANCE))

    def _turned(self, placed: list[Alignment], joint: int) -> Iterator[Alignment]:
        """Yield the alignments with each zero of a joint that may fit."""
        if "zeros" not in self._allowed:
            yield from placed
            return
        stop = self._stops[self._stops.index(joint) + 1]
        for side in (False, True):
            for each in [each for each in placed if (joint in each.flipped) == side][:_KEPT]:
                z = each.axes.directions[joint]
                for angle in self._angles(each.axes, z, joint, stop):
                    axes = _moved(each.axes, _rotation(z, angle), joint) if angle else each.axes
                    yield each._replace(
                        axes=axes, turns=each.turns + ((joint, angle),) * bool(angle)
                    )

    def _angles(self, axes: Axes, z: Array, first: int, last: int) -> list[float]:
        """Return the turns about z that may put the axes from `first` to `last` in place."""
        target, typical = self._target, self._names.typical
        pairs = list(
            zip(axes.directions[first : last + 1], target.directions[first:], strict=False)
        )
        angle = _first_angle(z, pairs, ANGLE_TOLERANCE)
        if angle is not None:
            return [wrapped(angle, ANGLE_TOLERANCE), wrapped(angle + math.pi, ANGLE_TOLERANCE)]
        # They are all parallel to z, so it is the way from one to the next that must be turned.
        ours, theirs = (each.points[:, :, : len(typical)] @ typical for each in (target, axes))
        steps = pairwise(stop for stop in self._stops if first <= stop <= last)
        pairs = [(theirs[j] - theirs[i], ours[j] - ours[i]) for i, j in steps]
        angles = [_first_angle(z, pairs, self._names.tolerance) or 0.0, 0.0]
        if self._names.unknowns:  # whose typical values may point elsewhere
            angles += [math.pi / 2, math.pi, -math.pi / 2]
        return list(
            {round(a, 6): a for a in (wrapped(a, ANGLE_TOLERANCE) for a in angles)}.values()
        )

    def _placed(self, alignment: Alignment, stop: int) -> Alignment | None:
        """Return the alignment with its axes up to `stop` in place, if they are."""
        axes, target, flipped = alignment.axes, self._target, alignment.flipped
        for joint in range(alignment.reached, min(stop + 1, len(axes.prismatic))):
            cosine = float(axes.directions[joint] @ target.directions[joint])
            if abs(cosine) < math.cos(ANGLE_TOLERANCE):
                return None
            if axes.prismatic[joint] != target.prismatic[joint]:
                return None
            flipped += (joint,) * (cosine < 0)
        if flipped and "directions" not in self._allowed:
            return None
        if self._names.solve(gaps(axes, target, stop + 1)) is None:
            return None
        return alignment._replace(reached=stop + 1, flipped=flipped)

    def _with_displacements(self, alignment: Alignment) -> Alignment:
        """Note the free displacements that a whole alignment cannot do without."""
        left = gaps(alignment.axes, self._target, alignment.reached)

        def is_needed(columns: slice) -> bool:
            without = left.copy()
            without[:, :, columns] = 0.0
            if self._names.solve(without) is None:
                return True
            left[:] = without
            return False

        columns = enumerate(self._slides, start=len(self._names.typical))
        slid = tuple(joint for i, joint in columns if is_needed(slice(i, i + 1)))
        is_moved = "frame0" in self._allowed and is_needed(slice(-3, None))
        return alignment._replace(slid=slid, is_frame_moved=is_moved)


def angle_about(z: Array, start: Array, end: Array, least: float) -> float | None:
    """Return the turn about z from one vector to another, unless one is within `least` of z."""
    u, v = start - (start @ z) * z, end - (end @ z) * z
    if min(u @ u, v @ v) <= least**2:
        return None
    return math.atan2(v @ _cross_matrix(z) @ u, u @ v)


def _first_angle(z: Array, pairs: list[tuple[Array, Array]], least: float) -> float | None:
    angles = (angle_about(z, *pair, least) for pair in pairs)
    return next((angle for angle in angles if angle is not None), None)


def _moved(axes: Axes, rotation: Array, joint: int) -> Axes:
    """Turn all that follows a joint about its point, or for -1 the whole arm about the origin."""
    directions, points = axes.directions.copy(), axes.points.copy()
    centre = points[joint] if joint >= 0 else 0.0
    directions[joint + 1 :] = directions[joint + 1 :] @ rotation.T
    points[joint + 1 :] = centre + rotation @ (points[joint + 1 :] - centre)
    return axes._replace(directions=directions, points=points)


def _cross_matrix(vector: Array) -> Array:
    x, y, z = vector.tolist()
    return np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])


def _rotation(z: Array, angle: float) -> Array:
    """Return the rotation about a unit vector, by Rodrigues' formula."""
    cross = _cross_matrix(z)
    return np.asarray(np.eye(3) + math.sin(angle) * cross + (1 - math.cos(angle)) * cross @ cross)


def _shortest_rotation(start: Array, end: Array) -> Array:
    """Return the least rotation that takes one unit vector to another."""
    normal = _cross_matrix(start) @ end
    angle = math.atan2(math.hypot(*normal), start @ end)
    if math.hypot(*normal) < 1e-9:  # parallel, so any normal will do
        normal = _cross_matrix(start)[np.abs(start).argmin()]
    return _rotation(normal / math.hypot(*normal), angle)
