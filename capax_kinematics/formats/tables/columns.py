"""Give a table's columns their meaning, and make a Draft of it."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import replace
from difflib import get_close_matches
from itertools import pairwise

from capax_kinematics.errors import FileError, all_of, one_of
from capax_kinematics.formats.cells.cell import Cell
from capax_kinematics.formats.cells.notation import folded, words_of
from capax_kinematics.formats.cells.vocabulary import is_joint_kind, is_yes_or_no
from capax_kinematics.formats.drafts.draft import JOINT_CELLS, Draft
from capax_kinematics.formats.options import OpenPoint, Options
from capax_kinematics.formats.tables.grid import Line, is_value
from capax_kinematics.formats.tables.headings import LETTERS, heading, lacking, letters_in
from capax_kinematics.formats.tables.labels import labels_of
from capax_kinematics.formats.tables.layout import Layout
from capax_kinematics.formats.tables.notes import (
    names_defined,
    read_notes,
    stated_conventions,
    unit_mentioned,
)
from capax_kinematics.formats.tables.rows import KINDS, read_row
from capax_kinematics.language import tr, translatable
from capax_kinematics.model.dh import Convention

_MEASURED = (*LETTERS, *JOINT_CELLS, "limits", "offset")
_OPTIONAL = ("limits", "lower", "upper", "offset", "sigma", "revolute", "prismatic", "velocity")
#: An unknown heading this much like an optional one, by difflib's ratio, is a typing mistake.
_MISTYPED = 0.8
#: Columns that would change the arm unless every cell matches, and what to do instead.
_NEUTRAL = {
    "zero": (r"-?0?(?:[.,]0*)?", translatable("Write it as a fixed row.")),
    "sign": (r"\+?1?", translatable("Put the sign before the joint variable, as in -q2.")),
}


def draft_from(layout: Layout, name: str, options: Options) -> Draft:
    """Return what a table and its notes say."""
    draft = Draft(layout.source, name)
    layout = _with_flags(layout)
    columns = _columns(layout)
    fields = _settle_letters(layout, columns, draft, options)
    names = names_defined(layout.notes).union(options.parameters)
    for line in layout.rows:
        every = [
            Cell(line.cell(i), layout.where(line, i), each.units)
            for i, each in enumerate(layout.header)
        ]
        cells = {role: every[i] for role, i in columns.items()}
        cells.setdefault("theta", Cell("0", layout.where(line)))
        cells |= {key: cells[letter] for key, letter in fields.items()}
        comments = [every[i] for i, each in enumerate(layout.header) if each.role in ("notes", "")]
        draft.rows.append(read_row(layout.where(line), cells, comments, draft, names))
    _read_labels(layout, columns, draft)
    _check_rows(layout)
    read_notes(layout.notes, draft)
    _doubt_degrees(draft, options)
    draft.unit_mentioned = unit_mentioned([*layout.notes, *layout.rows])
    return draft


def _doubt_degrees(draft: Draft, options: Options) -> None:
    """Ask where a twist is 1.57, and a note speaks of degrees: it may mean a pose or the limits."""
    twists = (row.cells["alpha"] for row in draft.rows)
    odd = [c for c in twists if not c.units and re.fullmatch(r"\W?(?:1[.,]57|3[.,]14)\d*", c.text)]
    if draft.angle_unit == "deg" and odd:
        draft.angle_unit = None
        if not options.angle_unit:
            text = tr(
                'the angle unit: a note speaks of degrees, and "{text}" ({place}) suggests '
                "radians. Give --angle-unit deg or rad for the DH table.",
                text=odd[0].text,
                place=odd[0].place,
            )
            draft.open_points.append(OpenPoint("angle_unit", text))


def _read_labels(layout: Layout, columns: dict[str, int], draft: Draft) -> None:
    """Note what the heading and the rows' labels show of the rows that have no variable."""
    theta = layout.header[columns["theta"]].text if "theta" in columns else "offset"
    draft.silent_rows = "joints" if heading(theta).role == "offset" else "open"
    for role in (role for role in ("index", "joint", "name") if role in columns):
        texts = [line.cell(columns[role]) for line in layout.rows]
        for row, text, label in zip(
            draft.rows, texts, labels_of(texts, role == "joint"), strict=True
        ):
            row.labels += (text,)
            is_nameless = role != "index" and text == "-" and set(texts) != {"-"}
            if row.label != "frame":
                row.label = "frame" if is_nameless else label or row.label


def _with_flags(layout: Layout) -> Layout:
    """Take a column R or P of true and false for the joints' types, though r is also a length."""
    header, rows = list(layout.header), layout.rows
    for index, each in enumerate(layout.header):
        role = {"r": "revolute", "p": "prismatic"}.get(words_of(each.text))
        texts = [line.cell(index) for line in rows]
        if role and set(texts) <= {"T", "F"}:  # elsewhere a translation, and fixed
            rows = [_with_cell(line, index, str(line.cell(index) == "T")) for line in rows]
        elif not role or not all(map(is_yes_or_no, texts)):
            continue
        has_lengths = letters_in(header) >= {"a", "d"}
        if (
            not any(map(is_value, texts))
            or role == "prismatic"
            or (has_lengths and each.text == "R")
        ):
            header[index] = each._replace(role=role)
            if missing := lacking(header):
                problem = tr(
                    "this column gives the joints' types, so the table has no column {missing}.",
                    missing=one_of(missing),
                )
                raise layout.header_error(index, problem)
    return replace(layout, header=header, rows=rows)


