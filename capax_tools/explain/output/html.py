"""Write a document as one HTML file, with MathML and inline SVG. It loads nothing else."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from capax_kinematics.language import spoken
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
from capax_tools.explain.output import tex_tree as tree
from capax_tools.explain.output.text import plain, typographic

# A matrix's brackets are drawn, because a browser stretches them only with a mathematical font.
_STYLE = """
body { max-width: 52em; margin: 2em auto; padding: 0 1em; color: #000; background: #fff;
  font: 17px/1.45 "STIX Two Text", Cambria, "Latin Modern Roman", Georgia, serif;
  counter-reset: section; overflow-wrap: break-word }
math { font-family: "STIX Two Math", "Cambria Math", "Latin Modern Math", math }
h1 { text-align: center; font-weight: normal }
h2 { margin-top: 1.6em; font-size: 1.3em; break-after: avoid }
h2::before { counter-increment: section; content: counter(section); margin-right: 1em }
h1 code { font: inherit }
li { margin: .25em 0 }
p:has(+ .line), p:has(+ ul), p:has(+ .table) { break-after: avoid }
.line { display: flex; flex-wrap: wrap; align-items: center; gap: .5em 2em; margin-left: 1.5em;
  padding: .3em 0; break-inside: avoid }
.line, .table { overflow: auto hidden }
mtable { padding: 0 .1em; margin: 0 .1em; border: solid; border-width: 0 1px;
  --tick: linear-gradient(#000, #000); print-color-adjust: exact;
  background: var(--tick) 0 0, var(--tick) 0 100%, var(--tick) 100% 0, var(--tick) 100% 100%;
  background-size: .3em 1px; background-repeat: no-repeat; background-origin: border-box }
mover > mo { padding: 0 0 .12em .15em }
mtd { padding: .2em .45em }
table { margin: 1em auto; border-collapse: collapse; border: solid; border-width: 1.5px 0 }
th, td { padding: .15em .8em; text-align: left }
th { font-weight: normal; border-bottom: 1px solid }
tr, figure { break-inside: avoid }
.ruled th, .ruled td { border: 1px solid; height: 2em; min-width: 4em; text-align: center }
figure { margin: 1em 0; text-align: center }
figure svg { max-width: 100%; height: auto; width: 44em }
@page { size: A4; margin: 2cm; @bottom-center { content: counter(page) " / " counter(pages) } }
@media print { body { margin: 0; padding: 0; font-size: 10pt } .line, .table { overflow: visible } }
"""


def as_html(blocks: Sequence[Block]) -> str:
    """Return the page."""
    title = next((plain(each.content) for each in blocks if isinstance(each, Heading)), "")
    head = [
        "<!DOCTYPE html>",
        f'<html lang="{spoken()}">',
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(title)}</title>",
        f"<style>{_STYLE}</style>",
    ]
    return "\n".join([*head, *map(_block, blocks), "</html>\n"])


def _block(block: Block) -> str:
    match block:
        case Heading(level, content):
            return _tag(f"h{level + 1}", _inline(content))
        case Paragraph(content):
            return _tag("p", _inline(content))
        case Bullets(items):
            return _tag("ul", "\n".join(_tag("li", _inline(item)) for item in items))
        case Grid((header, *rows), ruled):
            head = _tag("thead", _table_row("th", header))
            body = _tag("tbody", "\n".join(_table_row("td", row) for row in rows))
            return f'<div class="table{" ruled" * ruled}">{_tag("table", head, body)}</div>'
        case Display(lines):
            shown = ("".join(map(_displayed, line)) for line in lines)
            return "\n".join(f'<div class="line">{line}</div>' for line in shown)
        case Picture():
            svg = block.file("svg").decode()
            drawing = svg[svg.index("<svg") :]
            return f'<figure role="img" aria-label="{escape(block.description)}">{drawing}</figure>'
    raise TypeError(block)


def _tag(name: str, *contents: str) -> str:
    return f"<{name}>{''.join(contents)}</{name}>"


def _table_row(cell: str, row: Sequence[Inline]) -> str:
    return _tag("tr", *(_tag(cell, _inline(each)) for each in row))


def _displayed(formula: Math) -> str:
    smaller = f' style="font-size: {WIDTH / formula.width:.0%}"' * (formula.width > WIDTH)
    return f'<math displaystyle="true"{smaller}>{_row(tree.parse(formula.tex))}</math>'


def _inline(content: Inline) -> str:
    return "".join(map(_piece, content))


def _piece(piece: str | Math) -> str:
    if isinstance(piece, Math):
        return _tag("math", _row(tree.parse(piece.tex)))
    if isinstance(piece, Name):
        return _tag("code", escape(piece.printable))
    return escape(typographic(piece))


def _row(row: tree.Row) -> str:
    return _node(row[0]) if len(row) == 1 else _tag("mrow", *map(_node, row))


def _node(node: tree.Node) -> str:
    match node:
        case tree.Atom(role, text):
            return _atom(role, text)
        case tree.Space(width):
            return f'<mspace width="{width}em"></mspace>'
        case tree.Scripts(base, below, above):
            name = "m" + "sub" * bool(below) + "sup" * bool(above) if below or above else "mrow"
            return _tag(name, _row(base), *map(_row, filter(None, (below, above))))
        case tree.Fraction(above, below):
            return _tag("mfrac", _row(above), _row(below))
        case tree.Enclosed("root", content):
            return _tag("msqrt", _row(content))
        case tree.Enclosed("dot", content):
            return f'<mover accent="true">{_row(content)}<mo>.</mo></mover>'
        case tree.Enclosed(_, content):
            return _tag("mrow", "<mo>(</mo>", _row(content), "<mo>)</mo>")
        case tree.Table(rows):
            cells = ((_tag("mtd", _row(cell)) for cell in row) for row in rows)
            body = "".join(_tag("mtr", *row) for row in cells)
            return f'<mtable displaystyle="true">{body}</mtable>'


def _atom(role: tree.Role, text: str) -> str:
    if role == "mark":
        return f'<mo stretchy="false" lspace="0" rspace="0">{text}</mo>'
    if role in ("operator", "relation"):
        return f'<mo form="infix">{text}</mo>'
    if role == "word":
        return f'<mi mathvariant="normal">{text}</mi>'
    return _tag("mn" if role == "number" else "mi", text)
