"""Named lengths and angles: those of the file, and those of `--set`."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Set
from functools import partial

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
from capax_kinematics.language import tr

MAX_PARAMETERS = 500


class Parameters:
    """The definitions, which may refer to each other. L_1, L₁ and L_{1} are all L1."""

    def __init__(self, in_file: Mapping[str, Cell], settings: Mapping[str, str]) -> None:
        cells: dict[str, Cell] = {}
        for typed, cell in in_file.items():
            if len(cells) == MAX_PARAMETERS:
                raise cell.error(tr("the limit is {most} named values.", most=MAX_PARAMETERS))
            if cells.setdefault(_name(typed, cell), cell) is not cell:
                raise cell.error(tr("{typed} is defined twice.", typed=typed))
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

    def written_out(self, names: Set[str]) -> Callable[[Terms], Terms]:
        """Return what writes out each name that `names` define, as L01 and L12 may define d1."""
        written: dict[str, Terms] = {}
        for name in self._values if names else ():  # each after those that define it
            own = _substituted(self.parse(self._cells[name]), written)
            if not names.isdisjoint(own):
                written[name] = own
        return partial(_substituted, values=written)

    def definitions_for(self, cell: Cell) -> list[Cell]:
        """Return the definitions of the names in a cell."""
        return [self._cells[name] for name in sorted(names_in(cell) & self._cells.keys())]

    def check_settings(self, source: str) -> None:
        """Refuse a setting that the file neither defines nor uses: it is probably mistyped."""
        defined = self._cells.keys() | self.variables
        known = self._in_file | (self._mentioned & defined) | self.missing.keys()
        if unknown := defined - known:
            name = min(unknown)
            hint = suggest(name, sorted(known)) if known else tr("It has no named value.")
            raise OptionRefused(
                tr(
                    '--set {name}: {source} has no "{name}". {hint}',
                    name=name,
                    source=source,
                    hint=hint,
                ),
                parameters=(typed for typed, each in self._set_names.items() if each in unknown),
            )

    def _define_all(self) -> None:
        waiting = {name: names_in(cell) & self._cells.keys() for name, cell in self._cells.items()}
        while waiting:
            ready = [name for name, needs in waiting.items() if waiting.keys().isdisjoint(needs)]
            if not ready:
                name = next(iter(waiting))
                raise self._cells[name].error(
                    tr("the definition of {name} goes round in a circle.", name=name)
                )
            for name in ready:
                self._values[name] = self.expand(self.parse(self._cells[name]), self._cells[name])
                del waiting[name]


def _substituted(terms: Terms, values: Mapping[str, Terms]) -> Terms:
    total: Terms = {}
    for key, factor in terms.items():
        total = combine(total, values.get(key, {key: 1.0}), factor)
    return total


def names_in(cell: Cell) -> set[str]:
    """Return the words of a cell, among which are the names that it uses."""
    return set(
        re.findall(r"(?!(?<=[\d.])[eE][+-]?\d)[^\W\d]\w*", plain(cell.text[:MAX_CELL_LENGTH]))
    )


def _name(typed: str, cell: Cell) -> str:
    name = plain(typed[:MAX_CELL_LENGTH])
    if re.fullmatch(r"[qQ]\d*", name):
        raise cell.error(tr("{name} is a joint variable, and cannot be given a value.", name=name))
    if not name.isidentifier() or name.lower() == "pi":
        raise cell.error(
            tr(
                '"{typed}" cannot be a name. Use letters, digits and _, as in L23.',
                typed=typed[:60],
            )
        )
    return name
