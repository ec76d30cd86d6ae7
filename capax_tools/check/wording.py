"""Put what was found into sentences. Those for a symbolic table are in its symbols.

A table's lines are called links here. A "row" is a line of a file, as an editor counts it.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator, Sequence

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.errors import all_of
from capax_kinematics.language import tr, tr_count, translatable
from capax_kinematics.units import degrees, millimetres
from capax_tools.check.alignment import DIFFERENCES, Alignment
from capax_tools.check.angles import wrapped
from capax_tools.check.geometry import Answer, Axes, Target, gaps
from capax_tools.check.lengths import ANGLE_TOLERANCE, LENGTHS, Names, shares
from capax_tools.check.mistakes import Mistake, changed_links, letter

_DIFFERENCES = {
    "frame0": translatable("another frame 0"),
    "zeros": translatable("other zeros"),
    "directions": translatable("other directions"),
}


def differences(kinds: Collection[str]) -> str:
    """Return "another frame 0 and other zeros", and the like."""
    return all_of(tr(_DIFFERENCES[kind]) for kind in DIFFERENCES if kind in kinds)


def other_choices(alignment: Alignment) -> Iterator[str]:
    """Say how frame 0 differs, and which zeros and directions."""
    if alignment.frame_turn:
        yield tr("Its frame 0 is turned by {angle}.", angle=degrees(alignment.frame_turn))
    if alignment.is_frame_moved:
        yield tr("Its frame 0 has another origin.")
    if zeros := sorted([*dict(alignment.turns), *alignment.slid]):
        yield tr_count(
            "Joint {joints} has another zero.",
            "Joints {joints} have other zeros.",
            len(zeros),
            joints=_numbers(zeros),
        )
    if alignment.flipped:
        yield tr_count(
            "Joint {joints} has the opposite direction.",
            "Joints {joints} have the opposite direction.",
            len(alignment.flipped),
            joints=_numbers(alignment.flipped),
        )


def _numbers(joints: Iterable[int]) -> str:
    return all_of(str(joint + 1) for joint in joints)


def out_of_place(axis: int, joints: int) -> str:
    """Name the first axis that is wrong, or the end, and say no more."""
    if axis == joints:
        return tr("Every axis is in place, but the end of the arm is not.")
    return tr("The axis of joint {joint} is misplaced.", joint=axis + 1)


def beyond_choices(axis: int, joints: int) -> str:
    """Name the first axis, or the end, that shows the mechanism itself to be wrong."""
    if axis == joints:
        return tr("No other frame 0, zeros or directions would put the end of the arm in place.")
    return tr(
        "No other frame 0, zeros or directions would put axis {joint} in place.", joint=axis + 1
    )


def first_fault(axes: Axes, target: Axes, axis: int, names: Names) -> str:
    """Say how the first wrong axis, or the end, is wrong."""
    count, joint = len(axes.prismatic), axis + 1
    if axis < count:
        if axes.prismatic[axis] and not target.prismatic[axis]:
            return tr("Joint {joint} slides, and should turn.", joint=joint)
        if target.prismatic[axis] and not axes.prismatic[axis]:
            return tr("Joint {joint} turns, and should slide.", joint=joint)
        chord = math.dist(axes.directions[axis], target.directions[axis])
        if chord > 2 - ANGLE_TOLERANCE**2:
            return tr(
                "The axis of joint {joint} is misplaced: it points the opposite way.", joint=joint
            )
        if chord > ANGLE_TOLERANCE:
            return tr(
                "The axis of joint {joint} is misplaced: its direction is {angle} off.",
                joint=joint,
                angle=degrees(2 * math.asin(chord / 2)),
            )
    if names.is_symbolic:
        return out_of_place(axis, count)
    gap = millimetres(float(np.linalg.norm(gaps(axes, target, axis + 1)[axis])))
    if axis == count:
        return tr("Every axis is in place, but the end of the arm is {gap} off.", gap=gap)
    return tr("The axis of joint {joint} is misplaced: it is {gap} off.", joint=joint, gap=gap)


def likely_cause(mistake: Mistake, names: Names) -> str:
    """Say where a mistake is, and what undoes it."""
    table, index, field, detail = mistake.before, mistake.link, mistake.field, mistake.detail
    blanks = {
        "a": letter(table, "a"),
        "d": letter(table, "d"),
        "detail": all_of(detail) if isinstance(detail, list) else detail,
        "link": "" if index is None else _link(table, index),
    }
    if index is None or not field:
        return tr("Likely cause: {mistake}", mistake=tr(mistake.sentence, **blanks))
    offset = wrapped(mistake.corrected.links[index].theta - table.links[index].theta)
    blanks["offset"] = degrees(abs(offset))
    blanks["now"] = _cell(table, index, field, names)
    blanks["should"] = _cell(mistake.corrected, index, field, names)
    return tr(
        "Likely cause: {link}, column {column}: {mistake}",
        link=blanks["link"],
        column=letter(table, field),
        mistake=tr(mistake.sentence, **blanks),
    )


def _link(table: Answer, index: int) -> str:
    """Name a line of the table by its joint's number."""
    number = sum(bool(link.joint) for link in table.links[: index + 1])
    if table.links[index].joint:
        return tr("link {number}", number=number)
    if number:
        return tr("the fixed frame after link {number}", number=number)
    return tr("the fixed frame before link 1")


