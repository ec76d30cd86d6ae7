"""`capax check`: mark students' tables."""

import sys
from typing import Any

import click

from capax_kinematics import CapaxError, Robot
from capax_kinematics.formats.options import OptionNeeded, OptionRefused
from capax_tools.check.marking import Mark, mark
from capax_tools.cli.options import loading_options


@click.command()
@click.argument("tables", metavar="TABLE...", nargs=-1, required=True)
@click.option("--against", metavar="ROBOT", required=True, help="The arm that they describe.")
@loading_options
def command(tables: tuple[str, ...], against: str, loading: dict[str, Any]) -> None:
    """Mark DH tables against an arm.

    A table passes if it has the arm's geometry, in any convention and however its frames are
    placed. For a wrong one, the first misplaced axis and the likely cell are named. Several
    tables get a line each.

    The other options apply to each TABLE. Among several, one that states its own convention or
    unit keeps it. A length that a table names without a value is ROBOT's.

    Exit status: 0 all correct, 1 a table is wrong, 2 a file cannot be read.
    """
    reference = _reference(against)
    if len(tables) == 1:
        result = mark(_load(tables[0], reference, loading), reference)
        _echo("\n  ".join([_headline(tables[0], result), *result.remarks]))
        sys.exit(0 if result.correct else 1)
    status = 0
    for table in tables:
        try:
            result = mark(_load_one_of_many(table, reference, loading), reference)
        except CapaxError as error:
            line, status = f"{table}: unreadable. {error}", 2
        else:
            line = " ".join([_headline(table, result), *result.remarks])
            status = max(status, 0 if result.correct else 1)
        _echo(" ".join(map(str.strip, line.splitlines())))
    sys.exit(status)


def _reference(source: str) -> Robot:
    try:
        return Robot.load(source)
    except OptionNeeded as error:
        raise CapaxError(
            f"{error}\nHere those options apply to TABLE. Give them to `capax convert -o`, and "
            "check against the robot file that it writes."
        ) from error


def _load_one_of_many(table: str, reference: Robot, loading: dict[str, Any]) -> Robot:
    """Load a table without the options that it refuses: those are for others in the class."""
    try:
        return _load(table, reference, loading)
    except OptionRefused as error:
        given = loading["parameters"] or {}
        kept = {name: given[name] for name in given if name not in error.parameters}
        fewer = loading | dict.fromkeys(error.options) | {"parameters": kept}
    return _load_one_of_many(table, reference, fewer)


def _load(table: str, reference: Robot, loading: dict[str, Any]) -> Robot:
    """Load a table, with the reference's values for the lengths that it only names."""
    try:
        return Robot.load(table, **loading)
    except OptionNeeded as error:
        known = reference.table.parameters
        units = {
            name: "rad" if field in ("theta", "alpha") else "m"
            for row in reference.table.rows
            for field, names in row.symbols.items()
            for name in names
        }
        lent = {name: f"{known[name]!r}{units[name]}" for name in error.missing if name in units}
        if not lent:
            raise
    return Robot.load(table, **{**loading, "parameters": lent | (loading["parameters"] or {})})


def _headline(table: str, result: Mark) -> str:
    return f"{table}: {'correct' if result.correct else 'wrong'}. {result.summary}"


def _echo(text: str) -> None:
    """Print students' file names, whatever the console's code page."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    click.echo(text.encode(encoding, "backslashreplace").decode(encoding))
