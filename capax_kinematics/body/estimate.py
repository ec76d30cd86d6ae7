"""The shapes along a centreline: a base, a housing at each joint, rails for slides, and links."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.body.centreline import HOUSING_RADIUS, Centreline, Segment
from capax_kinematics.body.gripper import Hand
from capax_kinematics.body.shapes import beam, frame_along, rod
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.model.shapes import Shape
from capax_kinematics.rotations import transform

# Proportions, chosen so that the arms look like real ones and no link shows a gap.
# In radii of the joint concerned:
_PLATE_RADIUS, _PLATE_THICKNESS = 3, 0.6
_COLLAR_RADIUS, _COLLAR_LENGTH, _COLLAR_DISTANCE = 1.15, 1.6, 3
_TURNTABLE_RADIUS, _TURNTABLE_HEIGHT = 1.6, 3.4
_CORNER_RADIUS = 1.2
_SHORTEST_BAR = 0.1
_TWIN_RAIL_RADIUS, _TWIN_RAIL_OFFSET = 0.35, 1.3
# In radii of the link:
_SHAFT_RADIUS, _RAIL_RADIUS, _BAR_WIDTH = 0.9, 0.8, 1.6
#: A collar stands at most this fraction of the way along its shaft.
_FARTHEST_COLLAR = 0.75
#: Two axes are parallel if the cosine between them is over this (8 deg).
_PARALLEL_COSINE = 0.99
_NOISE = 1e-9  # m


def estimated_shapes(arm: ArmDescription) -> dict[str, list[Shape]]:
    """Return shapes for base_link and link_1..link_n, up to the palm, in base_link at q = 0."""
    centreline = Centreline.of(arm)
    segments, end = list(centreline.segments), centreline.tool[:3, 3]
    placed = [_base(segments[0]), *([] for _ in segments)]
    if arm.gripper and arm.gripper.has_shapes:
        end, last = Hand.on(centreline, arm.gripper).pose[:3, 3], segments[-1]
        segments[-1] = replace(last, exit=last.exit + (end - last.exit) @ last.axis * last.axis)

    for i, segment in enumerate(segments):
        if segment.travel:
            fixed, moving = _prismatic(segment, segment.travel, on_rail=_on_rail(segments, i))
            if _is_crossed_by_ram(segments, i):
                fixed, moving = _twin_rails(fixed[0], moving[0], segment, segments[i + 1])
        else:
            shares_place = i > 0 and _housings_meet(segments[i - 1], segment)
            fixed, moving = _revolute(segment, shares_place=shares_place)
        placed[i] += fixed
        placed[i + 1] += moving
        placed[i + 1] += _link_bar(segment, segments[i + 1].entry if i + 1 < len(segments) else end)
    return dict(zip(arm.link_names, placed, strict=True))


def _near(first: Array, second: Array, segment: Segment) -> bool:
    """Say whether two points are so close that a joint's housing hides the gap."""
    return math.dist(first, second) < segment.radius


def _housings_meet(first: Segment, second: Segment) -> bool:
    """Say whether two joints are too close for each to have a whole housing."""
    return math.dist(first.entry, second.entry) < HOUSING_RADIUS * (first.radius + second.radius)


def _base(first: Segment) -> list[Shape]:
    """Return a plate under the first joint, and a pedestal if that joint is off the ground."""
    x, y, height = first.entry
    thickness = _PLATE_THICKNESS * first.radius
    # An arm that lies in the base plane stands clear of a plate sunk below that plane.
    lowest = first.exit[2] + (first.axis[2] * np.array(first.travel or 0.0)).min()
    top = min(thickness, lowest - HOUSING_RADIUS * first.radius)
    below, above = np.array([x, y, top - thickness]), np.array([x, y, top])
    shapes = [rod(below, above, _PLATE_RADIUS * first.radius, "dark")]
    if not below[2] - _NOISE < height < top + _NOISE:
        shapes.append(rod(above, first.entry, first.radius, "structure"))
    return shapes


