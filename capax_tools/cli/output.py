"""Where a command's result goes: to the screen, or to the file given with -o."""

from pathlib import Path

import click

from capax_tools.cli.options import robot_source
from capax_tools.writing import check_writable, write_files


def check_output(path: Path | None) -> None:
    """Refuse a file that ROBOT is read from, or that cannot be written. Call it before any work."""
    if path is not None:
        robot_source().protect_from(path)
        check_writable(path)


def write_output(text: str, path: Path | None) -> None:
    """Print `text`, or write it to the file that `check_output` has passed."""
    if path is None:
        click.echo(text, nl=not text.endswith("\n"))
    else:
        write_files({path: text})
