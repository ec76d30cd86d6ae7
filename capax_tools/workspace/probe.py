"""A point of the arm that is steered to many goals at once, within the limits and at a pitch.

Arrays hold one configuration a column. The kinematics are repeated here in whole-array form
because a workspace takes a million poses, and must be quick without the compiled kernels too.
"""

import math
from collections.abc import Callable
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from capax_kinematics import CapaxError, Robot
from capax_kinematics.arrays import Array
from capax_kinematics.body.shapes import frame_along
from capax_kinematics.language import tr
from capax_kinematics.rotations import inverse
from capax_kinematics.velocity import arm_size
from capax_kinematics.velocity.rates import SINGULAR
from capax_kinematics.velocity.singularities import wrist_point

Mask: TypeAlias = NDArray[np.bool_]
Point: TypeAlias = Literal["tool", "wrist"]
#: From points (3, ...) to the k coordinates (k, ...) that a figure or a picture shows of them.
Projection: TypeAlias = Callable[[Array], Array]

# An arm's state is five vectors: tool0's x, y, z and origin, and the second joint's axis.
_ORIGIN, _SHOULDER = 3, 4

_PITCH_TOLERANCE = 1e-6  # rad
_PITCH_WEIGHT = 3.0  # A radian off the pitch costs as much as a miss of this many arm's lengths.
_NUDGE = 1e-7  # of a joint, for derivatives


