"""Read the chain from a URDF's root to its tip. Its geometry is kept exactly, never as DH."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.errors import CapaxError, located, suggest
from capax_kinematics.formats.cells.expressions import MAX_MAGNITUDE
from capax_kinematics.formats.options import OptionNeeded, OptionRefused, Options
from capax_kinematics.formats.urdf.xml_file import Element, parse_xml
from capax_kinematics.model.chain import Chain
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.model.joints import Joint
from capax_kinematics.rotations import inverse, matrix_from_rpy, transform

MAX_LINKS = 2000

_MOVING = ("revolute", "continuous", "prismatic")
#: An axis shorter than this has no direction.
_SHORTEST_AXIS = 1e-9
#: An axis with a larger cosine to x than this is too near to x, and y takes x's part.
_ALONG_X = 0.9


def read_urdf(text: str, source: str, path: Path, options: Options) -> ArmDescription:
    """Return the arm in a URDF or a xacro file. `options.parameters` are xacro's arguments."""
    _refuse_table_options(source, options)
    document = parse_xml(text, source)
    if document.tag != "robot":
        raise document.error(f"a URDF starts with <robot>, not <{document.tag}>.")
    if re.search(r"<xacro:|\$\{|\$\((?:arg|eval) ", re.sub(r"(?s)<!--.*?(?:-->|\Z)", "", text)):
        from capax_kinematics.formats.urdf.xacro_expansion import expand  # slow to load

        document = parse_xml(
            expand(path, source, options.parameters), f"{source} as xacro expands it"
        )
    elif options.parameters:
        raise OptionRefused(
            f"--set {min(options.parameters)}: {source} has no named value.",
            parameters=options.parameters,
        )
    tree = _Tree(document)
    tip = options.tip or tree.evident_tip(source)
    if tip not in tree.links:
        raise CapaxError(f'--tip: {source} has no link "{tip}". {suggest(tip, tree.links)}')
    fixed, joints = _fold(tree.path_to(tip))
    if not joints:
        raise CapaxError(f'{source}: no joint moves between the root and "{tip}".')
    with located(source):
        chain = Chain(np.array(fixed), tuple(joint.prismatic for joint in joints))
        return ArmDescription(
            chain, joints, name=document.attributes.get("name", "").strip() or path.stem
        )


def _refuse_table_options(source: str, options: Options) -> None:
    is_refused = {
        "convention": options.convention is not None,
        "length_unit": options.length_unit not in (None, "m"),
        "angle_unit": options.angle_unit not in (None, "rad"),
    }
    if refused := [option for option in is_refused if is_refused[option]]:
        raise OptionRefused(
            f"{source} is a URDF: it has no DH convention, and is in metres and radians. Drop "
            "--convention and the unit options. `capax convert --to` gives its DH table.",
            refused,
        )


class _Tree:
    """The links, and for each but the root the joint that carries it."""

    def __init__(self, document: Element) -> None:
        self.links = _by_name(document.all("link"))
        if not self.links:
            raise document.error(
                "there is no <link>. If this file only defines macros, load the one that uses them."
            )
        self._parent_joint: dict[str, Element] = {}
        self._children: dict[str, list[str]] = {link: [] for link in self.links}
        for joint in _by_name(document.all("joint")).values():
            parent, child = self._link(joint, "parent"), self._link(joint, "child")
            if self._parent_joint.setdefault(child, joint) is not joint:
                raise joint.error(
                    f'the link "{child}" has two parents. Closed loops are not supported.'
                )
            self._children[parent].append(child)
        #: For each link that hangs from a root, the number of joints that move it.
        self._depth = {link: 0 for link in self.links if link not in self._parent_joint}
        reached = list(self._depth)
        for link in reached:
            for child in self._children[link]:
                moves = self._parent_joint[child].required("type") != "fixed"
                self._depth[child] = self._depth[link] + moves
                reached.append(child)
        if looped := [link for link in self.links if link not in self._depth]:
            raise self._parent_joint[looped[0]].error(
                f'the joints above "{looped[0]}" form a loop.'
            )

    def path_to(self, link: str) -> list[Element]:
        """Return the joints from the root down to a link."""
        joints = []
        while link in self._parent_joint:
            joints.append(self._parent_joint[link])
            link = self._link(joints[-1], "parent")
        return joints[::-1]

    def evident_tip(self, source: str) -> str:
        """Return the one link named tool0, or else the one moving end if no jaw carries it."""
        moving = [link for link in self.links if self._depth[link]]
        ends = [link for link in moving if not self._children[link]]
        if not ends:
            raise CapaxError(f"{source} has no joint that moves.")
        if len(tools := [link for link in moving if link.endswith("tool0")]) == 1:
            return tools[0]
        palm = self._palm(ends[0]) if len(ends) == 1 else None
        if len(ends) == 1 and palm not in moving:
            return ends[0]
        candidates = (
            f"  - {link} ({self._depth[link]} joint{'s' * (self._depth[link] > 1)})"
            for link in moving
            if len(self._children[link]) != 1 or link == palm
        )
        question = f"{source} leaves open where the arm ends. Give --tip a link, such as:"
        raise OptionNeeded("\n".join([question, *candidates]), ["tip"])

    def _palm(self, end: str) -> str | None:
        """Return the link before the last joint, if the names say that this joint grips."""
        last = [joint for joint in self.path_to(end) if joint.required("type") != "fixed"][-1]
        name, child = last.required("name").lower(), self._link(last, "child").lower()
        grips = re.search("grip|pince", name) and not re.search("roll|pitch|yaw|rot|wrist", name)
        is_jaw = re.search("jaw|finger|claw|doigt", f"{name} {child}")
        return self._link(last, "parent") if grips or is_jaw else None

    def _link(self, joint: Element, role: str) -> str:
        name = joint.child(role).required("link")
        if name not in self.links:
            raise joint.child(role).error(f'there is no link "{name}". {suggest(name, self.links)}')
        return name


