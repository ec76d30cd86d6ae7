"""capax fk."""

import click

from capax_kinematics import Robot, quaternion_from_matrix, rpy_from_matrix
from capax_kinematics.language import tr
from capax_tools.cli.language import lang_option
from capax_tools.cli.options import NumericCommand, joint_values, robot_argument
from capax_tools.cli.printing import angles, echo_json, echo_table, json_option, lengths


@click.command(cls=NumericCommand)
@robot_argument()
@click.argument("q", nargs=-1, required=True)
@json_option
@lang_option
def command(robot: Robot, q: tuple[str, ...], as_json: bool) -> None:
    """Print the tool's pose for joint values.

    Q is one value for each joint, or a pose such as home. Example: capax fk capax_4r 90 45 90 0
    """
    values = joint_values(robot, q)
    matrix = robot.fk(values) + 0.0
    position, rotation = matrix[:3, 3], matrix[:3, :3]
    quaternion, rpy = quaternion_from_matrix(rotation), rpy_from_matrix(rotation)
    if as_json:
        echo_json(matrix=matrix, position=position, quaternion=quaternion, rpy=rpy)
        return
    echo_table(
        [
            ["position (m)", *lengths(position), ""],
            [tr("approach pitch (deg)"), *angles([robot.pitch(values)]), "", "", ""],
            [tr("Euler rpy (deg)"), *angles(rpy), ""],
            ["quaternion x y z w", *lengths(quaternion)],
            [""] * 5,
            *(["" if i else tr("matrix"), *lengths(row)] for i, row in enumerate(matrix)),
        ]
    )
    for joint, value in zip(robot.joints, values.tolist(), strict=True):
        if problem := joint.beyond_limit(value):
            click.echo(tr("Note: {problem}.", problem=problem), err=True)
