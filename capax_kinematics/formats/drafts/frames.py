"""The base and the tool, which a robot file and a note under a table write in the same way."""

from capax_kinematics.formats.cells.cell import Cell
from capax_kinematics.formats.yaml_file import Node

_FRAME = {"xyz": ("x", "y", "z"), "rpy": ("roll", "pitch", "yaw")}


def read_frame(node: Node | None) -> dict[str, Cell]:
    """Return the cells of a base or a tool, written as {xyz: [...], rpy: [...]}."""
    cells: dict[str, Cell] = {}
    for key, triple in node.fields([], _FRAME).items() if node else ():
        cells.update(zip(_FRAME[key], map(Node.cell, triple.items(3)), strict=True))
    return cells
