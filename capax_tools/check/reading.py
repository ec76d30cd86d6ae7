"""Read a student's file as a teacher would, who knows the arm."""

from __future__ import annotations

import os
import warnings
from contextlib import suppress
from dataclasses import replace
from typing import Any

from capax_kinematics.errors import CapaxError
from capax_kinematics.formats.drafts.draft import BrokenRule
from capax_kinematics.formats.drafts.variables import may_be_a_slide
from capax_kinematics.formats.options import OptionNeeded, OptionRefused
from capax_kinematics.formats.unknowns import load_with_unknowns
from capax_kinematics.language import tr
from capax_kinematics.model.body import named_lengths
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.model.dh import CONVENTIONS, Row, Table


def read_answer(
    source: str | os.PathLike[str], reference: ArmDescription, options: dict[str, Any], strict: bool
) -> list[Table]:
    """Return a file's table, or its table in each convention that it leaves open.

    Unless `strict`, the options that the file refuses are dropped: they are for others in a class.
    """
    if options.get("columns") and not strict and _has_a_header(source):
        options = options | {"columns": None}  # or swapped columns would be marked right
    given = options.get("parameters") or {}
    try:
        table = load_with_unknowns(source, slides=False, **options).table
    except OptionRefused as error:
        kept = {name: given[name] for name in given if name not in error.parameters}
        fewer = options | dict.fromkeys(error.options) | {"parameters": kept}
        if strict or fewer == options:
            raise
        return read_answer(source, reference, fewer, strict)
    except OptionNeeded as error:
        angles = reference.table.parameters.keys() - named_lengths(reference.table)
        if strays := [name for name in error.twists if name not in angles]:
            problem = tr("the column alpha holds {name}, and needs an angle.", name=strays[0])
            where = tr("{source}, column {column}", source=os.fspath(source), column="alpha")
            raise BrokenRule(where, problem) from error
        if lent := _values(reference.table, set(error.missing) - given.keys()):
            return read_answer(source, reference, options | {"parameters": lent | given}, strict)
        if error.options != ("convention",) or options.get("convention"):
            raise
        if not (tables := _in_each_convention(source, reference, options, strict)):
            raise
        return tables
    return [_with_slides(table, reference)]


def _has_a_header(source: str | os.PathLike[str]) -> bool:
    """Tell whether a file names its own columns."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # they are given when the file is read
            load_with_unknowns(source)
    except CapaxError as error:
        return not (isinstance(error, OptionNeeded) and "columns" in error.options)
    return True


def _in_each_convention(
    source: str | os.PathLike[str], reference: ArmDescription, options: dict[str, Any], strict: bool
) -> list[Table]:
    """Return the standard reading of a file and the other one, as far as its letters allow them."""
    tables: dict[bool, Table] = {}
    for convention in CONVENTIONS:
        if (convention == "standard") not in tables:
            with suppress(OptionNeeded):
                (table,) = read_answer(
                    source, reference, options | {"convention": convention}, strict
                )
                tables[convention == "standard"] = table
    return list(tables.values())


def _values(reference: Table, wanted: set[str]) -> dict[str, str]:
    """Return the reference's values of names that are no plain lengths, such as its angles'."""
    return {
        name: f"{reference.parameters[name]!r}{'rad' if field in ('theta', 'alpha') else 'm'}"
        for row in reference.rows
        for field, names in row.symbols.items()
        for name in wanted.intersection(names)
    }


def _with_slides(table: Table, reference: ArmDescription) -> Table:
    """Take d3 for a joint variable if its row has no other, and the arm has a slide there."""
    rows: list[Row] = []
    lacking = len(reference.joints) - sum(bool(row.joint) for row in table.rows)
    for row in table.rows:
        joint, factors = sum(bool(each.joint) for each in rows), dict(row.symbols.get("d", {}))
        names = [
            name
            for name, factor in factors.items()
            if name in table.unknown and may_be_a_slide(name) and abs(factor) == 1
        ]
        if row.joint or not names or lacking <= 0 or not reference.joints[joint].prismatic:
            rows.append(row)
            continue
        name = max(names, key=lambda name: name.endswith(str(joint + 1)))
        sign, lacking = int(factors.pop(name)), lacking - 1
        d, symbols = row.d - sign * table.parameters[name], {**row.symbols, "d": factors}
        rows.append(replace(row, d=d, joint="P", direction=sign, symbols=symbols))
    return replace(table, rows=tuple(rows))
