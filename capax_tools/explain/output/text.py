"""Write a document as plain text."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence

from capax_tools.explain.document import (
    GAP,
    WIDTH,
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

_NO_BREAK = "\N{NO-BREAK SPACE}"


def as_text(blocks: Sequence[Block]) -> str:
    """Return plain text, for a terminal."""
    lines = "\n\n".join(map(_text_block, blocks)).replace(_NO_BREAK, " ").split("\n")
    return "".join(f"{line.rstrip()}\n" for line in lines)


def _text_block(block: Block) -> str:
    match block:
        case Heading(level, content):
            return f"{plain(content)}\n{'=-'[level] * min(len(plain(content)), WIDTH)}"
        case Paragraph(content) | Picture(instead=content):
            return _filled(content, "")
        case Bullets(items):
            return "\n".join(_filled(item, "  - ") for item in items)
        case Grid(rows):
            cells = [[plain(cell) for cell in row] for row in rows]
            widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
            cells.insert(1, ["-" * width for width in widths])
            return "\n".join("    " + "   ".join(map(str.ljust, row, widths)) for row in cells)
        case Display(lines):
            gap = Math(" " * GAP, "")
            texts = [sum((gap + each for each in line[1:]), line[0]).text for line in lines]
            between = "\n\n" if any("\n" in text for text in texts) else "\n"
            return textwrap.indent(between.join(texts), "    ")


def _filled(content: Inline, indent: str) -> str:
    return textwrap.fill(
        plain(content),
        WIDTH,
        initial_indent=indent,
        subsequent_indent=" " * len(indent),
        break_long_words=False,
        break_on_hyphens=False,
    )


def plain(content: Inline) -> str:
    """Return running text on one line."""
    return "".join(map(_text_piece, content))


def typographic(words: str) -> str:
    """Give words a printer's apostrophes and minus signs."""
    return re.sub(r"(?<= )-(?=\d)", "−", words).replace("'", "’")


def _text_piece(piece: str | Math) -> str:
    if isinstance(piece, Math):
        return piece.text.replace(" ", _NO_BREAK)
    return piece.printable if isinstance(piece, Name) else piece
