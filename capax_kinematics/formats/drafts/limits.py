"""Give each row of a table of limits to its joint: by its name, by its number, or else by order."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from contextlib import suppress

from capax_kinematics.errors import CapaxError, FileError
from capax_kinematics.formats.cells.cell import Cell
from capax_kinematics.formats.cells.expressions import BARE, parse
from capax_kinematics.formats.cells.notation import folded, plain, words_of
from capax_kinematics.formats.drafts.draft import Draft, DraftRow, JointLimits, ParsedRow
from capax_kinematics.language import tr
from capax_kinematics.units import ANGLE_UNITS, ROUNDED_FULL_TURN

_PREFIX = r"(?:joints?|axis|axes?|articulations?|liaisons?|link|theta|th|[jqadrlt])"
_NUMBER = rf"{_PREFIX}?[ _]?[0-9]{{1,2}}\b"
_THROUGH = r"-|\.\.+|to|a"
_GRIPPER = r".*\b(?:gripper|grip|claw|jaw|fingers?|pince|doigts?)\b.*"
#: An unmarked limit beyond two turns in radians is in degrees. One beyond three turns in degrees
#: is a motor's steps or a pulse's width.
_MOST_RADIANS, _MOST_DEGREES = 2 * math.tau, 1080.0

_Joint = tuple[DraftRow, ParsedRow]
#: For each row of a table of limits, the indices of its joints.
_Places = list[list[int]]


def place_limits(draft: Draft, parsed: Sequence[ParsedRow]) -> None:
    """Add the cells of the draft's tables of limits to the rows of their joints."""
    joints = [(row, each) for row, each in zip(draft.rows, parsed, strict=True) if each.joint]
    for entries in draft.limits:
        places = _places(entries, joints, draft)
        turning = [
            cell
            for entry, indices in zip(entries, places, strict=True)
            if any(joints[i][1].joint == "R" for i in indices)
            for key, cell in entry.cells.items()
            if key in ("lower", "upper")
        ]
        unit = _angle_unit(turning, draft.angle_unit)
        for entry, indices in zip(entries, places, strict=True):
            if not indices:
                label = (entry.labels or ["-"])[0][:60]
                problem = tr(
                    '"{label}" is no joint of the DH table, so its limits are not used.',
                    label=label,
                )
                draft.warn(entry.where, problem)
            for row, each in (joints[i] for i in indices):
                _give(entry, row, unit if each.joint == "R" else (), draft)


def _give(entry: JointLimits, row: DraftRow, unit: tuple[str, ...], draft: Draft) -> None:
    if entry.error:
        raise entry.error
    for cell in entry.vague:
        problem = tr('"{text}" gives no limit, and is not used.', text=cell.text[:60])
        draft.warn(cell.where, problem)
    for key, cell in entry.cells.items():
        first = row.cells.setdefault(key, cell._replace(units=cell.units + unit))
        if first.text != cell.text:
            problem = tr("this limit is not used: {place} gives another.", place=first.place)
            draft.warn(cell.where, problem)


def _places(entries: Sequence[JointLimits], joints: Sequence[_Joint], draft: Draft) -> _Places:
    named = [_by_name(entry, joints) for entry in entries]
    numbers = [
        [] if indices else next(filter(None, map(_numbers_in, entry.labels)), [])
        for entry, indices in zip(entries, named, strict=True)
    ]
    if any(numbers):
        counted = _by_number(entries, numbers, joints)
        return [one or other for one, other in zip(named, counted, strict=True)]
    arm = [i for i, entry in enumerate(entries) if named[i] or not _is_gripper(entry)]
    is_in_order = len(arm) == len(joints) and all(named[i] in ([], [n]) for n, i in enumerate(arm))
    if not is_in_order:
        return named
    if unknown := [entries[i] for i in arm if entries[i].labels and not named[i]]:
        problem = tr(
            'no row of the DH table is called "{label}", so these limits go to the joints in '
            "order. Number them to be sure.",
            label=unknown[0].labels[0][:60],
        )
        draft.warn(unknown[0].where, problem)
    return [[arm.index(i)] if i in arm else [] for i in range(len(entries))]


def _by_name(entry: JointLimits, joints: Sequence[_Joint]) -> list[int]:
    """Return the one joint whose label or variable is the entry's, or all of them for "all"."""
    for label in entry.labels:
        words = words_of(label)
        if re.fullmatch(r"(?:all|tou(?:te)?s)(?: joints| axes)?", words):
            return list(range(len(joints)))
        found = [
            i
            for i, (row, parsed) in enumerate(joints)
            if words in map(words_of, (*row.labels, parsed.variable))
        ]
        if len(found) == 1 and words and not words.isdigit():
            return found
    return []


def _by_number(
    entries: Sequence[JointLimits], numbers: Sequence[list[int]], joints: Sequence[_Joint]
) -> _Places:
    """Count by joints, by variables or by the rows' labels: whichever accounts for the most."""
    start = 0 if any(0 in each for each in numbers) else 1
    numberings = [
        [[start + i] for i in range(len(joints))],
        [_numbers_in(parsed.variable) for _, parsed in joints],
        [next(filter(None, map(_numbers_in, row.labels)), []) for row, _ in joints],
    ]
    readings = [
        [[i for i, own in enumerate(numbering) if own[0] in wanted] for wanted in numbers]
        for numbering in numberings
        if all(len(own) == 1 for own in numbering)
        and len({own[0] for own in numbering}) == len(joints)
    ]
    most = max(sum(map(len, places)) for places in readings)
    best, *others = (places for places in readings if sum(map(len, places)) == most)
    for index, entry in enumerate(entries):
        if any(places[index] != best[index] for places in others):
            raise FileError(
                entry.where,
                tr(
                    "this number could count the joints or the rows of the DH table. Give each "
                    "joint the same name in both tables."
                ),
            )
    return best


def _numbers_in(label: str) -> list[int]:
    """Read "2", "J2 (shoulder)", "Shoulder (J2)", "J4, J6" or "q2...q6", but not "wrist 2"."""
    text = folded(plain(label[:100]))
    found = re.match(rf"{_NUMBER}(?: ?(?:{_THROUGH}|[,/&]|and|et) ?{_NUMBER})*", text)
    found = found or re.search(r"\b(?:joint|axis|axe|theta|[jq])[ _]?[0-9]{1,2}\b", text)
    numbers = [int(each) for each in re.findall("[0-9]+", found[0])] if found else []
    if found and re.fullmatch(rf"{_NUMBER} ?(?:{_THROUGH}) ?{_NUMBER}", found[0]):
        return list(range(numbers[0], numbers[1] + 1))
    return numbers


def _is_gripper(entry: JointLimits) -> bool:
    return any(re.fullmatch(_GRIPPER, words_of(label)) for label in entry.labels)


def _angle_unit(limits: Sequence[Cell], stated: str | None) -> tuple[str, ...]:
    """Return the unit that unmarked limits show. It need not be the DH table's."""
    sizes = []
    for cell in limits:
        if ANGLE_UNITS.keys().isdisjoint(cell.units):
            with suppress(CapaxError):  # it is refused when it is read
                sizes.append((abs(parse(cell.text).get(BARE, 0.0)), cell))
    size, cell = max(sizes, default=(0.0, Cell("", "")))
    if size > _MOST_DEGREES or (stated == "deg" and 0 < size <= ROUNDED_FULL_TURN):
        raise cell.error(
            tr(
                '"{text}" is an odd limit in degrees. Write the limits in deg or rad, and put the '
                "unit in their headings.",
                text=cell.text,
            )
        )
    return ("deg",) if size > _MOST_RADIANS else ()
