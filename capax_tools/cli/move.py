"""`capax move`: the `Arm` client, from the shell."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import click

from capax_driver import Arm, MoveError
from capax_driver.arm import as_one_request, join_node
from capax_driver.signals import on_interrupt, unwind
from capax_kinematics import CapaxError, Robot, matrix_from_rpy, rpy_from_matrix
from capax_kinematics.errors import suggest
from capax_kinematics.planning.planner import speed_fraction
from capax_kinematics.rotations import transform
from capax_kinematics.units import decimal, degrees
from capax_tools.cli.options import (
    ANGLE,
    LENGTH,
    NumericCommand,
    joint_values,
    robot_argument,
    scene_options,
)

Step = Callable[[Arm], None]

_ORIENTATIONS = {"pitch": 1, "roll": 1, "rpy": 3}
_WORDS = ("to", "line", "joints", "grasp", "release", "pose", "stop", "enable", "disable")
_OBSTACLE_WORDS = ("attach", "detach")
_SWITCHES: tuple[Step, ...] = (Arm.stop, Arm.enable, Arm.disable)  # these need no model of the arm


@click.command(cls=NumericCommand)
@robot_argument()
@click.argument("steps", metavar="STEP...", nargs=-1, required=True)
@click.option(
    "--port", help='A device, a pyserial URL or "mock". Default: the running driver node.'
)
@click.option("--controller", default="ssc32", help="With --port. Default: ssc32.")
@click.option("--baud", default=0, help="With --port. Default: the controller's.")
@click.option("--calibration", default="", metavar="FILE", help='With --port. Or "nominal".')
@click.option("--floor", type=LENGTH, help="The floor's z. Default: the scene's, or 0.")
@scene_options
@click.option("--hold", is_flag=True, help="With --port: end holding, instead of parked.")
@click.option("--namespace", default="", help="The driver node's namespace.")
@click.option("--speed", default=0.0, help="A fraction of the speed limits. Default: 0.5.")
def command(robot: Robot, steps: Sequence[str], speed: float, hold: bool, **where: Any) -> None:
    """Move an arm, one STEP after another.

    \b
      to X Y Z       the tool to a point; add `pitch P`, `roll R` or `rpy R P Y`
      line X Y Z     the same in a straight line, by default keeping the pitch
      joints Q...    the joints to these values
      home, rest     the joints to a pose that the robot file names
      grasp [GAP]    close the fingers
      release        open them, and put down what is attached
      attach NAME    carry an obstacle of the scene, which is at the tool
      detach NAME    leave it where it is
      pose           print where the arm is
      stop, enable, disable

    \b
      capax move capax_5r --port mock to 0 0.15 0.01 pitch -90 grasp line 0 0.15 0.035 pose
    """  # noqa: D301 (click's marker for text that keeps its lines)
    program = _read_steps(robot, steps, speed_fraction(speed))
    with on_interrupt(unwind, politely=True):
        arm = _connect(robot, program, where)
        try:
            try:
                for request in _requests(program):
                    as_one_request(arm, partial(_take_steps, arm, request))()
            except BaseException:
                _close_after_failure(arm, park=not hold)
                raise
            arm.close(park=not hold)
        except MoveError as error:
            raise click.ClickException(str(error)) from error


def _connect(robot: Robot, program: list[Step], where: dict[str, Any]) -> Arm:
    """Connect. A stop must work even if ROBOT is not the arm that the driver node has."""
    try:
        port_options = [where[name] for name in ("port", "controller", "baud", "calibration")]
        if port_options == [None, "ssc32", 0, ""] and all(step in _SWITCHES for step in program):
            return Arm(robot, join_node(robot, where["namespace"], any_arm=True))
        return Arm.connect(robot, **where)
    except MoveError as error:  # a port or a node that is not there is bad input
        raise CapaxError(str(error)) from error


def _requests(program: list[Step]) -> list[list[Step]]:
    """Group the steps. Someone else's stop ends a whole group, and one of our own closes it."""
    groups: list[list[Step]] = [[]]
    for step in program:
        groups[-1].append(step)
        if step in (Arm.stop, Arm.disable):
            groups.append([])
    return groups


def _take_steps(arm: Arm, steps: list[Step]) -> None:
    for step in steps:
        step(arm)


def _close_after_failure(arm: Arm, park: bool) -> None:
    try:
        arm.close(park)
    except MoveError as error:
        click.echo(str(error), err=True)


