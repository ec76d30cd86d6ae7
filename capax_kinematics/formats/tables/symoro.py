"""Read a serial chain from a SYMORO .par file: one list for each of Khalil's parameters."""

from __future__ import annotations

import math
import re

import numpy as np

from capax_kinematics.errors import CapaxError, FileError, located, one_of
from capax_kinematics.formats.cells.cell import Cell
from capax_kinematics.formats.cells.expressions import BARE, PI, parse
from capax_kinematics.formats.cells.vocabulary import joint_kind
from capax_kinematics.formats.drafts.draft import Draft, DraftRow
from capax_kinematics.language import tr
from capax_kinematics.rotations import as_transform, rpy_from_matrix

_REQUIRED = ("sigma", "alpha", "d", "theta", "r")


def read_symoro(text: str, source: str, name: str) -> Draft:
    """Return what the geometric part of the file says. The dynamic part is left out."""
    title = re.search(r"Robotname\s*=\s*'([^'\n]+)'", text)
    draft = Draft(source, title[1] if title else name, convention="khalil")
    code = re.sub(r"(?s)\(\*.*?(?:\*\)|\Z)", lambda found: re.sub(".", " ", found[0]), text)
    if other := re.search(
        r"(?mi)^ *(?:Type *= *[1-9]|is_(?:floating|mobile) *= *(?:1|true))", code
    ):
        raise FileError(
            tr("{source}, row {row}", source=source, row=_row_at(code, other.start())),
            tr(
                'with "{text}" this is no plain arm. capax reads serial chains on a fixed base.',
                text=other[0].strip(),
            ),
        )
    lists = _lists(code, source)
    if missing := [key for key in _REQUIRED if key not in lists]:
        raise CapaxError(
            tr(
                "{source} has no list {missing}, such as d = {{0, D2}}.",
                source=source,
                missing=one_of(missing),
            )
        )
    count = len(lists["sigma"])
    for key in (key for key in (*_REQUIRED, "ant", "b", "gamma") if key in lists):
        if len(lists[key]) != count:
            raise lists[key][0].error(
                tr(
                    "{key} has {given} values, and sigma has {count}.",
                    key=key,
                    given=len(lists[key]),
                    count=count,
                )
            )
    for index in range(count):
        draft.rows += _rows(
            {key: cells[index] for key, cells in lists.items() if key != "z"}, index
        )
    if "z" in lists:
        draft.base = _base(lists["z"])
    return draft


def _row_at(code: str, offset: int) -> int:
    return code.count("\n", 0, offset) + 1


def _lists(code: str, source: str) -> dict[str, list[Cell]]:
    lists: dict[str, list[Cell]] = {}
    pattern = r"(?i)\b(ant|sigma|b|d|r|gamma|alpha|theta|z)\s*=\s*\{([^{}]*)\}"
    for found in re.finditer(pattern, code):
        where = tr("{source}, row {row}", source=source, row=_row_at(code, found.end() - 1))
        if found[1].lower() in lists:
            raise FileError(where, tr("{key} is given twice.", key=found[1]))
        lists[found[1].lower()] = [
            Cell(
                item.strip(),
                tr("{where}, value {number} of {key}", where=where, number=number, key=found[1]),
            )
            for number, item in enumerate(found[2].split(","), start=1)
        ]
    return lists


def _rows(cells: dict[str, Cell], index: int) -> list[DraftRow]:
    if "ant" in cells and cells["ant"].text != str(index):
        raise cells["ant"].error(
            tr(
                "frame {frame} does not follow frame {previous}. capax reads serial chains on a "
                "fixed base.",
                frame=index + 1,
                previous=index,
            )
        )
    kind, zero = joint_kind(cells["sigma"], "sigma"), cells["d"]._replace(text="0")
    moving = {"R": "theta", "P": "r"}.get(kind)
    if moving and cells[moving].text.isidentifier() and cells[moving].text.lower() != "pi":
        cells[moving] = cells[moving]._replace(text=cells[moving].text + "*")  # whatever its name
    own = {"theta": cells["theta"], "d": cells["r"], "a": cells["d"], "alpha": cells["alpha"]}
    rows = [DraftRow(cells["sigma"].where, own, kind)]
    # Rz(gamma) Tz(b) comes first where it is used, and is a row with no joint.
    before = {
        "theta": cells.get("gamma", zero),
        "d": cells.get("b", zero),
        "a": zero,
        "alpha": zero,
    }
    if any(cell.text not in ("0", "0.0") for cell in before.values()):
        rows.insert(0, DraftRow(cells["sigma"].where, before, "fixed"))
    return rows


def _base(cells: list[Cell]) -> dict[str, Cell]:
    """Read Z, the 4x4 pose of frame 0, row by row."""
    if len(cells) != 16:
        raise cells[0].error(tr("Z needs 16 values, not {given}.", given=len(cells)))
    position = dict(zip("xyz", cells[3:12:4], strict=True))
    numbers = [0.0 if cell in position.values() else _number(cell) for cell in cells]
    with located(cells[0].where):
        rotation = as_transform(np.reshape(numbers, (4, 4)), "Z")[:3, :3]
    angles = zip(("roll", "pitch", "yaw"), rpy_from_matrix(rotation).tolist(), strict=True)
    return position | {
        key: cells[0]._replace(text=f"{angle!r} rad") for key, angle in angles if angle
    }


def _number(cell: Cell) -> float:
    with located(cell.where):
        terms = parse(cell.text)
    if not terms.keys() <= {BARE, PI}:
        raise cell.error(tr('the rotation in Z must be numbers, not "{text}".', text=cell.text))
    return terms.get(BARE, 0.0) + math.pi * terms.get(PI, 0.0)
