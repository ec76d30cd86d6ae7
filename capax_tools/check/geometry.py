"""What two tables of one arm have in common, wherever their frames are placed.

That is each joint's directed axis at q = 0 and the point where the arm ends. These fix the motion
for every q. The last frame may be turned any way about its origin.

A point is a matrix here: three rows, and a column for each factor of a `Length`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any, Literal, NamedTuple

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.model.dh import Convention, Row, Table
from capax_kinematics.rotations import cos_sin
from capax_tools.check.lengths import ANGLE_TOLERANCE, Length, Names


class Link(NamedTuple):
    """A `Row` whose lengths are sums of names."""

    theta: float
    d: Length
    a: Length
    alpha: float
    joint: Literal["R", "P"] | None
    direction: int


class Answer(NamedTuple):
    """A table in a form that is quick to change: a diagnosis tries thousands."""

    convention: Convention
    links: tuple[Link, ...]
    tool: Array

    @classmethod
    def of(cls, table: Table, length: Callable[[Table, Row, str], Length]) -> Answer:
        """Return a table's rows, with the lengths that `length` reads from their cells."""
        links = (
            Link(
                r.theta, length(table, r, "d"), length(table, r, "a"), r.alpha, r.joint, r.direction
            )
            for r in table.rows
        )
        return cls(table.convention, tuple(links), table.tool)

    def changed(self, index: int, **cells: Any) -> Answer:
        """Return the table with other cells in one link."""
        link = self.links[index]._replace(**cells)
        return Answer(
            self.convention, (*self.links[:index], link, *self.links[index + 1 :]), self.tool
        )

    def link_of(self, axis: int) -> int:
        """Return the index of a joint's link, or the last one for the end of the arm."""
        return [*(i for i, link in enumerate(self.links) if link.joint), len(self.links) - 1][axis]

    def screw_of(self, index: int, field: str) -> int:
        """Return a cell's place among the screws, about z and about x in turn, of the table."""
        return 2 * index + ((field in ("theta", "d")) != (self.convention == "standard"))


class Skeleton(NamedTuple):
    """All that a table's angles settle, in its frame 0."""

    rotations: Array  #: of the frame before each screw, and of the last frame
    screws: Array  #: the direction of each
    joints: list[int]  #: the screws that they move
    directions: Array  #: of the joints' axes
    prismatic: tuple[bool, ...]


class Axes(NamedTuple):
    """An arm at q = 0: each axis's direction, then a point on each and the end, and its frame."""

    directions: Array
    points: Array
    prismatic: tuple[bool, ...]
    end_rotation: Array

    def seen_from(self, rotation: Array, origin: Array) -> Axes:
        """Return the same axes in another frame."""
        points, back = rotation.T @ (self.points - origin), rotation.T @ self.end_rotation
        return Axes(self.directions @ rotation, points, self.prismatic, back)


def skeleton(answer: Answer) -> Skeleton:
    """Return what a table's angles settle."""
    angles = tuple([(each.theta, each.alpha, each.joint, each.direction) for each in answer.links])
    return _skeleton(answer.convention == "standard", angles)


@lru_cache(maxsize=4096)
def _skeleton(standard: bool, links: tuple[tuple[float, float, str | None, int], ...]) -> Skeleton:
    x, y, z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
    screws: list[_Vector] = []
    frames, joints, signs = [(x, y, z)], [], []
    for theta, alpha, joint, direction in links:
        for about_z in (standard, not standard):
            if about_z and joint:
                joints.append(len(screws))
                signs.append([direction])
            screws.append(z if about_z else x)
            if about_z and theta:
                x, y = _turned(x, y, theta)
            elif alpha and not about_z:
                y, z = _turned(y, z, alpha)
            frames.append((x, y, z))
    along, prismatic = np.array(screws), tuple(link[2] == "P" for link in links if link[2])
    return Skeleton(
        np.array(frames).swapaxes(1, 2), along, joints, along[joints] * signs, prismatic
    )


_Vector = tuple[float, float, float]


def _turned(u: _Vector, v: _Vector, angle: float) -> tuple[_Vector, _Vector]:
    c, s = cos_sin(angle)
    return (
        (c * u[0] + s * v[0], c * u[1] + s * v[1], c * u[2] + s * v[2]),
        (c * v[0] - s * u[0], c * v[1] - s * u[1], c * v[2] - s * u[2]),
    )


