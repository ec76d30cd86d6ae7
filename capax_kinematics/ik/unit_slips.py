"""Spot millimetres that were given as metres, and degrees that were given as radians."""

from math import isfinite
from typing import Any

from capax_kinematics.ik.loading import Solver
from capax_kinematics.ik.request import IKRequest
from capax_kinematics.language import tr
from capax_kinematics.units import LENGTH_UNITS, degrees_hint, millimetres_hint


def unit_hints(solver: Solver, request: IKRequest) -> str:
    """Return sentences to append to a message, about the position, the roll and the seed, or ""."""
    joints = solver.joints
    strokes = (joint.upper - joint.lower for joint in joints if joint.prismatic)
    size = solver.size + sum(filter(isfinite, strokes))
    hints = _position_hint(solver, request, size)
    if request.roll is not None and (hint := _joint_hint(joints[-1], request.roll, size)):
        hints += " " + tr("Check the roll.") + hint
    for joint, value in zip(joints, request.seed.tolist(), strict=True):
        if hint := _joint_hint(joint, value, size):
            return f"{hints} " + tr("Check {joint} in the seed.", joint=joint.name) + hint
    return hints


def _position_hint(solver: Solver, request: IKRequest, size: float) -> str:
    """Suggest millimetres only if the arm would then reach the point."""
    given = request.position_only()._replace(limits=False)
    hint = millimetres_hint(max(given.target.tolist(), key=abs), size)
    scaled = given._replace(target=given.target * LENGTH_UNITS["mm"])
    return hint if hint and len(scaled.solve(solver)) else ""


def _joint_hint(joint: Any, value: float, size: float) -> str:
    """Suggest the other unit only past the joint's limits: an endless joint may be at 20 rad."""
    if joint.lower <= value <= joint.upper:
        return ""
    return millimetres_hint(value, size) if joint.prismatic else degrees_hint(value)
