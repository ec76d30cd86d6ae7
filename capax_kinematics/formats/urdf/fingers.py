"""Tell a hand's fingers from the joints of the arm, by their names and by how they move."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from itertools import combinations

from capax_kinematics.arrays import Array
from capax_kinematics.formats.urdf.limits import mimic_of
from capax_kinematics.formats.urdf.names import FINGER, GRIP, ROD, TOOLS, WRIST, says
from capax_kinematics.formats.urdf.tree import Tree, child_of, leader_of, parent_of
from capax_kinematics.formats.urdf.values import MOVING, axis_of
from capax_kinematics.formats.urdf.xml_file import Element

#: Two axes are parallel if the cosine between them is over this (8 deg).
_PARALLEL = 0.99
#: A link that fewer joints move is no palm, unless names or mimic joints say so.
SHORTEST_ARM = 3
_MOST_FINGERS = 12
#: The hinges of two fingers are as far from the wrist as each other, to within this fraction.
_SYMMETRY = 0.1


def fingers_on(tree: Tree, link: str) -> list[Element]:
    """Return the first joint of each finger on a moving link, or on what is fixed below it."""
    branches = tree.branches(link)
    if len(branches) > _MOST_FINGERS:
        return []
    inside = {j.required("name") for branch in branches for j in tree.moving_from(branch)}
    # A joint that follows the arm's is part of a linkage, whatever its name.
    branches = [
        branch
        for branch in branches
        if branch.required("type") in MOVING
        and leader_of(branch) in (None, *inside)
        and not _carries_a_hand(tree, branch)
    ]
    first = tree.moving_to(link)[0]
    named = [b for b in branches if _is_called(FINGER, b) and not _is_called(FINGER, first)]
    simple = [b for b in branches if all(map(leader_of, tree.moving_from(b)[1:]))]
    gripping = [b for b in simple if _is_called(GRIP, b) and not _is_called(GRIP, first)]
    paired = [b for pair in combinations(simple, 2) if _are_opposed(tree, *pair) for b in pair]
    found = [b for b in branches if any(b is each for each in (*named, *gripping, *paired))]
    if len(found) == 1 and not _is_lone_jaw(tree, found[0]):
        return []
    led = {joint.required("name") for branch in found for joint in tree.moving_from(branch)}
    return [b for b in branches if b.required("name") in led or leader_of(b) in led]


def may_grip(joint: Element) -> bool:
    """Tell whether a joint is named like one that grips."""
    name = joint.required("name").lower()
    grips = re.search("grip|pince", name) and not re.search("roll|pitch|yaw|rot|wrist", name)
    return bool(grips or re.search("jaw|finger|claw|doigt", f"{name} {child_of(joint).lower()}"))


def _is_called(pattern: str, joint: Element) -> bool:
    return says(pattern, joint.required("name"), child_of(joint))


def _carries_a_hand(tree: Tree, branch: Element) -> bool:
    """Tell whether the tree forks below a joint, with a motor on one of the branches."""
    forks = (tree.branches(child_of(joint)) for joint in tree.moving_from(branch))
    return any(len(fork) > 1 and not all(map(leader_of, fork)) for fork in forks)


def _is_lone_jaw(tree: Tree, joint: Element) -> bool:
    """Tell a jaw that closes on a fixed one from a wrist that is named after its gripper."""
    if not all(map(leader_of, tree.moving_from(joint)[1:])):
        return False
    if _is_called(FINGER, joint) or len(tree.moving_from(joint)) > 1:
        return not says("roll|twist|wrist", joint.required("name"))
    if not says(GRIP, joint.required("name")) or _is_called(WRIST, joint):
        return False
    if joint.required("type") == "prismatic":
        return True
    # A wrist's roll has the joint before it on its axis, and a jaw's hinge does not.
    before = tree.moving_to(parent_of(joint))[-1]
    reach = tree.pose(child_of(joint))[:3, 3] - tree.pose(child_of(before))[:3, 3]
    return bool((reach @ _direction(tree, joint)) ** 2 < _PARALLEL**2 * (reach @ reach))


def _are_opposed(tree: Tree, *pair: Element) -> bool:
    """Tell whether two branches are alike, and can close on each other."""
    first, second = (_kinds(tree.moving_from(branch)) for branch in pair)
    if first != second or any(_is_arm_or_rod(tree, branch) for branch in pair):
        return False
    cosine = float(_direction(tree, pair[0]) @ _direction(tree, pair[1]))
    if len({leader_of(joint) or joint.required("name") for joint in pair}) == 1:
        ratios = [mimic_of(joint)[0] for joint in pair]
        if cosine * ratios[0] * ratios[1] < 0:
            return True
    if abs(cosine) <= _PARALLEL or first == [True]:
        return abs(cosine) > _PARALLEL
    # A rod is parallel to the link beside it too, but is hinged at another distance.
    before = tree.moving_to(parent_of(pair[0]))
    wrist, *hinges = (tree.pose(child_of(joint))[:3, 3] for joint in (before[-1], *pair))
    one, other = (math.dist(wrist, hinge) for hinge in hinges)
    return len(before) >= SHORTEST_ARM and math.isclose(one, other, rel_tol=_SYMMETRY)


def _is_arm_or_rod(tree: Tree, branch: Element) -> bool:
    """Tell whether a branch is named as a linkage's, or leads to a tool frame."""
    links = tree.fixed_to(child_of(tree.moving_from(branch)[-1]))
    return _is_called(ROD, branch) or any(says(pattern, *links) for pattern in TOOLS[:-1])


def _kinds(joints: Sequence[Element]) -> list[bool]:
    return [joint.required("type") == "prismatic" for joint in joints]


def _direction(tree: Tree, joint: Element) -> Array:
    direction: Array = (tree.pose(child_of(joint)) @ axis_of(joint))[:3, 2]
    return direction
