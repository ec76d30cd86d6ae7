"""`capax convert`: an arm's DH table in any convention."""

import math
from pathlib import Path

import click

from capax_kinematics import Robot
from capax_kinematics.errors import CapaxError, all_of
from capax_kinematics.language import tr
from capax_kinematics.model.chain import Chain
from capax_kinematics.model.dh import CONVENTIONS
from capax_kinematics.units import figure
from capax_tools.cli.language import lang_option
from capax_tools.cli.options import robot_argument
from capax_tools.cli.output import check_output, write_output

_STYLES = {".yaml": "yaml", ".yml": "yaml", ".txt": "text", ".md": "markdown", ".csv": "csv"}


@click.command()
@robot_argument()
@click.option("--to", required=True, type=click.Choice(CONVENTIONS), help="The new convention.")
@click.option(
    "--format",
    "style",
    type=click.Choice(["yaml", "text", "markdown", "csv"]),
    help="A robot file (yaml, the default) or a table to read. The suffix of -o also says which.",
)
@click.option("-o", "--output", type=click.Path(path_type=Path), help="Write to this file.")
@lang_option
def command(robot: Robot, to: str, style: str | None, output: Path | None) -> None:
    """Give an arm's DH table in any convention.

    An arm from a URDF gets frames placed on its joint axes. The same joint values give the same
    pose, unless almost parallel axes had to be made parallel: the error is then reported.
    """
    check_output(output)
    from capax_kinematics.body.links import has_given_sizes
    from capax_kinematics.formats.robot_file.writing import to_robot_file
    from capax_kinematics.formats.tables.writing import to_table

    style = style or _style_of(output)
    converted = robot.to_convention(to)
    folder = output.resolve().parent if output else None
    text = to_robot_file(converted, folder) if style == "yaml" else to_table(converted, style)
    report = _straightening_report(robot, converted)
    if report and style == "yaml":
        text = "".join(f"# {line}\n" for line in report.splitlines()) + text
    write_output(text, output)
    if report:
        click.echo(report, err=True)
    if style != "yaml" and has_given_sizes(robot):
        click.echo(tr("A table leaves out the arm's shapes. A robot file keeps them."), err=True)


def _style_of(output: Path | None) -> str:
    suffix = (output.suffix.lower() if output else "") or ".yaml"
    if suffix not in _STYLES:
        raise CapaxError(
            tr(
                "Cannot tell what to write in a {suffix} file. End its name in one of "
                "{suffixes}, or give --format.",
                suffix=suffix,
                suffixes=", ".join(_STYLES),
            )
        )
    return _STYLES[suffix]


def _straightening_report(robot: Robot, converted: Robot) -> str:
    from capax_kinematics.model.comparison import deviation
    from capax_kinematics.model.placement import straightened_joints

    moved = straightened_joints(robot.chain) if isinstance(robot.geometry, Chain) else []
    if not moved:
        return ""
    chain = robot.chain
    names = [robot.joint_names[chain.drives[line[-1]].joint] for line in chain.lines]
    pairs = ", ".join(all_of(names[i - 1 : i + 1]) for i in moved)
    distance, angle = deviation(robot, converted)
    return (
        tr("Almost parallel axes were made parallel: {pairs}.", pairs=pairs)
        + "\n"
        + tr(
            "The resulting error at the tool is up to {distance} mm and {angle} deg, "
            "over random poses within the limits.",
            distance=figure(distance * 1000, 2),
            angle=figure(math.degrees(angle), 2),
        )
    )
