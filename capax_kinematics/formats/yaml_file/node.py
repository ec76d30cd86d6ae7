"""A value of a YAML file, and the ways to ask for it as a number, a word or a list."""

from __future__ import annotations

import math
import re
from collections.abc import Collection
from dataclasses import dataclass

from capax_kinematics.errors import FileError, all_of, located, suggest
from capax_kinematics.formats.cells.cell import Cell
from capax_kinematics.formats.cells.expressions import (
    BARE,
    PI,
    UNIT_SCALES,
    parse,
    unit_named,
)
from capax_kinematics.formats.cells.notation import folded, plain
from capax_kinematics.language import tr
from capax_kinematics.units import LENGTH_UNITS

_TRUTH = dict.fromkeys(("true", "yes", "on", "vrai", "oui", "1"), True)
_TRUTH |= dict.fromkeys(("false", "no", "off", "faux", "non", "0"), False)


def plain_key(typed: str) -> str:
    """Return a key as `Node.fields` takes it: "Max velocity" is max_velocity, and θ is theta."""
    return re.sub("[ -]", "_", folded(plain(typed[:100])))


@dataclass(frozen=True)
class Node:
    """A value in a file: text, a list, a mapping or nothing. Each accessor checks which."""

    value: str | list[Node] | dict[str, Node] | None
    source: str
    line: int
    column: int

    @property
    def where(self) -> str:
        """The file, the line and the column, for a message."""
        return tr(
            "{source}, line {line}, column {column}",
            source=self.source,
            line=self.line,
            column=self.column,
        )

    def error(self, problem: str) -> FileError:
        """Return an error that points here."""
        return FileError(self.where, problem)

    def entries(self) -> dict[str, Node]:
        """Return a mapping whose keys are the user's own."""
        if self.value is None:
            return {}
        if not isinstance(self.value, dict):
            raise self.error(
                tr('expected "key: value" entries, not {given}.', given=self._description)
            )
        return self.value

    def fields(
        self,
        required: Collection[str],
        optional: Collection[str] = (),
        may_be_empty: Collection[str] = (),
    ) -> dict[str, Node]:
        """Return a mapping with known keys, in any case.

        An empty optional one is left out, unless it is among those that `may_be_empty`.
        """
        known, found = [*required, *optional], {}
        for typed, node in self.entries().items():
            key = plain_key(typed)
            if key not in known:
                # The one key that is needed and missing is the likeliest name for a list of rows.
                is_rows = isinstance(node.value, list) and any(
                    isinstance(each.value, dict) for each in node.value
                )
                needed = [each for each in required if each not in self.entries()]
                hint = suggest(needed[0] if is_rows and len(needed) == 1 else key, known)
                raise node.error(tr('unknown key "{typed}". {hint}', typed=typed[:100], hint=hint))
            if key in found:
                raise node.error(tr('"{key}" is given twice.', key=key))
            found[key] = node
        if missing := [tr('"{text}"', text=key) for key in required if key not in found]:
            raise self.error(tr("missing {keys}.", keys=all_of(missing)))
        kept = {*required, *may_be_empty}
        return {key: node for key, node in found.items() if node.value is not None or key in kept}

    def items(self, count: int | None = None) -> list[Node]:
        """Return a list, of `count` items if that is given."""
        if not isinstance(self.value, list):
            raise self.error(
                tr("expected a list such as [1, 2], not {given}.", given=self._description)
            )
        if count is not None and len(self.value) != count:
            problem = tr(
                "expected {count} values, not {given}.", count=count, given=len(self.value)
            )
            hint = tr("In a list, decimals take a point.")
            raise self.error(f"{problem} {hint}" if len(self.value) > count else problem)
        return self.value

    def text(self) -> str:
        """Return one value as it is written."""
        if not isinstance(self.value, str):
            raise self.error(tr("expected one value, not {given}.", given=self._description))
        return self.value

    def cell(self) -> Cell:
        """Return one value as a cell of a table."""
        return Cell(self.text(), self.where)

    def number(self, unit: str | None = None) -> float:
        """Return a finite number, which may be arithmetic and have a decimal comma.

        With the `unit` of bare numbers ("deg", "mm"), a suffix or pi overrides it, and the result
        is in radians or metres.
        """
        text = self.text()
        with located(self.where):
            terms = parse(text)
        scales = {BARE: 1.0, PI: math.pi}
        if unit is not None:
            kin = (u for u in UNIT_SCALES if (u in LENGTH_UNITS) == (unit in LENGTH_UNITS))
            scales = {BARE: UNIT_SCALES[unit]} | {f"#{u}": UNIT_SCALES[u] for u in kin}
            scales[PI] = math.pi * (UNIT_SCALES[unit] if unit in LENGTH_UNITS else 1)
        if not terms.keys() <= scales.keys():
            if unit:
                raise self.error(
                    tr('expected a number of {unit}, not "{text}".', unit=unit, text=text)
                )
            raise self.error(tr('expected a number, not "{text}".', text=text))
        return sum(factor * scales[key] for key, factor in terms.items())

    def unit(self, known: Collection[str]) -> str:
        """Return one of these units, however it is spelled."""
        unit = unit_named(self.text()[:100])
        if unit is None or unit not in known:
            raise self.error(
                tr(
                    '"{text}" is no unit for this. Choose from: {choices}.',
                    text=self.text(),
                    choices=", ".join(known),
                )
            )
        return unit

    def integer(self) -> int:
        """Return a whole number."""
        number = self.number()
        if number != round(number):
            raise self.error(tr("expected a whole number, not {given}.", given=self._description))
        return round(number)

    def boolean(self) -> bool:
        """Return true or false, which may be written yes or no, in English or French."""
        if self.text().lower() not in _TRUTH:
            raise self.error(tr("expected true or false, not {given}.", given=self._description))
        return _TRUTH[self.text().lower()]

    @property
    def _description(self) -> str:
        if isinstance(self.value, str):
            return tr('"{text}"', text=self.value[:60])
        if self.value is None:
            return tr("nothing")
        return tr("a list") if isinstance(self.value, list) else tr("a mapping")
