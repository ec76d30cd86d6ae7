"""Sum up the fingers on an arm's last link as a gripper: a joint, a gap in metres and a speed.

The opening is how far the two widest fingertips travel, or the one, if it closes on a fixed jaw.
No mesh is opened, so the length of a finger that turns comes from its frames and plain shapes.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.errors import CapaxWarning, FileError
from capax_kinematics.formats.urdf.chain import motion_in
from capax_kinematics.formats.urdf.fingers import fingers_on
from capax_kinematics.formats.urdf.limits import limits_of, rate_of
from capax_kinematics.formats.urdf.tree import Tree, child_of
from capax_kinematics.formats.urdf.values import numbers, origin_of
from capax_kinematics.formats.urdf.xml_file import Element
from capax_kinematics.language import tr
from capax_kinematics.model.joints import Gripper
from capax_kinematics.rotations import inverse
from capax_kinematics.units import millimetres

#: In metres: an opening outside this range comes from numbers that nobody filled in.
_NARROWEST, _WIDEST = 0.002, 1.0
#: A hand with more motors at its knuckles is no gripper.
_MOST_MOTORS = 3
#: A fingertip is among so many links that are fixed to its finger.
_MOST_PARTS = 20
#: A jaw that can turn further is wide open by then.
_WIDEST_TURN = math.pi


def read_gripper(tree: Tree, tip: str) -> Gripper | None:
    """Return the gripper on the last link of the arm that ends at `tip`, if it has one."""
    wrist = child_of(tree.moving_to(tip)[-1])
    try:
        fingers = _gripping(tree, fingers_on(tree, wrist))
        motors = {_motor(tree, each).required("name"): _motor(tree, each) for each in fingers}
    except FileError:  # The body's reader warns of a side joint that cannot be read.
        return None
    is_linkage = any(_motor(tree, j).required("name") in motors for j in tree.moving_to(tip))
    if is_linkage or not 0 < len(motors) <= _MOST_MOTORS:
        return None
    name, motor = next(iter(motors.items()))
    try:
        opening = sum(sorted(_travel(tree, finger, tip, wrist) for finger in fingers)[-2:])
        (lower, upper), speed = _stroke(motor), rate_of(motor, "velocity") or 0.0
    except FileError:
        opening = 0.0
    if not _NARROWEST <= opening <= _WIDEST:
        problem = tr(
            'the file does not tell how far "{name}" opens the gripper, so {opening} is assumed. '
            "To change that, convert the arm to a robot file and set its max_opening.",
            name=name,
            opening=millimetres(Gripper.max_opening),
        )
        warnings.warn(str(motor.error(problem)), CapaxWarning, stacklevel=2)
        return Gripper(name, has_shapes=False)
    speed *= opening / (upper - lower or math.inf)
    speed = speed if 0 < speed < math.inf else Gripper.max_velocity
    return Gripper(name, round(opening, 9), speed, has_shapes=False)


def _gripping(tree: Tree, fingers: list[Element]) -> list[Element]:
    """Leave out a hand's works: the knuckles beside its fingers, and joints that move nothing."""
    fingers = [finger for finger in fingers if motion_in(finger, tree).factor]
    solid = [f for f in fingers if any(map(tree.has_shapes, tree.fixed_to(child_of(f))))]
    fingers = solid or fingers
    slides = [finger for finger in fingers if finger.required("type") == "prismatic"]
    longest = max((len(tree.moving_from(finger)) for finger in fingers), default=0)
    return slides or [finger for finger in fingers if len(tree.moving_from(finger)) == longest]


def _motor(tree: Tree, joint: Element) -> Element:
    return motion_in(joint, tree).leader


def _stroke(motor: Element) -> tuple[float, float]:
    lower, upper = limits_of(motor) or (0.0, 0.0)
    if not math.isfinite(upper - lower):
        return 0.0, 0.0
    is_slide = motor.required("type") == "prismatic"
    return lower, upper if is_slide else min(upper, lower + _WIDEST_TURN)


def _travel(tree: Tree, finger: Element, tip: str, wrist: str) -> float:
    """Return the distance between a fingertip's places at the two ends of its motor's stroke."""
    motor, joints = _motor(tree, finger), tree.moving_from(finger)
    motions = {joint.required("name"): motion_in(joint, tree) for joint in joints}
    driven = {name: motion for name, motion in motions.items() if motion.leader is motor}
    link = child_of(joints[-1])
    ends = [
        tree.pose(link, {name: each.factor * q + each.offset for name, each in driven.items()})
        for q in _stroke(motor)
    ]
    points = list(_points(tree, link))
    # A tool frame beyond a jaw's hinge marks where the jaw closes, and so how long it is.
    hinge, tool, start = tree.pose(link), tree.pose(tip), tree.pose(wrist)[:3, 3]
    if len(joints) == 1 and (tool[:3, 3] - hinge[:3, 3]) @ (hinge[:3, 3] - start) > 0:
        points = [inverse(hinge) @ tool[:, 3]]
    return max(math.hypot(*((ends[1] - ends[0]) @ point)) for point in points)


def _points(tree: Tree, link: str) -> Iterator[Array]:
    """Yield points of a finger in its link's frame, of which one is about at its tip."""
    to_link = inverse(tree.pose(link))
    for each in tree.fixed_to(link)[:_MOST_PARTS]:
        pose, element = to_link @ tree.pose(each), tree.links[each]
        yield pose[:, 3]
        ends = [end for part in element.children for end in _ends(part)]
        if not ends:  # A finger is about twice as long as from its root to its centre of mass.
            ends = [origin_of(mass)[:, 3] * (2, 2, 2, 1) for mass in element.all("inertial")]
        yield from (pose @ end for end in ends)


def _ends(part: Element) -> list[Array]:
    """Return the middles of the two ends of a box or a cylinder, along its longest side."""
    for solid in (each for geometry in part.all("geometry") for each in geometry.children):
        if solid.tag in ("box", "cylinder", "capsule"):
            size = numbers(solid, "size", "0 0 0")
            size[2] += numbers(solid, "length", "0")[0]
            half = np.eye(4)[np.argmax(size)] * max(size) / 2
            return [origin_of(part) @ (np.eye(4)[3] + side * half) for side in (-1, 1)]
    return []
