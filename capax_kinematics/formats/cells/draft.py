"""An arm as a file spells it: cells of text, each with its place. Every reader makes a Draft."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from capax_kinematics.errors import CapaxError
from capax_kinematics.model.dh import Convention


class Cell(NamedTuple):
    """One value as it was typed."""

    text: str
    where: str  #: "my_arm.csv, row 3, column alpha"
    units: tuple[str, ...] = ()  #: what the column's heading says of bare numbers

    @property
    def place(self) -> str:
        """The row and the column, without the file."""
        return ", ".join(self.where.split(", ")[-2:])

    def error(self, problem: str) -> CapaxError:
        """Return an error that points here."""
        return CapaxError(f"{self.where}: {problem}")


class Options(NamedTuple):
    """What the caller says about the things that a file leaves open."""

    convention: Convention | None
    length_unit: str | None
    angle_unit: str | None
    parameters: Mapping[str, str]
    tip: str | None
    columns: tuple[str, ...]


@dataclass
class DraftRow:
    """One row. The keys of `cells` are `Row`'s four numbers, then the optional `JOINT_CELLS`."""

    where: str
    cells: dict[str, Cell]
    kind: Literal["R", "P", "fixed"] | None = None  #: where the file says so outright
    name: str | None = None
    offset: Cell | None = None  #: added to the cell that the joint moves


GEOMETRY_CELLS = ("theta", "d", "a", "alpha")
JOINT_CELLS = ("lower", "upper", "max_velocity", "max_acceleration")


@dataclass
class Draft:
    """All that a file says. `base` and `tool` have the keys x, y, z, roll, pitch and yaw."""

    source: str
    name: str
    rows: list[DraftRow] = field(default_factory=list)
    convention: Convention | None = None
    convention_doubt: str = "the file names none"  #: why, if `convention` is None
    questions: list[str] = field(default_factory=list)  #: what else the reader found left open
    length_unit: str | None = None
    angle_unit: str | None = None
    unit_mentioned: str = ""  #: "row 9 speaks of cm", where that need not be the table's unit
    parameters: dict[str, Cell] = field(default_factory=dict)
    base: dict[str, Cell] = field(default_factory=dict)
    tool: dict[str, Cell] = field(default_factory=dict)
    poses: dict[str, tuple[str, list[Cell]]] = field(default_factory=dict)  #: where, and values
    gripper: dict[str, Cell] | None = None
    gripper_name: str | None = None