def origins(answer: Answer) -> Array:
    """Return the origin before each screw, and that of the last frame."""
    standard, links = answer.convention == "standard", answer.links
    lengths = np.array([(each.d, each.a) if standard else (each.a, each.d) for each in links])
    steps = np.zeros((2 * len(links) + 1, 3, lengths.shape[2]))
    steps[1:] = skeleton(answer).screws[:, :, None] * lengths.reshape(2 * len(links), 1, -1)
    return np.asarray(steps.cumsum(axis=0))


def axes_of(answer: Answer) -> Axes:
    """Return a table's axes, in its frame 0."""
    frames = skeleton(answer)
    points, last = origins(answer)[[*frames.joints, -1]], frames.rotations[-1]
    points[-1, :, 0] += last @ answer.tool[:3, 3]
    return Axes(frames.directions, points, frames.prismatic, last @ answer.tool[:3, :3])


def gaps(axes: Axes, target: Axes, count: int) -> Array:
    """Return how far the first `count` axes lie from the target's. The end counts as one more.

    A slide has only a direction, so its gap is 0. Columns that the target lacks are kept.
    """
    offsets = axes.points[:count].copy()
    offsets[:, :, : target.points.shape[2]] -= target.points[:count]
    z = axes.directions[:count, :, None]
    offsets[: len(z)] -= z * (z * offsets[: len(z)]).sum(axis=1, keepdims=True)
    if any(axes.prismatic):
        offsets[np.flatnonzero(axes.prismatic[:count])] = 0.0
    return offsets


def well_directed(axes: Axes | Skeleton, target: Axes) -> int:
    """Count the axes of the right kind and direction, from the base on. The end counts too."""
    chords = np.square(axes.directions - target.directions).sum(axis=1).tolist()
    for index, chord in enumerate(chords):
        if chord > ANGLE_TOLERANCE**2 or axes.prismatic[index] != target.prismatic[index]:
            return index
    return len(chords) + 1


class Target(NamedTuple):
    """One reading of the reference, with which a table may agree."""

    axes: Axes
    start: int  #: 0 for base_link. Targets with the same one differ only in their ends.
    #: The way from base_link to where the table starts, and from where it ends to tool0.
    start_gap: Array
    end_gap: Array
    lacks_last_link: bool


def targets(reference: Table, table: Table, standard: bool, names: Names) -> list[Target]:
    """Return the readings of the reference that are fair to a table, the most complete first.

    A bare table has no place for the reference's base and tool, so it may start at dh_0 and end
    at the last DH frame. Each is in the table's own frame 0.
    """
    ours = Answer.of(reference, names.of_reference)
    whole, frames, points = axes_of(ours), skeleton(ours), origins(ours)

    def at(xyz: Array) -> Array:
        return np.outer(xyz, np.eye(len(names.typical))[0])

    back = reference.base[:3, :3].T
    base_link = at(-back @ reference.base[:3, 3])
    starts = [(back @ table.base[:3, :3], base_link + at(back @ table.base[:3, 3]))]
    if np.array_equal(table.base, np.eye(4)):
        starts += [(frames.rotations[2 * i], points[2 * i]) for i in range(ours.link_of(0) + 1)]
    ends, shortened = [(whole.end_rotation, whole.points[-1])], []
    if np.array_equal(table.tool, np.eye(4)):
        after_last_joint = range(ours.link_of(-2) + 1, len(ours.links) + 1)
        ends += [(frames.rotations[2 * i], points[2 * i]) for i in after_last_joint]
        if not standard and table.rows[-1].joint:
            shortened = list(_on_last_axis(whole, ends))
    return [
        Target(
            whole._replace(points=np.array([*whole.points[:-1], end]), end_rotation=turn).seen_from(
                *start
            ),
            number,
            start[1] - base_link if number else 0 * base_link,
            whole.points[-1] - end,
            index >= len(ends),
        )
        for number, start in _distinct(starts)
        for index, (turn, end) in _distinct(ends + shortened)
    ]


_Frame = tuple[Array, Array]


def _on_last_axis(axes: Axes, ends: list[_Frame]) -> Iterator[_Frame]:
    """Yield where a modified table may end: level with an end, or where it meets the last axis."""
    z, foot = axes.directions[-1][:, None], axes.points[-2]
    for rotation, end in ends:
        yield rotation, foot + z * (z * (end - foot)).sum(axis=0)
    if not axes.prismatic[-1]:
        yield ends[0][0], foot


def _distinct(frames: list[_Frame]) -> list[tuple[int, _Frame]]:
    """Return the first of each set of equal frames, with its index."""
    found: dict[bytes, tuple[int, _Frame]] = {}
    for index, frame in enumerate(frames):
        found.setdefault((np.hstack(frame).round(9) + 0.0).tobytes(), (index, frame))
    return list(found.values())
