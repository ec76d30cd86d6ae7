"""`capax explain`: the worked solution of the lab exercise."""

import sys
import unicodedata
from pathlib import Path

import click

from capax_kinematics import CapaxError, Robot
from capax_kinematics.language import tr
from capax_tools.cli.language import lang_option
from capax_tools.cli.options import robot_argument
from capax_tools.cli.output import check_output, write_output
from capax_tools.writing import write_files


@click.command()
@robot_argument(unknowns=True)
@click.option(
    "--format",
    "chosen",
    type=click.Choice(["text", "markdown", "latex", "html", "pdf"]),
    help="By default text, or what the suffix of FILE says (.md, .tex, .html, .pdf).",
)
@lang_option
@click.option("-o", "--output", type=Path, metavar="FILE", help="Write to a file, such as a PDF.")
def command(robot: Robot, chosen: str | None, output: Path | None) -> None:
    """Write the worked solution for an arm.

    It places the frames, and gives the table, the matrices, the inverse step by step, the Euler
    angles, the Jacobian, its inverse and the singular configurations. Lengths need no values.
    Example: capax explain capax_5r -o solution.pdf
    """
    if chosen == "pdf" and output is None:
        raise CapaxError(tr("A PDF cannot be shown here. Name a file with -o FILE.pdf."))
    check_output(output)
    from capax_tools.explain.output import TEXT_FORMATS, document_files
    from capax_tools.explain.solution import worked_solution

    blocks = worked_solution(robot)
    if output is None:
        chosen = chosen or "text"
        write_output(_for_console(TEXT_FORMATS[chosen](blocks), chosen), None)
        return
    files = document_files(blocks, output, chosen)
    for figure in files.keys() - {output}:
        check_output(figure)
    write_files(files)


def _for_console(text: str, chosen: str) -> str:
    """Return what the standard output can encode: on Windows, a pipe has a legacy code page."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    if encoding.lower().replace("-", "").startswith("utf"):
        return text
    if chosen in ("markdown", "html"):  # their readers expect UTF-8, of which ASCII is a part
        return text.encode("ascii", "xmlcharrefreplace").decode()
    return "".join(each if each.encode(encoding, "ignore") else _plainer(each) for each in text)


def _plainer(character: str) -> str:
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return {"°": " deg", "×": "x"}.get(character, plain or "?")
