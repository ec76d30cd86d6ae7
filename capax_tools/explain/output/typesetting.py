"""Set a formula as TeX does, in boxes on a baseline. Lengths are in ems, and y points up.

Matplotlib's mathtext would do the rest, but it has no matrices.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from reportlab.pdfbase.pdfmetrics import stringWidth

from capax_tools.explain.output import tex_tree as tree
from capax_tools.explain.output.fonts import ITALIC, ROMAN

#: How far a line of text reaches above and below its baseline, and the height of a minus sign.
_HEIGHT, _DEPTH, _AXIS = 0.72, 0.22, 0.255
#: The size of an index or an exponent, and how far each is moved.
SCRIPT_SIZE, LOWERED, RAISED = 0.72, 0.2, 0.4
_SPACE_ROUND = {"operator": 0.22, "relation": 0.28}
#: What an italic letter leans past its width, and the gap after an index.
_LEAN, _AFTER_SCRIPT = 0.04, 0.06
_CLEARANCE = 0.14  # between a bar and what is under or over it
_COLUMN_GAP, _ROW_GAP = 1.0, 0.3
#: From the edge of a matrix's box to its bracket, and to the tips of that.
_BESIDE, _BRACKET = 0.12, 0.35


class Glyphs(NamedTuple):
    """Some text, and where its baseline starts."""

    x: float
    y: float
    size: float
    font: str
    text: str


Stroke = list[tuple[float, float]]


@dataclass
class Box:
    """What is drawn, and the room that it takes from its origin on the baseline."""

    width: float = 0
    height: float = 0
    depth: float = 0
    glyphs: list[Glyphs] = field(default_factory=list)
    strokes: list[Stroke] = field(default_factory=list)

    def put(self, box: Box, x: float, y: float, scale: float = 1) -> Box:
        """Add another box with its origin at (x, y), and grow to hold it."""
        self.glyphs += [
            Glyphs(x + scale * g.x, y + scale * g.y, scale * g.size, g.font, g.text)
            for g in box.glyphs
        ]
        self.strokes += [[(x + scale * u, y + scale * v) for u, v in line] for line in box.strokes]
        self.width = max(self.width, x + scale * box.width)
        self.height = max(self.height, y + scale * box.height)
        self.depth = max(self.depth, scale * box.depth - y)
        return self


def side_by_side(boxes: Iterable[Box], gap: float = 0) -> Box:
    """Return boxes in a row, on one baseline."""
    row = Box()
    for box in boxes:
        row.put(box, row.width + gap * bool(row.width), 0)
    return row


def typeset(row: tree.Row, *, tight: bool = False) -> Box:
    """Return a formula's box. A `tight` one, as in an index, has no space round its operators."""
    return side_by_side(_node(node, tight) for node in row)


def _node(node: tree.Node, tight: bool) -> Box:
    match node:
        case tree.Atom(role, text):
            font, lean = (ITALIC, _LEAN) if role == "variable" else (ROMAN, 0)
            space = 0 if tight else _SPACE_ROUND.get(role, 0)
            width = stringWidth(text, font, 1) + 2 * space + lean
            return Box(width, _HEIGHT, _DEPTH, [Glyphs(space, 0, 1, font, text)])
        case tree.Space(width):
            return Box(width)
        case tree.Scripts():
            return _scripts(node)
        case tree.Fraction(above, below):
            return _fraction(typeset(above), typeset(below))
        case tree.Enclosed(by, content):
            enclose = {"root": _root, "dot": _dot, "parentheses": _parentheses}[by]
            return enclose(typeset(content))
        case tree.Table(rows):
            return _matrix([[typeset(cell) for cell in row] for row in rows])


def _scripts(node: tree.Scripts) -> Box:
    box = typeset(node.base)
    end = box.width
    if node.below:
        box.put(typeset(node.below, tight=True), end - _LEAN, -LOWERED, SCRIPT_SIZE)
    if node.above:
        box.put(typeset(node.above, tight=True), end + _LEAN, RAISED, SCRIPT_SIZE)
    box.width += _AFTER_SCRIPT * bool(node.base)
    return box


def _fraction(above: Box, below: Box) -> Box:
    width = max(above.width, below.width) + 2 * _CLEARANCE
    box = Box(width, strokes=[[(_CLEARANCE / 2, _AXIS), (width - _CLEARANCE / 2, _AXIS)]])
    box.put(above, (width - above.width) / 2, _AXIS + _CLEARANCE + above.depth)
    return box.put(below, (width - below.width) / 2, _AXIS - _CLEARANCE - below.height)


def _root(content: Box) -> Box:
    top, bottom, start = content.height + _CLEARANCE, -content.depth, 0.75
    hook = bottom + 0.5
    end = start + content.width + _LEAN
    sign = [(0.08, hook - 0.08), (0.2, hook), (0.42, bottom), (start - 0.05, top), (end, top)]
    return Box(end, top, strokes=[sign]).put(content, start, 0)


def _dot(content: Box) -> Box:
    is_small = content.glyphs[0].text.islower()
    x = (content.width - stringWidth("˙", ROMAN, 1)) / 2 + 2 * _LEAN
    content.glyphs.append(Glyphs(x, 0 if is_small else 0.2, 1, ROMAN, "˙"))
    return content


def _parentheses(content: Box) -> Box:
    middle, half = (content.height - content.depth) / 2, (content.height + content.depth) / 2
    # A parabola from the bottom to the top, and its mirror image.
    bow = [(0.1 + 0.3 * (k / 10) ** 2, middle + half * k / 10) for k in range(-10, 11)]
    left, right = Box(0.45, strokes=[bow]), Box(0.45, strokes=[[(0.45 - x, y) for x, y in bow]])
    return side_by_side([left, content, right])


def _matrix(rows: list[list[Box]]) -> Box:
    edges = [_BRACKET - _COLUMN_GAP / 2 + _CLEARANCE]
    for column in zip(*rows, strict=True):
        edges.append(edges[-1] + max(cell.width for cell in column) + _COLUMN_GAP)
    cells, y = Box(), 0.0
    for row in rows:
        y -= max(cell.height for cell in row) + _ROW_GAP / 2
        for cell, (left, right) in zip(row, pairwise(edges), strict=True):
            cells.put(cell, (left + right - cell.width) / 2, y)
        y -= max(cell.depth for cell in row) + _ROW_GAP / 2
    top, bottom, width = _AXIS - y / 2, _AXIS + y / 2, edges[-1] + edges[0]
    bracket = [(_BRACKET, top), (_BESIDE, top), (_BESIDE, bottom), (_BRACKET, bottom)]
    box = Box(width, top, -bottom, strokes=[bracket, [(width - u, v) for u, v in bracket]])
    return box.put(cells, 0, top)