def _cell(table: Answer, index: int, field: str, names: Names) -> str:
    """Write what a cell holds: "q3 - 90 deg", "105 mm", "q2 + L1"."""
    link = table.links[index]
    value = getattr(link, field)
    constant = names.write(value) if field in LENGTHS else degrees(value)
    if (link.joint, field) not in (("R", "theta"), ("P", "d")):
        return constant
    number = sum(bool(each.joint) for each in table.links[: index + 1])
    q = f"{'-' * (link.direction < 0)}q{number}"
    return f"{q} + {constant}".replace("+ -", "- ") if np.abs(value).max() > 1e-9 else q


def suspects(table: Answer, axis: int) -> list[int]:
    """Return the links that lead from the axis before to this one, or to the end."""
    first = table.link_of(axis - 1) if axis else 0
    ends = axis == sum(bool(link.joint) for link in table.links)
    last = table.link_of(axis) - (table.convention == "standard" and not ends)
    return list(range(first, max(first, last) + 1))


def where_to_look(table: Answer, axis: int, *, more: bool) -> str:
    """Name the links that may misplace an axis, where no mistake, or no `more`, was found."""
    links = all_of(_link(table, index) for index in suspects(table, axis))
    if not more:
        if not axis:
            return tr("No single cell explains it: look at where frame 0 is.")
        return tr("No single cell explains it: look at {links}.", links=links)
    if axis == sum(bool(link.joint) for link in table.links):
        return tr("Even then the end of the arm is out of place: look at {links}.", links=links)
    return tr(
        "Even then joint {joint} is out of place: look at {links}.", joint=axis + 1, links=links
    )


def hint(table: Answer, mistakes: Sequence[Mistake], others: Iterable[int]) -> str:
    """Name the joints whose links hold mistakes, and the `others`, with no column and no value."""
    if any(each.link is None for each in mistakes):
        return tr("Look again at the whole table: the same mistake runs through it.")
    firsts = (changed_links(each.before, each.corrected.links)[0] for each in mistakes)
    counts = np.cumsum([bool(link.joint) for link in table.links]).tolist()
    return look_at({max(counts[index] - 1, 0) for index in (*firsts, *others)})


def look_at(joints: Collection[int]) -> str:
    """Point at some joints, counted from 0."""
    return tr_count(
        "Look again at the parameters of joint {joints}.",
        "Look again at the parameters of joints {joints}.",
        len(joints),
        joints=_numbers(sorted(joints)),
    )


def left_out(target: Target, names: Names, *, hints: bool) -> Iterator[str]:
    """Say whether a right table starts after base_link, or ends before tool0."""
    if is_gap(target.start_gap, names):
        gap = "" if hints else _distance(target.start_gap, names)
        if gap:
            yield tr("It leaves out the base, and starts {gap} from base_link.", gap=gap)
        else:
            yield tr("It leaves out the base.")
    if is_gap(target.end_gap, names):
        gap = "" if hints else _distance(target.end_gap, names)
        if target.lacks_last_link and gap:
            yield tr("It leaves out the last link, and ends {gap} from tool0.", gap=gap)
        elif target.lacks_last_link:
            yield tr("It leaves out the last link.")
        elif gap:
            yield tr("It leaves out the tool, and ends {gap} from tool0.", gap=gap)
        else:
            yield tr("It leaves out the tool.")


def is_gap(way: Array, names: Names) -> bool:
    """Tell whether the way between two points is more than rounding."""
    return math.hypot(*(way @ names.typical)) > names.tolerance


def _distance(way: Array, names: Names) -> str:
    """Write the length of a way, or return "" if that is no sum of its names."""
    direction = way @ names.typical / math.hypot(*(way @ names.typical))
    along = direction @ way
    is_straight = np.abs(way - np.outer(direction, along)).max() < names.tolerance
    return names.write(tuple(along.tolist())) if is_straight else ""


def free_choices(axes: Axes, target: Axes, names: Names) -> Iterator[str]:
    """Say what a right table's own names stand for, and whether its last frame is turned."""
    left = gaps(axes, target, len(axes.points))
    x, effects = names.solve(left), left.reshape(-1, left.shape[2])[:, names.known :]
    if names.unknowns and x is not None:
        is_settled = np.isclose(shares(effects), 1)
        if found := [
            f"{name} = {names.write(names.padded(length))}"
            for name, length, settled in zip(names.unknowns, x, is_settled, strict=True)
            if settled
        ]:
            yield tr("It has {lengths}.", lengths=all_of(found))
    cosine = (np.trace(axes.end_rotation.T @ target.end_rotation) - 1) / 2
    if (angle := math.acos(np.clip(cosine, -1, 1))) > 2 * ANGLE_TOLERANCE:
        yield tr(
            "Its last frame is turned {angle} from the reference's. That is a free choice, but it "
            "changes the columns of the rotation.",
            angle=degrees(angle),
        )
