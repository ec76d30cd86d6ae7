"""The page's live figures, as HTML. Text reaches it only through `escape`."""

import math
from collections.abc import Iterable, Sequence
from html import escape

import numpy as np

from capax_kinematics import Robot, rpy_from_matrix
from capax_kinematics.arrays import Array
from capax_kinematics.collision import Contact
from capax_kinematics.model.dh import COLUMNS, Row, Table
from capax_kinematics.units import decimal
from capax_kinematics.velocity import manipulability
from capax_kinematics.velocity.singularities import singularity
from capax_tools.steering.preview import Preview

STYLE = """<style>
.capax { margin: 0 0.75em 0.6em; font-size: 0.8em; overflow-wrap: anywhere }
.capax h4 { margin: 0.7em 0 0.2em }
.capax table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }
.capax th, .capax td { padding: 0.1em 0.35em; text-align: right; white-space: nowrap }
.capax th { border-bottom: 1px solid #8886; color: #777; font-weight: 500 }
.capax b { color: #d9650a }
.capax p { margin: 0.3em 0 0; color: #777 }
.capax-note { min-height: 1.55em; color: #555 }
.capax-problem { color: #c92a2a }
/* The docked Model panel has one tab, so it needs no strip of tabs and no second grip. */
[data-dock-leaf] :is([data-dock-griphandle], [data-dock-strip]:has([data-dock-tab])) {
  display: none !important
}
</style>"""

_MOST_CONTACTS = 4
_GREEK = {"theta": "θ", "alpha": "α"}


def note(text: str, problem: bool = False) -> str:
    """Write a message, in red if it tells of a problem."""
    kind = "capax-problem" if problem else "capax-note"
    return f'<div class="capax {kind}" role="status">{escape(text)}</div>'


def contacts(found: Sequence[Contact], is_body_checked: bool) -> str:
    """Write the deepest few contacts, with their depths."""
    lines = [f"{contact}." for contact in found[:_MOST_CONTACTS]]
    if len(found) > len(lines):
        lines.append(f"And {len(found) - len(lines)} more.")
    clear = "Nothing is in contact." if is_body_checked else "The body is not checked."
    return "".join(note(line, problem=True) for line in lines) or note(clear)


def path_summary(preview: Preview | None, is_planning: bool) -> str:
    """Write the path's duration, in one line, so that the sliders below it stay in their place."""
    if preview is None:
        return note("Planning…" if is_planning else "")
    if preview.path is None:
        return note("No path. The left panel says why.", problem=True)
    way = "The direct way" if preview.is_direct else "A way round"
    return note(f"{way} takes {preview.path.duration:.1f} s.")


def dh_table(table: Table, q: Array) -> str:
    """Write the table at `q`. A joint's cell shows its formula and its present value."""
    columns = COLUMNS[table.convention]
    header = ["i", *(_heading(letter, field, table) for letter, field in columns.items())]
    joints = enumerate(q.tolist(), 1)
    rows = []
    for i, row in enumerate(table.rows, 1):
        cells = {field: _value(field, getattr(row, field)) for field in columns.values()}
        if row.joint:
            field = "theta" if row.joint == "R" else "d"
            cells[field] = _joint_cell(row, field, *next(joints))
        rows.append([str(i), *cells.values()])
    ends = {"base_link to frame 0": table.base, f"Frame {len(rows)} to tool0": table.tool}
    notes = "".join(_fixed_frame(name, end) for name, end in ends.items())
    return _section(f"DH table, {table.convention}", _grid(header, rows) + notes)


def tool_pose(robot: Robot, q: Array) -> str:
    """Write the tool's matrix, its roll, pitch and yaw, and how freely it moves."""
    pose = robot.fk(q)
    matrix = _grid(["n", "o", "a", "P (m)"], [[_fixed(x, 4) for x in row] for row in pose])
    rpy = [f"{_fixed(angle, 1)}°" for angle in np.degrees(rpy_from_matrix(pose[:3, :3]))]
    ease = f"Manipulability {manipulability(robot, q):.3g}"
    if names := singularity(robot, q):
        ease += f", singular ({', '.join(names)})"
    angles = _grid(["roll", "pitch", "yaw"], [rpy])
    return _section("tool0 in base_link", f"{matrix}<p></p>{angles}<p>{ease}</p>")


def _fixed_frame(name: str, pose: Array) -> str:
    """Write the base or the tool, leaving out what is zero."""
    parts = {"xyz": ("d", pose[:3, 3]), "rpy": ("theta", rpy_from_matrix(pose[:3, :3]))}
    written = [
        f"{part} ({', '.join(_value(field, value) for value in values)})"
        for part, (field, values) in parts.items()
        if not np.allclose(values, 0)
    ]
    return f"<p>{name}: {', '.join(written)}</p>" if written else ""


def _heading(letter: str, field: str, table: Table) -> str:
    index = "i−1" if table.convention == "modified" and field in ("a", "alpha") else "i"
    return f"{_GREEK.get(letter, letter)}<sub>{index}</sub> ({'°' if field in _GREEK else 'm'})"


def _joint_cell(row: Row, field: str, number: int, value: float) -> str:
    offset = getattr(row, field)
    formula = f"{'−' * (row.direction < 0)}q<sub>{number}</sub>"
    if (size := _value(field, abs(offset))) != "0":
        formula += f" {'−' if offset < 0 else '+'} {size}"
    total = offset + row.direction * value
    shown = _fixed(math.degrees(total), 1) if field == "theta" else _fixed(total, 3)
    return f"{formula} = <b>{shown}</b>"


def _value(field: str, value: float) -> str:
    written = decimal(math.degrees(value), 2) if field in _GREEK else decimal(value, 5)
    return written.replace("-", "−")


def _fixed(value: float, places: int) -> str:
    return f"{round(value, places) + 0.0:.{places}f}".replace("-", "−")


def _grid(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head = "".join(f"<th>{cell}</th>" for cell in header)
    body = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
    return f"<table><tr>{head}</tr>{body}</table>"


def _section(title: str, body: str) -> str:
    return f'<div class="capax"><h4>{title}</h4>{body}</div>'
