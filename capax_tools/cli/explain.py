"""`capax explain`: the worked solution of the lab exercise."""

import sys
import unicodedata
from pathlib import Path

import click

from capax_kinematics import Robot
from capax_tools.cli.options import robot_argument
from capax_tools.cli.output import check_output, write_output

_BY_SUFFIX = {".md": "markdown", ".tex": "latex"}


@click.command()
@robot_argument()
@click.option(
    "--format",
    "chosen",
    type=click.Choice(["text", "markdown", "latex"]),
    help="By default text, or what the suffix of FILE says (.md, .tex).",
)
@click.option("--lang", type=click.Choice(["en", "fr"]), default="en", help="English or French.")
@click.option("-o", "--output", type=Path, metavar="FILE", help="Write to a file, in UTF-8.")
def command(robot: Robot, chosen: str | None, lang: str, output: Path | None) -> None:
    """Write the worked solution for an arm.

    It gives the table with each parameter in words, the elementary and global matrices, the
    inverse step by step, the Jacobian and the singular configurations.
    """
    check_output(output)
    from capax_tools.explain.latex import as_latex
    from capax_tools.explain.render import as_markdown, as_text
    from capax_tools.explain.solution import worked_solution

    chosen = chosen or _BY_SUFFIX.get(output.suffix.lower() if output else "", "text")
    render = {"text": as_text, "markdown": as_markdown, "latex": as_latex}[chosen]
    text = render(worked_solution(robot, lang))
    write_output(text if output else _for_console(text, chosen), output)


def _for_console(text: str, chosen: str) -> str:
    """Return what the standard output can encode: on Windows, a pipe has a legacy code page."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    if encoding.lower().replace("-", "").startswith("utf"):
        return text
    if chosen == "markdown":  # its readers expect UTF-8, of which ASCII is a part
        return text.encode("ascii", "xmlcharrefreplace").decode()
    return "".join(each if each.encode(encoding, "ignore") else _plainer(each) for each in text)


def _plainer(character: str) -> str:
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return " deg" if character == "°" else plain or "?"
