"""An arm and its surroundings as the kernels see them, and the distances at one configuration.

Each part of the arm, the floor and the set of obstacles is a tree of solids (solids.py). A pair is
two trees that must keep apart: a moving one, and a fixed one that is carried by an earlier link or
by the base. The trees of link i >= 1 are given in the frame of axis i + 1, or of tool0.
"""

from math import inf
from typing import Any, Final, final

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.collision.distance import signed_distance
from capax_kinematics.collision.solids import (
    BALL,
    BOUND,
    SUBTREE,
    TREE_COLUMNS,
    offset_from_core,
    read_core,
    read_origin,
)
from capax_kinematics.kernels.forward import Kinematics
from capax_kinematics.kernels.primitives import (
    LANE_COUNT,
    Floats,
    as_index,
    extent,
    floats,
    inline,
    kernel,
    tail,
    typed,
)
from capax_kinematics.kernels.space import (
    Frame,
    compose,
    inverted,
    length,
    point_from,
    point_in,
    read_frame,
    write_frame,
)

#: Two things that are nearer than this many metres are in contact. A proven path keeps three
#: quarters of it, which covers the 0.5 mm by which a controller cuts corners.
CLEARANCE: Final = 1e-3

# The columns of the table of pairs.
FIXED_LINK: Final = 0
MOVING_LINK: Final = 1
FIXED_ROOT: Final = 2  # the row of the tree's root
MOVING_ROOT: Final = 3
LEVERS: Final = 4  # for each axis, the most metres that a unit of its joint changes the distance by

#: How many pieces of a path can wait for their proof. Each halving of their length adds under 20.
MOST_PIECES: Final = 2048
#: The most terms of a path's polynomials.
MOST_TERMS: Final = 6


