"""The one answer to "may the arm be here?", for a pose, a path, a jog and the fingers' stroke."""

from __future__ import annotations

import math
from collections.abc import Collection
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from capax_kinematics.arrays import Array
from capax_kinematics.body import is_estimated
from capax_kinematics.collision.contact import Contact, PointViolation, Violation
from capax_kinematics.collision.loading import CLEARANCE, are_free, is_clear
from capax_kinematics.collision.obstacle import Obstacle
from capax_kinematics.collision.pairs import (
    FLOOR,
    Near,
    Pair,
    Pairs,
    floor_pairs,
    obstacle_pairs,
    self_pairs,
)
from capax_kinematics.collision.parts import (
    POINTS,
    finger_parts,
    held_part,
    link_parts,
    point_parts,
)
from capax_kinematics.collision.paths import (
    WOBBLE,
    deepest_contact,
    extent_of,
    first_fault,
    positions_at,
    straight_segments,
)
from capax_kinematics.collision.sampling import everywhere
from capax_kinematics.errors import CapaxError
from capax_kinematics.language import tr
from capax_kinematics.model.description import ArmDescription, kinematics_of
from capax_kinematics.units import figure, millimetres_hint
from capax_kinematics.velocity import arm_size

#: m by which one of the POINTS may be below the floor: as far as a straight line along it strays.
_POINT_TOLERANCE = 5e-4
#: The POINTS have a floor of their own, this much lower, so that the clearance starts there.
_POINT_DROP = CLEARANCE + _POINT_TOLERANCE
#: m that are taken off a held object, so that it is not in contact when it stands on something.
_HELD_SKIN = 1.25 * CLEARANCE
#: A jog slows to this distance, which leaves it room to slide along what it has come to.
_JOG_DISTANCE = 1.4 * CLEARANCE
#: s, the step over which a distance's rate of change is taken, and the m/s that are its noise.
_MOMENT, _STILL = 1e-3, 1e-6


