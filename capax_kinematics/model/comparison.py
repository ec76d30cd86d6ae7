"""Tell whether two programs mean the same arm.

One gives its joints and the tool's pose in a few configurations, and the other computes those
poses for itself. So neither the convention of a table matters, nor the limits, nor the arm's name.
"""

from __future__ import annotations

import math
from typing import TypedDict

import numpy as np

from capax_kinematics.model.description import ArmDescription, kinematics_of
from capax_kinematics.units import degrees, millimetres

_PROBES = 4  # any two different chains disagree at almost every configuration
_SAME_POSITION = 1e-4  # m, as for IK
_SAME_ORIENTATION = 1e-3  # rad, as for IK; so 1.5708 is pi/2
_PROBE_STROKE = 0.1  # m, what stands for a radian on a slide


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
        return f"its joints are {', '.join(other['joints'])}, not {', '.join(arm.joint_names)}"
    ours = kinematics_of(arm).fk(np.array(other["configurations"]))
    for k, (mine, theirs) in enumerate(zip(ours, np.array(other["poses"]), strict=True)):
        distance = math.dist(mine[:3, 3], theirs[:3, 3])
        # Rotations that differ by an angle a are 2 sqrt(2) sin(a / 2) apart, element by element.
        angle = 2 * math.asin(min(math.hypot(*(mine - theirs)[:3, :3].flat) / math.sqrt(8), 1))
        if distance > _SAME_POSITION or angle > _SAME_ORIENTATION:
            where = "away from the home pose" if k else "at its home pose"
            return f"{where} the two tools are {millimetres(distance)} and {degrees(angle)} apart"
    return ""
