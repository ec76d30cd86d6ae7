"""Dress a skeleton: a base, a housing at each joint, rails for slides, and links that meet."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.body.gripper import FINGER_LINKS, Hand
from capax_kinematics.body.shapes import Shape, beam, frame_along, rod
from capax_kinematics.body.skeleton import Bone, Skeleton
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.rotations import inverse, transform


def link_shapes(arm: ArmDescription) -> dict[str, list[Shape]]:
    """Return the shapes of base_link, link_1..link_n and the fingers, each in its link's frame."""
    skeleton = Skeleton.of(arm)
    bones, end = list(skeleton.bones), skeleton.tool[:3, 3]
    placed = [_base(bones[0]), *([] for _ in bones)]  # in base_link at q = 0
    finger_shapes = {}
    if arm.gripper:
        hand = Hand.on(skeleton, arm.gripper.max_opening)
        end, last = hand.pose[:3, 3], bones[-1]
        bones[-1] = replace(last, exit=last.exit + (end - last.exit) @ last.axis * last.axis)
        placed[-1].append(hand.palm())
        finger_shapes = {FINGER_LINKS[0]: [hand.finger(-1)], FINGER_LINKS[1]: [hand.finger(1)]}

    for i, bone in enumerate(bones):
        if bone.travel:
            fixed, moving = _slide(bone, bone.travel, on_rail=_on_rail(bones, i))
            placed[i] += fixed
            placed[i + 1] += moving
        else:
            crowded = i > 0 and _near(bones[i - 1].entry, bone.entry, bone)
            placed[i + 1] += _pivot(bone, crowded=crowded)
        placed[i + 1] += _across(bone, bones[i + 1].entry if i + 1 < len(bones) else end)

    return {
        name: [shape.moved(inverse(pose)) for shape in shapes]
        for name, pose, shapes in zip(arm.link_names, skeleton.links, placed, strict=True)
    } | finger_shapes


def _near(first: Array, second: Array, bone: Bone) -> bool:
    """Say whether two points are so close that a joint's housing hides the gap."""
    return math.dist(first, second) < bone.radius


def _base(first: Bone) -> list[Shape]:
    """Return a plate under the first joint, and a pedestal if that joint is off the ground."""
    x, y, height = first.entry
    thickness = 0.6 * first.radius
    # An arm that lies in the base plane stands clear of a plate sunk below that plane.
    lowest = first.exit[2] + (first.axis[2] * np.array(first.travel or 0.0)).min()
    top = min(thickness, lowest - 1.3 * first.radius)
    below, above = np.array([x, y, top - thickness]), np.array([x, y, top])
    shapes = [rod(below, above, 3 * first.radius, "dark")]
    if not below[2] - 1e-9 < height < top + 1e-9:
        shapes.append(rod(above, first.entry, first.radius, "structure"))
    return shapes


def _pivot(bone: Bone, *, crowded: bool) -> list[Shape]:
    """Return a revolute joint's housing, and the shaft that runs on along its axis."""
    radius, length = bone.radius, math.dist(bone.entry, bone.exit)
    centre, size = bone.entry, (1.3 * radius, 2.6 * radius)
    if crowded and length > radius:  # The joint before has this spot: make a collar on the shaft.
        centre = bone.entry + (bone.exit - bone.entry) * min(0.75, 3 * radius / length)
        size = (1.15 * radius, min(1.6 * radius, length / 2))
    elif abs(centre[2]) < 1e-9 and bone.exit[2] > radius:  # It stands on the plate.
        size = (1.6 * radius, min(3.4 * radius, length / 2))
        centre = bone.entry + (bone.exit - bone.entry) * size[1] / (2 * length)
    shapes = [Shape("cylinder", size, frame_along(centre, bone.axis), "housing")]
    if length > radius:
        shapes.append(rod(bone.entry, bone.exit, 0.9 * bone.girth, "structure"))
    return shapes


def _on_rail(bones: list[Bone], index: int) -> bool:
    """Say whether a slide is a carriage on a rail (a column, a gantry) and not a ram."""
    bone = bones[index]
    is_column = all(
        abs(earlier.axis @ bone.axis) > 0.99 and _near(earlier.exit, later.entry, bone)
        for earlier, later in pairwise(bones[: index + 1])
    )
    return is_column or any(each.travel for each in bones[index + 1 : index + 2])


def _slide(
    bone: Bone, travel: tuple[float, float], *, on_rail: bool
) -> tuple[list[Shape], list[Shape]]:
    """Return a slide's fixed and moving parts: a rail and a carriage, or a sleeve and a ram."""
    root, block, sign = (bone.entry, bone.exit, 1) if on_rail else (bone.exit, bone.entry, -1)
    half = 1.3 * bone.radius
    # The bar runs from its root through every place that the block can be, as the bar sees it.
    stops = (block - root) @ bone.axis + sign * np.array(travel)
    ends = min(0, stops.min() - half), max(0, stops.max() + half)
    bar = rod(root + ends[0] * bone.axis, root + ends[1] * bone.axis, 0.8 * bone.girth, "steel")
    slider = Shape("box", (2 * half,) * 3, frame_along(block, bone.axis), "housing")
    return ([bar], [slider]) if on_rail else ([slider], [bar])


def _across(bone: Bone, target: Array) -> list[Shape]:
    """Return the bar from one joint's axis to the next, and a ball where it meets a shaft."""
    if math.dist(bone.exit, target) < 0.1 * bone.radius:
        return []
    shapes = [beam(bone.exit, target, 1.6 * bone.girth, bone.axis, "structure")]
    if not _near(bone.entry, bone.exit, bone):
        shapes.append(Shape("sphere", (1.2 * bone.radius,), transform(bone.exit), "structure"))
    return shapes