class Checker:
    """An arm among obstacles. It cannot be changed, and threads can share it.

    `floor` is a height, or -inf. `gap` is the least and the most that the fingers may be apart,
    and None is every gap. Without `body`, only the wrist and the tool are kept above the floor.
    `ignored` names pairs of the arm's own parts.
    """

    def __init__(
        self,
        arm: ArmDescription,
        obstacles: Collection[Obstacle] = (),
        floor: float = 0.0,
        gap: tuple[float, float] | None = None,
        body: bool = True,
        ignored: frozenset[tuple[str, str]] = frozenset(),
    ) -> None:
        hint = millimetres_hint(max(floor, 0.0), arm_size(arm))
        if hint or not floor < math.inf:
            raise CapaxError(
                tr(
                    "The floor must be a height in metres, not {floor}.{hint}",
                    floor=figure(floor),
                    hint=hint,
                )
            )
        self.arm, self.obstacles, self.floor, self.body = arm, tuple(obstacles), floor, body
        self.gap = gap or (0.0, arm.gripper.max_opening if arm.gripper else 0.0)
        self._ignored = ignored
        points = floor_pairs(arm, point_parts(arm), floor - _POINT_DROP)
        self.all_pairs = Pairs(arm, [*(self._body_pairs() if body else ()), *points])
        self.all_pairs.excused = self._supports()

    @property
    def pairs(self) -> list[tuple[str, str]]:
        """The names of the arm's own parts that are checked against each other."""
        return [pair for pair in self_pairs(self.arm) if self.body and pair not in self._ignored]

    def with_gap(self, least: float, most: float) -> Checker:
        """Return the checker for fingers that are anywhere between these gaps."""
        gap = min(least, most), max(least, most)
        if gap == self.gap or not (self.body and self.arm.gripper):
            return self
        return checker_for(self.arm, self.obstacles, self.floor, gap, True, self._ignored)

    def for_rest(self) -> Checker:
        """Return the checker for the way to the rest pose, which is a safe place by definition.

        A floor above that pose is lowered to it, and the arm's parts that touch there may touch.
        """
        pairs, floor, ignored = self.all_pairs, self.floor, set(self._ignored)
        for near in pairs.nearest(self.arm.rest, CLEARANCE):
            if pairs.listed[near.pair].fixed.name == FLOOR:
                floor = min(floor, self.floor + near.distance - 2 * CLEARANCE)
            elif pairs.names(near) in self.pairs:
                ignored.add(pairs.names(near))
        return checker_for(self.arm, self.obstacles, floor, self.gap, self.body, frozenset(ignored))

    def is_free(self, positions: Array) -> NDArray[np.bool_]:
        """Tell for each of (N, n) finite joint values whether nothing is in contact."""
        return are_free(self.all_pairs.probe(), np.ascontiguousarray(positions, float)) > 0

    def contacts(self, q: Array) -> list[Contact]:
        """Return what is in contact at these joint values, the deepest first.

        The wrist and the tool are named only if no part of the body is on the floor.
        """
        found: dict[tuple[str, str], Contact] = {}
        for contact in map(self._contact, self.all_pairs.nearest(q, CLEARANCE)):
            found.setdefault((contact.part, contact.other), contact)
        shapes = [contact for contact in found.values() if contact.part not in POINTS]
        return shapes if any(each.other == FLOOR for each in shapes) else list(found.values())

    def allows(self, *corners: Array) -> bool:
        """Tell whether the joints may move evenly from each of these positions to the next."""
        return self.is_passable(straight_segments(np.array(corners, float)))

    def is_passable(self, path: Array) -> bool:
        """Tell whether a path has no `violation`, which is quicker than finding it."""
        path, pairs = _finite(path), self.all_pairs
        if is_clear(pairs.probe(pairs.tables(extent_of(path))), path, False):
            return True
        return not self.is_free(path[:1, 0])[0] and not first_fault(pairs, path)

    def violation_at(self, q: Array) -> Violation:
        """Describe joint values that are not free."""
        return self._violation(0, 1.0, q, self.contacts(q)[0])

    def violation(self, path: Array) -> Violation | None:
        """Prove an (m, terms, n) path of polynomials free, or say where it is not."""
        path, pairs = _finite(path), self.all_pairs
        if not (fault := first_fault(pairs, path)):
            return None
        place, near = deepest_contact(pairs, path, *fault)
        segment, q = min(int(place), len(path) - 1), positions_at(path, np.array([place]))[0]
        if (contact := self._contact(near)).part not in POINTS:
            return self._violation(segment, place - segment, q, contact)
        one_joint_unmoved = np.where(np.eye(len(q)), path[0, 0], q)
        joint = self.arm.joints[pairs.probe().distances(one_joint_unmoved, *near[1:]).argmax()]
        facts = segment, place - segment, q, self._tool(q), contact, False
        return PointViolation(*facts, self.floor, joint.name)

    def stroke_violation(self, q: Array, start: float, end: float) -> Violation | None:
        """Check the fingers' own motion from one gap to another. They may close on an obstacle."""
        fingers = {part.name for part in finger_parts(self.arm, self.gap)}
        grasped = {obstacle.name for obstacle in self.obstacles} if end < start else set()

        def depths(least: float, most: float) -> dict[tuple[str, str], float]:
            contacts = self.with_gap(least, most).contacts(q)
            kept = (each for each in contacts if each.part in fingers and each.other not in grasped)
            return {(each.part, each.other): each.depth for each in kept}

        for names, depth in depths(start, end).items():
            before = depths(start, start).get(names, -math.inf)
            if before > 0:  # A finger that has closed into something comes out by its far side.
                depth = depths(end, end).get(names, -math.inf)  # noqa: PLW2901
            if depth > before + WOBBLE:
                return self._violation(0, 1.0, q, Contact(*names, depth))
        return None

    def time_to_contact(self, q: Array, velocity: Array, horizon: float) -> float:
        """Return the seconds until something that nears at its present rate is too near.

        Any answer of `horizon` or more means only that there is that much time.
        """
        pairs = self.all_pairs
        tables = pairs.tables(abs(q) + abs(velocity) * horizon)
        probe, moments = pairs.probe(tables), q + np.outer([-_MOMENT, _MOMENT], velocity)
        within = _JOG_DISTANCE + tables.joint_levers @ abs(velocity) * horizon
        seconds = math.inf
        for near in pairs.nearest(q, within, probe):
            before, after = probe.distances(moments, *near[1:]).tolist()
            if (closing := (before - after) / (2 * _MOMENT)) > _STILL:
                seconds = min(seconds, max(near.distance - _JOG_DISTANCE, 0.0) / closing)
        return seconds

    def _body_pairs(self) -> list[Pair]:
        """Pair the parts with the world and each other. The likeliest contacts come first."""
        arm, links = self.arm, link_parts(self.arm)
        own = {part.name: part for part in links + finger_parts(arm, self.gap)}
        if clashes := [o.name for o in self.obstacles if o.is_held and o.name in POINTS]:
            raise CapaxError(
                tr('What is attached cannot be called "{name}". Rename it.', name=clashes[0])
            )
        held = [held_part(arm, each, _HELD_SKIN) for each in self.obstacles if each.is_held]
        moving = [*held, *reversed(own.values())]
        return [
            *obstacle_pairs(moving, tuple(each for each in self.obstacles if not each.is_held)),
            *floor_pairs(arm, moving, self.floor),
            *(Pair(own[later], own[earlier]) for later, earlier in self.pairs),
            *(Pair(part, link) for part in held for link in links if link.link < part.link),
        ]

    def _supports(self) -> Array:
        """Find the links' shapes that always stand on an obstacle, or in the floor."""
        pairs, links = self.all_pairs, link_parts(self.arm)
        probe, rows = pairs.probe(), []
        for near in pairs.nearest(self.arm.home, CLEARANCE, probe):
            moving, fixed = pairs.listed[near.pair]
            deepest = -math.inf if fixed.name == FLOOR else -CLEARANCE
            distances = (probe.distances(q[None], *near[1:])[0] for q in everywhere(self.arm))
            if moving in links and all(deepest < each < CLEARANCE for each in distances):
                rows.append(near[2:])
        return np.array(rows, float).reshape(-1, 2)

    def _contact(self, near: Near) -> Contact:
        part, other = self.all_pairs.names(near)
        return Contact(part, other, _POINT_DROP * (part in POINTS) - near.distance)

    def _tool(self, q: Array) -> Array:
        return kinematics_of(self.arm).fk(q)[:3, 3]

    def _violation(self, segment: int, share: float, q: Array, contact: Contact) -> Violation:
        return Violation(segment, share, q, self._tool(q), contact, is_estimated(self.arm))


def _finite(path: Array) -> Array:
    if not np.isfinite(path).all():
        raise CapaxError("A path must be made of finite numbers.")
    return np.ascontiguousarray(path, float)


checker_for = lru_cache(maxsize=16)(Checker)
"""Return a `Checker`, which is made only once for the same arguments."""
