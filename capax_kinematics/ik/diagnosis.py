"""Why a goal has no exact solution: its reach first, then the limits, then its orientation."""

from typing import Any

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.ik.loading import Solver
from capax_kinematics.ik.request import IKRequest
from capax_kinematics.ik.unit_slips import unit_hints
from capax_kinematics.language import tr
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
        return "solved", tr(
            "Within {distance} and {angle} of the goal.",
            distance=millimetres(metres, 4),
            angle=degrees(radians, 4),
        )
    unlimited = request._replace(limits=False)
    if not len(unlimited.position_only().solve(solver)):
        return "out_of_reach", _reach(solver, unlimited.position_only())
    numeric = solver.name == "numeric"
    beyond = unlimited.solve(solver) if request.limits else solutions
    if len(beyond) and (problems := _limits(solver, request, beyond)):
        if numeric:
            return "not_found", tr(
                "The search found no solution within the limits: {problems}.", problems=problems
            )
        advice = ""
        if request.pitch is not None and len(request._replace(pitch=None).solve(solver)):
            advice = f" {_orientation(solver, request)}"
        return "joint_limits", tr(
            "Past a joint limit: {problems}.{advice}", problems=problems, advice=advice
        )
    nearest = _orientation(solver, request)
    if numeric:
        return "not_found", tr("The search found no solution. {nearest}", nearest=nearest)
    return "orientation", tr(
        "The arm reaches this point, but not in this orientation. {nearest}", nearest=nearest
    )


def _reach(solver: Solver, request: IKRequest) -> str:
    q, gap, _ = solver.closest(request, [])
    tool = solver.fk(q)[:3, 3]
    wanted, reached = (
        solver.distance_to_shoulder(q, request.target),
        solver.distance_to_shoulder(q, tool),
    )
    miss = millimetres(gap, 1 if gap > 1e-3 else 4)
    if abs(wanted - reached - gap) < 1e-3 * gap:
        return tr(
            "Out of reach by {miss}: the target is {wanted} from the shoulder, and "
            "the arm reaches {reached}.",
            miss=miss,
            wanted=millimetres(wanted),
            reached=millimetres(reached),
        )
    nearest = ", ".join(decimal(value, 4) for value in tool)
    return tr(
        "Out of reach by {miss}: the nearest point that the tool can reach is ({nearest}) m.",
        miss=miss,
        nearest=nearest,
    )


def _limits(solver: Solver, request: IKRequest, beyond: Array) -> str:
    """Name what is past its limit, in the solution that is least past them."""
    joints = solver.joints
    lower, upper = np.array([(joint.lower, joint.upper) for joint in joints]).T
    turning = np.array(solver.periodic) & np.isfinite(upper - lower)
    if request.roll is not None:
        turning[-1] = False
    middle = (lower[turning] + upper[turning]) / 2
    values = beyond.copy()
    values[:, turning] -= 2 * np.pi * np.round((values[:, turning] - middle) / (2 * np.pi))
    excess = np.abs(values - np.clip(values, lower, upper)).sum(axis=1)
    best = values[np.argmin(excess)].tolist()
    problems = (joint.beyond_limit(value) for joint, value in zip(joints, best, strict=True))
    return tr("; ").join(filter(None, problems))


def _orientation(solver: Solver, request: IKRequest) -> str:
    """Describe the nearest orientation that the arm can take at the goal's position."""
    starts = request.position_only().solve(solver)
    is_past_limits = not len(starts)
    if is_past_limits:
        request = request._replace(limits=False)
        starts = request.position_only().solve(solver)
    nearest = _nearest_orientation(solver, request, starts)
    if is_past_limits:
        return tr("{nearest}, and that is past the joint limits.", nearest=nearest)
    return f"{nearest}."


def _nearest_orientation(solver: Solver, request: IKRequest, starts: Array) -> str:
    """Return a sentence with no full stop."""
    if request.roll is not None and not len(request._replace(pitch=None).solve(solver)):
        return tr("It can with a roll of {roll}", roll=solver.joints[-1].describe(starts[0, -1]))
    q, _, radians = solver.closest(request, starts[:8])
    miss = degrees(radians, 2)
    if request.target.ndim == 1:
        pitch = degrees(solver.pitch(q), 2)
        return tr(
            "The nearest pitch there is {pitch}, {miss} from the goal", pitch=pitch, miss=miss
        )
    angles = np.degrees(rpy_from_matrix(solver.fk(q)[:3, :3]))
    rpy = ", ".join(decimal(value, 2) for value in angles)
    return tr("The nearest there is rpy ({rpy}) deg, {miss} from the goal", rpy=rpy, miss=miss)
