"""A smooth curve through the corners of a straight line's polyline.

The corners are samples of a smooth path, so the curve goes through them, and bends as that path
does. Its tangent t at a corner is that of the parabola through the corner and its two neighbours.
A side of length h from P to Q then becomes two parabolas, with the control points

    A = P + t(P) h / 4        B = Q - t(Q) h / 4

They meet halfway between A and B, and stay within the hull of P, A, B and Q. At a true corner, as
where a joint meets its limit, that swings wide, so the sides there are halved until it does not.
"""

from __future__ import annotations

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.planning.timing.poses import from_segment, tool_poses

#: rad or m. The direction of a shorter side may be nothing but the error of its ends.
SHORTEST_SIDE = 1e-6
#: m by which the tool may leave the line between two corners, and rad by which it may turn
#: otherwise than on the polyline. They are what line.py allows a step.
_SWING, _TILT = 5e-5, 3e-3
#: Enough to bring a side of a whole turn down to a few microradians.
_MOST_HALVINGS = 20


def curve_through(arm: ArmDescription, corners: Array) -> Array:
    """Return the (m, 3, n) pieces of a curve through corners that are not all at one place."""
    corners = _distinct(corners)
    for _ in range(_MOST_HALVINGS):
        first, second = _control_points(arm, corners)
        wide = np.flatnonzero(_swings_wide(arm, corners[:-1], first, second, corners[1:]))
        starts, ends = corners[:-1], corners[1:]
        if not wide.size:
            break
        corners = np.insert(corners, wide + 1, (starts[wide] + ends[wide]) / 2, axis=0)
    middles = (first + second) / 2
    halves = [_parabola(starts, first, middles), _parabola(middles, second, ends)]
    return np.stack(halves, axis=1).reshape(-1, 3, corners.shape[1])


def _distinct(corners: Array) -> Array:
    """Leave out each corner that is at the one before it. The first and the last stay."""
    if (abs(np.diff(corners, axis=0)).max(axis=1) >= SHORTEST_SIDE).all():
        return corners
    kept = [corners[0]]
    for corner in corners[1:]:
        if abs(corner - kept[-1]).max() >= SHORTEST_SIDE:
            kept.append(corner)
    return np.array([*kept[:-1], corners[-1]])


def _control_points(arm: ArmDescription, corners: Array) -> tuple[Array, Array]:
    sides = np.diff(corners, axis=0)
    lengths = np.linalg.norm(sides, axis=1, keepdims=True)
    along = np.append(0.0, lengths.cumsum())
    tangents = np.gradient(corners, along, axis=0, edge_order=2 if len(sides) > 1 else 1)
    # Shorten each joint's share of a tangent until its control points are within the limits.
    lower, upper = arm.limits.T
    below, above = np.minimum(lower - corners, 0), np.maximum(upper - corners, 0)
    reach = lengths / 4
    tangents[:-1] = np.clip(tangents[:-1], below[:-1] / reach, above[:-1] / reach)
    tangents[1:] = np.clip(tangents[1:], -above[1:] / reach, -below[1:] / reach)
    return corners[:-1] + tangents[:-1] * reach, corners[1:] - tangents[1:] * reach


def _swings_wide(arm: ArmDescription, p: Array, a: Array, b: Array, q: Array) -> Array:
    """Tell for each side whether its parabolas lead the tool astray, at any of three places."""
    middle = (a + b) / 2
    inner = np.stack([(p + 4 * a + 4 * middle) / 9, middle, (q + 4 * b + 4 * middle) / 9])
    values = np.concatenate([inner, inner - from_segment(inner, p, q), [p, q]])
    poses = tool_poses(arm, values.reshape(-1, p.shape[1])).reshape(8, -1, 3, 4)
    on_curve, on_side, ends = poses[:3], poses[3:6], poses[6:]
    swing = np.linalg.norm(from_segment(on_curve[..., 3], *ends[..., 3]), axis=2)
    tilt = abs(on_curve - on_side)[..., :3].max(axis=(2, 3))
    return np.asarray(((swing > _SWING) | (tilt > _TILT)).any(axis=0))


def _parabola(start: Array, control: Array, end: Array) -> Array:
    return np.stack([start, 2 * (control - start), (end - control) - (control - start)], axis=1)
