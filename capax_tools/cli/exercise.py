"""`capax exercise`: an arm for each student, with its sheet and its solution."""

import shlex
import warnings
from itertools import islice
from pathlib import Path

import click

from capax_kinematics import CapaxError, CapaxWarning, Robot
from capax_kinematics.language import tr, tr_count
from capax_kinematics.model.immutable import constructor_arguments
from capax_tools.cli.language import lang_option
from capax_tools.cli.options import robot_argument
from capax_tools.cli.progress import with_progress
from capax_tools.exercise import folder
from capax_tools.writing import check_folder, write_folder

_LARGEST_CLASS = 1000


@click.command()
@robot_argument("capax_5r", unknowns=True)
@click.option("--seed", type=int, metavar="N", required=True, help="The same seed, the same arms.")
@click.option("-o", "--output", type=Path, metavar="FOLDER", required=True, help="Where to write.")
@click.option(
    "--count",
    type=click.IntRange(1, _LARGEST_CLASS),
    default=1,
    metavar="K",
    help="How many students. Default: 1.",
)
@click.option(
    "--format",
    "file_format",
    type=click.Choice(list(folder.SUFFIXES)),
    default="pdf",
    help="Of the sheets and the solutions. Default: pdf.",
)
@lang_option
def command(robot: Robot, seed: int, output: Path, count: int, file_format: str) -> None:
    """Write a different but equally hard exercise for each student.

    Each arm is ROBOT, by default capax_5r, with other zeros, senses and lengths. Hand out
    FOLDER/sheets, and keep FOLDER/solutions and FOLDER/robots.

    Example: capax exercise --seed 2027 --count 30 -o lab1
    """
    from capax_tools.exercise.variants import Variants

    variants = Variants(robot)
    arms = [Robot(**constructor_arguments(arm)) for arm in islice(variants.arms(seed), count)]
    if len(arms) < count:
        raise _too_few(robot, len(arms), count)
    files = {path: text for arm in arms for path, text in folder.robot_file(arm, seed).items()}
    check_folder(output, files)
    _warn_if_no_inverse(robot, arms[0])
    for arm in with_progress(arms, tr("Writing")):
        handouts = folder.handouts(arm, file_format)
        check_folder(output, handouts)  # Another language shows here, in the first student's.
        files |= handouts
    write_folder(output, files)
    click.echo(
        tr_count(
            "Wrote {count} exercise. Hand out {sheets}, and keep the other folders.",
            "Wrote {count} exercises. Hand out {sheets}, and keep the other folders.",
            count,
            sheets=output / folder.SHEETS,
        )
    )
    click.echo(
        tr(
            "In each table, offsets of 90 deg: {offsets}, twists of 180 deg: {opposed_axes}, "
            "joints with -q: {reversed_joints}.",
            **variants.difficulty._asdict(),
        )
    )
    against = shlex.quote(output.as_posix())
    click.echo(tr("To mark: capax check answers/* --against {folder} -o marks.csv", folder=against))


def _too_few(robot: Robot, found: int, count: int) -> CapaxError:
    problem = tr_count(
        "{name} has only {count} variant, and --count asks for {asked}.",
        "{name} has only {count} variants with different answers, and --count asks for {asked}.",
        found,
        name=robot.name,
        asked=count,
    )
    advice = tr(
        "Other values of the lengths would leave a table in symbols the same. Let students share "
        "an arm, or start from one with more joints or offsets, such as fanuc_lr_mate_200i."
    )
    return CapaxError(f"{problem} {advice}")


def _warn_if_no_inverse(robot: Robot, variant: Robot) -> None:
    from capax_tools.exercise.sheet import has_inverse

    if not has_inverse(variant):
        message = tr(
            "{name} has no inverse that capax works by hand, so the sheets do not ask for one.",
            name=robot.name,
        )
        warnings.warn(message, CapaxWarning, stacklevel=2)
