"""The mistakes that a table may hold, each as the change that would undo it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from capax_kinematics.language import translatable
from capax_kinematics.model.dh import COLUMNS, Convention
from capax_tools.check.alignment import Alignment, angle_about
from capax_tools.check.angles import wrapped
from capax_tools.check.geometry import Answer, Axes, Link, axes_of, gaps, origins, skeleton
from capax_tools.check.lengths import ANGLE_TOLERANCE, LENGTHS, Length, Names


class Mistake(NamedTuple):
    """A table with a mistake and without it. `wording.py` fills the blanks of the sentence."""

    sentence: str
    before: Answer
    corrected: Answer
    link: int | None = None  #: None if it runs through the table
    field: str = ""  #: if it is in one cell
    classic: bool = True  #: False for a cell that merely holds another value
    detail: Any = None  #: the blank {detail}
    #: Whether it misuses a name. That is no choice of frames, even where one would have its effect.
    misnames: bool = False


_READ_AS = {
    True: translatable(
        "mixed conventions: the table is read as standard, but its rows follow the modified "
        "convention."
    ),
    False: translatable(
        "mixed conventions: the table is read as modified, but its rows follow the standard "
        "convention."
    ),
}
_SHIFTED = {
    True: translatable(
        "mixed conventions: from {link} on, the values of {detail} stand one link too late, where "
        "the modified convention puts them."
    ),
    False: translatable(
        "mixed conventions: from {link} on, the values of {detail} stand one link too early, where "
        "the standard convention puts them."
    ),
}
_COLUMNS_SWAPPED = translatable(
    "the columns {a} and {d} are swapped: {a} runs along x, and {d} along z."
)
_CELLS_SWAPPED = translatable(
    "in {link}, {a} and {d} are swapped: {a} runs along x, and {d} along z."
)
_EVERY_ALPHA = translatable(
    "the sign of every alpha is wrong: alpha turns from one z to the next, about x."
)
_TOO_SMALL = translatable("every length is {detail} times too small: check the unit.")
_TOO_LARGE = translatable("every length is {detail} times too large: check the unit.")
_ALPHA_SIGN = translatable("the sign of alpha is wrong. It should be {should}.")
_OFFSET_MISSING = translatable("an offset of {offset} is missing. It should be {should}.")
_OFFSET_WRONG = translatable("the offset is {offset} off. It should be {should}.")
_OFFSET_EXTRA = translatable("there is no offset here. It should be {should}.")
_LENGTH_SIGN = translatable("the length has the wrong sign. It should be {should}.")
_REVERSED = translatable("the joint moves the other way. It should be {should}.")
_VARIABLE = translatable("the joint variable belongs in the column {detail}.")
_VALUE = translatable("it should be {should}, not {now}.")
_NAME_TAKEN = translatable("{detail} already stands for another length. It should be {should}.")


def classic_mistakes(table: Answer, axis: int) -> Iterator[Mistake]:
    """Yield the usual mistakes that could misplace an axis."""
    yield from _whole_table_mistakes(table)
    for kind in (_link_mistakes, _shifted_columns):
        for index in range(table.link_of(axis), -1, -1):
            yield from kind(table, index)


def changed_links(table: Answer, links: Sequence[Link]) -> list[int]:
    """Return the places at which `links` differ from the table's."""
    return [i for i, link in enumerate(links) if link != table.links[i]]


def letter(table: Answer, field: str) -> str:
    """Return the heading of a field's column."""
    return next(title for title, each in COLUMNS[table.convention].items() if each == field)


def _whole_table_mistakes(table: Answer) -> Iterator[Mistake]:
    standard, links = table.convention == "standard", table.links
    other: Convention = "modified" if standard else "standard"
    # With names alone, a column that has slipped by one link can look like another frame 0.
    has_names = any(any(each.a[1:]) for each in links)
    yield Mistake(_READ_AS[standard], table, table._replace(convention=other), misnames=has_names)
    changes: list[tuple[str, int, list[Link]]] = [
        (_COLUMNS_SWAPPED, 0, [each._replace(a=each.d, d=each.a) for each in links]),
        (_EVERY_ALPHA, 0, [each._replace(alpha=-each.alpha) for each in links]),
    ]
    for times in (10, 100, 1000) if any(each.a[0] or each.d[0] for each in links) else ():
        for sentence, factor in ((_TOO_SMALL, times), (_TOO_LARGE, 1 / times)):
            scaled = [
                each._replace(
                    a=(each.a[0] * factor, *each.a[1:]), d=(each.d[0] * factor, *each.d[1:])
                )
                for each in links
            ]
            changes.append((sentence, times, scaled))
    for sentence, times, changed in changes:
        if len(changed_links(table, changed)) > 1:
            yield Mistake(sentence, table, table._replace(links=tuple(changed)), detail=times)


