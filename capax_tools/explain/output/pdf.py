"""Write a document as a PDF on A4 pages. ReportLab breaks the lines, the tables and the pages."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from io import BytesIO
from itertools import count
from typing import Any

from reportlab import platypus
from reportlab.lib.enums import TA_CENTER
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import cm

from capax_kinematics.diagram import draw
from capax_kinematics.language import spoken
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
from capax_tools.explain.output import tex_tree as tree
from capax_tools.explain.output.flowables import Drawing, Formula
from capax_tools.explain.output.fonts import BOLD, ITALIC, MONO, ROMAN, register_fonts, showable
from capax_tools.explain.output.text import plain, typographic
from capax_tools.explain.output.typesetting import (
    LOWERED,
    RAISED,
    SCRIPT_SIZE,
    side_by_side,
    typeset,
)

_SIZE, _MARGIN, _INDENT, _CELL_PADDING = 10.5, 2 * cm, 16, 7  # pt
_TEXT_WIDTH = A4[0] - 2 * _MARGIN
_FORMULA_GAP = 2.2  # em
#: The least width and the height of a cell that is filled in by hand.
_RULED_WIDTH, _RULED_HEIGHT = 2.4 * cm, 0.95 * cm
#: A table of up to so many rows stays on one page, and a display of up to so many lines.
_UNBROKEN_ROWS, _UNBROKEN_LINES = 12, 3

_CELL = ParagraphStyle("cell", fontName=ROMAN, fontSize=_SIZE, leading=14)
# ReportLab measures a space before a raised index too narrow, so lines need room to spare.
_BODY = ParagraphStyle("body", _CELL, spaceBefore=8, allowWidows=0, rightIndent=5)
_CENTRED = ParagraphStyle("centred", _CELL, alignment=TA_CENTER, spaceAfter=6)
_ITEM = ParagraphStyle(
    "item", _BODY, spaceBefore=3, leftIndent=_INDENT + 6, bulletIndent=10, bulletFontName=ROMAN
)
_TITLE = ParagraphStyle("title", _CENTRED, fontSize=20, leading=25)
_SECTION = ParagraphStyle(
    "section", _BODY, fontName=BOLD, fontSize=13.5, leading=17, spaceBefore=18, keepWithNext=True
)


class _Handout(platypus.BaseDocTemplate):
    """Numbered pages, with a bookmark for each section."""

    def afterPage(self) -> None:  # noqa: N802
        self.canv.setFont(ROMAN, _SIZE)
        self.canv.drawCentredString(A4[0] / 2, _MARGIN / 2, str(self.page))

    def afterFlowable(self, flowable: Any) -> None:  # noqa: N802
        if getattr(flowable, "style", None) is _SECTION:
            title = flowable.getPlainText()
            self.canv.bookmarkPage(title)
            self.canv.addOutlineEntry(title, title)


def as_pdf(blocks: Sequence[Block]) -> bytes:
    """Return the file."""
    register_fonts()
    story, sections = [], count(1)
    for block, following in zip(blocks, [*blocks[1:], None], strict=True):
        if isinstance(block, Heading) and block.level:
            block = Heading(1, [f"{next(sections)}" + "\N{NO-BREAK SPACE}" * 3, *block.content])  # noqa: PLW2901
        story += _flowables(block)
        # Words stay with what they introduce. A long table would take them to a page of its own.
        long = isinstance(following, Grid) and len(following.rows) > _UNBROKEN_ROWS
        if isinstance(block, Paragraph) and isinstance(following, Display | Bullets | Grid):
            story[-1].keepWithNext = not long
            story[-1:-1] = [platypus.CondPageBreak(4 * cm)] * long
    file = BytesIO()
    title = next((plain(each.content) for each in blocks if isinstance(each, Heading)), "")
    options: dict[str, Any] = {
        "title": title,
        "author": "",
        "subject": "",
        "creator": "capax",
        "lang": spoken(),
    }
    handout = _Handout(file, pagesize=A4, invariant=True, initialFontName=ROMAN, **options)
    frame = platypus.Frame(_MARGIN, _MARGIN, _TEXT_WIDTH, A4[1] - 2 * _MARGIN, 0, 0, 0, 0)
    handout.addPageTemplates(platypus.PageTemplate(frames=[frame]))
    handout.build(story)
    return file.getvalue()


def _flowables(block: Block) -> list[Any]:
    match block:
        case Heading(level, content):
            return [_paragraph(content, _SECTION if level else _TITLE)]
        case Paragraph(content):
            return [_paragraph(content, _BODY)]
        case Bullets(items):
            return [_paragraph(item, _ITEM, bullet="•") for item in items]
        case Grid():
            return [_table(block)]
        case Display(lines):
            boxes = ([typeset(tree.parse(each.tex)) for each in line] for line in lines)
            formulas = [Formula(side_by_side(line, _FORMULA_GAP), _SIZE, _INDENT) for line in boxes]
            for formula in formulas[:-1] if len(formulas) <= _UNBROKEN_LINES else formulas[:1]:
                formula.keepWithNext = True
            return formulas
        case Picture(arm, blank):
            return [Drawing(draw(arm, blank=blank))]


def _table(grid: Grid) -> Any:
    style = _CENTRED if grid.ruled else _CELL
    cells = [[_paragraph(cell, style) for cell in row] for row in grid.rows]
    least = _RULED_WIDTH if grid.ruled else 0
    widths = [max(least, *map(_natural_width, column)) for column in zip(*cells, strict=True)]
    while sum(widths) > _TEXT_WIDTH:  # the widest columns wrap
        widths[widths.index(max(widths))] -= 1
    everything = ((0, 0), (-1, -1))
    rules: list[tuple[Any, ...]] = [
        ("FONT", *everything, ROMAN),
        ("VALIGN", *everything, "MIDDLE"),
        *((f"{side}PADDING", *everything, _CELL_PADDING) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", *everything, 1.5) for side in ("TOP", "BOTTOM")),
        ("LINEABOVE", (0, 0), (-1, 0), 0.8, "black"),
        ("LINEBELOW", (0, 0), (-1, 0), 0.4, "black"),
        ("LINEBELOW", (0, -1), (-1, -1), 0.8, "black"),
    ]
    if grid.ruled:
        rules.append(("GRID", *everything, 0.4, "black"))
    if len(cells) <= _UNBROKEN_ROWS:
        rules.append(("NOSPLIT", *everything))
    height = _RULED_HEIGHT if grid.ruled else None
    return platypus.Table(cells, widths, height, rules, repeatRows=1, spaceBefore=9, spaceAfter=9)


def _natural_width(paragraph: Any) -> float:
    paragraph.wrap(_TEXT_WIDTH, A4[1])
    return float(max(paragraph.getActualLineWidths0(), default=0)) + 2 * _CELL_PADDING + 1


def _paragraph(content: Inline, style: Any, bullet: str | None = None) -> Any:
    return platypus.Paragraph("".join(_piece(each, style) for each in content), style, bullet)


def _piece(piece: str | Math, style: Any) -> str:
    if isinstance(piece, Math):
        return _markup(tree.parse(piece.tex), style.fontSize)
    if isinstance(piece, Name):
        name = escape(showable(piece.printable, MONO))
        return f'<font name="{MONO}" size="{0.86 * style.fontSize:.2f}">{name}</font>'
    return escape(showable(typographic(piece), style.fontName))


def _markup(row: tree.Row, size: float, *, tight: bool = False) -> str:
    """Return an inline formula in ReportLab's markup. A line may break after an operator."""
    parts = []
    for node in row:
        match node:
            case tree.Atom("variable", text):
                parts.append(f'<font name="{ITALIC}">{text}</font>')
            case tree.Atom("operator" | "relation" as role, text) if not tight:
                parts.append(f"&nbsp;{text}{' ' if role == 'operator' else '&nbsp;'}")
            case tree.Atom(_, text):
                parts.append(text)
            case tree.Space():
                parts.append(" ")
            case tree.Scripts(base, below, above):
                parts.append(_markup(base, size, tight=tight))
                for tag, script, shift in (("sub", below, LOWERED), ("super", above, RAISED)):
                    place = f'rise="{shift * size:.2f}" size="{SCRIPT_SIZE * size:.2f}"'
                    inner = _markup(script, size, tight=True)
                    parts.append(f"<{tag} {place}>{inner}</{tag}>" if script else "")
            case _:
                raise ValueError(f"{node} must be displayed: it does not fit in a line of text.")
    return "".join(parts)
