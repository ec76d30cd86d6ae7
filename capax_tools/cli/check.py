"""`capax check`: mark students' tables."""

import os
import sys
from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import click

from capax_kinematics import CapaxError, Robot
from capax_kinematics.errors import suggest
from capax_kinematics.formats.load import built_in_names
from capax_kinematics.formats.options import OptionNeeded
from capax_kinematics.language import tr, translatable
from capax_tools.check.alignment import DIFFERENCES
from capax_tools.check.marking import Mark, mark_file
from capax_tools.check.report import marks_csv
from capax_tools.cli.language import lang_option
from capax_tools.cli.options import load_exercise, loading_options
from capax_tools.cli.printing import echo_json
from capax_tools.cli.progress import with_progress
from capax_tools.exercise.answers import ClassMarker, robot_files
from capax_tools.inputs import Source
from capax_tools.writing import check_writable, write_files

_HEADLINES = {
    "correct": translatable("{file}: correct."),
    "same_arm": translatable("{file}: same_arm."),
    "accepted": translatable("{file}: same_arm, accepted."),
    "wrong": translatable("{file}: wrong."),
    "unreadable": translatable("{file}: unreadable."),
}


@click.command()
@click.argument("tables", metavar="TABLE...", nargs=-1, required=True)
@click.option(
    "--against",
    metavar="ROBOT",
    required=True,
    help="The arm that they describe, or a folder from capax exercise.",
)
@click.option(
    "--accept",
    metavar="DIFFERENCES",
    multiple=True,
    help=f"Pass the same arm with these: {','.join(DIFFERENCES)}.",
)
@click.option("--hints", is_flag=True, help="Point at the joint, and do not give the answer.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.option("-o", "--output", type=Path, metavar="FILE", help="Also write the marks as CSV.")
@lang_option
@loading_options
def command(
    tables: tuple[str, ...],
    against: str,
    accept: tuple[str, ...],
    hints: bool,
    as_json: bool,
    output: Path | None,
    loading: dict[str, Any],
) -> None:
    """Mark DH tables against an arm.

    A table is correct if it has the arm's geometry, in any convention and however its frames are
    placed. It is the same_arm if only its frame 0, its zeros or its directions differ. Otherwise
    it is wrong. The likely cell is named. Several tables get a line each.

    Lengths may be names. One that ROBOT has is compared as a symbol, and any other is an unknown.

    Against a folder from capax exercise, each TABLE is marked against the arm in its name, as in
    dupont_arm_07.csv.

    The loading options apply to each TABLE. Among several, one that states its own convention or
    unit keeps it.

    Exit status: 0 all pass, 1 a table does not, 2 a file cannot be read.
    """
    accepted, alone = _differences(accept), len(tables) == 1
    mark_against = partial(mark_file, hints=hints, strict=alone, **loading)
    if _is_a_class(against):
        files = robot_files(Path(against).expanduser())
        references = list(map(str, files.values()))
        mark_table = ClassMarker(files, tables, mark_against).mark
    else:
        references, mark_table = [against], partial(mark_against, reference=_reference(against))
    if output is not None:
        _check_output(output, references, tables, loading["parameters"] or {})
    marks = [(table, mark_table(table)) for table in with_progress(tables, tr("Marking"))]
    if as_json:
        echo_json(
            tables=[{"file": f, "verdict": m.verdict, "message": m.message} for f, m in marks]
        )
    else:
        for table, mark in marks:
            _echo_mark(table, mark, accepted, alone)
    if output is not None:
        write_files({output: marks_csv(marks, accepted)})
    sys.exit(max(2 if m.verdict == "unreadable" else int(not m.passes(accepted)) for _, m in marks))


def _differences(typed: Iterable[str]) -> list[str]:
    words = ",".join(typed).lower().replace(",", " ").split()
    for word in words:
        if word not in DIFFERENCES:
            problem = tr('--accept: there is no difference "{word}".', word=word)
            raise CapaxError(f"{problem} {suggest(word, DIFFERENCES)}")
    return words


def _is_a_class(against: str) -> bool:
    """Tell whether --against names a folder. A built-in arm's name always means that arm."""
    return os.path.isdir(os.path.expanduser(against)) and against not in built_in_names()  # noqa: PTH111, PTH112 (never raise)


def _reference(source: str) -> Robot:
    try:
        return load_exercise(source)
    except OptionNeeded as error:
        advice = tr(
            "Here those options apply to TABLE. Give them to `capax convert -o`, and check against "
            "the robot file that it writes."
        )
        raise CapaxError(f"{error}\n{advice}") from error


def _check_output(
    output: Path, references: Iterable[str], tables: Iterable[str], settings: dict[str, str]
) -> None:
    if output.suffix.lower() not in ("", ".csv", ".txt"):
        raise CapaxError(tr("The marks are CSV, so {file} should end in .csv.", file=output))
    for source in (*map(Source, references), *(Source(table, settings) for table in tables)):
        if _exists(source):  # One that does not is marked unreadable.
            source.protect_from(output)
    check_writable(output)


def _exists(source: Source) -> bool:
    with suppress(CapaxError):
        return source.path.exists()
    return False


def _echo_mark(table: str, mark: Mark, accepted: Collection[str], alone: bool) -> None:
    if alone and mark.verdict == "unreadable":
        click.echo(tr("Error: {message}", message=mark.summary), err=True)
        return
    is_accepted = mark.passes(accepted) and not mark.correct
    outcome = "accepted" if is_accepted else mark.verdict
    headline = tr(_HEADLINES[outcome], file=table)
    text = "\n  ".join([mark.summary, *mark.remarks]) if alone else mark.message
    # Students' file names are printed whatever the console's code page.
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    click.echo(f"{headline} {text}".encode(encoding, "backslashreplace").decode(encoding))
