"""How far apart the tools of two arms get at the same joint values."""

import math

import numpy as np

from capax_kinematics.model.description import ArmDescription, kinematics_of

#: The range that is sampled where a slide has no limit, in metres. A turn gets a full circle.
_OPEN_TRAVEL = 1.0


def deviation(
    arm: ArmDescription, other: ArmDescription, samples: int = 1000
) -> tuple[float, float]:
    """Return the largest distance (m) and angle (rad), over seeded poses within `arm`'s limits."""
    span = np.where(arm.chain.prismatic, _OPEN_TRAVEL, math.tau)
    lower, upper = arm.limits.T
    lower = np.where(np.isfinite(lower), lower, np.minimum(upper, span / 2) - span)
    upper = np.where(np.isfinite(upper), upper, lower + span)
    q = np.random.default_rng(0).uniform(lower, upper, (samples, len(span)))
    difference = kinematics_of(arm).fk(q) - kinematics_of(other).fk(q)
    distance = float(np.linalg.norm(difference[:, :3, 3], axis=1).max())
    # Rotation matrices that are an angle apart differ by sqrt(8) sin(angle / 2), in Frobenius norm.
    half_sine = np.linalg.norm(difference[:, :3, :3], axis=(1, 2)).max() / math.sqrt(8)
    return distance, 2 * math.asin(min(half_sine, 1))
