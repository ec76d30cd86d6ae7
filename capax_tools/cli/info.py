"""capax info."""

import math
from typing import Any

import click

from capax_kinematics import Robot
from capax_kinematics.language import tr
from capax_kinematics.model.joints import Joint
from capax_tools.cli.language import lang_option
from capax_tools.cli.options import loading_options
from capax_tools.cli.printing import echo_json, echo_table, joint_cell, json_option, lengths


@click.command()
@click.argument("robot", required=False)
@loading_options
@json_option
@lang_option
def command(robot: str | None, loading: dict[str, Any], as_json: bool) -> None:
    """Describe an arm, or list the built-in ones.

    It shows the IK solver that the arm gets, its joints, their limits, the named poses, and
    the parts whose shapes its file gives.
    """
    if robot is None:
        _list_built_in(as_json)
    elif as_json:
        echo_json(**_facts(Robot.load(robot, **loading)))
    else:
        _describe(Robot.load(robot, **loading))


def _list_built_in(as_json: bool) -> None:
    from capax_kinematics.formats.load import built_in_names

    robots = [Robot.load(name) for name in built_in_names()]
    if as_json:
        echo_json(robots=[_facts(robot) for robot in robots])
    else:
        rows = ([robot.name, _kinds(robot), robot.solver] for robot in robots)
        echo_table([["robot", tr("joints"), tr("solver")], *rows])


def _describe(robot: Robot) -> None:
    click.echo(
        tr(
            "{name}: {kinds}, with the {solver} solver",
            name=robot.name,
            kinds=_kinds(robot),
            solver=robot.solver,
        )
        + "\n"
    )
    limits = [tr("lower"), tr("upper"), tr("per s"), tr("per s^2")]
    rows = [[tr("joint"), tr("unit"), *limits, *robot.poses]]
    for i, joint in enumerate(robot.joints):
        values = [joint.lower, joint.upper, joint.max_velocity, joint.max_acceleration]
        values += [pose[i] for pose in robot.poses.values()]
        cells = [
            joint_cell(joint, value) if math.isfinite(value) else tr("none") for value in values
        ]
        rows.append([joint.name, "m" if joint.prismatic else "deg", *cells])
    if gripper := robot.gripper:
        cells = lengths([0, gripper.max_opening, gripper.max_velocity])
        rows.append([gripper.joint_name, "m", *cells, *[""] * (1 + len(robot.poses))])
    echo_table(rows)
    if robot.tip:
        click.echo("\n" + tr('tool0 is the link "{tip}" of the URDF.', tip=robot.tip))
    _describe_body(robot)


def _describe_body(robot: Robot) -> None:
    """Say which parts' sizes the file gives, if it gives any."""
    from capax_kinematics.body.meshes import missing

    shapes = robot.body.shapes
    given = {link: link in shapes and not missing(shapes[link]) for link in robot.link_names}
    if robot.gripper and robot.gripper.has_shapes:
        given |= {
            tr("the palm"): bool(robot.gripper.palm),
            tr("the fingers"): bool(robot.gripper.finger),
        }
    if any(given.values()):
        others = ", ".join(part for part in given if not given[part])
        click.echo(
            "\n" + tr("Shapes are given for {parts}.", parts=", ".join(filter(given.get, given)))
        )
        if others:
            click.echo(tr("They are estimated for {others}.", others=others))


def _kinds(robot: Robot) -> str:
    return "".join("P" if joint.prismatic else "R" for joint in robot.joints)


def _facts(robot: Robot) -> dict[str, Any]:
    return {
        "name": robot.name,
        "solver": robot.solver,
        "joints": [_joint_facts(joint) for joint in robot.joints],
        "poses": dict(robot.poses),
        **({"tip": robot.tip} if robot.tip else {}),
        "gripper": robot.gripper
        and {
            "name": robot.gripper.joint_name,
            "max_opening": robot.gripper.max_opening,
            "max_velocity": robot.gripper.max_velocity,
        },
    }


def _joint_facts(joint: Joint) -> dict[str, Any]:
    return {
        "name": joint.name,
        "type": "prismatic" if joint.prismatic else "revolute",
        "limits": [limit if math.isfinite(limit) else None for limit in (joint.lower, joint.upper)],
        "max_velocity": joint.max_velocity,
        "max_acceleration": joint.max_acceleration,
    }
