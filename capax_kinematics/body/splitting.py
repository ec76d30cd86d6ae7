"""Split convex pieces into a few groups, so that the solids round the groups take little room.

The pieces are given by their corners, in an array of shape (pieces, corners, 3). A piece may be a
single point. A solid is convex, so it contains each piece of its group whole.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from capax_kinematics.arrays import Array
from capax_kinematics.body.fitting import bulk, overhang, solid_along, tightest_solid
from capax_kinematics.body.shapes import half_sides
from capax_kinematics.model.shapes import Shape

MOST_SOLIDS = 8
#: One more solid is worth checking if it saves this fraction of the volume.
_WORTHWHILE = 0.03
#: The places along each axis at which a group is tried for a cut.
_CUTS = 48
#: A split that halves a group's diagonal counts as if it saved half of this fraction of its volume.
#: In a dumbbell the first cut saves nothing, and must still beat one that shaves off a sliver.
_SHORTENING = 0.4
#: An end of a group is one of these fractions of its length. If round, it may begin a cylinder...
_ENDS = (0.02, 0.12)
#: ...which takes in what lies within so many of its radii.
_RADIUS_SLACK = 1.03
#: The points that measure how much of a solid lies in others.
_PROBES = 600

_Mask = NDArray[np.bool_]


class _Group(NamedTuple):
    pieces: Array
    solid: Shape


def solids_round(pieces: Array) -> tuple[Shape, ...]:
    """Keep making the split that saves most, and return the stage with the best trade.

    A split that saves nothing may open the way to one that does. So all are made.
    """
    groups = [_fitted(pieces, np.eye(3))]
    options = [_split(groups[0])]
    stages: list[tuple[Shape, ...]] = [(groups[0].solid,)]
    while len(groups) < MOST_SOLIDS:
        best = max(range(len(groups)), key=lambda i: options[i][0])
        if not (pair := options[best][1]):
            break
        groups[best : best + 1] = pair
        options[best : best + 1] = map(_split, pair if len(groups) < MOST_SOLIDS else ())
        stages.append(tuple(group.solid for group in groups))
    return min(stages, key=lambda solids: _room(solids) / (1 - _WORTHWHILE) ** len(solids))


def _fitted(pieces: Array, axes: Array) -> _Group:
    return _Group(pieces, tightest_solid(pieces.reshape(-1, 3), axes))


def _split(group: _Group) -> tuple[float, list[_Group]]:
    """Return what the best split gains, and its two groups, if there is a split.

    Where none gains much, the largest group is to come first.
    """
    pieces, axes = group.pieces, group.solid.pose[:3, :3]
    tries = [(axes, side) for side in _plane_cut(pieces, axes)]
    for frame in (axes,) if np.isin(np.abs(axes), (0, 1)).all() else (axes, np.eye(3)):
        tries += [(frame, side) for side in _round_cuts(pieces, frame)]
    tries = [(frame, side) for frame, side in tries if 0 < side.sum() < len(side)]
    if not tries:
        return -1.0, []

    def cost(solids: Sequence[Shape]) -> float:
        length = max(map(_diagonal, solids)) / _diagonal(group.solid)
        return _room(solids) + _SHORTENING * bulk(group.solid) * min(length, 1.0)

    def roughly(frame: Array, side: _Mask) -> list[Shape]:
        return [solid_along(pieces[each].reshape(-1, 3), frame) for each in (side, ~side)]

    frame, side = min(tries, key=lambda attempt: cost(roughly(*attempt)))
    pair = [_fitted(pieces[each], frame) for each in (side, ~side)]
    gain = cost([group.solid]) - cost([each.solid for each in pair])
    return max(gain, _WORTHWHILE * bulk(group.solid)), pair


def _diagonal(solid: Shape) -> float:
    return 2 * math.hypot(*half_sides(solid))


def _plane_cut(pieces: Array, axes: Array) -> Iterator[_Mask]:
    """Yield a side of the best cut across each axis: that with the smallest, shortest boxes."""
    low, high = (np.ascontiguousarray(f(pieces @ axes, axis=1).T) for f in (np.min, np.max))
    whole = high.max(axis=1) - low.min(axis=1)
    for middle in low + high:
        slabs = ((middle - middle.min()) * _CUTS / (np.ptp(middle) or 1.0)).astype(np.uint8)
        order = np.argsort(slabs, kind="stable")
        numbers, starts = np.unique(slabs[order], return_index=True)
        if len(numbers) == 1:
            continue
        lows = np.minimum.reduceat(low[:, order], starts, axis=1).T
        highs = np.maximum.reduceat(high[:, order], starts, axis=1).T
        before = (np.maximum.accumulate(highs) - np.minimum.accumulate(lows))[:-1]
        after = (np.maximum.accumulate(highs[::-1]) - np.minimum.accumulate(lows[::-1]))[-2::-1]
        length = np.linalg.norm([before, after], axis=2).max(axis=0) / np.linalg.norm(whole)
        costs = before.prod(axis=1) + after.prod(axis=1) + _SHORTENING * whole.prod() * length
        yield slabs <= numbers[costs.argmin()]


def _round_cuts(pieces: Array, axes: Array) -> Iterator[_Mask]:
    """Yield the pieces of each cylinder that comes out of an end, as two do from an elbow."""
    points = pieces.reshape(-1, 3)
    for axis, sign, depth in product(axes.T, (1, -1), _ENDS):
        height = sign * (points @ axis)
        end = solid_along(points[height >= height.max() - depth * np.ptp(height)], axes)
        if end.kind == "cylinder" and abs(end.pose[:3, 2] @ axis) > 1 / 2:
            endless = Shape("cylinder", (_RADIUS_SLACK * end.size[0], np.inf), end.pose, end.colour)
            inside = _holds(endless, pieces)
            if not inside.all():  # What the rest's solid holds anyway, this one need not.
                yield inside & ~_holds(solid_along(pieces[~inside].reshape(-1, 3), axes), pieces)


def _holds(solid: Shape, pieces: Array) -> _Mask:
    beyond = overhang(solid, pieces.reshape(-1, 3)).reshape(len(pieces), -1)
    return np.asarray((beyond <= 0).all(axis=1))


def _room(solids: Sequence[Shape]) -> float:
    """Estimate the bulk of the union: of each solid, the part that is in no earlier one."""
    total = bulk(solids[0])
    for i, solid in enumerate(solids[1:], start=1):
        probes = (_cube() * half_sides(solid)) @ solid.pose[:3, :3].T + solid.pose[:3, 3]
        probes = probes[overhang(solid, probes) <= 0]
        is_new = np.min([overhang(other, probes) for other in solids[:i]], axis=0) > 0
        total += bulk(solid) * float(is_new.mean())
    return total


@cache
def _cube() -> Array:
    return np.random.default_rng(0).uniform(-1, 1, (_PROBES, 3))
