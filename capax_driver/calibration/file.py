"""Calibration files. docs/calibration.md describes the format."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterable
from os import PathLike

from capax_driver.calibration.servos import Calibration, Servo
from capax_driver.protocols import Scale, protocol_for
from capax_kinematics import CapaxError, Robot
from capax_kinematics.errors import suggest
from capax_kinematics.formats.yaml_file import Node, read_yaml
from capax_kinematics.units import degrees, millimetres

FORMAT = 1
#: Bare positions that all lie within this were probably meant as radians or metres.
_DOUBTFUL = {"deg": math.tau + 0.01, "mm": 1.0}


def read_calibration(path: str | PathLike[str], robot: Robot, controller: str) -> Calibration:
    """Return the calibration in a file, which must cover every joint, or else the "nominal" one."""
    if path == "nominal":
        return Calibration.nominal(robot, controller)
    servos = read_servos(path, robot, controller)
    if missing := [name for name in robot.joint_names if name not in servos]:
        raise CapaxError(f"{path} has no servo for {', '.join(missing)}. Run `capax calibrate`.")
    gripper = servos.get(robot.gripper.joint_name) if robot.gripper else None
    return Calibration(tuple(servos[name] for name in robot.joint_names), gripper)


def read_servos(path: str | PathLike[str], robot: Robot, controller: str) -> dict[str, Servo]:
    """Return the servos in a file, by name, however few they are."""
    document = read_yaml(path, FORMAT)
    if "joints" in document.entries():
        raise CapaxError(
            f"{path} looks like a robot file. A calibration file lists `servos`, and "
            "`capax calibrate` names it NAME.calibration.yaml."
        )
    fields = document.fields(["servos"], ["format", "robot", "controller"])
    if (node := fields.get("robot")) and node.text() != robot.name:
        raise node.error(
            f"this calibration is for the robot {node.text()}, not {robot.name}. "
            "Use the robot file that was written with it."
        )
    if (node := fields.get("controller")) and node.text().lower() != controller:
        raise node.error(f"this calibration is for the {node.text()} controller, not {controller}.")
    units = _units(robot)
    servos: dict[str, Servo] = {}
    for name, node in fields["servos"].entries().items():
        if name not in units:
            raise node.error(f'{robot.name} has no joint "{name}". {suggest(name, units)}')
        servo = _read_servo(name, node, units[name], controller)
        for other in servos.values():
            if other.channel == servo.channel:
                raise node.error(f"{other.name} and {name} are both on channel {servo.channel}.")
        servos[name] = servo
    return servos


def to_calibration_file(servos: Iterable[Servo], robot: Robot, controller: str) -> str:
    """Return the text of a calibration file."""
    units, scale = _units(robot), protocol_for(controller).scale
    lines = [
        f"# Servo calibration for capax. Each {scale.quantity} and end stop is in {scale.unit}.",
        f"format: {FORMAT}",
        f"robot: {_quoted(robot.name)}",
        f"controller: {controller}",
        "servos:",
    ]
    for servo in servos:
        write = degrees if units[servo.name] == "deg" else millimetres
        lines += [
            f"  {_quoted(servo.name)}:",
            f"    channel: {servo.channel}",
            f"    stops: [{servo.stops[0]}, {servo.stops[1]}]",
            "    points:",
            *(
                f"      - {{position: {write(value, 9)}, {scale.quantity}: {setpoint:g}}}"
                for value, setpoint in servo.points
            ),
        ]
    return "\n".join(lines) + "\n"


def _units(robot: Robot) -> dict[str, str]:
    """Return the unit of bare positions, for each joint and the gripper."""
    units = {joint.name: "mm" if joint.prismatic else "deg" for joint in robot.joints}
    return units | ({robot.gripper.joint_name: "mm"} if robot.gripper else {})


def _read_servo(name: str, node: Node, unit: str, controller: str) -> Servo:
    fields = node.fields(["channel", "points"], ["stops"])
    protocol = protocol_for(controller)
    channel, channels, scale = fields["channel"].integer(), protocol.channels, protocol.scale
    if channel not in channels:
        raise fields["channel"].error(
            f"the {controller} controller has channels {channels[0]} to {channels[-1]}, "
            f"not {channel}."
        )
    rows = [item.fields(["position", scale.quantity]) for item in fields["points"].items()]
    points = tuple(
        (row["position"].number(unit), _setpoint(row[scale.quantity], scale)) for row in rows
    )
    if len(points) < 2:
        raise fields["points"].error(f"{name} needs two or more points.")
    if all(_is_doubtful(row["position"], unit) for row in rows):
        raise fields["points"].error(
            f"these positions are very small for {unit}. "
            f"Write their unit: {unit} or {'rad' if unit == 'deg' else 'm'}."
        )
    if "stops" in fields:
        ends = [_setpoint(item, scale) for item in fields["stops"].items(2)]
    else:
        ends = [pulse for _, pulse in points]
    try:
        return Servo(name, channel, points, (math.ceil(min(ends)), math.floor(max(ends))), scale)
    except CapaxError as error:
        raise node.error(str(error)) from None


def _setpoint(node: Node, scale: Scale) -> float:
    """Return a number on the scale, which may be followed by its unit."""
    bare = re.sub("[µμ]", "u", node.text()).removesuffix(scale.unit).rstrip()
    return Node(bare, node.source, node.line, node.column).number()


def _is_doubtful(position: Node, unit: str) -> bool:
    is_bare = re.fullmatch(r"[^a-zA-Zπ°º]*", position.text())
    return bool(is_bare) and abs(position.number()) <= _DOUBTFUL[unit]


def _quoted(name: str) -> str:
    is_plain = name.isidentifier() and name.lower() != "null"
    return name if is_plain else json.dumps(name, ensure_ascii=False)
