"""Gather the shapes of a URDF's whole tree onto the links of its arm."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from capax_kinematics.arrays import Array
from capax_kinematics.body.estimate import estimated_shapes
from capax_kinematics.errors import FileError
from capax_kinematics.formats.packages import Packages
from capax_kinematics.formats.urdf.chain import motion_in
from capax_kinematics.formats.urdf.limits import limits_of
from capax_kinematics.formats.urdf.remarks import warn
from capax_kinematics.formats.urdf.shapes import ShapeReader
from capax_kinematics.formats.urdf.tree import Tree
from capax_kinematics.formats.urdf.values import MOVING, axis_of, motion_of, origin_of
from capax_kinematics.formats.urdf.xml_file import Element
from capax_kinematics.language import tr
from capax_kinematics.model.body import MAX_SHAPES, Body
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.model.shapes import Shape, Travel
from capax_kinematics.rotations import inverse, screw_z, transform

#: The most moving joints between the arm and a side part. Each takes a wrapping of its own.
MAX_SIDE_JOINTS = 12


def read_body(document: Element, path: Path, tree: Tree, tip: str, arm: ArmDescription) -> Body:
    """Return the shapes of every link that hangs from the arm's root.

    A link of the arm on which something cannot be read gets the estimated shapes as well.
    """
    packages = Packages(path)
    reader, main = ShapeReader(document, packages), tree.path_to(tip)
    motions = {joint.required("name"): motion_in(joint, tree) for joint in main}
    moving = [name for name, motion in motions.items() if motion.factor]
    shapes: dict[str, list[Shape]] = {link: [] for link in arm.link_names}
    faulty = set()
    # Each entry has a URDF link, the arm's link that carries it, its pose, and its side joints.
    root = main[0].child("parent").required("link")
    reached: list[tuple[str, str, Array, tuple[Travel, ...]]] = [
        (root, "base_link", transform(), ())
    ]
    for link, carrier, pose, travels in reached:
        known_faults = len(reader.faults)
        shapes[carrier] += [_placed(s, pose, travels) for s in reader.shapes_of(tree.links[link])]
        for child, joint in tree.below(link):
            try:
                frame, name = pose @ origin_of(joint), joint.required("name")
                if name in motions:
                    if offset := motions[name].offset:
                        frame = frame @ motion_of(joint, offset)
                    moved = arm.link_names[moving.index(name) + 1] if name in moving else carrier
                    reached.append((child, moved, frame, ()))
                else:
                    reached.append((child, carrier, *_side_joint(joint, tree, frame, travels)))
            except FileError as fault:
                reader.faults.append(fault)
        if len(reader.faults) > known_faults:
            faulty.add(carrier)

    if (count := sum(map(len, shapes.values()))) > MAX_SHAPES:
        _warn(
            [
                document.error(
                    tr(
                        "it has {count} shapes, and the limit is {most}.",
                        count=count,
                        most=MAX_SHAPES,
                    )
                )
            ]
        )
        return Body()
    _warn(reader.faults)
    packages.warn()
    if not count:
        return Body()
    for link in faulty:
        shapes[link] += estimated_shapes(arm)[link]
    return Body(shapes, estimated=bool(faulty))


def _warn(faults: Collection[FileError]) -> None:
    warn(tr("Some of the URDF's shapes cannot be used, so their links are estimates:"), faults)


def _placed(shape: Shape, pose: Array, travels: tuple[Travel, ...]) -> Shape:
    """Take a shape to base_link, and its joints' frames from there to the shape's own."""
    shape = shape.moved(pose)
    own = tuple(replace(each, frame=inverse(shape.pose) @ each.frame) for each in travels)
    return replace(shape, travels=own)


def _side_joint(
    joint: Element, tree: Tree, pose: Array, travels: tuple[Travel, ...]
) -> tuple[Array, tuple[Travel, ...]]:
    """Return the child's pose at the allowed value nearest to 0, and all the joints above it."""
    kind = joint.required("type")
    if kind == "fixed":
        return pose, travels
    if kind not in MOVING:
        raise joint.error(tr("what hangs from a {kind} joint could be anywhere.", kind=kind))
    if len(travels) == MAX_SIDE_JOINTS:
        raise joint.error(
            tr("the limit is {most} moving joints above a side part.", most=MAX_SIDE_JOINTS)
        )
    lower, upper = _range(joint, tree)
    slides, drawn = kind == "prismatic", min(max(0.0, lower), upper)
    if not math.isfinite(upper - lower):
        if slides:
            raise joint.error(tr("what hangs from a slide with no limits could be anywhere."))
        lower, drawn, upper = 0.0, 0.0, math.tau
    axis = axis_of(joint)
    frame = pose @ axis @ (screw_z(0, drawn) if slides else screw_z(drawn, 0))
    return frame @ inverse(axis), (Travel(frame, slides, lower - drawn, upper - drawn), *travels)


def _range(joint: Element, tree: Tree) -> tuple[float, float]:
    """Return a joint's limits. One that mimics another goes wherever that one takes it."""
    limits, (leader, factor, offset) = limits_of(joint), motion_in(joint, tree)
    if not factor:
        limits = offset, offset
    elif led := limits_of(leader):
        limits = offset + factor * led[0], offset + factor * led[1]
    return (min(limits), max(limits)) if limits else (-math.inf, math.inf)
