"""The ways in which each frame, joint variable, dimension and angle could be drawn."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.diagram.ink import Label, Option, Stroke, Style, unit
from capax_kinematics.diagram.names import Names, typeset
from capax_kinematics.diagram.skeleton import Bend, JointSymbol, Leg, Skeleton
from capax_kinematics.diagram.symbols import hidden, nearest_angle, ring
from capax_kinematics.diagram.viewpoint import View

_AXES: dict[Style, int] = {"x": 0, "y": 1, "z": 2}
#: In millimetres on paper, each with what counts against it.
_ARROWS = {13.0: 0.0, 10.5: 3.0, 16.5: 1.5, 21.0: 4.0}
_MOVED_ARROW = 9.5
_MOVES = {15.0: 0.0, 20.0: 4.0, 26.0: 10.0, 33.0: 20.0}
_DIMENSION_OFFSETS = {8.0: 1.0, 11.0: 0.0, 14.0: 1.0, 18.0: 3.0, 23.0: 7.0, 29.0: 12.0}
_BEND_RADII = {9.0: 0.0, 13.0: 1.0, 17.0: 3.0}
#: An extension line starts this far from its point, and passes the dimension line by as much.
_EXTENSION_GAP = 1.2
#: In the skeleton's units: a ring's radius, and its places along the axis toward the reader.
_RING_RADIUS = 0.52
_RING_PLACES = {0.9: 0.0, 1.2: 0.0, 1.5: 1.5, -0.9: 1.0, -1.2: 6.0, 0.0: 2.0}
_SLIDE_OFFSETS, _SLIDE_HALF_LENGTH = {0.75: 0.0, 1.05: 3.0}, 0.55
_HIDDEN_COST, _HIDDEN_HEAD_COST, _SLANT_COST, _CONFUSION_COST = 40.0, 500.0, 12.0, 22.0
#: A ring that is nearer than this to another joint might be taken for that one's.
_OWN_ROOM, _ASTRAY_COST = 1.5, 20.0
_LIKE_A_LEG_COST, _COVERED_COST = 10.0, 30.0
#: In degrees from the side that faces the reader. A head on the tight end of a flat ring is hard
#: to read, so the long arc is for rings whose short axis is over `_ROUND_ENOUGH` of the long one.
_SHORT_ARC, _LONG_ARC = (-150, 65), (-150, 125)
_ROUND_ENOUGH, _ROUNDNESS_COST = 0.62, 20.0
_UP_LEFT = np.array([-0.7, 0.7])
#: The origin of tool0. In the worked solution, P is that of the last frame.
_END = "E"


def annotate(skeleton: Skeleton, view: View, names: Names, *, blank: bool) -> list[list[Option]]:
    """Return the options for each thing that is written on the mechanism."""
    groups = [[0]] if blank else coinciding_frames(skeleton)
    found, moved = [], []
    for group in groups:
        stays = _frame_that_stays(group, skeleton)
        frame = skeleton.frames[stays]
        found.append([_point(view(frame[:3, 3]), f"O{stays}")])
        letters: list[Style] = ["x", "y", "z"] if blank else ["x", "z"]
        found += [list(_arrows(frame, stays, letter, view)) for letter in letters]
        moved += [list(_moved_frames(skeleton.frames[i], i, view)) for i in group if i != stays]
    if end_name(skeleton, blank=blank) == _END:
        found.append([_point(view(skeleton.end), _END)])
    for number, joint in enumerate(skeleton.joints, 1):
        name = f"q{number}"
        senses = (
            _slides(joint, name, view) if joint.prismatic else _turns(joint, name, skeleton, view)
        )
        found.append(list(senses))
    found += [list(_angles(bend, names, view)) for bend in skeleton.bends]
    links = Stroke("link", view(skeleton.path)).samples
    found += [list(_dimensions(run, names, view, links)) for run in _in_line(skeleton.legs)]
    return found + moved


def coinciding_frames(skeleton: Skeleton) -> list[list[int]]:
    """Group the frames' numbers by their origin."""
    groups: dict[tuple[float, ...], list[int]] = {}
    for number, frame in enumerate(skeleton.frames):
        groups.setdefault(tuple(frame[:3, 3].round(6).tolist()), []).append(number)
    return list(groups.values())


