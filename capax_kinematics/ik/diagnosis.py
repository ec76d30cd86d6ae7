"""Why a goal has no exact solution: its reach first, then the limits, then its orientation."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from capax_kinematics.rotations import rpy_from_matrix
from capax_kinematics.units import decimal, degrees, millimetres

if TYPE_CHECKING:
    from capax_kinematics.arrays import Array
    from capax_kinematics.ik.solver import Solver


class Question(NamedTuple):
    """What was asked."""

    target: Array  #: a 4x4 pose or a position
    pitch: float | None
    roll: float | None
    seed: Array
    limits: bool
    metres: float
    radians: float

    def position_only(self) -> Question:
        """Return the same question with the orientation left free."""
        position = self.target[:3, 3].copy() if self.target.ndim == 2 else self.target
        return self._replace(target=position, pitch=None, roll=None)

    def solve(self, solver: Solver) -> Array:
        """Return the solutions."""
        common = self.seed, self.limits, self.metres, self.radians
        if self.target.ndim == 2:
            return solver.ik(self.target, *common).solutions
        return solver.ik_position(self.target, self.pitch, self.roll, *common).solutions


def diagnose(solver: Solver, question: Question, solutions: Array) -> tuple[str, str]:
    """Return the status and the message for a goal with these approximate solutions, or none."""
    if len(solutions):
        metres, radians = solver.errors(question, solutions[0])
        return "solved", f"Within {millimetres(metres, 4)} and {degrees(radians, 4)} of the goal."
    unlimited = question._replace(limits=False)
    if not len(unlimited.position_only().solve(solver)):
        return "out_of_reach", _reach(solver, unlimited.position_only())
    numeric = solver.name == "numeric"
    beyond = unlimited.solve(solver) if question.limits else solutions
    if len(beyond) and (problems := _limits(solver, question, beyond)):
        if numeric:
            return "not_found", f"The search found no solution within the limits: {problems}."
        advice = ""
        if question.pitch is not None and len(question._replace(pitch=None).solve(solver)):
            advice = f" {_orientation(solver, question)}"
        return "joint_limits", f"Past a joint limit: {problems}.{advice}"
    nearest = _orientation(solver, question)
    if numeric:
        return "not_found", f"The search found no solution. {nearest}"
    return "orientation", f"The arm reaches this point, but not in this orientation. {nearest}"


def _reach(solver: Solver, question: Question) -> str:
    q, gap, _ = solver.closest(question, [])
    tool = solver.fk(q)[:3, 3]
    wanted, reached = solver.shoulder(q, question.target), solver.shoulder(q, tool)
    summary = f"Out of reach by {millimetres(gap, 1 if gap > 1e-3 else 4)}"
    if abs(wanted - reached - gap) < 1e-3 * gap:
        return (
            f"{summary}: the target is {millimetres(wanted)} from the shoulder, "
            f"and the arm reaches {millimetres(reached)}."
        )
    nearest = ", ".join(decimal(value, 4) for value in tool)
    return f"{summary}: the nearest point that the tool can reach is ({nearest}) m."


def _limits(solver: Solver, question: Question, beyond: Array) -> str:
    """Name what is past its limit, in the solution that is least past them."""
    joints = solver.joints
    lower, upper = np.array([(joint.lower, joint.upper) for joint in joints]).T
    turning = np.array([not joint.prismatic for joint in joints]) & np.isfinite(upper - lower)
    if question.roll is not None:
        turning[-1] = False
    middle = (lower[turning] + upper[turning]) / 2
    values = beyond.copy()
    values[:, turning] -= 2 * np.pi * np.round((values[:, turning] - middle) / (2 * np.pi))
    excess = np.abs(values - np.clip(values, lower, upper)).sum(axis=1)
    best = values[np.argmin(excess)].tolist()
    problems = (joint.beyond_limit(value) for joint, value in zip(joints, best, strict=True))
    return "; ".join(filter(None, problems))


def _orientation(solver: Solver, question: Question) -> str:
    """Describe the nearest orientation that the arm can take at the goal's position."""
    starts = question.position_only().solve(solver)
    caveat = ""
    if not len(starts):
        question, caveat = question._replace(limits=False), ", and that is past the joint limits"
        starts = question.position_only().solve(solver)
    if question.roll is not None and not len(question._replace(pitch=None).solve(solver)):
        return f"It can with a roll of {solver.joints[-1].describe(starts[0, -1])}{caveat}."
    q, _, radians = solver.closest(question, starts[:8])
    if question.target.ndim == 1:
        nearest = f"pitch there is {degrees(solver.pitch(q), 2)}"
    else:
        rpy = ", ".join(
            decimal(value, 2) for value in np.degrees(rpy_from_matrix(solver.fk(q)[:3, :3]))
        )
        nearest = f"there is rpy ({rpy}) deg"
    return f"The nearest {nearest}, {degrees(radians, 2)} from the goal{caveat}."
