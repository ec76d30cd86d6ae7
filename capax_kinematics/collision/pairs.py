"""Which things must keep apart, in the tables of probe.py."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.body import Shape
from capax_kinematics.collision.loading import CLEARANCE, LEVERS, Probe
from capax_kinematics.collision.obstacle import Obstacle
from capax_kinematics.collision.parts import (
    Part,
    changes_height,
    finger_parts,
    levers,
    link_parts,
    longest_levers,
)
from capax_kinematics.collision.sampling import everywhere
from capax_kinematics.model.description import ArmDescription, kinematics_of
from capax_kinematics.rotations import transform

FLOOR = "floor"

#: m. The floor is a box, which no arm reaches the edge or the bottom of.
_FLOOR_SIZE = 2e4
#: Two parts that are clear of each other in no more than this share of poses always touch.
_RARELY = 0.05
_NONE_EXCUSED = np.zeros((0, 2))


class Pair(NamedTuple):
    """Two parts that must keep apart. The fixed one is on an earlier link, or on none."""

    moving: Part
    fixed: Part


class Near(NamedTuple):
    """A shape of each part of a pair, by their rows in the trees, and their signed distance."""

    distance: float
    pair: int
    fixed: int
    moving: int


class Tables(NamedTuple):
    """What a proof needs besides the trees."""

    pairs: Array
    levers: Array  #: for each row of the trees
    joint_levers: Array  #: for each pair: the levers of each joint's axes, added up


@dataclass(frozen=True, eq=False)
class _Obstacles(Part):
    names: Sequence[str] = ()


class Pairs:
    """A list of pairs, and the kernels' tables for it."""

    def __init__(self, arm: ArmDescription, pairs: Sequence[Pair]) -> None:
        self.arm, self.listed = arm, pairs
        self.excused: Array = _NONE_EXCUSED
        """The fixed and the moving row of each two shapes that may touch."""
        self._roots: dict[Part, int] = {}
        rows = 0
        for part in dict.fromkeys(part for pair in pairs for part in pair):
            self._roots[part], rows = rows, rows + len(part.tree.table)
        self._trees = np.concatenate([part.tree.table for part in self._roots] or [np.zeros(0)])
        self._open_slides = [
            d.joint for d in arm.chain.drives if d.slides and np.isinf(arm.limits[d.joint]).any()
        ]
        self._tables: dict[float, Tables] = {}

    def tables(self, extent: Array | None = None) -> Tables:
        """Return the tables for motions on which no joint's size exceeds its `extent`."""
        travel = 1.0
        if extent is not None and self._open_slides:
            travel = 2.0 ** math.ceil(math.log2(max(extent[self._open_slides].max(), travel)))
        if travel not in self._tables:
            self._tables[travel] = self._make_tables(travel)
        return self._tables[travel]

    def probe(self, tables: Tables | None = None, excused: Collection[Near] = ()) -> Probe:
        """Return a probe for one thread. The `excused` shapes may touch too."""
        rows = np.vstack([self.excused, *(n[2:] for n in excused)]) if excused else self.excused
        return Probe(kinematics_of(self.arm), self._trees, *(tables or self.tables())[:2], rows)

    def nearest(self, q: Array, within: Array | float, probe: Probe | None = None) -> list[Near]:
        """List the shapes in contact, and each pair's nearest two `within` it, nearest first."""
        limits = np.full(len(self.listed), within, dtype=float)
        found = (probe or self.probe()).nearest(np.ascontiguousarray(q), limits)
        return sorted(map(Near._make, found), key=lambda near: round(near.distance, 9))

    def names(self, near: Near) -> tuple[str, str]:
        """Return the names of the moving and of the fixed thing."""
        moving, fixed = self.listed[near.pair]
        if isinstance(fixed, _Obstacles):
            return moving.name, fixed.names[fixed.tree.shapes[near.fixed - self._roots[fixed]]]
        return moving.name, fixed.name

    def _make_tables(self, travel: float) -> Tables:
        arm, m = self.arm, len(self.arm.chain.drives)
        of_shapes = np.full((len(self._trees), m), math.inf)
        for part, root in self._roots.items():
            if part.name != FLOOR and not isinstance(part, _Obstacles):
                of_shapes[root : root + len(part.tree.table)] = levers(arm, part, travel)
        table = np.zeros((len(self.listed), LEVERS + m))
        for row, (moving, fixed) in zip(table, self.listed, strict=True):
            row[:LEVERS] = fixed.link, moving.link, self._roots[fixed], self._roots[moving]
            between = slice(fixed.link, moving.link)
            row[LEVERS:][between] = longest_levers(arm, moving, travel)[between]
            if fixed.name == FLOOR:
                row[LEVERS:] *= changes_height(arm)
        return Tables(table, of_shapes, table[:, LEVERS:] @ (arm.chain.coupling != 0))


def floor_pairs(arm: ArmDescription, parts: Sequence[Part], height: float) -> list[Pair]:
    """Pair a floor with those of the parts whose height can change."""
    if height == -math.inf:
        return []
    floor = _floor(height)
    return [Pair(part, floor) for part in parts if changes_height(arm)[: part.link].any()]


def obstacle_pairs(parts: Sequence[Part], obstacles: tuple[Obstacle, ...]) -> list[Pair]:
    """Pair the obstacles with those of the parts that move."""
    return [Pair(part, _standing(obstacles)) for part in parts if part.link and obstacles]


@lru_cache(maxsize=32)
def self_pairs(arm: ArmDescription) -> tuple[tuple[str, str], ...]:
    """Name the parts of the arm that are checked against each other, the later one first.

    Left out are neighbours, and those that touch at home or nearly everywhere.
    """
    links = link_parts(arm)
    parts = links + finger_parts(arm, (0.0, arm.gripper.max_opening if arm.gripper else 0.0))
    pairs = Pairs(arm, [Pair(a, b) for a in parts[::-1] for b in links if b.link < a.link - 1])
    at_home = {near.pair for near in pairs.nearest(arm.home, CLEARANCE)}
    times_clear = dict.fromkeys(set(range(len(pairs.listed))) - at_home, 0)
    enough = _RARELY * len(everywhere(arm))
    for q in everywhere(arm):
        if min(times_clear.values(), default=math.inf) > enough:
            break
        for pair in times_clear.keys() - {near.pair for near in pairs.nearest(q, CLEARANCE)}:
            times_clear[pair] += 1
    kept = (pairs.listed[pair] for pair, times in sorted(times_clear.items()) if times > enough)
    return tuple((moving.name, fixed.name) for moving, fixed in kept)


@lru_cache(maxsize=32)
def _floor(height: float) -> Part:
    pose = transform((0.0, 0.0, height - _FLOOR_SIZE / 2))
    return Part(FLOOR, 0, [Shape("box", (_FLOOR_SIZE,) * 3, pose, "dark")])


@lru_cache(maxsize=8)
def _standing(obstacles: tuple[Obstacle, ...]) -> Part:
    shapes, names = [each.shape for each in obstacles], [each.name for each in obstacles]
    return _Obstacles("obstacles", 0, shapes, names)
