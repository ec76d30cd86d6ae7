"""What a URDF says of the arm that capax does not follow, or that ROS would read another way."""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from difflib import get_close_matches

from capax_kinematics.errors import CapaxWarning, FileError
from capax_kinematics.formats.urdf.limits import (
    ACCELERATIONS,
    UNLIMITED,
    hard_limits,
    limits_of,
    rate_of,
    soft_limits,
)
from capax_kinematics.formats.urdf.values import BOUNDED, MOVING, ORIGIN_KEYS
from capax_kinematics.formats.urdf.xml_file import Element
from capax_kinematics.language import tr

VERSIONS = ("1.0", "1.1", "1.2")
#: The children of <joint> that bear on its place or its motion, each with its attributes.
_ATTRIBUTES = {
    "origin": ORIGIN_KEYS,
    "axis": ("xyz",),
    "limit": ("lower", "upper", "effort", "velocity", "jerk", *ACCELERATIONS),
    "mimic": ("joint", "multiplier", "offset"),
    "safety_controller": ("soft_lower_limit", "soft_upper_limit", "k_position", "k_velocity"),
}
#: An unknown child of <joint> with one of these attributes was meant to place it or to limit it.
_TELLING = {"xyz", "rpy", "lower", "upper"}
#: In radians or metres: two limits that differ by less are one, rounded in two ways.
_ROUNDING = 0.01
_MOST_NAMED = 10


def check_version(document: Element) -> None:
    """Refuse a version of the format that may say things which this reader would miss."""
    if (version := document.attributes.get("version", "1.0").strip()) not in VERSIONS:
        raise document.error(
            tr(
                'capax reads the URDF versions {known}, and not "{version}". If the file uses '
                "nothing newer, change its version.",
                known=", ".join(VERSIONS),
                version=version[:80],
            )
        )


def remarks_on(document: Element, chain: Sequence[Element]) -> Iterator[FileError]:
    """Yield what a user should know about the joints from the root to the tip."""
    is_first_version = document.attributes.get("version", "1.0").strip() == "1.0"
    for joint in chain:
        if is_first_version and "quat_xyzw" in joint.child("origin").attributes:
            yield document.error(
                tr('capax follows quat_xyzw, but ROS ignores it unless <robot> has version="1.1".')
            )
        yield from _unread(joint)
        if joint.required("type") in MOVING and not joint.all("mimic"):
            yield from _on_limits(joint)
    yield from _on_controllers(document, chain)


def warn(heading: str, remarks: Iterable[object]) -> None:
    """Give one warning that lists the first of the remarks, if there is any."""
    if lines := list(dict.fromkeys(map(str, remarks))):
        shown = [*lines[:_MOST_NAMED], *["..."] * (len(lines) > _MOST_NAMED)]
        warnings.warn("\n  - ".join([heading, *shown]), CapaxWarning, stacklevel=3)


def _unread(joint: Element) -> Iterator[FileError]:
    for child in joint.children:
        if child.tag not in _ATTRIBUTES:
            is_slip = get_close_matches(child.tag.lower(), [*_ATTRIBUTES, "pose"], cutoff=0.8)
            if is_slip or child.attributes.keys() & _TELLING:
                yield _not_read(child, f"<{child.tag}>")
        elif child.tag == "origin" or joint.required("type") in MOVING:
            for key in child.attributes:
                if key not in _ATTRIBUTES[child.tag] and ":" not in key:
                    yield _not_read(child, f'<{child.tag} {key}="...">')
            if re.search(r"\d", child.text):
                yield _not_read(child, f"<{child.tag}>{child.text[:80]}</{child.tag}>")


def _not_read(element: Element, part: str) -> FileError:
    return element.error(tr("{part} is not part of a URDF joint, and is ignored.", part=part))


def _on_limits(joint: Element) -> Iterator[FileError]:
    name, limit = joint.required("name"), joint.child("limit")
    hard, soft, limits = hard_limits(joint), soft_limits(joint), limits_of(joint)
    if joint.required("type") not in BOUNDED:
        if any(0 < each[1] - each[0] < math.tau - _ROUNDING for each in (hard, soft) if each):
            yield joint.error(
                tr(
                    '"{name}" is continuous, so its limits are ignored. Make it revolute to keep '
                    "them.",
                    name=name,
                )
            )
    elif limits is None:
        yield limit.error(
            tr('"{name}" has no lower and upper limit, and is taken to have none.', name=name)
        )
    elif hard and (missing := {"lower", "upper"} - limit.attributes.keys()):
        yield limit.error(
            tr('"{name}" has no {key}="...", which is taken as 0.', name=name, key=min(missing))
        )
    elif soft and limits and not soft[0] <= limits[0] < limits[1] <= soft[1]:
        yield joint.child("safety_controller").error(
            tr('the soft limits leave "{name}" no room to move, and are ignored.', name=name)
        )
    if rate_of(joint, "jerk"):
        yield limit.error(tr('capax does not limit the jerk of "{name}".', name=name))


def _on_controllers(document: Element, chain: Sequence[Element]) -> Iterator[FileError]:
    """Yield where <ros2_control> allows a joint less than its own limits do."""
    joints = {j.required("name"): j for j in chain if j.required("type") in MOVING}
    for entry in (j for system in document.all("ros2_control") for j in system.all("joint")):
        if (name := entry.attributes.get("name", "")) in joints:
            lower, upper = limits_of(joints[name]) or UNLIMITED
            least, most = _commanded(entry, "min", lower), _commanded(entry, "max", upper)
            if least > lower + _ROUNDING or most < upper - _ROUNDING:
                shown = {"least": f"{least:g}", "most": f"{most:g}"}
                yield entry.error(
                    tr(
                        '<ros2_control> keeps "{name}" from {least} to {most}. capax takes its '
                        "range from <limit> alone.",
                        name=name,
                        **shown,
                    )
                )


def _commanded(entry: Element, bound: str, default: float) -> float:
    interfaces = (
        i for i in entry.all("command_interface") if i.attributes.get("name") == "position"
    )
    texts = [
        p.text for i in interfaces for p in i.all("param") if p.attributes.get("name") == bound
    ]
    try:
        return float(texts[0])
    except (IndexError, ValueError):
        return default