@final
class Probe:
    """The tables, and room to work in. One thread may use it at a time."""

    arm: Kinematics
    arrays: Any  # which keeps what the pointers below point into
    trees: Floats
    pairs: Floats
    pair_count: int
    clearances: Floats  # for each pair: any smaller distance is a contact
    is_rough: bool  # whether only those contacts are sought that are quick to see
    levers: Floats  # as in a pair, but for each row of the trees, where they may be shorter
    excused: Floats  # the fixed and the moving row of each two shapes that may touch
    excused_count: int
    # Lanes: the joint values, how far each may vary, the links' frames, and the answer.
    q: Floats
    spans: Floats
    frames: Floats
    shares: Floats
    pieces: Floats
    taylor: Floats
    links: Floats  # the frames for `nearest`

    def __init__(
        self, arm: Kinematics, trees: Array, pairs: Array, levers: Array, excused: Array
    ) -> None:
        self.arm = arm
        n, m = arm.n, arm.axis_count
        singles = MOST_TERMS + 16 * m + extent(pairs, 0) + 3 * (MOST_PIECES + LANE_COUNT)
        room = np.empty((2 * n + 12 * m + 1) * LANE_COUNT + singles)
        self.arrays = trees, pairs, levers, excused, room
        self.trees, self.pairs, self.excused = floats(trees), floats(pairs), floats(excused)
        self.pair_count, self.excused_count = extent(pairs, 0), extent(excused, 0)
        self.levers, self.q = floats(levers), floats(room)
        self.spans = tail(self.q, n * LANE_COUNT)
        self.frames = tail(self.spans, n * LANE_COUNT)
        self.shares = tail(self.frames, 12 * m * LANE_COUNT)
        self.taylor = tail(self.shares, LANE_COUNT)
        self.links = tail(self.taylor, MOST_TERMS)
        self.clearances = tail(self.links, 16 * m)
        self.pieces = tail(self.clearances, self.pair_count)
        self.is_rough = False
        for index in range(self.pair_count):
            self.clearances[index] = CLEARANCE

    @inline
    def tree_row(self, row: int) -> Floats:
        """Return one row of the trees."""
        return tail(self.trees, row * TREE_COLUMNS)

    @inline
    def pair_row(self, row: int) -> Floats:
        """Return one row of the pairs."""
        return tail(self.pairs, row * (LEVERS + self.arm.axis_count))

    @inline
    def is_excused(self, fixed: int, moving: int) -> bool:
        """Tell whether the shapes of these two rows may touch."""
        for i in range(self.excused_count):
            if self.excused[2 * i] == fixed and self.excused[2 * i + 1] == moving:
                return True
        return False

    @kernel
    def relative_pose(self, pair: Floats, q: Floats) -> Frame:
        """Return the frame of a pair's moving tree in that of its fixed tree."""
        pose = self.arm.frame_before(as_index(pair[MOVING_LINK]), q)
        if pair[FIXED_LINK] == 0.0:
            return pose
        return compose(inverted(self.arm.frame_before(as_index(pair[FIXED_LINK]), q)), pose)

    @kernel
    def between_shapes(self, pose: Frame, fixed: int, moving: int) -> float:
        """Return the signed distance between two rows' shapes, at a `relative_pose`."""
        first, second = self.tree_row(fixed), self.tree_row(moving)
        seen = compose(inverted(read_frame(first)), compose(pose, read_frame(second)))
        cores = signed_distance(read_core(first), read_core(second), seen)
        return cores - first[BALL] - second[BALL]

    @kernel
    def at_least(self, pose: Frame, fixed: int, moving: int) -> float:
        """Return a quick lower bound on the distance between two subtrees, or -inf."""
        first, second = self.tree_row(fixed), self.tree_row(moving)
        centre = point_in(read_frame(first), point_from(pose, read_origin(second)))
        bound = length(offset_from_core(read_core(first), centre)) - first[BALL] - second[BOUND]
        return bound if bound > 0.0 else -inf

    def distances(self, positions: Array, pair: int, fixed: int, moving: int) -> Array:
        """Return the signed distance between two shapes of a pair, for (N, n) joint values."""
        found = np.empty(extent(positions, 0))
        values, out = floats(positions), floats(found)
        for i in range(extent(positions, 0)):
            pose = self.relative_pose(self.pair_row(pair), tail(values, i * self.arm.n))
            out[i] = self.between_shapes(pose, fixed, moving)
        return found

    def nearest(self, q: Array, within: Array) -> list[tuple[float, int, int, int]]:
        """List the shapes in contact and, for each pair, the nearest two that are `within` it.

        An entry is (signed distance, pair, fixed row, moving row). A few others may be listed too.
        """
        found: list[tuple[float, int, int, int]] = []
        limits, values, frame = floats(within), floats(q), self.arm.fixed[0]
        for axis in range(self.arm.axis_count):
            frame = self.arm.next_frame(frame, axis, values[self.arm.leader[axis]])
            write_frame(frame, tail(self.links, 16 * axis))
        for pair in range(self.pair_count):
            self.add_nearest(found, pair, limits[pair])
        return found

    @typed
    def add_nearest(self, found: Any, index: int, limit: float) -> None:
        """Do `nearest` for one pair."""
        pair = self.pair_row(index)
        pose = read_frame(tail(self.links, 16 * (as_index(pair[MOVING_LINK]) - 1)))
        if pair[FIXED_LINK] > 0.0:
            carrier = read_frame(tail(self.links, 16 * (as_index(pair[FIXED_LINK]) - 1)))
            pose = compose(inverted(carrier), pose)
        fixed, root = as_index(pair[FIXED_ROOT]), as_index(pair[MOVING_ROOT])
        fixed_end = fixed + as_index(self.tree_row(fixed)[SUBTREE])
        moving_end = root + as_index(self.tree_row(root)[SUBTREE])
        while fixed < fixed_end:
            fixed_rows = as_index(self.tree_row(fixed)[SUBTREE])
            if self.at_least(pose, fixed, root) >= limit:
                fixed += fixed_rows
                continue
            moving = root if fixed_rows == 1 else moving_end
            while moving < moving_end:
                moving_rows = as_index(self.tree_row(moving)[SUBTREE])
                if self.at_least(pose, fixed, moving) >= limit:
                    moving += moving_rows
                    continue
                if moving_rows == 1 and not self.is_excused(fixed, moving):
                    distance = self.between_shapes(pose, fixed, moving)
                    if distance < limit:
                        found.append((distance, index, fixed, moving))
                        limit = min(limit, max(distance, self.clearances[index]))
                moving += 1
            fixed += 1
