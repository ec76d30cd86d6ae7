"""Each link's shapes: those that were given, or else estimated ones, and the gripper's."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np

from capax_kinematics.body import meshes
from capax_kinematics.body.centreline import Centreline
from capax_kinematics.body.estimate import estimated_shapes
from capax_kinematics.body.gripper import FINGER_LINKS, Hand
from capax_kinematics.body.wrapping import wrapped
from capax_kinematics.model.body import Body
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.model.shapes import Shape, Travel, Use
from capax_kinematics.rotations import inverse, screw_x

Shapes = dict[str, list[Shape]]


def link_shapes(arm: ArmDescription) -> Shapes:
    """Return what is drawn of base_link, link_1..link_n and the fingers, each in its own frame.

    Every mesh among them can be read.
    """
    return _assembled(arm, "visual", _unreadable(arm, "visual"), lambda shape: [shape])


def collision_shapes(arm: ArmDescription) -> Shapes:
    """Return boxes, cylinders and spheres that contain each link, keyed as `link_shapes` is.

    A link to which the file gives no body has an empty list.
    """
    return _assembled(arm, "collision", _unreadable(arm, "collision"), wrapped)


def is_estimated(arm: ArmDescription) -> bool:
    """Tell whether any size of the `collision_shapes` is a guess."""
    return lacks_sizes(arm) or bool(_unreadable(arm, "collision"))


def lacks_sizes(arm: ArmDescription) -> bool:
    """Tell whether the arm's file leaves any size to be guessed. This opens no mesh."""
    gripper, body = arm.gripper, arm.body
    is_hand_guessed = bool(gripper and gripper.has_shapes and not (gripper.finger and gripper.palm))
    return body.estimated or is_hand_guessed or len(body.shapes) < len(arm.link_names)


def has_given_sizes(arm: ArmDescription) -> bool:
    """Tell whether the arm's file gives any shape, or any size of the gripper."""
    return bool(arm.body.shapes or (arm.gripper and (arm.gripper.finger or arm.gripper.palm)))


def urdf_shapes(arm: ArmDescription, use: Use) -> Shapes:
    """Return the visual or the collision shapes for a URDF, which refers to meshes by name."""
    given = [shape for shapes in _given(arm.body, use).values() for shape in shapes]
    if use == "visual":
        return _assembled(arm, use, meshes.missing(given), lambda shape: [shape])
    lost = {*meshes.missing(given), *meshes.unreadable((s for s in given if s.travels), arm)}
    return _assembled(arm, use, lost, lambda shape: wrapped(shape) if shape.travels else [shape])


def without_travels(arm: ArmDescription) -> Body:
    """Return the given body with each moving side part fixed, beside the room that it takes."""
    moving = [s for shapes in _given(arm.body, "collision").values() for s in shapes if s.travels]
    lost = meshes.unreadable(moving, arm)

    def fixed(shape: Shape) -> list[Shape]:
        if shape not in moving or shape.file in lost:
            return [replace(shape, travels=())]
        drawn = [] if shape.use == "collision" else [replace(shape, travels=(), use="visual")]
        return [*drawn, *(replace(each, use="collision") for each in wrapped(shape))]

    shapes = {link: _each(fixed, shapes) for link, shapes in arm.body.shapes.items()}
    return replace(arm.body, shapes=shapes)


def with_idle_gripper(arm: ArmDescription) -> Body:
    """Return the body of an arm whose gripper is not driven: its last link takes in the hand."""
    if arm.gripper is None or not arm.gripper.has_shapes:
        return arm.body
    centreline, last = Centreline.of(arm), arm.link_names[-1]
    hand = Hand.on(centreline, arm.gripper)
    shapes = [hand.palm(), *arm.body.shapes.get(last, estimated_shapes(arm)[last])]
    for side in (-1, 1):
        outward = Travel(screw_x(-side * np.pi / 2, 0), True, 0.0, arm.gripper.max_opening / 2)
        shapes.append(replace(hand.finger(side), travels=(outward,)).moved(hand.pose))
    return Body({**arm.body.shapes, last: shapes}, lacks_sizes(arm))


def _given(body: Body, use: Use) -> Shapes:
    return {
        link: [shape for shape in shapes if shape.use in (use, "both")]
        for link, shapes in body.shapes.items()
    }


def _unreadable(arm: ArmDescription, use: Use) -> Collection[str]:
    return meshes.unreadable((s for each in _given(arm.body, use).values() for s in each), arm)


def _each(convert: Callable[[Shape], Sequence[Shape]], shapes: Iterable[Shape]) -> list[Shape]:
    return [piece for shape in shapes for piece in convert(shape)]


def _assembled(
    arm: ArmDescription,
    use: Use,
    lost: Collection[str],
    convert: Callable[[Shape], Sequence[Shape]],
) -> Shapes:
    """Convert the given shapes, and estimate each link that has none or has a `lost` mesh."""
    centreline, given = Centreline.of(arm), _given(arm.body, use)
    placed = estimated_shapes(arm)
    for link, shapes in given.items():
        usable = [shape for shape in shapes if shape.file not in lost]
        placed[link] = _each(convert, usable) + (placed[link] if usable != shapes else [])
    finger_shapes: Shapes = {link: [] for link in FINGER_LINKS if arm.gripper}
    if arm.gripper and arm.gripper.has_shapes:
        hand = Hand.on(centreline, arm.gripper)
        placed[arm.link_names[-1]].insert(0, hand.palm())
        finger_shapes = {FINGER_LINKS[0]: [hand.finger(-1)], FINGER_LINKS[1]: [hand.finger(1)]}
    return {
        link: [shape.moved(inverse(pose)) for shape in shapes]
        for (link, shapes), pose in zip(placed.items(), centreline.links, strict=True)
    } | finger_shapes
