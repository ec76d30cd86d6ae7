"""What the title and the notes say: the convention, the units, named lengths, base and tool."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence

from capax_kinematics.formats.cells.cell import Cell
from capax_kinematics.formats.cells.expressions import MAX_CELL_LENGTH, unit_named
from capax_kinematics.formats.cells.notation import folded, plain
from capax_kinematics.formats.cells.parameters import names_in
from capax_kinematics.formats.cells.vocabulary import conventions_named
from capax_kinematics.formats.drafts.draft import Draft
from capax_kinematics.formats.drafts.frames import read_frame
from capax_kinematics.formats.tables.grid import Line, is_value
from capax_kinematics.formats.yaml_file import parse_yaml
from capax_kinematics.language import tr
from capax_kinematics.model.dh import Convention
from capax_kinematics.units import ANGLE_UNITS, LENGTH_UNITS

FRAME_NOTE = r"[-#% ]*((base|tool): *\{.*\})"
_SUBJECT = (
    r"(?:[ms]|std|mod)?dh|denavit|hartenberg|kleinfinger"
    r"|conven[tc]ions?|notation|param\w*|table(?:au)?"
)
#: Where a convention's name is a date's or a person's.
_CREDITS = (
    r"last modified|modifie[de]? (?:on|by|le|par)\b"
    r"|\b(?:name|(?:pre)?nom|authors?|auteurs?|students?|etudiante?s?|eleves?|binome)\W+"
    r"(?:craig|khalil|spong)\b"
)
_FILLER = rf"{_SUBJECT}|de|d|l|la|of|the|is|s|and|et|selon"
_MEASURES = (
    r"\b(?:lengths?|longueurs?|distances?|dimensions?|cotes|angles?|unit[e]?s?|values|valeurs"
    r"|measurements|mesures|[dar] (?:and|et) [dar])\b"
)
#: A unit with no number before it.
_LONE_UNIT = (
    r"(?<![\d\w])(?<!\d )(?:[mcd]m|(?:milli|centi|deci)met(?:er|re)s?|inch(?:es)?|pouces|feet|ft)\b"
)
_REMARK = r"(?<=\w) (?:\([^\d()]{4,}\)$|(?:is|are|est|sont|for|pour|the|from|between|entre) .*)"
_VARIABLE = r"(?:q|theta|teta|th)\d*"


def stated_conventions(notes: Sequence[Line]) -> set[Convention]:
    """Return the conventions that the notes name. "Standard servos" and "last modified" do not."""
    found: set[Convention] = set()
    for line in notes:
        text = re.sub(_CREDITS, "", re.sub(r"\bd[-–]+h\b", "dh", folded(line.text)))
        for phrase in re.split(r"[.,;:()\[\]{}\t|]| [-–—] ", text):
            words = re.findall("[a-z]+", phrase)
            for index, word in enumerate(words):
                named = conventions_named(word)
                if named and _is_about_the_table(words, index):
                    is_denied = {"not", "non", "pas", "unlike"} & set(
                        words[max(index - 3, 0) : index]
                    )
                    found |= {"standard", "modified"} if is_denied else named
    return found - {"modified"} if "khalil" in found and "standard" not in found else found


def _is_about_the_table(words: list[str], index: int) -> bool:
    if re.fullmatch(_SUBJECT, words[index]):
        return True
    if len(words) <= 4 and all(conventions_named(w) or re.fullmatch(_FILLER, w) for w in words):
        return True
    return any(re.fullmatch(_SUBJECT, word) for word in words[max(index - 3, 0) : index + 3])


def stated_units(notes: Sequence[Line]) -> set[str]:
    """Return the units that the notes give to the whole table."""
    # In the cells "L5 (cm)" and "15", the unit is that one length's.
    general = (
        line for line in notes if re.search("[=:]", line.text) or not any(_definitions(line))
    )
    return {unit for line in general for unit in _units_in(line.text)}


def unit_mentioned(lines: Sequence[Line]) -> str:
    """Say where a unit of length other than the metre stands on its own, if one does."""
    for line in lines:
        if found := re.search(_LONE_UNIT, folded(line.text)):
            return tr("row {row} speaks of {text}", row=line.number, text=found[0])
    return ""


def read_notes(notes: Sequence[Line], draft: Draft) -> None:
    """Add the units, the base, the tool and the named values that the rows need to a draft."""
    units = stated_units(notes)
    draft.length_unit = _only(units & LENGTH_UNITS.keys())
    draft.angle_unit = _only(units & ANGLE_UNITS.keys())
    for line in notes:
        if match := re.fullmatch(FRAME_NOTE, line.text):
            entry = parse_yaml("\n" * (line.number - 1) + match[1], draft.source).entries()
            setattr(draft, match[2], read_frame(entry[match[2]]))
    defined: dict[str, list[Cell]] = {}
    for line in notes:
        for name, text in _definitions(line):
            defined.setdefault(name, []).append(
                Cell(
                    text,
                    tr(
                        "{source}, row {row}, {name}",
                        source=draft.source,
                        row=line.number,
                        name=name,
                    ),
                )
            )
    needing = [cell for row in draft.rows for cell in row.cells.values()]
    needing += [*draft.parameters.values(), *draft.base.values(), *draft.tool.values()]
    for user in needing:
        for name in sorted(names_in(user)):
            for cell in defined.pop(name, []):
                define(draft, name, cell)
                needing.append(cell)


def names_defined(notes: Sequence[Line]) -> frozenset[str]:
    """Return the names to which the notes give a value."""
    return frozenset(name for line in notes for name, _ in _definitions(line))


def define(draft: Draft, name: str, cell: Cell) -> None:
    """Give a name its value, unless it has another."""
    first = draft.parameters.setdefault(name, cell)
    if first.text != cell.text:
        raise cell.error(
            tr(
                '{name} is "{text}" here, and "{other}" in {place}.',
                name=name,
                text=cell.text,
                other=first.text,
                place=first.place,
            )
        )


def _only(units: Collection[str]) -> str | None:
    return next(iter(units)) if len(units) == 1 else None


def _units_in(text: str) -> Iterator[str]:
    """Find "lengths in mm", "angles en degrés" and "(mm, deg)", but not "L1 = 100 mm"."""
    words = folded(text[:MAX_CELL_LENGTH]).replace("°", " deg ")
    phrases = re.findall(rf"{_MEASURES}[^.\d=]*", words)
    phrases += re.findall(
        r"(?:^|\s)[(\[](?:in |en )?([a-z]+(?:\W+[a-z]+)?) ?[)\]] *(?:$|[\t;,.])", words
    )
    for phrase in phrases:
        # "To the nearest mm" and "converted from mm" give the table no unit.
        for word in re.findall(
            r"[a-z']+", re.sub(r"\b(?:nearest|from|au|not|pas)( in| en)? \w+", "", phrase)
        ):
            if word != "in" and (unit := unit_named(word)):
                yield unit


def _definitions(line: Line) -> Iterator[tuple[str, str]]:
    """Find "L1 = 100 mm, L2 = 50 mm" in a sentence, or L1, 100 and mm in cells side by side."""
    found = []
    if (
        re.search(r"=|:", line.text)
        and "=" not in line.cells
        and not line.filled[0].endswith(("=", ":"))
    ):
        for piece in re.split(
            r"(?<!\\)[;\t]|(?<![\\{]),(?!\d)|\.(?: |$)| (?:and|et) |\\q?quad", line.text
        ):
            found += _assignments(plain(piece[:MAX_CELL_LENGTH]))
    else:
        cells = [plain(cell[:MAX_CELL_LENGTH]).rstrip(" =:") for cell in line.filled if cell != "="]
        for name, value, after in zip(cells, cells[1:], [*cells[2:], ""], strict=False):
            if (match := re.fullmatch(r"(\w+)(?: ?[(\[] ?(\w+) ?[)\]])?", name)) and is_value(
                value
            ):
                unit = unit_named(match[2] or after)
                found.append((match[1], f"({value}) {unit}" if unit else value))
    return (
        (name, value) for name, value in found if not re.fullmatch(_VARIABLE, name, re.IGNORECASE)
    )


def _assignments(text: str) -> list[tuple[str, str]]:
    # In "d1 = L0 + L1 = 4 cm + 3 cm = 7 cm", neither L1 nor cm is being defined.
    _, *parts = re.split(
        r"(?<!\+)(?<!\+ )\b(?!(?<=\d )(?:[mc]?m|deg|rad)\b)([^\W\d]\w*) ?[=:] ?", text
    )
    found: list[tuple[str, str]] = []
    for name, value in zip(parts[-2::-2], parts[::-2], strict=True):
        without_remark = re.sub(_REMARK, "", value.rpartition("=")[2].strip())
        if without_remark.count(")") > without_remark.count("("):  # it stood in brackets
            without_remark = without_remark.rpartition(")")[0]
        if without_remark or found:  # L1 = L2 = 100
            found.append((name, without_remark or found[-1][1]))
    return found
