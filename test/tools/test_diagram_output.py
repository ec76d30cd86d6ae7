"""capax diagram's files, and what a notebook shows."""

import base64
import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import pytest
from click.testing import CliRunner

from capax_kinematics import Robot
from capax_kinematics.diagram import draw, picture
from capax_kinematics.language import speaking
from capax_tools.cli import main
from capax_tools.cli.options import load_exercise

ROOT = Path(__file__).parents[2]
SYMBOLIC = """\
format: 1
convention: standard
units: {length: mm, angle: deg}
parameters: {L2: 12.5}
joints:
  - {theta: q1, d: L1 + L2, a: upper_arm, alpha: 0}
tool: {xyz: [0, 0, 30]}
"""


@pytest.fixture(autouse=True)
def in_a_folder_with_a_symbolic_table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("arm.yaml").write_text(SYMBOLIC)


def capax(*arguments):
    return CliRunner().invoke(main, ["diagram", *arguments])


def python(*arguments, **variables):
    paths = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    env = {**os.environ, "PYTHONPATH": paths, **variables}
    return subprocess.check_output([sys.executable, *arguments], env=env, text=True)


def written(figure):
    return "\n".join(text.get_text() for text in figure.axes[0].texts).replace("\xa0", " ")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "start"), [("a.svg", b"<?xml"), ("a.PDF", b"%PDF"), ("a.png", b"\x89PNG")]
)
def test_the_suffix_gives_the_format(name, start):
    result = capax("arm.yaml", "-o", name)
    assert result.exit_code == 0, result.output
    assert Path(name).read_bytes().startswith(start)


def test_the_options_reach_the_diagram():
    assert capax("arm.yaml", "-o", "a.svg", "--blank", "--lang", "fr").exit_code == 0
    svg = Path("a.svg").read_text(encoding="utf-8")
    assert "Configuration représentée" in svg
    assert 'id="x0"' in svg
    assert 'id="x1"' not in svg


@pytest.mark.parametrize("name", ["a.docx", "a"])
def test_another_suffix_is_refused(name):
    result = capax("arm.yaml", "-o", name)
    assert result.exit_code == 2
    assert ".svg, .pdf or .png" in result.output
    assert not Path(name).exists()


@pytest.mark.parametrize("blank", [False, True])
def test_no_stand_in_is_printed(blank):
    text = written(draw(load_exercise("arm.yaml"), blank=blank))
    assert "upper_arm" in text
    assert sorted(re.findall(r"[\d.]+ mm", text)) == ["12.5 mm", "30 mm"]


@pytest.mark.filterwarnings("error::matplotlib.MatplotlibDeprecationWarning")
@pytest.mark.parametrize("blank", [False, True])
def test_the_tool_point_is_e_since_p_is_the_last_origin_of_the_solution(blank):
    text = written(draw(load_exercise("arm.yaml"), blank=blank))
    assert "The arm ends at $E$." in " ".join(text.split())
    assert "$P$" not in text


def test_french_has_decimal_commas():
    with speaking("fr"):
        assert "12,5 mm" in written(draw(load_exercise("arm.yaml")))


@pytest.mark.slow
def test_a_name_too_long_for_the_page_widens_it():
    Path("long.yaml").write_text(SYMBOLIC.replace("upper_arm", "W" * 60))
    assert draw(load_exercise("long.yaml"), blank=True).get_figwidth() > 16 / 2.54


@pytest.mark.slow
def test_the_users_settings_neither_change_a_file_nor_are_changed():
    arm = load_exercise("arm.yaml")
    usual = picture(arm, "svg")
    settings = {"font.size": 30, "text.usetex": True, "savefig.bbox": "tight", "lines.marker": "o"}
    with matplotlib.rc_context(settings):
        before = dict(matplotlib.rcParams.copy())
        assert picture(arm, "svg") == usual
        assert dict(matplotlib.rcParams.copy()) == before


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["svg", "pdf", "png"])
def test_another_run_writes_the_same_bytes(suffix):
    python("-m", "capax_tools", "diagram", "capax_5r", "-o", f"a.{suffix}", PYTHONHASHSEED="7")
    assert Path(f"a.{suffix}").read_bytes() == picture(Robot.load("capax_5r"), suffix)


def shown(robot):
    """Parse a robot's HTML, which is XML too but for its image's closing tag."""
    return ElementTree.fromstring(robot._repr_html_().replace("></div>", "/></div>"))


def test_a_notebook_shows_the_table_and_the_diagram():
    page = shown(Robot.load("scara_prr").to_convention("khalil"))
    assert [["".join(cell.itertext()) for cell in row] for row in page.iter("tr")] == [
        ["j", "σj", "αj", "dj", "θj", "rj"],
        ["1", "1", "0", "0", "0", "q1"],
        ["2", "0", "0", "a1", "q2", "0"],
        ["3", "0", "0", "a2", "q3", "-d"],
    ]
    assert "a1 = 200 mm" in "".join(page.itertext())
    svg = base64.b64decode(page.find("img").get("src").partition(",")[2])
    assert b'id="z3"' in svg


def test_a_notebook_shows_a_name_as_it_is_and_no_stand_in():
    name = '<script>"&'
    page = shown(replace(load_exercise("arm.yaml"), name=name))
    assert page.find("p/b").text == name
    assert page.find("img").get("alt").endswith(name)
    assert re.findall(r"[\d.]+ mm", "".join(page.itertext())) == ["12.5 mm"]


@pytest.mark.slow
def test_matplotlib_waits_for_the_first_diagram_and_pyplot_is_never_used():
    script = (
        "import sys; from capax_kinematics import Robot; robot = Robot.load('planar_3r');"
        "print('matplotlib' in sys.modules); robot._repr_html_();"
        "print('matplotlib' in sys.modules, 'matplotlib.pyplot' in sys.modules)"
    )
    assert python("-c", script).split() == ["False", "True", "False"]