def _revolute(segment: Segment, *, shares_place: bool) -> tuple[list[Shape], list[Shape]]:
    """Return a revolute joint's fixed and moving parts: a housing, and a shaft along its axis.

    Where the joint before is in the way, a collar stands further along the shaft. Up to the
    collar the shaft is fixed, as a motor's case is. Else it would meet the link before the last.
    """
    radius, length = segment.radius, math.dist(segment.entry, segment.exit)
    centre, size = segment.entry, (HOUSING_RADIUS * radius, 2 * HOUSING_RADIUS * radius)
    root, shaft_radius = segment.entry, _SHAFT_RADIUS * segment.link_radius
    fixed = []
    if shares_place and length > radius:
        fraction = min(_FARTHEST_COLLAR, _COLLAR_DISTANCE * radius / length)
        centre = root = segment.entry + (segment.exit - segment.entry) * fraction
        fixed.append(rod(segment.entry, root, shaft_radius, "structure"))
        size = (_COLLAR_RADIUS * radius, min(_COLLAR_LENGTH * radius, length / 2))
    elif abs(centre[2]) < _NOISE and segment.exit[2] > radius:  # It stands on the plate.
        size = (_TURNTABLE_RADIUS * radius, min(_TURNTABLE_HEIGHT * radius, length / 2))
        centre = segment.entry + (segment.exit - segment.entry) * size[1] / (2 * length)
    moving = [Shape("cylinder", size, frame_along(centre, segment.axis), "housing")]
    if length > radius:
        moving.append(rod(root, segment.exit, shaft_radius, "structure"))
    return fixed, moving


def _on_rail(segments: list[Segment], index: int) -> bool:
    """Say whether a slide is a carriage on a rail (a column, a gantry) and not a ram."""
    segment = segments[index]
    is_column = all(
        abs(earlier.axis @ segment.axis) > _PARALLEL_COSINE
        and _near(earlier.exit, later.entry, segment)
        for earlier, later in pairwise(segments[: index + 1])
    )
    return is_column or any(each.travel for each in segments[index + 1 : index + 2])


def _prismatic(
    segment: Segment, travel: tuple[float, float], *, on_rail: bool
) -> tuple[list[Shape], list[Shape]]:
    """Return a slide's fixed and moving parts: a rail and a carriage, or a sleeve and a ram."""
    root, block, sign = (
        (segment.entry, segment.exit, 1) if on_rail else (segment.exit, segment.entry, -1)
    )
    half = HOUSING_RADIUS * segment.radius
    # The bar runs from its root through every place that the block can be, as the bar sees it.
    stops = (block - root) @ segment.axis + sign * np.array(travel)
    ends = min(0, stops.min() - half), max(0, stops.max() + half)
    bar = rod(
        root + ends[0] * segment.axis,
        root + ends[1] * segment.axis,
        _RAIL_RADIUS * segment.link_radius,
        "steel",
    )
    slider = Shape("box", (2 * half,) * 3, frame_along(block, segment.axis), "housing")
    return ([bar], [slider]) if on_rail else ([slider], [bar])


def _is_crossed_by_ram(segments: list[Segment], index: int) -> bool:
    """Say whether the next joint is a ram whose axis passes through this slide's rail."""
    if index + 1 == len(segments) or not segments[index + 1].travel:
        return False
    rail, ram = segments[index : index + 2]
    is_across = abs(float(rail.axis @ ram.axis)) < _PARALLEL_COSINE
    return is_across and _near(rail.exit, ram.entry, rail) and not _on_rail(segments, index + 1)


def _twin_rails(
    rail: Shape, carriage: Shape, segment: Segment, ram: Segment
) -> tuple[list[Shape], list[Shape]]:
    """Split a rail into two on a foot, and widen its carriage, so that a ram passes between."""
    across = np.cross(segment.axis, ram.axis)
    frame = frame_along(carriage.pose[:3, 3], segment.axis, across / np.linalg.norm(across))
    radius, spread = _TWIN_RAIL_RADIUS * segment.radius, _TWIN_RAIL_OFFSET * segment.radius
    aside, width = spread * frame[:3, 1], 2 * (spread + 2 * radius)
    twin = replace(rail, size=(radius, rail.size[1]))
    foot = beam(segment.entry - aside, segment.entry + aside, 2 * radius, segment.axis, "steel")
    wide = replace(carriage, size=(carriage.size[0], width, carriage.size[2]), pose=frame)
    return [twin.moved(transform(aside)), twin.moved(transform(-aside)), foot], [wide]


def _link_bar(segment: Segment, target: Array) -> list[Shape]:
    """Return the bar from one joint's axis to the next, and a ball where it meets a shaft."""
    if math.dist(segment.exit, target) < _SHORTEST_BAR * segment.radius:
        return []
    shapes = [
        beam(segment.exit, target, _BAR_WIDTH * segment.link_radius, segment.axis, "structure")
    ]
    if not _near(segment.entry, segment.exit, segment):
        shapes.append(
            Shape(
                "sphere", (_CORNER_RADIUS * segment.radius,), transform(segment.exit), "structure"
            )
        )
    return shapes
