"""Write an arm as a URDF, with limits, visuals, collision shapes and inertias."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.body import fingers
from capax_kinematics.body.links import has_given_sizes, lacks_sizes, urdf_shapes
from capax_kinematics.body.meshes import missing
from capax_kinematics.body.shapes import combined_mass
from capax_kinematics.errors import CapaxError
from capax_kinematics.formats.addresses import mesh_uri
from capax_kinematics.formats.urdf.recognition import ESTIMATES
from capax_kinematics.model.body import Body
from capax_kinematics.model.chain import Mount
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.model.shapes import PALETTE, Shape
from capax_kinematics.rotations import rpy_from_matrix, transform

#: The link that has the base's mass. KDL warns of a root that has one, and Gazebo needs it.
BASE_INERTIA = "base_link_inertia"

_NO_LIMIT = 1000.0  # m or rad. URDF has no way to leave a slide, or one side of a range, open.
_GRIP_FORCE = 20.0  # N
_GRAVITY = 9.81  # m/s^2
#: A joint's effort is enough to hold so many times the weight beyond it, at arm's length.
_EFFORT_MARGIN = 2
_DEFAULT_LEVER = 0.1  # m, for an arm whose axes all meet
#: Decimals of metres and radians: what is left of a double after the rounding noise of a product.
_EXACT_PLACES = 13
_SHAPE_PLACES = 6
#: What is smaller than these, beside a rotation's 1 or an inertia's trace, is written as 0.
_ROTATION_NOISE, _INERTIA_NOISE = 1e-14, 1e-9


def to_urdf(arm: ArmDescription, prefix: str = "") -> str:
    """Return the URDF document. `prefix` goes before each link's name, as it does in TF."""
    visuals, collisions = urdf_shapes(arm, "visual"), urdf_shapes(arm, "collision")
    # A mesh's mass is not known without reading it, and a link with no shape must have one too.
    estimates = urdf_shapes(replace(arm, body=Body()), "collision")
    solids = {
        name: shapes if shapes and all(s.kind != "mesh" for s in shapes) else estimates[name]
        for name, shapes in collisions.items()
    }
    document = _Document(arm, prefix)
    for name, massive in solids.items():
        is_root = name == arm.link_names[0]
        document.add_link(name, visuals[name], collisions[name], [] if is_root else massive)
    document.add_link(BASE_INERTIA, [], [], solids[arm.link_names[0]])
    for mount in arm.mounts:
        document.add_link(mount.name, [], [], [])

    links = arm.link_names
    lever = sum(float(np.linalg.norm(fixed[:3, 3])) for fixed in arm.chain.fixed) or _DEFAULT_LEVER
    for i, drive in enumerate(arm.chain.drives):
        joint, follows = arm.joints[drive.joint], i in arm.chain.followers
        name = document.spare_joint_name(links[i + 1]) if follows else joint.name
        endless = np.isinf(limits := arm.limits[drive.joint]).all()
        kind = "prismatic" if drive.slides else "continuous" if endless else "revolute"
        ends = np.sort(drive.factor * np.nan_to_num(limits, neginf=-_NO_LIMIT, posinf=_NO_LIMIT))
        element = document.add_joint(name, kind, links[i], links[i + 1], arm.chain.fixed[i])
        mass = sum(combined_mass(solids[name])[0] for name in links[i + 1 :])
        force = _EFFORT_MARGIN * _GRAVITY * mass
        effort = force if drive.slides else force * lever
        _add_motion(element, "0 0 1", ends + 0.0, abs(drive.factor) * joint.max_velocity, effort)
        if follows:
            SubElement(element, "mimic", joint=joint.name, multiplier=repr(drive.factor))

    for mount in (Mount(BASE_INERTIA, 0, transform()), *arm.mounts):
        name = document.spare_joint_name(mount.name)
        document.add_joint(name, "fixed", links[mount.link], mount.name, mount.offset)
    _add_fingers(document, arm)
    return document.text()


