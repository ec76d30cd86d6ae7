"""The page's live figures, as HTML. Text reaches it only through `escape`."""

import math
from collections.abc import Iterable, Sequence
from html import escape

import numpy as np

from capax_kinematics import Robot, rpy_from_matrix
from capax_kinematics.arrays import Array
from capax_kinematics.collision import Contact
from capax_kinematics.language import tr, with_decimal_mark
from capax_kinematics.model.chain import Drive
from capax_kinematics.model.dh import COLUMNS, Convention, Table
from capax_kinematics.units import decimal, figure
from capax_kinematics.velocity import manipulability
from capax_kinematics.velocity.singularities import in_words, singularity
from capax_tools.steering.preview import Preview

_MOST_CONTACTS = 4
#: By whether a joint slides.
_SHOWN_UNIT = {True: 1.0, False: math.radians(1)}
_SIGMAS = {"R": "0", "P": "1", None: "2"}
_GREEK = {"theta": "θ", "alpha": "α"}


def convention_names() -> dict[Convention, str]:
    """Return what people call each convention."""
    return {"standard": "standard", "modified": tr("modified"), "khalil": "Khalil"}


def note(text: str, problem: bool = False) -> str:
    """Write a message, in red if it tells of a problem."""
    kind = "capax-problem" if problem else "capax-note"
    return f'<div class="capax {kind}" role="status">{escape(text)}</div>'


def contacts(found: Sequence[Contact], is_body_checked: bool) -> str:
    """Write the deepest few contacts, with their depths."""
    lines = [f"{contact}." for contact in found[:_MOST_CONTACTS]]
    if len(found) > len(lines):
        lines.append(tr("And {count} more.", count=len(found) - len(lines)))
    clear = tr("Nothing is in contact.") if is_body_checked else tr("The body is not checked.")
    return "".join(note(line, problem=True) for line in lines) or note(clear)


def path_summary(preview: Preview | None, is_planning: bool) -> str:
    """Write the path's duration, in one line, so that the sliders below it stay in their place."""
    if preview is None:
        return note(tr("Planning…") if is_planning else "")
    if preview.path is None:
        return note(tr("No path. The reason is under the table."), problem=True)
    seconds = with_decimal_mark(f"{preview.path.duration:.1f}")
    if preview.is_direct:
        return note(tr("The direct way takes {seconds} s.", seconds=seconds))
    return note(tr("A way round takes {seconds} s.", seconds=seconds))


def dh_table(table: Table, q: Array) -> str:
    """Write the table at `q`. A joint's cell shows its formula and its present value."""
    columns, is_khalil = COLUMNS[table.convention], table.convention == "khalil"
    header = ["j", "σ<sub>j</sub>"] if is_khalil else ["i"]
    header += [_heading(letter, field, table) for letter, field in columns.items()]
    joints = iter(range(len(q)))
    units = [_SHOWN_UNIT[row.joint == "P"] for row in table.rows if row.joint]
    rows = []
    for i, row in enumerate(table.rows, 1):
        cells = {field: _value(field, getattr(row, field)) for field in columns.values()}
        own = [Drive(next(joints), row.direction, row.joint == "P")] if row.joint else []
        for field, slides in (("theta", False), ("d", True)):
            if drives := [drive for drive in (*own, *row.follows) if drive.slides == slides]:
                cells[field] = _joint_cell(getattr(row, field), field, drives, q, units)
        rows.append([str(i), *[_SIGMAS[row.motion]] * is_khalil, *cells.values()])
    ends = {
        tr("base_link to frame 0"): table.base,
        tr("Frame {number} to tool0", number=len(rows)): table.tool,
    }
    title = tr("DH table, {convention}", convention=convention_names()[table.convention])
    notes = "".join(_fixed_frame(name, end) for name, end in ends.items())
    return _section(title, _grid(header, rows) + notes)


def tool_pose(robot: Robot, q: Array, convention: Convention = "standard") -> str:
    """Write the tool's matrix, its Euler angles, its approach's pitch, and how freely it moves."""
    pose, axes = robot.fk(q), "sna" if convention == "khalil" else "noa"
    matrix = _grid([*axes, "P (m)"], [[_fixed(x, 4) for x in row] for row in pose])
    rpy = [f"{_fixed(angle, 1)}°" for angle in np.degrees(rpy_from_matrix(pose[:3, :3]))]
    header = ["", tr("about x"), tr("about y"), tr("about z")]
    angles = _grid(header, [[tr("Euler rpy"), *rpy]])
    pitch = with_decimal_mark(_fixed(math.degrees(robot.pitch(q)), 1))
    ease = figure(manipulability(robot, q), 3)
    lines = [
        tr("Approach pitch {pitch}° (0 is level)", pitch=pitch),
        tr("Manipulability {ease}, singular ({names})", ease=ease, names=in_words(names))
        if (names := singularity(robot, q))
        else tr("Manipulability {ease}", ease=ease),
    ]
    notes = "".join(f"<p>{line}</p>" for line in lines)
    return _section(tr("tool0 in base_link"), f"{matrix}<p></p>{angles}{notes}")


def _fixed_frame(name: str, pose: Array) -> str:
    """Write the base or the tool, leaving out what is zero."""
    parts = {"xyz": ("d", pose[:3, 3]), "rpy": ("theta", rpy_from_matrix(pose[:3, :3]))}
    written = [
        f"{part} ({', '.join(_value(field, value) for value in values)})"
        for part, (field, values) in parts.items()
        if not np.allclose(values, 0)
    ]
    line = tr("{frames}: {transform}", frames=name, transform=", ".join(written))
    return f"<p>{line}</p>" if written else ""


def _heading(letter: str, field: str, table: Table) -> str:
    index = "j" if table.convention == "khalil" else "i"
    if table.convention == "modified" and field in ("a", "alpha"):
        index = "i−1"
    return f"{_GREEK.get(letter, letter)}<sub>{index}</sub> ({'°' if field in _GREEK else 'm'})"


def _joint_cell(
    offset: float, field: str, drives: Sequence[Drive], q: Array, units: Sequence[float]
) -> str:
    formula = ""
    for joint, in_si, slides in drives:
        factor = in_si * units[joint] / _SHOWN_UNIT[slides]
        sign = [("", "−"), (" + ", " − ")][bool(formula)][factor < 0]
        formula += f"{sign}{f'{abs(factor):.6g} ' * (abs(factor) != 1)}q<sub>{joint + 1}</sub>"
    if (size := _value(field, abs(offset))) != "0":
        formula += f" {'−' if offset < 0 else '+'} {size}"
    total = offset + sum(drive.factor * float(q[drive.joint]) for drive in drives)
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