def end_name(skeleton: Skeleton, *, blank: bool) -> str:
    """Return the name of the point where the arm ends: a frame's origin if it can, or else E."""
    group = coinciding_frames(skeleton)[-1]
    if blank or not np.allclose(skeleton.frames[group[0]][:3, 3], skeleton.end):
        return _END
    return f"O{_frame_that_stays(group, skeleton)}"


def _frame_that_stays(group: list[int], skeleton: Skeleton) -> int:
    """Return frame 0, or else the frame whose z is the axis of the joint that is drawn there."""
    origin = skeleton.frames[group[0]][:3, 3]
    axes = [joint.axes[:, 2] for joint in skeleton.joints if np.allclose(joint.centre, origin)]
    return max(
        group,
        key=lambda i: (i == 0, any(abs(skeleton.frames[i][:3, 2] @ z) > 0.999 for z in axes)),
    )


def _left_of(direction: Array) -> Array:
    return np.array([-direction[1], direction[0]])


def _point(place: Array, name: str) -> Option:
    label = Label(typeset(name), "point", place[None], _UP_LEFT)
    return Option([Stroke("point", place[None], name)], [label])


def _arrow(style: Style, start: Array, vector: Array, name: str) -> tuple[Stroke, Label]:
    anchors = start + vector - np.outer([0.0, 1.5, 3.0], unit(vector))
    label = Label(typeset(name), style, anchors, unit(vector))
    return Stroke(style, np.array([start, start + vector]), name), label


def _arrows(frame: Array, number: int, letter: Style, view: View) -> Iterator[Option]:
    origin, direction = view(frame[:3, 3]), unit(view(frame[:3, _AXES[letter]]))
    for length, cost in _ARROWS.items():
        stroke, label = _arrow(letter, origin, length * direction, f"{letter}{number}")
        yield Option([stroke], [label], cost)
        for side in (1, -1):  # for an arrow along a link, which leaves no room beyond its head
            beside = label._replace(outwards=side * _left_of(direction))
            yield Option([stroke], [beside], cost + 1)


def _moved_frames(frame: Array, number: int, view: View) -> Iterator[Option]:
    """Yield the frame set aside, with a dotted line to where it belongs."""
    home, directions = view(frame[:3, 3]), [unit(each) for each in view(frame[:3, :3].T)]
    for (distance, cost), angle in product(_MOVES.items(), np.radians(np.arange(0, 360, 20))):
        way = np.array([math.cos(angle), math.sin(angle)])
        origin = home + distance * way
        letters: list[Style] = ["x", "z"]
        arrows = [
            _arrow(letter, origin, _MOVED_ARROW * directions[_AXES[letter]], f"{letter}{number}")
            for letter in letters
        ]
        strokes = [
            Stroke("leader", np.array([home, origin])),
            *(stroke for stroke, _ in arrows),
            Stroke("moved_point", origin[None], f"O{number}"),
        ]
        # Along an axis, the dotted line would read as a length. Under an arrow, it would not show.
        like_a_leg = max(abs(way @ each) for each in directions) > 0.97
        covered = min(way @ directions[0], way @ directions[2]) < -0.9
        unclear = _LIKE_A_LEG_COST * like_a_leg + _COVERED_COST * covered
        yield Option(strokes, [label for _, label in arrows], cost + unclear)


def _turns(joint: JointSymbol, name: str, skeleton: Skeleton, view: View) -> Iterator[Option]:
    """Yield rings about the axis. Each passes in front of it, and is open at the back."""
    facing = float(joint.axes[:, 2] @ view.toward)
    arcs = {_SHORT_ARC: _ROUNDNESS_COST * (abs(facing) - _ROUND_ENOUGH), _LONG_ARC: 0.0}
    for (place, cost), span in product(_RING_PLACES.items(), arcs):
        centre = joint.centre + place * math.copysign(1, facing) * joint.axes[:, 2]
        angles = nearest_angle(joint, view) + np.radians(np.linspace(*span, 45))
        arc = centre + _RING_RADIUS * ring(joint, angles)
        unseen, points = hidden(arc, skeleton, view), view(arc)
        anchors = points[~unseen][::-4] if not unseen.all() else points
        label = Label(typeset(name), "sense", anchors, unit(anchors[0] - view(centre)))
        headless = bool(unseen[-10:].any())
        points = np.where(unseen[:, None] & (not headless), np.nan, points)
        lost = _HIDDEN_COST * unseen.mean() + _HIDDEN_HEAD_COST * headless + arcs[span]
        others = (each.centre for each in skeleton.joints if each is not joint)
        astray = sum(max(0.0, _OWN_ROOM - math.dist(centre, other)) for other in others)
        yield Option([Stroke("sense", points, name)], [label], cost + lost + _ASTRAY_COST * astray)


