"""The base and the tool, which a robot file and a note under a table write in the same way."""

from collections.abc import Mapping

from capax_kinematics.arrays import Array
from capax_kinematics.formats.cells.cell import Cell
from capax_kinematics.formats.yaml_file import Node
from capax_kinematics.rotations import matrix_from_rpy, transform

_FRAME = {"xyz": ("x", "y", "z"), "rpy": ("roll", "pitch", "yaw")}


def read_frame(node: Node | None) -> dict[str, Cell]:
    """Return the cells of a base or a tool, written as {xyz: [...], rpy: [...]}."""
    cells: dict[str, Cell] = {}
    for key, triple in node.fields([], _FRAME).items() if node else ():
        cells.update(zip(_FRAME[key], map(Node.cell, triple.items(3)), strict=True))
    return cells


def frame_of(values: Mapping[str, float]) -> Array:
    """Return the 4x4 pose for the values of `read_frame`'s cells, in metres and radians."""
    xyz, rpy = ([values.get(key, 0.0) for key in keys] for keys in _FRAME.values())
    return transform(xyz, matrix_from_rpy(rpy))
