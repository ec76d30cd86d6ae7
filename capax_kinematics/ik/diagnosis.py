"""Why a goal has no exact solution: its reach first, then the limits, then its orientation."""

from typing import Any

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.ik.loading import Solver
from capax_kinematics.ik.request import IKRequest
from capax_kinematics.ik.unit_slips import unit_hints
from capax_kinematics.rotations import rpy_from_matrix
from capax_kinematics.units import decimal, degrees, millimetres


def diagnose(solver: Solver, arguments: tuple[Any, ...], solutions: Array) -> tuple[str, str]:
    """Return the status and the message for a goal with these approximate solutions, or none.

    `arguments` are the fields of an `IKRequest`.
    """
    request = IKRequest(*arguments)
    status, message = _cause(solver, request, solutions)
    if status == "out_of_reach":  # whatever the roll
        request = request.position_only()
    return status, message + unit_hints(solver, request)


def _cause(solver: Solver, request: IKRequest, solutions: Array) -> tuple[str, str]:
    if len(solutions):
        metres, radians = solver.errors(request, solutions[0])
        return "solved", f"Within {millimetres(metres, 4)} and {degrees(radians, 4)} of the goal."
    unlimited = request._replace(limits=False)
    if not len(unlimited.position_only().solve(solver)):
        return "out_of_reach", _reach(solver, unlimited.position_only())
    numeric = solver.name == "numeric"
    beyond = unlimited.solve(solver) if request.limits else solutions
    if len(beyond) and (problems := _limits(solver, request, beyond)):
        if numeric:
            return "not_found", f"The search found no solution within the limits: {problems}."
        advice = ""
        if request.pitch is not None and len(request._replace(pitch=None).solve(solver)):
            advice = f" {_orientation(solver, request)}"
        return "joint_limits", f"Past a joint limit: {problems}.{advice}"
    nearest = _orientation(solver, request)
    if numeric:
        return "not_found", f"The search found no solution. {nearest}"
    return "orientation", f"The arm reaches this point, but not in this orientation. {nearest}"


def _reach(solver: Solver, request: IKRequest) -> str:
    q, gap, _ = solver.closest(request, [])
    tool = solver.fk(q)[:3, 3]
    wanted, reached = (
        solver.distance_to_shoulder(q, request.target),
        solver.distance_to_shoulder(q, tool),
    )
    summary = f"Out of reach by {millimetres(gap, 1 if gap > 1e-3 else 4)}"
    if abs(wanted - reached - gap) < 1e-3 * gap:
        return (
            f"{summary}: the target is {millimetres(wanted)} from the shoulder, "
            f"and the arm reaches {millimetres(reached)}."
        )
    nearest = ", ".join(decimal(value, 4) for value in tool)
    return f"{summary}: the nearest point that the tool can reach is ({nearest}) m."


def _limits(solver: Solver, request: IKRequest, beyond: Array) -> str:
    """Name what is past its limit, in the solution that is least past them."""
    joints = solver.joints
    lower, upper = np.array([(joint.lower, joint.upper) for joint in joints]).T
    turning = np.array([not joint.prismatic for joint in joints]) & np.isfinite(upper - lower)
    if request.roll is not None:
        turning[-1] = False
    middle = (lower[turning] + upper[turning]) / 2
    values = beyond.copy()
    values[:, turning] -= 2 * np.pi * np.round((values[:, turning] - middle) / (2 * np.pi))
    excess = np.abs(values - np.clip(values, lower, upper)).sum(axis=1)
    best = values[np.argmin(excess)].tolist()
    problems = (joint.beyond_limit(value) for joint, value in zip(joints, best, strict=True))
    return "; ".join(filter(None, problems))


def _orientation(solver: Solver, request: IKRequest) -> str:
    """Describe the nearest orientation that the arm can take at the goal's position."""
    starts = request.position_only().solve(solver)
    caveat = ""
    if not len(starts):
        request, caveat = request._replace(limits=False), ", and that is past the joint limits"
        starts = request.position_only().solve(solver)
    if request.roll is not None and not len(request._replace(pitch=None).solve(solver)):
        return f"It can with a roll of {solver.joints[-1].describe(starts[0, -1])}{caveat}."
    q, _, radians = solver.closest(request, starts[:8])
    if request.target.ndim == 1:
        nearest = f"pitch there is {degrees(solver.pitch(q), 2)}"
    else:
        rpy = ", ".join(
            decimal(value, 2) for value in np.degrees(rpy_from_matrix(solver.fk(q)[:3, :3]))
        )
        nearest = f"there is rpy ({rpy}) deg"
    return f"The nearest {nearest}, {degrees(radians, 2)} from the goal{caveat}."
