"""Read a robot file: a DH table in YAML, with the joints' ranges, named poses and a gripper."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path

from capax_kinematics.errors import suggest
from capax_kinematics.formats.cells.vocabulary import conventions_named, is_absent, joint_kind
from capax_kinematics.formats.drafts.draft import Draft, DraftRow
from capax_kinematics.formats.drafts.frames import read_frame
from capax_kinematics.formats.options import Options
from capax_kinematics.formats.yaml_file import Node, plain_key
from capax_kinematics.language import tr
from capax_kinematics.model.dh import COLUMNS, CONVENTIONS, Convention
from capax_kinematics.model.joints import Block
from capax_kinematics.units import ANGLE_UNITS, LENGTH_UNITS

FORMAT = 1

_KEYS = (
    "format",
    "name",
    "convention",
    "units",
    "parameters",
    "base",
    "tool",
    "poses",
    "gripper",
    "body",
)
#: The keys that no other reader of YAML would understand.
_ONLY_OURS = ("parameters", "base", "tool", "poses", "gripper", "body")
_RATES = ("max_velocity", "max_acceleration")
_OF_A_ROW = ("name", "sigma", "limits", *_RATES)
#: An unknown key this much like a known one, by difflib's ratio, is a typing mistake.
_MISTYPED = 0.75


def is_robot_file(document: Node) -> bool:
    """Tell a robot file, even with mistyped keys, from a table under its author's own keys."""
    entries = _entries(document)
    keys = {_meant(key, ("joints", *_KEYS)): node for key, node in entries.items()}
    if "format" in keys or "joints" not in keys:
        return "format" in keys
    rows = keys["joints"].value
    if not isinstance(rows, list):
        return False
    known = ("theta", "d", "a", "r", "alpha", *_OF_A_ROW)
    has_own_keys = None in keys or not all(_meant(k, known) for row in rows for k in _entries(row))
    return not has_own_keys or not keys.keys().isdisjoint(_ONLY_OURS)


def _entries(node: Node) -> dict[str, Node]:
    return node.value if isinstance(node.value, dict) else {}


def _meant(typed: str, known: Collection[str]) -> str | None:
    """Return the known key that differs from a typed one by a slip at most."""
    if (typed := plain_key(typed)) in known:
        return typed
    from difflib import get_close_matches  # late, for start-up time

    alike = [key for key in known if abs(len(key) - len(typed)) <= 1]
    return next(iter(get_close_matches(typed, alike, 1, _MISTYPED)), None)


def read_robot_file(document: Node, path: Path, options: Options) -> Draft:
    """Return what a robot file says. It has the name of its `path` if it gives none."""
    name = path.stem
    fields = document.fields(["joints"], _KEYS)
    draft = Draft(document.source, fields["name"].text() or name if "name" in fields else name)
    if "convention" in fields:
        draft.convention = _convention(fields["convention"])
    if "units" in fields:
        units = fields["units"].fields([], ["length", "angle"])
        draft.length_unit = _unit(units.get("length"), LENGTH_UNITS)
        draft.angle_unit = _unit(units.get("angle"), ANGLE_UNITS)
    if "parameters" in fields:
        draft.parameters = {
            key: node.cell() for key, node in fields["parameters"].entries().items()
        }
    rows = fields["joints"].items()
    if not rows:
        raise fields["joints"].error(tr("an arm needs at least one joint."))
    has_r = "r" in rows[0].entries() and "a" not in rows[0].entries()
    letters = draft.convention or options.convention or ("khalil" if has_r else "standard")
    draft.rows = [_row(node, letters) for node in rows]
    draft.base, draft.tool = read_frame(fields.get("base")), read_frame(fields.get("tool"))
    for key, node in fields["poses"].entries().items() if "poses" in fields else ():
        pose = key.lower() if key.lower() in ("home", "rest") else key
        draft.poses[pose] = node.where, [item.cell() for item in node.items()]
    if "gripper" in fields:
        _read_gripper(fields["gripper"], draft)
    if "body" in fields:
        from capax_kinematics.formats.robot_file.body import read_body  # late, for start-up time

        read_body(fields["body"], path, draft)
    return draft


def _convention(node: Node) -> Convention:
    named = conventions_named(node.text())
    if len(named) != 1:
        raise node.error(
            tr(
                'unknown convention "{text}". {hint}',
                text=node.text(),
                hint=suggest(node.text(), CONVENTIONS),
            )
        )
    return named.pop()


def _unit(node: Node | None, known: Collection[str]) -> str | None:
    return node.unit(known) if node else None


def _row(node: Node, convention: Convention) -> DraftRow:
    columns = COLUMNS[convention]
    fields = node.fields(columns, _OF_A_ROW)
    row = DraftRow(node.where, {field: fields[key].cell() for key, field in columns.items()})
    if "name" in fields:
        row.name = fields["name"].text()
    if "sigma" in fields:
        row.kind = joint_kind(fields["sigma"].cell(), "sigma")
    if "limits" in fields:
        for key, item in zip(("lower", "upper"), fields["limits"].items(2), strict=True):
            if item.value is not None and not is_absent(item.cell()):
                row.cells[key] = item.cell()
    row.cells |= {key: fields[key].cell() for key in _RATES if key in fields}
    return row


def _read_gripper(node: Node, draft: Draft) -> None:
    if isinstance(node.value, str):
        draft.gripper = {} if node.boolean() else None
        return
    fields = node.fields([], ["name", "max_opening", "max_velocity", "finger", "palm", "shapes"])
    if "shapes" in fields:
        draft.gripper_has_shapes = fields.pop("shapes").boolean()
    for part in [key for key in fields if key in ("finger", "palm")]:
        sizes = fields.pop(part).fields(Block._fields)
        draft.gripper_sizes[part] = [sizes[key].cell() for key in Block._fields]
    if "name" in fields:
        draft.gripper_name = fields.pop("name").text()
    draft.gripper = {key: value.cell() for key, value in fields.items()}
