"""An arm as a file gives it: cells of text, each with its place. Readers of DH tables make one."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from capax_kinematics.errors import FileError
from capax_kinematics.formats.cells.cell import Cell
from capax_kinematics.formats.cells.expressions import Terms
from capax_kinematics.formats.options import OpenPoint
from capax_kinematics.model.dh import Convention
from capax_kinematics.model.shapes import Shape

#: What a row's label shows: a joint, a fixed frame, or an end of the arm, which may be either.
Label = Literal["joint", "frame", "end"]


class BrokenRule(FileError):
    """A table is legible, and breaks a rule that every DH table keeps."""


@dataclass
class DraftRow:
    """One row. The keys of `cells` are `Row`'s four numbers, then the optional `JOINT_CELLS`."""

    where: str
    cells: dict[str, Cell]
    kind: Literal["R", "P", "fixed"] | None = None  #: where the file says so outright
    name: str | None = None
    offset: Cell | None = None  #: added to the cell that the joint moves
    label: Label | None = None
    labels: tuple[str, ...] = ()  #: its number and its names, as they are written


class JointLimits(NamedTuple):
    """A row of a table of limits, whose joint is still to be found."""

    where: str
    labels: list[str]
    cells: dict[str, Cell]  #: with keys among `JOINT_CELLS`
    vague: list[Cell]  #: those that hold something else, such as "TBD"
    error: FileError | None = None  #: why it cannot be read, which matters only if it is a joint's


class ParsedRow(NamedTuple):
    """A row's joint, and its four cells with the joint variable taken out."""

    joint: Literal["R", "P"] | None
    direction: int
    variable: str
    terms: dict[str, Terms]


GEOMETRY_CELLS = ("theta", "d", "a", "alpha")
JOINT_CELLS = ("lower", "upper", "max_velocity", "max_acceleration")


@dataclass
class DraftShape:
    """One shape of a link, whose sizes and place are still text. A mesh has no such sizes."""

    shape: Shape  #: with all else that the file says of it
    size: list[Cell]
    frame: dict[str, Cell]  #: with the keys of a `Draft`'s base


@dataclass
class Draft:
    """All that a file says. `base` and `tool` have the keys x, y, z, roll, pitch and yaw."""

    source: str
    name: str
    rows: list[DraftRow] = field(default_factory=list)
    #: What the rows with no variable are where others have one, unless the rows tell ("open").
    silent_rows: Literal["fixed", "joints", "open"] = "fixed"
    convention: Convention | None = None
    convention_doubt: str = ""  #: why `convention` is None, if the file speaks of several
    open_points: list[OpenPoint] = field(default_factory=list)  #: any that the reader found
    length_unit: str | None = None
    angle_unit: str | None = None
    unit_mentioned: str = ""  #: "row 9 speaks of cm", where that need not be the table's unit
    parameters: dict[str, Cell] = field(default_factory=dict)
    base: dict[str, Cell] = field(default_factory=dict)
    tool: dict[str, Cell] = field(default_factory=dict)
    poses: dict[str, tuple[str, list[Cell]]] = field(default_factory=dict)  #: where, and values
    gripper: dict[str, Cell] | None = None
    gripper_name: str | None = None
    gripper_has_shapes: bool = True
    gripper_sizes: dict[str, list[Cell]] = field(default_factory=dict)  #: of "finger" and "palm"
    #: For each link that has shapes, where they are given, and what they are.
    shapes: dict[str, tuple[str, list[DraftShape]]] = field(default_factory=dict)
    shapes_estimated: bool = False
    limits: list[list[JointLimits]] = field(default_factory=list)  #: each table of limits
    warnings: list[str] = field(default_factory=list)  #: to be given if the arm loads

    def warn(self, where: str, problem: str) -> None:
        """Note something in the file that may not be read as it was meant."""
        self.warnings.append(str(FileError(where, problem)))

    def body_cells(self) -> list[tuple[Cell, bool]]:
        """Return each number of the shapes and the gripper's sizes, and if it is an angle."""
        shapes = [shape for _, shapes in self.shapes.values() for shape in shapes]
        sizes = [*(shape.size for shape in shapes), *self.gripper_sizes.values()]
        return [(cell, False) for size in sizes for cell in size] + [
            (cell, key not in "xyz") for shape in shapes for key, cell in shape.frame.items()
        ]
