"""Write an arm as a robot file that loads back as the same arm."""

from __future__ import annotations

import json
import math
import re
from pathlib import Path

import numpy as np

from capax_kinematics.body.links import without_travels
from capax_kinematics.formats.cells import formatting
from capax_kinematics.formats.robot_file.body import body_lines
from capax_kinematics.formats.robot_file.reading import FORMAT
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.model.joints import Gripper, Joint


def to_robot_file(arm: ArmDescription, folder: Path | None = None) -> str:
    """Return the YAML for `arm.table`, with its named lengths, joints, poses, gripper and body.

    Meshes within the `folder` that the file is for get relative paths, so that it can be moved.
    """
    table = arm.table
    lines = [
        f"format: {FORMAT}",
        f"name: {_word(arm.name)}",
        f"convention: {table.convention}",
        "units: {length: mm, angle: deg}",
    ]
    if named := formatting.parameters(table):
        entries = (f"{_word(name)}: {value}" for name, (value, _) in named.items())
        lines.append(f"parameters: {{{', '.join(entries)}}}")
    lines += ["joints:", *_rows(arm), *formatting.frame_lines(table)]
    if poses := _poses(arm):
        lines += ["poses:", *poses]
    if arm.gripper:
        lines.append(f"gripper: {{{', '.join(_gripper_entries(arm.gripper))}}}")
    lines += body_lines(without_travels(arm), table, lambda file: _mesh_name(file, folder))
    return "\n".join(lines) + "\n"


def _mesh_name(file: str, folder: Path | None) -> str:
    if folder is not None and Path(file).is_relative_to(folder.resolve()):
        file = Path(file).relative_to(folder.resolve()).as_posix()
    return _word(file)


def _rows(arm: ArmDescription) -> list[str]:
    joints, rows = enumerate(arm.joints, start=1), []
    for row, cells in zip(arm.table.rows, formatting.row_cells(arm.table), strict=True):
        entries = [f"{key}: {text}" for key, text in cells.items()]
        if row.joint:
            entries += _joint_entries(*next(joints))
        rows.append([f"{entry}," for entry in entries[:-1]] + [entries[-1] + "}"])
    return [f"  - {{{line.rstrip()}" for line in formatting.aligned(rows, " ")]


def _poses(arm: ArmDescription) -> list[str]:
    """Leave out a home or a rest that nobody chose, so that it does not pass for a safe one."""
    defaults = {"home": np.clip(0.0, *arm.limits.T), "rest": arm.home}
    lines = []
    for name, pose in arm.poses.items():
        if name not in defaults or not np.array_equal(pose, defaults[name]):
            turns = (not joint.prismatic for joint in arm.joints)
            values = map(formatting.joint_value, pose.tolist(), turns)
            lines.append(f"  {_word(name)}: [{', '.join(values)}]")
    return lines


def _joint_entries(number: int, joint: Joint) -> list[str]:
    lower, upper, velocity, acceleration = (
        formatting.joint_value(value, not joint.prismatic)
        for value in (joint.lower, joint.upper, joint.max_velocity, joint.max_acceleration)
    )
    usual = Joint.with_defaults(joint.name, max_velocity=joint.max_velocity).max_acceleration
    is_unusual = not math.isclose(joint.max_acceleration, usual)
    entries = {
        f"limits: [{lower}, {upper}]": math.isfinite(joint.lower) or math.isfinite(joint.upper),
        f"max_velocity: {velocity.replace('rad', 'rad/s')}": True,
        f"max_acceleration: {acceleration.replace('rad', 'rad/s^2')}": is_unusual,
        f"name: {_word(joint.name)}": joint.name != f"joint_{number}",
    }
    return [entry for entry, needed in entries.items() if needed]


def _gripper_entries(gripper: Gripper) -> list[str]:
    entries = [
        f"max_opening: {formatting.number(gripper.max_opening, is_angle=False)}",
        f"max_velocity: {formatting.number(gripper.max_velocity, is_angle=False)}",
    ]
    if gripper.joint_name != Gripper.joint_name:
        entries.append(f"name: {_word(gripper.joint_name)}")
    if not gripper.has_shapes:
        entries.append("shapes: false")
    for part, block in (("finger", gripper.finger), ("palm", gripper.palm)):
        if block:
            sizes = (f"{k}: {formatting.number(v, False)}" for k, v in block._asdict().items())
            entries.append(f"{part}: {{{', '.join(sizes)}}}")
    return entries


def _word(text: str) -> str:
    """Quote a name unless every YAML reader takes it for text."""
    if re.fullmatch(r"(?!(?i:null|true|false|yes|no|on|off)$)[^\W\d][\w-]*", text):
        return text
    escaped = (
        json.dumps(c, ensure_ascii=False)[1:-1] if c.isprintable() else f"\\U{ord(c):08x}"
        for c in text
    )
    return f'"{"".join(escaped)}"'
