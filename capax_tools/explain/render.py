"""Write a solution's blocks as plain text or Markdown."""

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
)

_NO_BREAK = "\N{NO-BREAK SPACE}"


def printable(name: str) -> str:
    """Return a name on one line, with no character that could drive a terminal."""
    return "".join(character if character.isprintable() else " " for character in name)


def as_text(blocks: Sequence[Block]) -> str:
    """Return plain text, for a terminal."""
    lines = "\n\n".join(map(_text_block, blocks)).replace(_NO_BREAK, " ").split("\n")
    return "".join(f"{line.rstrip()}\n" for line in lines)


def as_markdown(blocks: Sequence[Block]) -> str:
    """Return Markdown with TeX between dollars, as GitHub, Jupyter and pandoc read it."""
    return "\n\n".join(map(_markdown_block, blocks)) + "\n"


def _text_block(block: Block) -> str:
    match block:
        case Heading(level, content):
            return f"{_text(content)}\n{'=-'[level] * min(len(_text(content)), WIDTH)}"
        case Paragraph(content):
            return _filled(content, "")
        case Bullets(items):
            return "\n".join(_filled(item, "  - ") for item in items)
        case Grid(rows):
            cells = [[_text(cell) for cell in row] for row in rows]
            widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
            cells.insert(1, ["-" * width for width in widths])
            return "\n".join("    " + "   ".join(map(str.ljust, row, widths)) for row in cells)
        case Display(lines):
            texts = [[formula.text for formula in line] for line in lines]
            if any("\n" in text for line in texts for text in line):
                return textwrap.indent("\n\n".join(text for line in texts for text in line), "    ")
            return "\n".join("    " + (" " * GAP).join(line) for line in texts)


def _filled(content: Inline, indent: str) -> str:
    return textwrap.fill(
        _text(content),
        WIDTH,
        initial_indent=indent,
        subsequent_indent=" " * len(indent),
        break_long_words=False,
        break_on_hyphens=False,
    )


def _text(content: Inline) -> str:
    return "".join(map(_text_piece, content))


def _text_piece(piece: str | Math) -> str:
    if isinstance(piece, Math):
        return piece.text.replace(" ", _NO_BREAK)
    return printable(piece) if isinstance(piece, Name) else piece


def _markdown_block(block: Block) -> str:
    match block:
        case Heading(level, content):
            return f"{'#' * (level + 1)} {_markdown(content)}"
        case Paragraph(content):
            return _markdown(content)
        case Bullets(items):
            return "\n".join(f"- {_markdown(item)}" for item in items)
        case Grid(rows):
            cells = [[_markdown(cell) for cell in row] for row in rows]
            cells.insert(1, ["---"] * len(cells[0]))
            return "\n".join(f"| {' | '.join(row)} |" for row in cells)
        case Display(lines):
            joined = (r" \qquad ".join(formula.tex for formula in line) for line in lines)
            return "\n\n".join(f"$$\n{line}\n$$" for line in joined)


def _markdown(content: Inline) -> str:
    return "".join(map(_markdown_piece, content))


def _markdown_piece(piece: str | Math) -> str:
    if isinstance(piece, Math):  # a space next to a dollar would end the formula
        tex = piece.tex.strip()
        return f"{' ' * piece.tex.startswith(' ')}${tex}${' ' * piece.tex.endswith(' ')}"
    if not isinstance(piece, Name):
        return piece
    name = printable(piece)  # a code span is literal, if its fence is longer than any run in it
    fence = "`" * (1 + max(map(len, re.findall("`+", name)), default=0))
    padding = " " * (len(fence) > 1)
    return f"{fence}{padding}{name}{padding}{fence}"
