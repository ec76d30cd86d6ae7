"""capax diagram: the arm's kinematic diagram."""

from pathlib import Path

import click

from capax_kinematics import CapaxError, Robot
from capax_kinematics.language import tr
from capax_tools.cli.language import lang_option
from capax_tools.cli.options import robot_argument
from capax_tools.cli.output import check_output
from capax_tools.writing import write_files


@click.command()
@robot_argument(unknowns=True)
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    required=True,
    help="The .svg, .pdf or .png file to write.",
)
@click.option("--blank", is_flag=True, help="Leave the frames for the student to place.")
@lang_option
def command(robot: Robot, output: Path, blank: bool) -> None:
    """Draw the arm with its frames, joint variables and lengths.

    The frames are those of the arm's own table. For another convention, run capax convert first.
    """
    check_output(output)
    from capax_kinematics.diagram import FORMATS, picture

    file_format = output.suffix.lower().removeprefix(".")
    if file_format not in FORMATS:
        raise CapaxError(tr("Cannot draw {path}: end its name in .svg, .pdf or .png.", path=output))
    write_files({output: picture(robot, file_format, blank=blank)})
