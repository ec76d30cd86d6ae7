"""Write a document as Markdown with TeX between dollars, as GitHub, Jupyter and pandoc read it."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from capax_tools.explain.document import (
    Block,
    Bullets,
    Display,
    Grid,
    Heading,
    Inline,
    Math,
    Name,
    Paragraph,
    Picture,
)


def as_markdown(blocks: Sequence[Block], pictures: Mapping[int, str] | None = None) -> str:
    """Return the document. `pictures` has the file of each figure, by the index of its block."""
    files = pictures or {}
    return "\n\n".join(_block(block, files.get(i)) for i, block in enumerate(blocks)) + "\n"


def _block(block: Block, file: str | None) -> str:
    match block:
        case Heading(level, content):
            return f"{'#' * (level + 1)} {_inline(content)}"
        case Paragraph(content):
            return _inline(content)
        case Bullets(items):
            return "\n".join(f"- {_inline(item)}" for item in items)
        case Grid(rows):
            cells = [[_inline(cell) for cell in row] for row in rows]
            cells.insert(1, ["---"] * len(cells[0]))
            return "\n".join(f"| {' | '.join(row)} |" for row in cells)
        case Display(lines):
            joined = (r" \qquad ".join(formula.tex for formula in line) for line in lines)
            return "\n\n".join(f"$$\n{line}\n$$" for line in joined)
        case Picture():
            return f"![{block.description}]({file})" if file else _inline(block.instead)


def _inline(content: Inline) -> str:
    return "".join(map(_piece, content))


def _piece(piece: str | Math) -> str:
    if isinstance(piece, Math):  # a space next to a dollar would end the formula
        tex = piece.tex.strip()
        return f"{' ' * piece.tex.startswith(' ')}${tex}${' ' * piece.tex.endswith(' ')}"
    if not isinstance(piece, Name):
        return piece
    name = piece.printable  # a code span is literal, if its fence is longer than any run in it
    fence = "`" * (1 + max(map(len, re.findall("`+", name)), default=0))
    padding = " " * (len(fence) > 1)
    return f"{fence}{padding}{name}{padding}{fence}"
