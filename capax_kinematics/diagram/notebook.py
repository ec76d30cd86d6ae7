"""What a notebook shows for an arm: its table and its diagram."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Iterable
from html import escape

from capax_kinematics.diagram import picture
from capax_kinematics.formats.cells import formatting
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.model.dh import COLUMNS, Table

_GREEK = {"theta": "θ", "alpha": "α"}
_SIGMA = {"R": "0", "P": "1", None: "2"}


def as_html(arm: ArmDescription) -> str:
    """Return the table and the diagram. The diagram is an image, so its ids clash with none."""
    table = arm.table
    notes = [
        f"{name} = {number} {unit}"
        for name, (number, unit) in formatting.parameters(table).items()
        if name not in table.unknown
    ]
    if not table.unknown:  # or else the base and the tool may hold stand-ins
        notes += formatting.frame_lines(table, with_units=True)
    name, diagram = escape(arm.name), ""
    if not arm.chain.followers:
        diagram = (
            f'<img alt="The kinematic diagram of {name}" style="max-width: 100%" '
            f'src="data:image/svg+xml;base64,{b64encode(picture(arm, "svg")).decode()}">'
        )
    return (
        # The classes keep Jupyter from reading a name with dollar signs as a formula.
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<p><b>{name}</b>: {table.convention.capitalize()} DH table, in mm and degrees</p>"
        f"{_grid(table)}<p>{escape(', '.join(notes))}</p>{diagram}</div>"
    )


def _grid(table: Table) -> str:
    khalil = table.convention == "khalil"
    index = "j" if khalil else "i"
    heads = [index, *["σ<sub>j</sub>"] * khalil]
    for letter in COLUMNS[table.convention]:
        earlier = table.convention == "modified" and letter in ("a", "alpha")
        heads.append(f"{_GREEK.get(letter, letter)}<sub>{index}{'−1' * earlier}</sub>")
    rows = [
        _row("td", map(escape, [str(i + 1), *[_SIGMA[row.motion]] * khalil, *cells.values()]))
        for i, (row, cells) in enumerate(zip(table.rows, formatting.row_cells(table), strict=True))
    ]
    return f"<table><thead>{_row('th', heads)}</thead><tbody>{''.join(rows)}</tbody></table>"


def _row(tag: str, cells: Iterable[str]) -> str:
    styled = (
        f'<{tag} style="padding: 0.2em 1em; text-align: center">{each}</{tag}>' for each in cells
    )
    return f"<tr>{''.join(styled)}</tr>"
