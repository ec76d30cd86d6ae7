"""The URDF and the SRDF that MoveIt plans with."""

from __future__ import annotations

from itertools import combinations
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from capax_kinematics import Robot
from capax_kinematics.body import collision_shapes, fingers
from capax_kinematics.collision import Checker
from capax_kinematics.collision.loading import CLEARANCE
from capax_kinematics.collision.pairs import FLOOR
from capax_kinematics.velocity import arm_size

ARM, GRIPPER = "arm", "gripper"
#: m. The driver refuses what comes within the clearance, and MoveIt only samples its paths.
_FLOOR_MARGIN = 3 * CLEARANCE
_FLOOR_WIDTH, _FLOOR_DEPTH = 4.0, 0.25  # in sizes of the arm


def urdf_with_floor(robot: Robot, floor: float) -> str:
    """Return the arm's URDF with one more link, so that MoveIt keeps off the driver's floor."""
    size, extra = arm_size(robot), Element("robot")
    width, depth = (
        _FLOOR_WIDTH * size + 2 * abs(robot.chain.fixed[0][:2, 3]).max(),
        _FLOOR_DEPTH * size,
    )
    solid = SubElement(SubElement(extra, "link", name=FLOOR), "collision")
    SubElement(solid, "origin", xyz=f"0 0 {floor + _FLOOR_MARGIN - depth / 2:.9g}")
    SubElement(SubElement(solid, "geometry"), "box", size=f"{width:.9g} {width:.9g} {depth:.9g}")
    joint = SubElement(extra, "joint", name="base_link_to_floor", type="fixed")
    SubElement(joint, "parent", link="base_link")
    SubElement(joint, "child", link=FLOOR)
    return robot.to_urdf().removesuffix("</robot>\n") + _text(extra).removeprefix("<robot>\n")


def srdf(robot: Robot, floor: float) -> str:
    """Return the groups, the named poses, and the pairs of links that the driver does not check."""
    root = Element("robot", name=robot.name)
    arm = SubElement(root, "group", name=ARM)
    SubElement(arm, "chain", base_link="base_link", tip_link="tool0")
    for name, q in robot.poses.items():
        _add_state(root, ARM, name, dict(zip(robot.joint_names, q.tolist(), strict=True)))
    if gripper := robot.gripper:
        hand = SubElement(root, "group", name=GRIPPER)
        for finger in fingers(robot):
            SubElement(hand, "link", name=finger.link)
        for name, gap in (("open", gripper.max_opening), ("closed", 0.0)):
            _add_state(root, GRIPPER, name, {gripper.joint_name: gap})
        names = {"name": "hand", "group": GRIPPER, "parent_group": ARM, "parent_link": "tool0"}
        SubElement(root, "end_effector", names)

    carriers = {link: i for i, link in enumerate(robot.link_names)}
    links = [link for link, shapes in collision_shapes(robot).items() if shapes]
    checked = _checked_pairs(robot, floor)
    for pair in combinations([FLOOR, *links], 2):
        if frozenset(pair) not in checked:
            first, second = (carriers.get(link, len(carriers) - 1) for link in pair)
            reason = "Adjacent" if FLOOR not in pair and second - first <= 1 else "Default"
            SubElement(root, "disable_collisions", link1=pair[0], link2=pair[1], reason=reason)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{_text(root)}'


def _checked_pairs(robot: Robot, floor: float) -> set[frozenset[str]]:
    """MoveIt can only skip whole links. So one that touches the floor at home always may."""
    pairs = Checker(robot, floor=floor + _FLOOR_MARGIN).all_pairs
    standing = pairs.nearest(robot.home, CLEARANCE)
    listed = {frozenset((moving.name, fixed.name)) for moving, fixed in pairs.listed}
    return listed - {frozenset(pairs.names(near)) for near in standing}


def _add_state(root: Element, group: str, name: str, values: dict[str, float]) -> None:
    state = SubElement(root, "group_state", name=name, group=group)
    for joint, value in values.items():
        SubElement(state, "joint", name=joint, value=repr(value))


def _text(root: Element) -> str:
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode") + "\n"