def _read_steps(robot: Robot, typed: Sequence[str], speed: float) -> list[Step]:
    """Read every step before any is taken."""
    known = [*_WORDS, *_OBSTACLE_WORDS, *robot.poses]
    clauses: list[dict[str, list[str]]] = []
    for token in typed:
        word = token.strip().lower() if token not in robot.poses else token
        if clauses and _lacks_name(robot, clauses[-1]):
            [*clauses[-1].values()][-1].append(token.strip())
        elif word in known:
            clauses.append({word: []})
        elif word in _ORIENTATIONS and clauses and word not in clauses[-1]:
            clauses[-1][word] = []
        elif not clauses or word[:1].isalpha():
            raise CapaxError(f'"{token.strip()}" is no step here. {suggest(word, known)}')
        else:
            [*clauses[-1].values()][-1].append(token)
    steps = [_read_step(robot, clause, speed) for clause in clauses]
    names = [
        name for clause in clauses for word in _OBSTACLE_WORDS for name in clause.get(word, ())
    ]
    return [partial(_require_obstacles, names), *steps] if names else steps


def _require_obstacles(names: list[str], arm: Arm) -> None:
    """Refuse an unknown name before the first move. Only the driver may know the scene."""
    for name in names:
        arm.scene.obstacle(name)


def _lacks_name(robot: Robot, clause: dict[str, list[str]]) -> bool:
    """Tell whether the next token is an obstacle's name, which may be any word."""
    return any(clause == {word: []} and word not in robot.poses for word in _OBSTACLE_WORDS)


def _read_step(robot: Robot, clause: dict[str, list[str]], speed: float) -> Step:
    (word, values), *extras = clause.items()
    if word in ("to", "line"):
        return _read_move(word, values, dict(extras), speed)
    if extras:
        raise CapaxError(f'"{extras[0][0]}" goes with "to" or "line", not with "{word}".')
    if word in _OBSTACLE_WORDS and word not in robot.poses:
        if len(values) != 1:
            raise CapaxError(f'"{word}" takes the name of one obstacle.')
        return lambda arm: getattr(arm, word)(values[0])
    if word == "joints":
        q = joint_values(robot, values)
        return lambda arm: arm.move_joints(q, speed)
    if word == "grasp" and values:
        gap = LENGTH.parse(*_counted(word, values, 1))
        return lambda arm: arm.grasp(gap)
    _counted(word, values, 0)
    if word in _WORDS:
        return _print_pose if word == "pose" else getattr(Arm, word)
    return lambda arm: arm.move_joints(word, speed)


def _read_move(word: str, values: list[str], extras: dict[str, list[str]], speed: float) -> Step:
    move = Arm.move_to if word == "to" else Arm.move_line
    xyz = [LENGTH.parse(text) for text in _counted(word, values, 3)]
    angles = {
        name: [ANGLE.parse(text) for text in _counted(name, texts, _ORIENTATIONS[name])]
        for name, texts in extras.items()
    }
    if "rpy" not in angles:
        return lambda arm: move(arm, xyz, speed=speed, **{k: v[0] for k, v in angles.items()})
    if len(angles) > 1:
        raise CapaxError('"rpy" fixes the pitch and the roll. Give one or the other.')
    pose = transform(xyz, matrix_from_rpy(angles["rpy"]))
    return lambda arm: move(arm, pose, speed=speed)


def _counted(word: str, values: list[str], count: int) -> list[str]:
    if len(values) != count:
        raise CapaxError(f'"{word}" takes {count} number{"s" * (count != 1)}, not {len(values)}.')
    return values


def _print_pose(arm: Arm) -> None:
    q, pose = arm.joints(), arm.pose()
    described = (joint.describe(value) for joint, value in zip(arm.robot.joints, q, strict=True))
    click.echo(f"joints    {', '.join(described)}")
    click.echo(f"position  {', '.join(f'{decimal(value, 4)} m' for value in pose[:3, 3])}")
    click.echo(f"pitch     {degrees(arm.robot.pitch(q))} (the approach's elevation)")
    rpy = ", ".join(map(degrees, rpy_from_matrix(pose[:3, :3])))
    click.echo(f"rpy       {rpy} (Euler angles about x, y and z)")
    if arm.robot.gripper:
        click.echo(f"gap       {decimal(arm.gap(), 4)} m")
