"""capax workspace: what the arm can reach."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from capax_kinematics import Robot
from capax_tools.cli.language import lang_option
from capax_tools.cli.options import ANGLE, NumericCommand, robot_argument
from capax_tools.cli.output import check_output
from capax_tools.cli.printing import echo_facts

if TYPE_CHECKING:
    from capax_tools.workspace.probe import Point


@click.command(cls=NumericCommand)
@robot_argument()
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Plot the side and top views to this .png, .svg or .pdf file.",
)
@click.option(
    "--point",
    type=click.Choice(["tool", "wrist"]),
    default="tool",
    show_default=True,
    help="The point of the arm to follow.",
)
@click.option("--pitch", type=ANGLE, help="Hold the approach at this elevation: -90 is down.")
@lang_option
def command(robot: Robot, output: Path | None, point: Point, pitch: float | None) -> None:
    """Plot what the tool or the wrist can reach.

    The reach within the joint limits is printed in metres, in base_link. The radius is the
    distance from the vertical axis about which the arm turns, or else from the z axis.
    """
    check_output(output)
    from capax_tools.workspace import plot
    from capax_tools.workspace.probe import Probe
    from capax_tools.workspace.survey import Survey

    if output:
        plot.picture_format(output)  # refuses an unknown suffix before the survey
    survey = Survey(Probe(robot, point, pitch))
    if output:
        plot.save(survey, output)
    click.echo(plot.heading(survey))
    echo_facts(plot.table(survey), indent="  ")