def _with_cell(line: Line, index: int, text: str) -> Line:
    return line._replace(cells=[*line.cells[:index], text, *line.cells[index + 1 :]])


def _columns(layout: Layout) -> dict[str, int]:
    """Return the index of the column of each role."""
    columns: dict[str, int] = {}
    for index, each in enumerate(layout.header):
        if each.role in columns and each.role in (*_MEASURED, *KINDS, "name"):
            other = layout.header[columns[each.role]].text
            raise layout.header_error(
                index,
                tr('"{text}" and "{other}" mean the same column.', text=each.text, other=other),
            )
        if each.foreign_unit and each.role in _MEASURED:
            raise layout.header_error(
                index,
                tr(
                    "use m, cm, mm, in, deg or rad, not {foreign_unit}.",
                    foreign_unit=each.foreign_unit,
                ),
            )
        typed = folded(each.text[:50])
        if not each.role and (near := get_close_matches(typed, _OPTIONAL, 1, _MISTYPED)):
            raise layout.header_error(
                index, tr('unknown heading. Did you mean "{word}"?', word=near[0])
            )
        columns.setdefault(each.role, index)
    # "Joint" may number the joints, name them or give their types, as any unknown heading may.
    for index, each in enumerate(layout.header):
        texts = [line.cell(index) for line in layout.rows]
        if each.role in ("joint", "index", "") and _are_kinds(texts):
            columns.setdefault("type", index)
        elif each.role == "joint" and _are_names(texts):
            columns.setdefault("name", index)
    return columns


def _are_kinds(texts: list[str]) -> bool:
    return any(map(str.isalpha, texts)) and all(is_joint_kind(text) for text in texts if text)


def _are_names(texts: list[str]) -> bool:
    """Tell "shoulder" and "J1" from "1" and "Joint 1"."""
    is_name = (text[:1].isalpha() and not re.fullmatch(r"\w+ \d+", text) for text in texts)
    return len(set(texts)) == len(texts) and all(is_name)


def _settle_letters(
    layout: Layout, columns: dict[str, int], draft: Draft, options: Options
) -> dict[str, str]:
    """Set the draft's convention, and return the letter that fills each of `Row`'s fields."""
    lengths = [letter for letter in ("a", "d", "r") if letter in columns]
    if len(lengths) == 3:
        raise layout.header_error(
            columns["r"], tr("a DH table has two of a, d and r, not all three.")
        )
    previous = {letter for letter in (*lengths, "alpha") if layout.header[columns[letter]].previous}
    stated = stated_conventions(layout.notes)
    shown: set[Convention] = {"modified"} if previous & {"a", "alpha"} else set()
    if lengths == ["d", "r"] and "sigma" in columns and "r" not in previous:
        shown = {"khalil"}
    if any(each.standard for each in layout.header if each.role in LETTERS):
        shown.add("standard")
    draft.convention = _agreed(shown, stated)
    if draft.convention is None and shown | stated:
        draft.convention_doubt = tr(
            "the file speaks of {conventions}", conventions=all_of(sorted(shown | stated))
        )
    along_x, along_z = lengths
    if lengths == ["d", "r"] and "d" not in previous:
        said = {draft.convention, options.convention}
        if "r" in previous or "khalil" not in said:
            along_x, along_z = "r", "d"
        if "r" not in previous and said - {None} == {"modified"}:
            text = tr(
                "which of d and r runs along x. Give --convention khalil if d does. If r does, "
                "call that column a."
            )
            draft.open_points.append(OpenPoint("convention", text))
    return {"theta": "theta", "d": along_z, "a": along_x, "alpha": "alpha"}


def _agreed(shown: Collection[Convention], stated: Collection[Convention]) -> Convention | None:
    """Combine what the header shows with what the notes state. Khalil's is a modified one."""
    if "standard" in shown:
        return "standard" if len(shown) == 1 and (not stated or "standard" in stated) else None
    if shown and set(stated) != {"standard"}:
        return "khalil" if "khalil" in (*shown, *stated) else "modified"
    return next(iter(stated)) if len(stated) == 1 and not shown else None


def _check_rows(layout: Layout) -> None:
    """Refuse rows out of order, branches, and values in columns that have no place in the arm."""

    def refuse(line: Line, index: int, problem: str) -> None:
        raise FileError(layout.where(line, index), problem)

    for index, each in enumerate(layout.header):
        texts = [line.cell(index) for line in layout.rows]
        if each.role in _NEUTRAL:
            allowed, advice = _NEUTRAL[each.role]
            for line, text in zip(layout.rows, texts, strict=True):
                if is_value(text) and not re.fullmatch(allowed, text):
                    refuse(
                        line,
                        index,
                        tr(
                            '"{text}" changes the arm, and this column is not read. {advice}',
                            text=text,
                            advice=tr(advice),
                        ),
                    )
        elif each.role in ("index", "joint", "ant"):
            numbered = [
                (int(t), line)
                for t, line in zip(texts, layout.rows, strict=True)
                if re.fullmatch("[0-9]{1,4}", t)
            ]
            for (before, _), (number, line) in pairwise(numbered):
                if number < before or (each.role == "ant" and number != before + 1):
                    refuse(
                        line,
                        index,
                        tr(
                            "{number} comes after {before}. List one chain, from the base to the "
                            "tool.",
                            number=number,
                            before=before,
                        ),
                    )
