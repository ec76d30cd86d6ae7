"""Fold the joints from a URDF's root to its tip into a chain, with each axis turned onto z.

A joint with <mimic> is a follower. Its value is factor * q + offset, where q belongs to the joint
at the end of the line of mimics. The offset joins the fixed transform before it. If that joint is
beside the chain, as a parallelogram's crank is, its first follower at a factor of +-1 stands in.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.errors import CapaxError, FileError, located, suggest
from capax_kinematics.formats.options import OptionNeeded
from capax_kinematics.formats.urdf.limits import ACCELERATIONS, limits_of, mimic_of, rate_of
from capax_kinematics.formats.urdf.tree import Tree
from capax_kinematics.formats.urdf.values import MOVING, axis_of, motion_of, origin_of
from capax_kinematics.formats.urdf.xml_file import Element
from capax_kinematics.language import tr
from capax_kinematics.model.chain import Chain, Drive
from capax_kinematics.model.joints import Joint
from capax_kinematics.rotations import inverse, screw_x, transform

#: In radians or metres: two limits that differ by less are one, rounded in two ways.
_ROUNDING = 1e-3


class Motion(NamedTuple):
    """A URDF joint's value is factor * q + offset, where q is the value of `leader`."""

    leader: Element
    factor: float
    offset: float


def motion_in(joint: Element, tree: Tree) -> Motion:
    """Follow a joint's line of mimics to its end. One that never moves has the factor 0."""
    leader, factor, offset, seen = joint, 1.0, 0.0, set()
    while leader.required("type") != "fixed" and leader.all("mimic"):
        mimic, (multiplier, shift) = leader.child("mimic"), mimic_of(leader)
        if (name := mimic.required("joint")) not in tree.joints:
            hint = suggest(name, tree.joints)
            raise mimic.error(tr('there is no joint "{name}". {hint}', name=name, hint=hint))
        if name in seen:
            raise mimic.error(tr('"{name}" mimics itself, by way of other joints.', name=name))
        seen.add(name)
        leader, factor, offset = tree.joints[name], factor * multiplier, offset + factor * shift
    return Motion(leader, 0.0 if leader.required("type") == "fixed" else factor, offset)


def fold(tree: Tree, tip: str, source: str) -> tuple[Chain, list[Joint], list[FileError]]:
    """Return the chain that ends at a link, its joints, and what to warn of."""
    path = [(element, motion_in(element, tree)) for element in tree.path_to(tip)]
    axes = [(element, motion) for element, motion in path if motion.factor]
    if not axes:
        raise CapaxError(
            tr('{source}: no joint moves between the root and "{tip}".', source=source, tip=tip)
        )
    own = _own_axes(axes)
    fixed: list[Array] = []
    since_joint = transform()
    for element, motion in path:
        since_joint = since_joint @ origin_of(element)
        if motion.offset:
            since_joint = since_joint @ motion_of(element, motion.offset)
        if motion.factor:
            is_reversed = motion.factor < 0 and len(fixed) in own.values()
            onto_axis = axis_of(element) @ screw_x(math.pi, 0) if is_reversed else axis_of(element)
            fixed.append(since_joint @ onto_axis)
            since_joint = inverse(onto_axis)

    joints = [_joint(tree.joints[name]) for name in own]
    followers = {}
    remarks: list[FileError] = []
    for axis, (element, motion) in enumerate(axes):
        index, slides = list(own).index(motion.leader.required("name")), _slides(element)
        if axis not in own.values():
            followers[axis] = Drive(index, motion.factor, slides)
        if element is not motion.leader:
            joints[index] = _held_by(element, motion, joints[index], remarks)
    with located(source):
        prismatic = tuple(joint.prismatic for joint in joints)
        chain = Chain(np.array([*fixed, since_joint]), prismatic, followers=followers)
    return chain, joints, remarks


def _own_axes(axes: Sequence[tuple[Element, Motion]]) -> dict[str, int]:
    """Return the place of each joint's own axis by its name, from the base to the tool."""
    own = {
        element.required("name"): i for i, (element, m) in enumerate(axes) if element is m.leader
    }
    for i, (element, (leader, factor, _)) in enumerate(axes):
        if abs(factor) == 1 and _slides(element) == _slides(leader):
            own.setdefault(leader.required("name"), i)
    for element, motion in axes:
        if motion.leader.required("name") not in own:
            problem = tr(
                '{where}: "{name}" mimics another joint, as a finger does. Give a --tip before it.',
                where=element.where,
                name=element.required("name"),
            )
            raise OptionNeeded(problem, ["tip"])
    return dict(sorted(own.items(), key=lambda item: item[1]))


def _slides(element: Element) -> bool:
    if (kind := element.required("type")) not in MOVING:
        raise element.error(
            tr(
                '"{name}" is a {kind} joint. An arm may have {kinds} and fixed ones.',
                name=element.required("name"),
                kind=kind,
                kinds=", ".join(MOVING),
            )
        )
    return kind == "prismatic"


def _joint(element: Element) -> Joint:
    slides, limits = _slides(element), limits_of(element)
    velocity, acceleration = rate_of(element, "velocity"), rate_of(element, *ACCELERATIONS)
    with located(element.child("limit").where):
        return Joint.with_defaults(
            element.required("name"),
            prismatic=slides,
            limits=limits,
            max_velocity=velocity,
            max_acceleration=acceleration,
        )


def _held_by(follower: Element, motion: Motion, joint: Joint, remarks: list[FileError]) -> Joint:
    """Return a joint within a follower's limits too.

    ROS reads no limits of a follower, so many are wrong. Equal ones were never filled in, and those
    that take most of the joint's range were written with no thought of the factor's sign.
    """
    limit, ends = follower.child("limit"), limits_of(follower)
    names = {"follower": follower.required("name"), "joint": joint.name}
    if ends and ends[0] != ends[1]:
        span = joint.upper - joint.lower
        least, most = sorted((end - motion.offset) / motion.factor for end in ends)
        lower = least if least > joint.lower + _ROUNDING else joint.lower
        upper = most if most < joint.upper - _ROUNDING else joint.upper
        if not upper - lower > (span / 2 if math.isfinite(span) else 0.0):
            problem = tr(
                'the limits of "{follower}" would leave "{joint}" under half its range, and are '
                "ignored.",
                **names,
            )
            remarks.append(limit.error(problem))
        elif (lower, upper) != (joint.lower, joint.upper):
            joint = replace(joint, lower=lower, upper=upper)
            problem = tr(
                'the limits of "{follower}" keep "{joint}" from {lower} to {upper}.',
                lower=joint.describe(lower),
                upper=joint.describe(upper),
                **names,
            )
            remarks.append(limit.error(problem))
    velocity, acceleration = (
        (rate_of(follower, *keys) or math.inf) / abs(motion.factor)
        for keys in (["velocity"], ACCELERATIONS)
    )
    with located(limit.where):
        return replace(
            joint,
            max_velocity=min(joint.max_velocity, velocity),
            max_acceleration=min(joint.max_acceleration, acceleration),
        )
