"""Where the tool and the body are at many joint values at once, quickly even without a compiler."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import product

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.body import collision_shapes, fingers
from capax_kinematics.body.shapes import box_corners
from capax_kinematics.model.description import ArmDescription

_CORNER_SIGNS = np.array(list(product((-1.0, 1.0), repeat=3)))


def tool_poses(arm: ArmDescription, q: Array) -> Array:
    """Return the top three rows of the tool's poses: (N, n) -> (N, 3, 4)."""
    *_, last = _link_poses(arm, q)
    return _times(last, arm.chain.fixed[-1])


def body_shift(arm: ArmDescription, q: Array, other: Array) -> Array:
    """Return the most that any point of the arm moves from each of (N, n) values to the other."""
    squared = np.zeros(len(q))
    for here, there, box in zip(
        _link_poses(arm, q), _link_poses(arm, other), _link_boxes(arm), strict=True
    ):
        squared = np.maximum(squared, np.square(_times(there - here, box)).sum(axis=1).max(axis=1))
    return np.sqrt(squared)


def from_segment(points: Array, start: Array, end: Array) -> Array:
    """Return the vectors to `points` from the nearest points of a segment."""
    side, offsets = end - start, points - start
    share = (offsets * side).sum(axis=-1) / np.maximum(np.square(side).sum(axis=-1), 1e-30)
    return np.asarray(offsets - share.clip(0, 1)[..., None] * side)


def _link_poses(arm: ArmDescription, q: Array) -> Iterator[Array]:
    """Yield the (N, 3, 4) poses of the moving links."""
    poses = np.broadcast_to(np.eye(4)[:3], (len(q), 3, 4))
    for fixed, (joint, factor, slides) in zip(arm.chain.fixed, arm.chain.drives, strict=False):
        poses, values = _times(poses, fixed), factor * q[:, joint]
        if slides:
            poses[:, :, 3] += poses[:, :, 2] * values[:, None]
        else:
            poses.view(complex)[:, :, 0] *= np.exp(-1j * values)[:, None]  # the columns x + iy
        yield poses


def _times(poses: Array, matrix: Array) -> Array:
    return (poses.reshape(-1, 4) @ matrix).reshape(len(poses), 3, matrix.shape[1])


@lru_cache(maxsize=32)
def _link_boxes(arm: ArmDescription) -> list[Array]:
    """Return the (4, 8) corners of a box round each moving link. No point moves further."""
    shapes = collision_shapes(arm)
    points = [[np.zeros((1, 3)), *map(box_corners, shapes[link])] for link in arm.link_names[1:]]
    points[-1].append(arm.chain.fixed[-1, None, :3, 3])
    pose, opening = np.eye(4), arm.gripper.max_opening if arm.gripper else 0.0
    for finger in fingers(arm):
        pose = pose @ finger.pose(opening)
        points[-1] += [box_corners(shape.moved(pose)) for shape in shapes[finger.link]]
    boxes = []
    for cloud in map(np.vstack, points):
        corners = np.where(_CORNER_SIGNS > 0, cloud.max(axis=0), cloud.min(axis=0))
        boxes.append(np.vstack([corners.T, np.ones(8)]))
    return boxes
