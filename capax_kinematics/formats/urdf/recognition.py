"""Know a URDF that capax wrote, so that it comes back as the arm that it was written from.

Its fingers become a gripper again, and its estimated shapes become estimates again. Whatever has
been edited since no longer matches what capax would make, and is kept as the file has it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

from capax_kinematics.body.centreline import Centreline
from capax_kinematics.body.estimate import estimated_shapes
from capax_kinematics.body.gripper import FINGER_LINKS, Hand
from capax_kinematics.body.links import lacks_sizes
from capax_kinematics.errors import CapaxError
from capax_kinematics.formats.urdf.limits import limits_of
from capax_kinematics.formats.urdf.shapes import is_same_solid
from capax_kinematics.formats.urdf.tree import Tree
from capax_kinematics.formats.urdf.values import numbers
from capax_kinematics.model.body import Body
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.model.joints import Block, Gripper
from capax_kinematics.model.shapes import Shape

#: What the comment at the top of our URDFs says if any size is a guess.
ESTIMATES = "Shapes, masses and efforts are estimates."
#: Estimated sizes are written to five digits.
_ROUNDING = 1e-4


def is_ours(tree: Tree) -> bool:
    """Tell whether capax wrote a URDF, by the DH frames that it adds."""
    return any(link.endswith("dh_0") for link in tree.links)


def recognised(arm: ArmDescription, tree: Tree, text: str) -> ArmDescription:
    """Return `arm` with the gripper and the estimates that its URDF was written with."""
    if not arm.body.shapes:
        return arm
    chains = (replace(arm.chain, origins_at_exits=each) for each in (False, True))
    readings = [_without_estimates(_with_gripper(replace(arm, geometry=c), tree)) for c in chains]
    best = min(readings, key=lambda each: sum(map(len, each.body.shapes.values())))
    if ESTIMATES in text and not lacks_sizes(best):
        return replace(best, body=replace(best.body, estimated=True))
    return best


def _without_estimates(arm: ArmDescription) -> ArmDescription:
    estimates = estimated_shapes(arm)
    kept = {
        link: shapes
        for link, shapes in arm.body.shapes.items()
        if not _are_same(shapes, estimates[link])
    }
    return replace(arm, body=Body(kept, arm.body.estimated))


def _with_gripper(arm: ArmDescription, tree: Tree) -> ArmDescription:
    """Take the palm and the fingers off the last link, if a gripper would put them back."""
    last = arm.link_names[-1]
    if not any(tree.has_shapes(link) for link in tree.links if link.endswith(FINGER_LINKS)):
        with suppress(CapaxError):
            for gripper in _finger_joints(tree):
                return replace(arm, gripper=replace(gripper, has_shapes=False))
    shapes = arm.body.shapes[last]
    fingers = [shape for shape in shapes if shape.travels]
    fixed = [shape for shape in shapes if not shape.travels]
    if len(fingers) != 2 or not fixed or {fixed[0].kind, fingers[0].kind} != {"box"}:
        return arm
    stroke = fingers[0].travels[0].upper - fingers[0].travels[0].lower
    with suppress(CapaxError):  # Its joints make no gripper, so they stay side joints.
        for gripper in _grippers(tree, fingers[0], fixed[0]):
            others = [shape for shape in fixed if not is_same_solid(shape, fixed[0])]
            body = replace(arm.body, shapes={**arm.body.shapes, last: others})
            candidate = replace(arm, gripper=gripper, body=body)
            hand = Hand.on(Centreline.of(candidate), gripper)
            ours = [hand.palm(), *(hand.finger(side).moved(hand.pose) for side in (-1, 1))]
            theirs = [replace(fixed[0], use="both"), *fingers]
            if _are_same(theirs, ours) and math.isclose(2 * stroke, gripper.max_opening):
                return candidate
    return arm


def _grippers(tree: Tree, finger: Shape, palm: Shape) -> Iterator[Gripper]:
    """Yield what the gripper may have been: first with estimated sizes, and then with these."""
    finger_size = Block(finger.size[2], finger.size[0], finger.size[1])
    for gripper in _finger_joints(tree):
        for sizes in product((None, finger_size), (None, Block(*palm.size[::-1]))):
            yield replace(gripper, finger=sizes[0], palm=sizes[1])


def _finger_joints(tree: Tree) -> Iterator[Gripper]:
    """Yield a gripper for the joint between the two fingers."""
    for link in (link for link in tree.links if link.endswith(FINGER_LINKS[0])):
        for _, joint in tree.below(link):
            (speed,) = numbers(joint.child("limit"), "velocity", "0")
            yield Gripper(joint.required("name"), max(limits_of(joint) or [0.0]), speed)


def _are_same(shapes: Sequence[Shape], others: Sequence[Shape]) -> bool:
    return len(shapes) == len(others) and all(
        is_same_solid(a, b, _ROUNDING) and (a.use, a.colour) == (b.use, b.colour)
        for a, b in zip(shapes, others, strict=True)
    )