def _link_mistakes(table: Answer, index: int) -> Iterator[Mistake]:
    link = table.links[index]
    if wrapped(2 * link.alpha):
        yield _in_cell(_ALPHA_SIGN, table, index, "alpha", alpha=wrapped(-link.alpha))
    for quarters in (1, -1, 2):
        theta = wrapped(link.theta + quarters * math.pi / 2)
        sentence = (_OFFSET_WRONG if theta else _OFFSET_EXTRA) if link.theta else _OFFSET_MISSING
        yield _in_cell(sentence, table, index, "theta", theta=theta)
    if link.a != link.d:
        yield Mistake(_CELLS_SWAPPED, table, table.changed(index, a=link.d, d=link.a), index)
    for field in LENGTHS:
        if any(length := getattr(link, field)):
            opposite = tuple(-factor for factor in length)
            yield _in_cell(_LENGTH_SIGN, table, index, field, **{field: opposite})
        if any(length[1:]):  # a name where the arm has no length
            emptied = _in_cell(_VALUE, table, index, field, **{field: (0.0,) * len(length)})
            cells = (getattr(each, other) for each in table.links for other in LENGTHS)
            yield emptied._replace(misnames=sum(cell == length for cell in cells) > 1)
    if link.joint:
        field, other, kind = ("theta", "d", "P") if link.joint == "R" else ("d", "theta", "R")
        yield _in_cell(_REVERSED, table, index, field, direction=-link.direction)
        moved = table.changed(index, joint=kind)
        yield Mistake(_VARIABLE, table, moved, index, field, detail=letter(table, other))


def _shifted_columns(table: Answer, index: int) -> Iterator[Mistake]:
    """Yield the mistakes of filling a or alpha as the other convention does, from one link on."""
    standard, links = table.convention == "standard", table.links[index:]
    blank = links[0]._replace(a=(0.0,) * len(links[0].a), alpha=0.0)
    sources = [*links[1:], blank] if standard else [blank, *links[:-1]]
    for fields in (("a", "alpha"), ("a",), ("alpha",)):
        shifted = table.links[:index] + tuple(
            link._replace(**{field: getattr(source, field) for field in fields})
            for link, source in zip(links, sources, strict=True)
        )
        if len(changed := changed_links(table, shifted)) > 1:
            letters = [letter(table, field) for field in fields]
            corrected = table._replace(links=shifted)
            yield Mistake(_SHIFTED[standard], table, corrected, changed[0], detail=letters)


def wrong_values(table: Answer, target: Axes, axis: int, names: Names) -> Iterator[Mistake]:
    """Yield each cell before an axis (or the end) with the value that would put it in place."""
    axes, screws, points = axes_of(table), skeleton(table).screws, origins(table)
    places = [*skeleton(table).joints, len(screws)]
    values = names.typical.copy()
    if axis and (x := names.solve(gaps(axes, target, axis))) is not None:
        found = x @ names.values
        values[names.known :] = np.where(found > names.tolerance, found, values[names.known :])
    for index in range(table.link_of(axis), -1, -1):
        for field in COLUMNS[table.convention].values():
            screw, now = table.screw_of(index, field), getattr(table.links[index], field)
            if screw >= places[axis]:
                continue
            if field in LENGTHS:
                moves = np.greater(places, screw)[:, None, None] * screws[screw][:, None]
                free = np.concatenate([axes.points - moves * np.array(now), moves], axis=2)
                x = names.solve(gaps(axes._replace(points=free), target, axis + 1))
                if x is not None:
                    yield _wrong_length(table, index, field, names.padded(x[-1]), names)
                continue
            turn, z = None, screws[screw]
            if axis < len(axes.directions):
                turn = angle_about(
                    z, axes.directions[axis], target.directions[axis], ANGLE_TOLERANCE
                )
            if turn is None:
                theirs, ours = (
                    (each.points[axis] - points[screw]) @ values for each in (axes, target)
                )
                turn = angle_about(z, theirs, ours, names.tolerance)
            if turn:
                mistake = _in_cell(_VALUE, table, index, field, **{field: wrapped(now + turn)})
                yield mistake._replace(classic=False)


def _wrong_length(table: Answer, index: int, field: str, should: Length, names: Names) -> Mistake:
    mistake = _in_cell(_VALUE, table, index, field, **{field: should})._replace(classic=False)
    now = getattr(table.links[index], field)
    others = [getattr(link, each) for link in mistake.corrected.links for each in LENGTHS]
    for column, name in enumerate(names.unknowns, start=names.known):
        if now[column] and any(should) and any(other[column] for other in others):
            return mistake._replace(sentence=_NAME_TAKEN, detail=name, misnames=True)
    strays = (now[i] and abs(should[i]) < ANGLE_TOLERANCE for i in range(1, names.known))
    return mistake._replace(misnames=any(strays))


def other_choices(table: Answer, alignment: Alignment) -> list[Mistake]:
    """Return the cells to change for the directions and the angles' zeros of the reference."""
    found, turns = [], dict(alignment.turns)
    for joint in sorted({*turns, *alignment.flipped}):
        index = table.link_of(joint)
        link = table.links[index]
        mistake = _in_cell(
            _VALUE if joint in turns else _REVERSED,
            table,
            index,
            "theta" if link.joint == "R" else "d",
            theta=wrapped(link.theta + link.direction * turns.get(joint, 0.0)),
            direction=-link.direction if joint in alignment.flipped else link.direction,
        )
        found.append(mistake)
        table = mistake.corrected
    return found


def reversed_joint(table: Answer, joint: int) -> Mistake:
    """Return the mistake of a joint's direction."""
    index = table.link_of(joint)
    field = "theta" if table.links[index].joint == "R" else "d"
    return _in_cell(_REVERSED, table, index, field, direction=-table.links[index].direction)


def _in_cell(sentence: str, table: Answer, index: int, field: str, **cells: Any) -> Mistake:
    return Mistake(sentence, table, table.changed(index, **cells), index, field)