def _by_name(elements: list[Element]) -> Mapping[str, Element]:
    named: dict[str, Element] = {}
    for element in elements:
        if len(named) == MAX_LINKS:
            raise element.error(f"the limit is {MAX_LINKS} {element.tag}s.")
        if named.setdefault(element.required("name"), element) is not element:
            raise element.error(f'two {element.tag}s are called "{element.required("name")}".')
    return named


def _fold(path: list[Element]) -> tuple[list[Array], list[Joint]]:
    """Return the chain's fixed transforms and its joints, with each axis turned onto z."""
    fixed, joints, since_joint = [], [], transform()
    for element in path:
        origin = element.child("origin")
        rotation = matrix_from_rpy(_numbers(origin, "rpy", "0 0 0"))
        since_joint = since_joint @ transform(_numbers(origin, "xyz", "0 0 0"), rotation)
        if element.required("type") != "fixed":
            joints.append(_joint(element))
            onto_axis = _z_onto(element.child("axis"))
            fixed.append(since_joint @ onto_axis)
            since_joint = inverse(onto_axis)
    return [*fixed, since_joint], joints


def _z_onto(axis: Element) -> Array:
    """Return a rotation that takes z to the axis, and keeps x as near as it can."""
    z = np.array(_numbers(axis, "xyz", "1 0 0"))
    if math.hypot(*z) < _SHORTEST_AXIS:
        raise axis.error("a joint's axis cannot be zero.")
    z /= math.hypot(*z)
    y = np.cross(z, (1, 0, 0) if abs(z[0]) < _ALONG_X else (0, 1, 0))
    y /= math.hypot(*y)
    return transform(rotation=np.column_stack([np.cross(y, z), y, z]) + 0.0)


def _joint(element: Element) -> Joint:
    name, kind, limit = element.required("name"), element.required("type"), element.child("limit")
    if kind not in _MOVING:
        raise element.error(
            f'"{name}" is a {kind} joint. An arm may have {", ".join(_MOVING)} and fixed ones.'
        )
    if element.all("mimic"):
        raise OptionNeeded(
            f'{element.where}: "{name}" mimics another joint, as a finger does. '
            "Give a --tip before it.",
            ["tip"],
        )
    limits = None
    if kind != "continuous" and limit.attributes.keys() & {"lower", "upper"}:
        limits = _numbers(limit, "lower", "0")[0], _numbers(limit, "upper", "0")[0]
    velocity = _numbers(limit, "velocity", "0")[0] or None  # exporters write 0 for "not set"
    with located(limit.where):
        return Joint.with_defaults(
            name, prismatic=kind == "prismatic", limits=limits, max_velocity=velocity
        )


def _numbers(element: Element, key: str, default: str) -> list[float]:
    text, count = element.attributes.get(key, default), len(default.split())
    try:
        values = [float(word) for word in text.split()]
    except ValueError:
        values = []
    if len(values) != count or not all(_is_usable(value, element.tag) for value in values):
        needed = "a number" if count == 1 else f"{count} finite numbers with spaces between them"
        raise element.error(f'<{element.tag} {key}="{text[:80]}"> needs {needed}.')
    return values


def _is_usable(value: float, tag: str) -> bool:
    return not math.isnan(value) if tag == "limit" else abs(value) <= MAX_MAGNITUDE