class Probe:
    """The tool or the wrist of an arm, optionally held to a pitch in radians."""

    def __init__(self, robot: Robot, point: Point = "tool", pitch: float | None = None) -> None:
        for joint in (robot.joints[drive.joint] for drive in robot.chain.drives if drive.slides):
            if math.isinf(joint.upper - joint.lower):
                raise CapaxError(
                    tr(
                        "{name} slides without limits, so the workspace has no edge. Give it a "
                        "lower and an upper limit.",
                        name=joint.name,
                    )
                )
        self.robot, self.point, self.pitch = robot, point, pitch
        tool = robot.fk(robot.home)
        at_home = wrist_point(robot, robot.home) if point == "wrist" else tool[:3, 3]
        self._weights = np.append(inverse(tool) @ np.append(at_home, 1.0), 0.0)  # of the state
        lower, upper = robot.limits.T[:, :, None]
        periodic = np.array(robot.chain.periodic)[:, None]
        endless = (upper - lower >= math.tau - 1e-9) & (periodic | np.isinf(upper - lower))
        self._range = np.where(endless, -math.pi, lower), np.where(endless, math.pi, upper)
        self._stops = np.where(endless, -math.inf, lower), np.where(endless, math.inf, upper)
        self.size = arm_size(robot)
        self._units = np.where(robot.chain.prismatic, self.size, 1.0)[:, None]

    def sample(self, count: int, random: np.random.Generator) -> Array:
        """Return up to `count` allowed configurations, some of them at a joint's limit."""
        lower, upper = self._range
        # Small islands lie where several joints are on their stops, so one in five leans to those.
        excess = np.where(np.arange(count) % 5, 0.03, 1.0)
        fractions = random.uniform(-excess, 1 + excess, (len(lower), count))
        q: Array = np.clip(lower + fractions * (upper - lower), *self._stops)
        if self.pitch is None:
            return q
        on_stop = (q == self._stops[0]) | (q == self._stops[1])
        q = self._descend(q, self._off_pitch, steps=12, damping=1e-4, held=on_stop)
        return q[:, self._holds_pitch(q)]

    def points(self, q: Array) -> Array:
        """Return where the point is in base_link, of shape (3, count)."""
        return np.tensordot(self._weights, self._walk(q)[0], 1)

    def dimension(self, q: Array) -> int:
        """Return 3 if the point moves in a volume near most of these columns, 2 on a surface."""

        def rank(values: Callable[[Array], Array]) -> Array:
            slopes = self._linearise(q, values)[1].transpose(2, 0, 1)
            return np.asarray(np.linalg.matrix_rank(slopes, tol=SINGULAR))

        def place(state: Array) -> Array:
            return np.tensordot(self._weights, state, 1) / self.size

        if self.pitch is None:
            return int(np.median(rank(place)))
        # Of the motions that move the point or change the pitch, the pitch rules out its own.
        either = rank(lambda state: np.concatenate([place(state), self._off_pitch(state)]))
        return int(np.median(either - rank(self._off_pitch)))

    def pull(self, q: Array, project: Projection, goals: Array, steps: int) -> Array:
        """Bring each column's projected point nearer its goal, or leave it where it is."""

        def misfit(state: Array) -> Array:
            miss = (project(np.tensordot(self._weights, state, 1)) - goals[:, None]) / self.size
            if self.pitch is None:
                return miss
            return np.concatenate([miss, _PITCH_WEIGHT * self._off_pitch(state)])

        pulled = self._descend(q, misfit, steps)
        if self.pitch is None:
            return pulled
        pulled = self._descend(pulled, self._off_pitch, steps=4, damping=1e-4)
        return np.where(self._holds_pitch(pulled), pulled, q)

    def _holds_pitch(self, q: Array) -> Mask:
        off = np.linalg.norm(self._off_pitch(self._walk(q)[0]), axis=0)
        return np.asarray(off < _PITCH_TOLERANCE)

    def _off_pitch(self, state: Array) -> Array:
        """Return the approach less the direction that the pitch asks for, as in `ik_position`."""
        assert self.pitch is not None
        in_tool, foot, up, flat = self.robot.pitch_terms
        # From here on, z is up and the origin is the foot of the first joint.
        ground = frame_along(foot, up)[:3, :3].T
        approach = np.tensordot(ground, np.tensordot(in_tool, state[:3], 1), 1)
        outward = np.tensordot(ground[:2], (state[_ORIGIN].T - foot).T, 1)
        if flat:  # The arm bends in one plane, so only what lies in that plane counts.
            x, y = np.tensordot(ground[:2], state[_SHOULDER], 1)
            outward = np.copysign(1.0, x * outward[1] - y * outward[0]) * _unit(np.array([-y, x]))
            approach = _unit(
                np.array([*(approach[:2] * outward).sum(axis=0) * outward, approach[2]])
            )
        level = approach[:2] - math.cos(self.pitch) * _unit(outward)
        return np.concatenate([level, approach[2:] - math.sin(self.pitch)])

    def _descend(
        self,
        q: Array,
        misfit: Callable[[Array], Array],
        steps: int,
        damping: float = 1e-2,
        held: Mask | bool = False,
    ) -> Array:
        """Minimise |misfit(state)| by Levenberg-Marquardt. A joint pressed on its stop is held."""
        lower, upper = self._stops
        dampings = np.full(q.shape[1], damping)
        error, slopes = self._linearise(q, misfit)
        for _ in range(steps):
            gradient = np.einsum("kjc,kc->jc", slopes, error)
            free = slopes * ~(held | (q <= lower) & (gradient > 0) | (q >= upper) & (gradient < 0))
            normal = np.einsum("kjc,ljc->ckl", free, free)
            normal += dampings[:, None, None] * np.eye(len(error))
            weights = np.linalg.solve(normal, error.T[:, :, None])[:, :, 0]
            trial = np.clip(q - self._units * np.einsum("kjc,ck->jc", free, weights), lower, upper)
            new_error, new_slopes = self._linearise(trial, misfit)
            better = (new_error**2).sum(axis=0) < (error**2).sum(axis=0)
            q, error = np.where(better, trial, q), np.where(better, new_error, error)
            slopes = np.where(better, new_slopes, slopes)
            dampings = np.clip(dampings * np.where(better, 0.3, 6.0), 1e-8, 1e6)
        return q

    def _linearise(self, q: Array, misfit: Callable[[Array], Array]) -> tuple[Array, Array]:
        """Return the misfit (k, count), and its slope along each joint (k, n, count)."""
        state, axes = self._walk(q)
        nudged = np.repeat(state[:, :, None], len(q) + 1, axis=2)
        for i, (joint, factor, slides) in enumerate(self.robot.chain.drives):
            (axis, origin), nudge = axes[i], _NUDGE * factor * self._units[joint, 0]
            if slides:
                nudged[_ORIGIN, :, joint] += nudge * axis
            else:
                arms = state[: None if i == 0 else _SHOULDER].copy()
                arms[_ORIGIN] -= origin
                nudged[: len(arms), :, joint] += nudge * np.cross(axis[None], arms, axis=1)
        errors = misfit(nudged)
        # Over the base, "outward" flips, and a slope across that jump would swamp the damping.
        return errors[:, -1], np.clip((errors[:, :-1] - errors[:, -1:]) / _NUDGE, -100, 100)

    def _walk(self, q: Array) -> tuple[Array, list[tuple[Array, Array]]]:
        """Return the arm's state (5, 3, count), and each axis's direction and origin."""
        first, *others = self.robot.chain.fixed
        frame = np.repeat(first[:3].T[:, :, None], q.shape[1], axis=2)
        axes = []
        for (joint, factor, slides), fixed in zip(self.robot.chain.drives, others, strict=True):
            (x, y, z, origin), value = frame, factor * q[joint]
            axes.append((z, origin))
            if slides:
                origin = origin + value * z
            else:
                cos, sin = np.cos(value), np.sin(value)
                x, y = cos * x + sin * y, cos * y - sin * x
            frame = np.tensordot(fixed.T, np.array([x, y, z, origin]), 1)
        shoulder, _ = axes[:2][-1]
        return np.array([*frame, shoulder]), axes


def _unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=0), 1e-300))
