"""Named lengths and angles: those of the file, and those of `--set`."""

from __future__ import annotations

import re
from collections.abc import Mapping

from capax_kinematics.errors import CapaxError, located, suggest
from capax_kinematics.formats.cells.cell import Cell
from capax_kinematics.formats.cells.expressions import (
    MAX_CELL_LENGTH,
    Terms,
    combine,
    is_name,
    parse,
)
from capax_kinematics.formats.cells.notation import plain
from capax_kinematics.formats.options import OptionRefused

MAX_PARAMETERS = 500


class Parameters:
    """The definitions, which may refer to each other. L_1, L₁ and L_{1} are all L1."""

    def __init__(self, in_file: Mapping[str, Cell], settings: Mapping[str, str]) -> None:
        cells: dict[str, Cell] = {}
        for typed, cell in in_file.items():
            if len(cells) == MAX_PARAMETERS:
                raise cell.error(f"the limit is {MAX_PARAMETERS} named values.")
            if cells.setdefault(_name(typed, cell), cell) is not cell:
                raise cell.error(f"{typed} is defined twice.")
        self._in_file = set(cells)
        #: The name of each setting, by its key as it was typed.
        self._set_names: dict[str, str] = {}
        for typed, text in settings.items():
            cell = Cell(text, f"--set {typed}")
            self._set_names[typed] = _name(typed, cell)
            cells[self._set_names[typed]] = cell
        #: The names that stand for a joint variable, as after --set d3=q.
        self.variables = {name for name, cell in cells.items() if re.fullmatch(r"q\d*", cell.text)}
        self._cells = {name: cell for name, cell in cells.items() if name not in self.variables}
        self._values: dict[str, Terms] = {}
        self._mentioned: set[str] = set()
        #: The names that were needed and have no value, each with the first cell that needs it.
        self.missing: dict[str, Cell] = {}
        self._define_all()

    def __contains__(self, name: str) -> bool:
        return name in self._cells

    def parse(self, cell: Cell) -> Terms:
        """Return the terms of a cell, with its names still in them."""
        self._mentioned |= names_in(cell)
        with located(cell.where):
            return parse(cell.text, self._values.get)

    def expand(self, terms: Terms, cell: Cell) -> Terms:
        """Replace the names by their values. One that has none counts as 0, and is `missing`."""
        total: Terms = {}
        for key, factor in terms.items():
            if is_name(key) and key not in self._values:
                self.missing.setdefault(key, cell)
                continue
            try:
                total = combine(total, self._values.get(key, {key: 1.0}), factor)
            except CapaxError as error:
                raise cell.error(str(error)) from None
        return total

    def definitions_for(self, cell: Cell) -> list[Cell]:
        """Return the definitions of the names in a cell."""
        return [self._cells[name] for name in sorted(names_in(cell) & self._cells.keys())]

    def check_settings(self, source: str) -> None:
        """Refuse a setting that the file neither defines nor uses: it is probably mistyped."""
        defined = self._cells.keys() | self.variables
        known = self._in_file | (self._mentioned & defined) | self.missing.keys()
        if unknown := defined - known:
            name = min(unknown)
            hint = suggest(name, sorted(known)) if known else "It has no named value."
            raise OptionRefused(
                f'--set {name}: {source} has no "{name}". {hint}',
                parameters=(typed for typed, each in self._set_names.items() if each in unknown),
            )

    def _define_all(self) -> None:
        waiting = {name: names_in(cell) & self._cells.keys() for name, cell in self._cells.items()}
        while waiting:
            ready = [name for name, needs in waiting.items() if waiting.keys().isdisjoint(needs)]
            if not ready:
                name = next(iter(waiting))
                raise self._cells[name].error(f"the definition of {name} goes round in a circle.")
            for name in ready:
                self._values[name] = self.expand(self.parse(self._cells[name]), self._cells[name])
                del waiting[name]


def names_in(cell: Cell) -> set[str]:
    """Return the words of a cell, among which are the names that it uses."""
    return set(
        re.findall(r"(?!(?<=[\d.])[eE][+-]?\d)[^\W\d]\w*", plain(cell.text[:MAX_CELL_LENGTH]))
    )


def _name(typed: str, cell: Cell) -> str:
    name = plain(typed[:MAX_CELL_LENGTH])
    if re.fullmatch(r"[qQ]\d*", name):
        raise cell.error(f"{name} is a joint variable, and cannot be given a value.")
    if not name.isidentifier() or name.lower() == "pi":
        raise cell.error(f'"{typed[:60]}" cannot be a name. Use letters, digits and _, as in L23.')
    return name
