"""A joint's range and speeds, and the joints that their range locks.

As in MoveIt, a range is what <limit> and the soft limits of <safety_controller> both allow.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from capax_kinematics.errors import FileError
from capax_kinematics.formats.cells.expressions import MAX_MAGNITUDE
from capax_kinematics.formats.urdf.values import BOUNDED, MOVING, motion_of, numbers, origin_of
from capax_kinematics.formats.urdf.xml_file import Element
from capax_kinematics.language import tr
from capax_kinematics.rotations import quaternion_from_matrix

Range = tuple[float, float]

#: capax speeds up and slows down at one rate, so it takes the least. Drake's is older than 1.2.
ACCELERATIONS = ("acceleration", "deceleration", "drake:acceleration")
UNLIMITED = (-math.inf, math.inf)


def limits_of(joint: Element) -> Range | None:
    """Return a joint's lower and upper limits, if it has any."""
    if joint.required("type") == "continuous":
        return None
    hard, soft = hard_limits(joint), soft_limits(joint)
    if soft is None:
        return hard
    lower, upper = hard or UNLIMITED
    both = max(lower, soft[0]), min(upper, soft[1])
    return both if both[0] < both[1] else hard


def hard_limits(joint: Element) -> Range | None:
    """Return the bounds of <limit>. As in urdfdom, one that is left out beside the other is 0."""
    limit = joint.child("limit")
    if not limit.attributes.keys() & {"lower", "upper"}:
        return None
    return _bound(limit, "lower", "0"), _bound(limit, "upper", "0")


def soft_limits(joint: Element) -> Range | None:
    """Return the bounds of <safety_controller>. Exporters write 0 and 0 for none."""
    safety = joint.child("safety_controller")
    soft = _bound(safety, "soft_lower_limit", "-inf"), _bound(safety, "soft_upper_limit", "inf")
    return None if soft in (UNLIMITED, (0, 0)) else soft


def _bound(element: Element, key: str, default: str) -> float:
    """Return one limit. Exporters write 1e16, or the largest number there is, for none."""
    (value,) = numbers(element, key, default)
    return value if abs(value) <= MAX_MAGNITUDE else math.copysign(math.inf, value)


def rate_of(joint: Element, *keys: str) -> float | None:
    """Return the least of these rates in <limit>. Exporters write 0, -1 or inf for "not set"."""
    rates = (numbers(joint.child("limit"), key, "0")[0] for key in keys)
    return min((rate for rate in rates if rate not in (0, -1, math.inf)), default=None)


def with_locks(document: Element, chain: Sequence[Element]) -> tuple[Element, list[FileError]]:
    """Return the document with the chain's locked joints made fixed, and what to warn of.

    A joint is locked if its limits are equal, and so is each joint that mimics it. But if all the
    chain's limits are 0 and 0, nobody filled them in, and they are taken off.
    """
    driven = [j for j in chain if j.required("type") in BOUNDED and not j.all("mimic")]
    ranges = {j.required("name"): (j, limits) for j in driven if (limits := hard_limits(j))}
    if ranges and all(limits == (0, 0) for _, limits in ranges.values()):
        changed = {name: _without_bounds(joint) for name, (joint, _) in ranges.items()}
        problem = tr(
            "every joint's limits are 0 and 0, so they were never filled in. The joints are taken "
            "to have none. Set lower and upper before you move a real arm."
        )
        remarks = [driven[0].child("limit").error(problem)]
    else:
        values = {name: a for name, (_, (a, b)) in ranges.items() if a == b and math.isfinite(a)}
        remarks = [_lock_remark(ranges[name][0], value) for name, value in values.items()]
        changed = _locked(document.all("joint"), values)
    children = [
        changed.get(each.required("name"), each) if each.tag == "joint" else each
        for each in document.children
    ]
    return replace(document, children=children), remarks


def _lock_remark(joint: Element, value: float) -> FileError:
    shown = f"{value:g}"
    problem = tr(
        '"{name}" has equal limits, so it is locked at {value} and is no joint of the arm.',
        name=joint.required("name"),
        value=shown,
    )
    return joint.child("limit").error(problem)


def _locked(joints: Sequence[Element], values: dict[str, float]) -> dict[str, Element]:
    """Return a fixed joint for each of `values`, and for each joint that follows one of them."""
    followers: dict[str, list[Element]] = {}
    for joint in joints:
        if joint.required("type") in MOVING:
            followers.setdefault(joint.child("mimic").attributes.get("joint", ""), []).append(joint)
    locked = [(j, values[j.required("name")]) for j in joints if j.required("name") in values]
    for leader, value in locked:
        for joint in followers.get(leader.required("name"), ()):
            factor, offset = mimic_of(joint)
            locked.append((joint, factor * value + offset))
    return {joint.required("name"): _fixed_at(joint, value) for joint, value in locked}


def mimic_of(joint: Element) -> tuple[float, float]:
    """Return the multiplier and the offset with which a joint follows another."""
    mimic = joint.child("mimic")
    return numbers(mimic, "multiplier", "1")[0], numbers(mimic, "offset", "0")[0]


def _fixed_at(joint: Element, value: float) -> Element:
    pose = origin_of(joint) @ motion_of(joint, value)
    parts = {"xyz": pose[:3, 3], "quat_xyzw": quaternion_from_matrix(pose[:3, :3])}
    written = {key: " ".join(map(repr, part.tolist())) for key, part in parts.items()}
    children = [
        joint.child("parent"),
        joint.child("child"),
        Element("origin", written, joint.where),
    ]
    return replace(joint, attributes=joint.attributes | {"type": "fixed"}, children=children)


def _without_bounds(joint: Element) -> Element:
    limit = joint.child("limit")
    endless = replace(limit, attributes=limit.attributes | {"lower": "-inf", "upper": "inf"})
    return replace(joint, children=[endless if each is limit else each for each in joint.children])