class _Document:
    def __init__(self, arm: ArmDescription, prefix: str) -> None:
        self._prefix = prefix
        self._taken = {*arm.joint_names, *([arm.gripper.joint_name] if arm.gripper else [])}
        given = [shape for shapes in arm.body.shapes.values() for shape in shapes]
        for name in (arm.name, prefix, *self._taken, *(shape.file for shape in given)):
            if re.search("[\x00-\x1f\ud800-\udfff\ufffe\uffff]", name):
                raise CapaxError(f"The name {name!r} has a character that a URDF cannot hold.")
        self._is_estimated = lacks_sizes(arm) or bool(missing(given))
        self._is_exact = has_given_sizes(arm)
        self._root = Element("robot", name=arm.name)
        self._materials = {rgba: name for name, rgba in PALETTE.items()}
        for shape in given:
            self._materials.setdefault(shape.rgba, f"colour_{len(self._materials) + 1}")
        for rgba, name in self._materials.items():
            SubElement(SubElement(self._root, "material", name=name), "color", rgba=_numbers(*rgba))

    def spare_joint_name(self, child: str) -> str:
        """Name a joint after its child link, avoiding the names that the user gave."""
        name = f"{child}_joint"
        while name in self._taken:
            name += "_"
        return name

    def add_link(
        self,
        name: str,
        visuals: Sequence[Shape],
        collisions: Sequence[Shape],
        solids: Sequence[Shape],
    ) -> None:
        """Add a link whose mass is that of `solids`."""
        link = SubElement(self._root, "link", name=self._prefix + name)
        for role, shapes in (("visual", visuals), ("collision", collisions)):
            for shape in shapes:
                element = SubElement(link, role)
                _add_origin(element, shape.pose, _EXACT_PLACES if self._is_exact else _SHAPE_PLACES)
                _add_geometry(element, shape, exact=self._is_exact)
                if role == "visual":
                    SubElement(element, "material", name=self._materials[shape.rgba])
        if solids:
            _add_inertial(link, solids)

    def add_joint(self, name: str, kind: str, parent: str, child: str, origin: Array) -> Element:
        joint = SubElement(self._root, "joint", name=name, type=kind)
        SubElement(joint, "parent", link=self._prefix + parent)
        SubElement(joint, "child", link=self._prefix + child)
        _add_origin(joint, origin)
        return joint

    def text(self) -> str:
        ElementTree.indent(self._root)
        note = ESTIMATES if self._is_estimated else "Masses and efforts are estimates."
        return (
            '<?xml version="1.0" encoding="utf-8"?>\n'
            f"<!-- Written by `capax urdf`. {note} -->\n"
            f"{ElementTree.tostring(self._root, encoding='unicode')}\n"
        )


def _add_fingers(document: _Document, arm: ArmDescription) -> None:
    if (gripper := arm.gripper) is None:
        return
    for finger in fingers(arm):
        mimics = finger.multiplier != 1
        name = document.spare_joint_name(finger.link) if mimics else gripper.joint_name
        joint = document.add_joint(name, "prismatic", finger.parent, finger.link, finger.origin)
        reach = sorted([0, finger.multiplier * gripper.max_opening])
        speed = abs(finger.multiplier) * gripper.max_velocity
        _add_motion(joint, "0 1 0", reach, speed, _GRIP_FORCE)
        if mimics:
            multiplier = _numbers(finger.multiplier)
            SubElement(joint, "mimic", joint=gripper.joint_name, multiplier=multiplier)


def _add_motion(
    joint: Element, axis: str, limits: Iterable[float], velocity: float, effort: float
) -> None:
    SubElement(joint, "axis", xyz=axis)
    limit = SubElement(joint, "limit", effort=_estimate(effort, 3), velocity=_numbers(velocity))
    if joint.get("type") != "continuous":
        for key, value in zip(("lower", "upper"), limits, strict=True):
            limit.set(key, repr(float(value)))


def _add_geometry(parent: Element, shape: Shape, *, exact: bool) -> None:
    sizes = [_numbers(value) if exact else _estimate(value) for value in shape.size]
    if shape.kind == "mesh":
        attributes = {"filename": mesh_uri(shape.file), "scale": " ".join(sizes)}
    elif shape.kind == "box":
        attributes = {"size": " ".join(sizes)}
    else:
        attributes = dict(zip(("radius", "length"), sizes, strict=False))
    SubElement(SubElement(parent, "geometry"), shape.kind, attributes)


def _add_inertial(link: Element, shapes: Sequence[Shape]) -> None:
    mass, centre, inertia = combined_mass(shapes)
    inertia[np.abs(inertia) < _INERTIA_NOISE * inertia.trace()] = 0
    inertial = SubElement(link, "inertial")
    _add_origin(inertial, transform(centre), places=_SHAPE_PLACES)
    SubElement(inertial, "mass", value=_estimate(mass))
    upper = zip(*np.triu_indices(3), strict=True)
    entries = {f"i{'xyz'[i]}{'xyz'[j]}": _estimate(inertia[i, j]) for i, j in upper}
    SubElement(inertial, "inertia", entries)


def _add_origin(parent: Element, pose: Array, places: int = _EXACT_PLACES) -> None:
    # Rounding noise would choose between pi and -pi, and differently from machine to machine.
    rotation = np.where(np.abs(pose[:3, :3]) < _ROTATION_NOISE, 0.0, pose[:3, :3])
    xyz, rpy = (_numbers(*each, places=places) for each in (pose[:3, 3], rpy_from_matrix(rotation)))
    SubElement(parent, "origin", xyz=xyz, rpy=rpy)


# These two round twice, so that noise does not settle a tie either.
def _numbers(*values: float, places: int = _EXACT_PLACES) -> str:
    rounded = (round(round(float(value), _EXACT_PLACES), places) + 0.0 for value in values)
    return " ".join(repr(value).removesuffix(".0") for value in rounded)


def _estimate(value: float, digits: int = 5) -> str:
    return f"{float(f'{value:.10g}'):.{digits}g}"
