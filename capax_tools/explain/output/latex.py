"""Write a document in LaTeX, in ASCII, for the smallest TeX installation."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence

from capax_tools.explain.document import (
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
from capax_tools.explain.output.text import plain

_PREAMBLE = r"""\documentclass[a4paper,10pt,fleqn]{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,graphicx,longtable}
\allowdisplaybreaks
\setcounter{LTchunksize}{200}
\frenchspacing
\renewcommand{\arraystretch}{1.2}
\setlength{\mathindent}{1.5em}
\setlength{\parskip}{0.6em}
\setlength{\jot}{0.5em}
\renewcommand{\labelitemi}{$\bullet$}
% Shrinks a formula that is wider than the page.
\newcommand{\fit}[1]{\resizebox{\ifdim\width>0.95\linewidth 0.95\linewidth\else\width\fi}{!}{%
  $\displaystyle #1$}}
\begin{document}
\raggedright
"""
#: A table of up to so many rows stays on one page.
_UNBROKEN_ROWS = 12
#: A name of up to so many characters is not broken at the end of a line.
_UNBROKEN_NAME = 20
_ACCENTS = {
    "\u0300": "`",
    "\u0301": "'",
    "\u0302": "^",
    "\u0303": "~",
    "\u0308": '"',
    "\u0327": "c",
}
_SIGNS = {"\N{NO-BREAK SPACE}": "~", "œ": r"\oe{}", "Œ": r"\OE{}", "ß": r"\ss{}", "ø": r"\o{}"}
_SIGNS |= {"°": r"$^\circ$", "«": "``", "»": "''", "’": "'", "%": r"\%", "&": r"\&", "#": r"\#"}
_SIGNS |= {"_": r"\_", "$": r"\$"}
_GREEK = re.compile(r"GREEK SMALL LETTER (?!OMICRON)([A-Z]+)")


def as_latex(blocks: Sequence[Block], pictures: Mapping[int, str] | None = None) -> str:
    """Return a document for pdflatex. `pictures` has each figure's file, by its block's index."""
    parts = (
        "\n" * (1 if isinstance(block, Display) else 2) + _block(block, (pictures or {}).get(i))
        for i, block in enumerate(blocks)
    )
    return _PREAMBLE.rstrip() + "".join(parts) + "\n\n\\end{document}\n"


def _block(block: Block, file: str | None) -> str:
    match block:
        case Heading(0, content):
            return rf"\begin{{center}}\LARGE {_inline(content)}\end{{center}}"
        case Heading(_, content):
            return rf"\section{{{_inline(content)}}}"
        case Paragraph(content):
            return _inline(content)
        case Bullets(items):
            lines = (rf"\item {_inline(item)}" for item in items)
            spacing = r"\setlength{\itemsep}{0pt}\setlength{\parskip}{0pt}"
            return "\n".join([r"\begin{itemize}" + spacing, *lines, r"\end{itemize}"])
        case Grid():
            return _table(block)
        case Picture(instead=instead) if file:
            size = r"width=16cm,height=0.7\textheight,keepaspectratio"
            centred = rf"\begin{{center}}\includegraphics[{size}]{{{file}}}\end{{center}}"
            return f"\\IfFileExists{{{file}}}{{%\n{centred}}}{{%\n{_inline(instead)}}}"
        case Picture(instead=instead):
            return _inline(instead)
        case Display(formulas):
            shown = " \\\\\n".join(r" \qquad ".join(map(_formula, line)) for line in formulas)
            return f"\\begin{{gather*}}\n{shown}\n\\end{{gather*}}"
    raise TypeError(block)


def _table(grid: Grid) -> str:
    count, long = len(grid.rows[0]), len(grid.rows) > _UNBROKEN_ROWS
    header, *body = (" & ".join(map(_inline, row)) + r" \\" for row in grid.rows)
    header += r" \hline"
    if long:  # an unseen row of the widest cells lines the header up in a single run of LaTeX
        widest = (
            max(cells, key=lambda cell: len(plain(cell))) for cells in zip(*grid.rows, strict=True)
        )
        ruler = " & ".join(rf"{_inline(cell)}\quad" for cell in widest)
        header = f"{ruler} \\kill\n{header} \\endhead"
    kind, columns, spacing = "longtable" if long else "tabular", "l" * count, ""
    if grid.ruled:
        columns, spacing = "|p{2.2cm}" * count + "|", r"\renewcommand{\arraystretch}{2}"
        header, body = r"\hline " + header, [row + r" \hline" for row in body]
    start = rf"\begin{{center}}{spacing}\begin{{{kind}}}{{{columns}}}"
    return "\n".join([start, header, *body, rf"\end{{{kind}}}\end{{center}}"])


def _formula(formula: Math) -> str:
    return rf"\fit{{{formula.tex}}}" if formula.width > WIDTH else formula.tex


def _inline(content: Inline) -> str:
    return "".join(map(_piece, content))


def _piece(piece: str | Math) -> str:
    if isinstance(piece, Math):
        return f"${'{}' * piece.tex.startswith(' ')}{piece.tex}{'{}' * piece.tex.endswith(' ')}$"
    if not isinstance(piece, Name):
        return re.sub(r"(?<= )-(?=\d)", "$-$", "".join(map(_letter, piece)))
    characters = map(_literal, unicodedata.normalize("NFC", piece.printable))
    between = r"\allowbreak{}" if len(piece) > _UNBROKEN_NAME or not piece.isascii() else ""
    return rf"\texttt{{{between.join(characters)}}}"


def _literal(character: str) -> str:
    """Return a character of a user's name. The typewriter font has the whole of ASCII."""
    if character.isascii() and not (character.isalnum() or character in " ."):
        return rf"\symbol{{{ord(character)}}}"
    return _letter(character)


def _letter(character: str) -> str:
    """Return a letter in ASCII, or its code point if TeX's own fonts do not have it."""
    if character.isascii() or character in _SIGNS:
        return _SIGNS.get(character, character)
    parts = unicodedata.normalize("NFD", character)
    base, mark = parts[0], parts[1:]
    if base.isascii() and base.isalpha() and mark in _ACCENTS:
        return f"\\{_ACCENTS[mark]}{{{base}}}"
    if greek := _GREEK.fullmatch(unicodedata.name(character, "")):
        return f"$\\{greek[1].lower().replace('lamda', 'lambda')}$"
    return f"[U+{ord(character):04X}]"
