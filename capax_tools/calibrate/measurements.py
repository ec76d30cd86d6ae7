"""From what was measured on an arm to the robot that its file will describe."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from capax_driver.calibration.servos import Calibration
from capax_kinematics import Robot
from capax_kinematics.model.dh import COLUMNS, Table


@dataclass(frozen=True)
class Span:
    """One cell of the table, as a ruler can measure it."""

    description: str
    lengths: dict[str, float]
    """The named lengths in the cell, in metres. A cell with none has its own name, such as a2."""


def spans(robot: Robot) -> list[Span]:
    """Return what can be measured on an arm. One that came from a URDF has no such cells."""
    table = robot.geometry
    if not isinstance(table, Table):
        return []
    found = []
    for index, field, label in _cells(table):
        row = table.rows[index]
        names = row.symbols.get(field, {})
        lengths = {name: table.parameters[name] for name in names}
        description = _whereabouts(robot, table, index, field)
        found.append(Span(description, lengths or {label: abs(getattr(row, field))}))
    return found


def with_lengths(robot: Robot, lengths: Mapping[str, float]) -> Robot:
    """Return `robot` with new values, in metres, for all the lengths of its `spans`."""
    table = robot.geometry
    if not isinstance(table, Table):
        return robot
    rows = list(table.rows)
    for index, field, label in _cells(table):
        value = getattr(rows[index], field)
        if names := rows[index].symbols.get(field):
            value += sum(n * (lengths[name] - table.parameters[name]) for name, n in names.items())
        else:
            value = math.copysign(lengths[label], value)
        rows[index] = replace(rows[index], **{field: value})
    parameters = {name: lengths.get(name, old) for name, old in table.parameters.items()}
    measured = replace(table, rows=tuple(rows), parameters=parameters)
    return replace(robot, geometry=measured, body=robot.body.remeasured(table, measured))


def as_calibrated(robot: Robot, calibration: Calibration, pulses: Mapping[int, int]) -> Robot:
    """Return `robot` with the end stops for limits, and resting where `pulses` put it.

    Values are rounded to 0.1 deg or 0.1 mm, and limits inward.
    """
    joints, rest = [], []
    for joint, servo in zip(robot.joints, calibration.joints, strict=True):
        step = 1e-4 if joint.prismatic else math.radians(0.1)
        lower = math.ceil(servo.limits[0] / step - 1e-9) * step
        upper = math.floor(servo.limits[1] / step + 1e-9) * step
        joints.append(replace(joint, lower=lower, upper=upper))
        rest.append(round(servo.value(pulses[servo.channel]) / step) * step)
    lowest, highest = np.transpose([(joint.lower, joint.upper) for joint in joints])
    poses = {**robot.poses, "rest": np.array(rest)}
    poses = {name: np.clip(q, lowest, highest) for name, q in poses.items()}
    gripper = None
    if robot.gripper and calibration.gripper:
        gripper = replace(robot.gripper, max_opening=calibration.gripper.limits[1])
    return replace(robot, joints=tuple(joints), poses=poses, gripper=gripper)


def _cells(table: Table) -> Iterator[tuple[int, str, str]]:
    """Give the row, the field and the label of each length that is named or is not zero."""
    for index, row in enumerate(table.rows):
        for letter, field in COLUMNS[table.convention].items():
            if field in ("d", "a") and (row.symbols.get(field) or abs(getattr(row, field)) > 1e-9):
                label = f"{letter}{index + 1}"
                yield index, field, f"{label}'" if label in table.parameters else label


def _whereabouts(robot: Robot, table: Table, index: int, field: str) -> str:
    if not all(row.joint for row in table.rows):
        return f"In row {index + 1} of the table"  # other frames lie between the joints
    before, this, after = ("the base", *robot.joint_names, "the tool")[index : index + 3]
    if field == "d":
        return f"Along the axis of {this}, from {before} to {after}"
    start, end = (this, after) if table.convention == "standard" else (before, this)
    return f"From {start} to {end}, square to their axes"
