"""Compare two arms by where their tools are at the same joint values.

So neither the convention of a table matters, nor the limits, nor the arm's name.
"""

from __future__ import annotations

import math
from typing import TypedDict

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.language import tr
from capax_kinematics.model.description import ArmDescription, kinematics_of
from capax_kinematics.units import degrees, millimetres

_PROBES = 4  # any two different chains disagree at almost every configuration
_SAME_POSITION = 1e-4  # m, as for IK
_SAME_ORIENTATION = 1e-3  # rad, as for IK; so 1.5708 is pi/2
_PROBE_STROKE = 0.1  # m, what stands for a radian on a slide
_OPEN_TRAVEL = 1.0  # m, the range that is sampled where a slide has no limit


def deviation(
    arm: ArmDescription, other: ArmDescription, samples: int = 1000
) -> tuple[float, float]:
    """Return the largest distance (m) and angle (rad), over seeded poses within `arm`'s limits."""
    span = np.where(arm.chain.prismatic, _OPEN_TRAVEL, math.tau)
    lower, upper = arm.limits.T
    lower = np.where(np.isfinite(lower), lower, np.minimum(upper, span / 2) - span)
    upper = np.where(np.isfinite(upper), upper, lower + span)
    q = np.random.default_rng(0).uniform(lower, upper, (samples, len(span)))
    distances, angles = _gaps(kinematics_of(arm).fk(q), kinematics_of(other).fk(q))
    return float(distances.max()), float(angles.max())


class Fingerprint(TypedDict):
    """An arm's geometry, in a form that JSON can carry."""

    name: str
    joints: list[str]
    configurations: list[list[float]]  #: the home pose first
    poses: list[list[list[float]]]  #: of the tool


def fingerprint(arm: ArmDescription) -> Fingerprint:
    """Return what another program needs in order to compare its arm with this one."""
    unrelated = np.sin(np.arange(1, _PROBES * len(arm.joints) + 1) ** 2).reshape(_PROBES, -1)
    q = np.vstack([arm.home, unrelated * np.where(arm.chain.prismatic, _PROBE_STROKE, 1.0)])
    poses = kinematics_of(arm).fk(q).tolist()
    return Fingerprint(
        name=arm.name, joints=arm.joint_names, configurations=q.tolist(), poses=poses
    )


def difference(arm: ArmDescription, other: Fingerprint) -> str:
    """Say how the other arm differs from `arm`, or return "" if it has the same geometry."""
    if other["joints"] != arm.joint_names:
        theirs, own = ", ".join(other["joints"]), ", ".join(arm.joint_names)
        return tr("its joints are {theirs}, not {own}", theirs=theirs, own=own)
    ours = kinematics_of(arm).fk(np.array(other["configurations"]))
    for k, (distance, angle) in enumerate(zip(*_gaps(ours, np.array(other["poses"])), strict=True)):
        if distance > _SAME_POSITION or angle > _SAME_ORIENTATION:
            gap, turn = millimetres(distance), degrees(angle)
            if k:
                return tr(
                    "away from the home pose the two tools are {gap} and {turn} apart",
                    gap=gap,
                    turn=turn,
                )
            return tr(
                "at its home pose the two tools are {gap} and {turn} apart", gap=gap, turn=turn
            )
    return ""


def _gaps(poses: Array, others: Array) -> tuple[Array, Array]:
    """Return the distances and the angles between two (N, 4, 4) arrays of poses."""
    difference = poses - others
    # Rotation matrices that are an angle apart differ by sqrt(8) sin(angle / 2), in Frobenius norm.
    half_sines = np.linalg.norm(difference[:, :3, :3], axis=(1, 2)) / math.sqrt(8)
    return np.linalg.norm(difference[:, :3, 3], axis=1), 2 * np.arcsin(np.minimum(half_sines, 1))
