"""A spreadsheet or a Markdown viewer shows a name as text, and the table still loads back."""

import csv
import io
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from capax_kinematics import Robot
from capax_kinematics.formats.tables.writing import to_table

FORMULAS = ["=1+1", "+1", "-A1", "@SUM(A1)", "'=1+1", "''-x", "a;=1+1", "=a,b", '="x"']
MARKUP = [
    *("<b>bold</b>", "a|b", "*a*", "**a**", "_a_", "`a`", "[a](b)", "~~a~~", "$a$"),
    *("&amp;", "a\\", "a\\|b", "\\*", "<!--"),
]
#: The variable and the named lengths can start a formula or an emphasis too.
SIGNED = """
convention: standard
units: {length: mm, angle: deg}
parameters: {L1: 10, L2: 20, _h_: 5}
joints:
  - {theta: -q1, d: -L1, a: 2*L1 + 3*L2, alpha: -90, limits: [-90, 90]}
  - {theta: q2, d: _h_, a: -0.5, alpha: 0}
"""


def named(name: str) -> Robot:
    robot = Robot.load("planar_3r")
    return Robot(robot.table, [replace(robot.joints[0], name=name), *robot.joints[1:]])


def loaded(text: str, path: Path) -> Robot:
    path.write_text(text, encoding="utf-8")
    return Robot.load(path)


def csv_rows(robot: Robot, separator: str = ",") -> list[list[str]]:
    return list(csv.reader(io.StringIO(to_table(robot, "csv")), delimiter=separator))


@pytest.mark.parametrize("name", [*FORMULAS, "\t=1+1", "\r=1+1", " =1+1", "a; =1+1", "-5"])
def test_no_name_starts_a_spreadsheet_formula(name: str) -> None:
    starts = ("=", "+", "-", "@", "\t", "\r")
    assert not csv_rows(named(name))[2][-1].startswith(starts)
    # A French spreadsheet cuts the same file at its semicolons.
    assert not any(cell.lstrip(" ").startswith(starts) for cell in csv_rows(named(name), ";")[2])


def test_a_signed_variable_is_no_formula_and_a_signed_number_stays_a_number(tmp_path: Path) -> None:
    first, second = csv_rows(loaded(SIGNED, tmp_path / "arm.yaml"))[2:4]
    assert first[1:6] == ["'-q1", "'-L1", "2*L1 + 3*L2", "-90", "-90 deg"]
    assert second[3:7] == ["-0.5", "0", "-", "-"]


@pytest.mark.parametrize("name", MARKUP)
def test_a_markdown_viewer_shows_the_name_as_it_is(name: str) -> None:
    assert name in shown_as_plain_text(to_table(named(name), "markdown"))


def test_a_markdown_viewer_shows_products_and_named_lengths_as_they_are(tmp_path: Path) -> None:
    shown = shown_as_plain_text(to_table(loaded(SIGNED, tmp_path / "arm.yaml"), "markdown"))
    assert {"2*L1 + 3*L2", "_h_", "_h_ = 5 mm"} <= set(shown)


def shown_as_plain_text(markdown: str) -> list[str]:
    """Return the cells and the lines in which a CommonMark parser finds no markup."""
    parser = pytest.importorskip("markdown_it").MarkdownIt().enable(["table", "strikethrough"])
    runs = [token.children for token in parser.parse(markdown) if token.children]
    return [run[0].content for run in runs if [each.type for each in run] == ["text"]]


@pytest.mark.parametrize("style", ["csv", "markdown"])
def test_usual_names_are_written_as_they_are(style: str) -> None:
    assert "l'épaule_1" in to_table(named("l'épaule_1"), style)


@pytest.mark.slow
@pytest.mark.parametrize("style", ["csv", "markdown"])
def test_every_name_loads_back(style: str, tmp_path: Path) -> None:
    rng = random.Random(0)
    drawn = ("".join(rng.choices("ab1=+-@';,\"<>&#|*_\\`[]~$", k=6)) for _ in range(100))
    for name in [*FORMULAS, *MARKUP, *drawn]:
        assert loaded(to_table(named(name), style), tmp_path / "arm").joint_names[0] == name


@pytest.mark.parametrize("style", ["csv", "markdown"])
def test_signed_cells_load_back(style: str, tmp_path: Path) -> None:
    robot = loaded(SIGNED, tmp_path / "arm.yaml")
    back = loaded(to_table(robot, style), tmp_path / "table")
    assert back.table.parameters == pytest.approx({"L1": 0.01, "L2": 0.02, "_h_": 0.005})
    assert np.allclose(back.fk([0.3, 0.4]), robot.fk([0.3, 0.4]), rtol=0, atol=1e-12)


def test_a_csv_that_a_spreadsheet_saved_as_a_workbook_loads_back(tmp_path: Path) -> None:
    book = openpyxl.Workbook()
    for row in csv_rows(named("=1+1")):
        book.active.append(row)
    book.save(tmp_path / "arm.xlsx")
    assert Robot.load(tmp_path / "arm.xlsx").joint_names[0] == "=1+1"