def _slides(joint: JointSymbol, name: str, view: View) -> Iterator[Option]:
    """Yield arrows beside the prism."""
    along = unit(view(joint.axes[:, 2]))
    for (offset, cost), side in product(_SLIDE_OFFSETS.items(), (1, -1)):
        aside = side * _left_of(along)
        middle = view(joint.centre) + view.scale * offset * aside
        points = middle + np.outer([-1, 1], view.scale * _SLIDE_HALF_LENGTH * along)
        label = Label(typeset(name), "sense", np.array([middle, *points[::-1]]), aside)
        yield Option([Stroke("sense", points, name)], [label], cost)


def _in_line(legs: list[Leg]) -> list[list[Leg]]:
    """Group the legs that go straight on from one another. They share a dimension line."""
    runs: list[list[Leg]] = []
    for leg in legs:
        if runs and unit(leg.end - leg.start) @ unit(leg.start - runs[-1][0].start) > 1 - 1e-9:
            runs[-1].append(leg)
        else:
            runs.append([leg])
    return runs


def _dimensions(run: list[Leg], names: Names, view: View, links: Array) -> Iterator[Option]:
    """Yield dimension lines, moved off the legs along each of the axes across them."""
    first, texts = run[0], [names.of(leg.cell, leg.sign) for leg in run]
    ends = view([first.start, *(leg.end for leg in run)])
    along = unit(ends[1] - ends[0])
    normal = _left_of(along)
    for turn, side, (offset, cost) in product((1, 2), (1, -1), _DIMENSION_OFFSETS.items()):
        way = side * unit(view(first.axes[:, first.axis - turn]))
        clearance = float(way @ normal)
        reach = offset / max(abs(clearance), 0.6)
        strokes = [
            Stroke("extension", end + np.outer([_EXTENSION_GAP, reach + _EXTENSION_GAP], way))
            for end in ends
        ]
        labels = []
        for leg, text, (start, end) in zip(run, texts, pairwise(ends + reach * way), strict=True):
            strokes.append(Stroke("dimension", np.array([start, end]), f"length{leg.number}"))
            anchors = start + np.outer([0.5, 0.4, 0.6, 0.3, 0.7], end - start)
            labels.append(Label(text, "dimension", anchors, math.copysign(1, clearance) * normal))
        awkward = len(run) * (cost + _SLANT_COST * (1 - abs(clearance)))
        yield Option(
            strokes, labels, awkward + _CONFUSION_COST * _confusions(ends, reach * way, links)
        )


def _confusions(ends: Array, offset: Array, links: Array) -> int:
    """Count the heads of a dimension line that seem to measure to a link, and 1 if it crosses one.

    A head may end on a link that is its own extension line.
    """

    def near(points: Array, distance: float) -> list[bool]:
        squares = ((links**2).sum(axis=1) - 2 * points @ links.T).min(axis=1)
        return list(squares + (points**2).sum(axis=1) < distance**2)

    heads, extensions = near(ends + offset, 2.5), near(ends + offset / 2, 0.5)
    shaft = np.linspace(ends[0], ends[-1], 80)[4:-4] + offset
    return sum(map(operator.gt, heads, extensions)) + any(near(shaft, 0.7))


def _angles(bend: Bend, names: Names, view: View) -> Iterator[Option]:
    """Yield arcs between the two directions, or between their opposites."""
    corner = view(bend.corner)
    plane = view([bend.start, np.cross(bend.axis, bend.start)]) / view.scale
    angles = np.linspace(0, math.remainder(bend.angle, math.tau), 25)
    spokes = np.column_stack([np.cos(angles), np.sin(angles)]) @ plane
    text = names.of(bend.cell, -1 if bend.angle < 0 else 1)
    for (radius, cost), side in product(_BEND_RADII.items(), (1, -1)):
        arc = corner + side * radius * spokes
        sides = corner + side * (radius + 2) * np.array([spokes[0], (0, 0), spokes[-1]])
        label = Label(text, "dimension", arc[[12, 8, 16]], unit(arc[12] - corner))
        yield Option([Stroke("extension", sides), Stroke("dimension", arc)], [label], cost)
