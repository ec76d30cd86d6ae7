"""The documents that `capax explain` writes: formats, languages, names and consoles."""

import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from markdown_it import MarkdownIt

from capax_kinematics import Robot
from capax_tools.explain import english, french
from support.arms import BUILT_IN, any_arm, seven_axes
from support.worked_solutions import Sheet, printed, run

NAME = r"R&D #1_$x$ 50% \input{a} ~^ `b` <i>*c*</i> [d](e) é θ 腕"


def arm_from(tmp_path, *rows, parameters="{}"):
    path = tmp_path / "arm.yaml"
    head = ["format: 1", "convention: standard", "units: {length: m, angle: deg}"]
    lines = [*head, f"parameters: {parameters}", "joints:", *(f"  - {{{row}}}" for row in rows)]
    path.write_text("\n".join(lines), encoding="utf-8")
    return Robot.load(path)


@pytest.fixture
def oddly_named(tmp_path):
    """Return an arm whose lengths have names that the notation, SymPy or TeX would misread."""
    robot = arm_from(
        tmp_path,
        "theta: q1, d: c1, a: r, alpha: 90",
        "theta: q2 + β, d: 0, a: avant_bras_é + 2*E - 0.01, alpha: 0",
        "theta: q3, d: 0, a: d1, alpha: 0",
        parameters="{c1: 0.1, r: 0.02, β: 10, avant_bras_é: 0.2, E: 0.03, d1: 0.15}",
    )
    joints = [replace(robot.joints[0], name=NAME + "\n\x1b[2J"), *robot.joints[1:]]
    return Robot(robot.table, joints, name=NAME)


def test_both_languages_have_the_same_blanks_and_symbols():
    def marks(phrases):
        return {key: set(re.findall(r"\{\w+\}|\$.*?\$", each)) for key, each in phrases.items()}

    assert marks(english.PHRASES) == marks(french.PHRASES)


@pytest.mark.parametrize(
    ("options", "start"),
    [
        ((), "planar_3r: worked solution\n==="),
        (("--lang", "fr"), "planar_3r : corrigé\n==="),
        (("--format", "markdown"), "# `planar_3r`: worked solution\n"),
        (("--format", "latex"), "\\documentclass"),
    ],
)
def test_the_options_choose_the_format_and_the_language(options, start):
    result = run("explain", "planar_3r", *options)
    assert result.exit_code == 0
    assert result.output.startswith(start)


def test_a_files_suffix_chooses_the_format(tmp_path):
    assert run("explain", "scara_prr", "--lang", "fr", "-o", tmp_path / "a.md").output == ""
    expected = printed(Robot.load("scara_prr"), "markdown", "fr")
    assert (tmp_path / "a.md").read_text(encoding="utf-8") == expected


def test_the_table_is_never_overwritten(tmp_path):
    path, table = tmp_path / "arm.md", "theta,d,a,alpha\nq1,0,0.3,90"
    path.write_text(table)
    result = run("explain", path, "--convention", "standard", "-o", path)
    assert (result.exit_code, path.read_text()) == (2, table)
    assert "overwrite" in result.output


@pytest.mark.parametrize(
    ("charset", "form", "word"),
    [
        ("cp1252", "text", "corrigé"),
        ("cp437", "text", "corrigé"),
        ("cp1251", "text", "corrige"),
        ("cp1252", "markdown", "corrig&#233;"),
        ("cp932", "latex", r"corrig\'{e}"),
    ],
)
def test_a_legacy_code_page_gets_what_it_can_show(tmp_path, charset, form, word):
    path = tmp_path / "腕.csv"
    path.write_text("theta,d,a,alpha\nq1,0,0.3,90")
    options = ("--convention", "standard", "--lang", "fr", "--format", form)
    result = run("explain", path, *options, charset=charset)
    assert result.exit_code == 0
    assert word in result.output


def test_names_stay_text_in_markdown(oddly_named):
    html = MarkdownIt("commonmark").enable("table").render(printed(oddly_named, "markdown"))
    literal = NAME.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    assert f"<h1><code>{literal}</code>" in html
    assert "<code>&quot;avant_bras_é&quot;</code>" in html
    assert not re.search("<(i|a|em)[ >]|\x1b", html)


def test_names_that_the_notation_uses_do_not_change_the_formulas(oddly_named):
    text = printed(oddly_named)
    assert """- d1' = "c1" = 0.1 m""" in text
    assert '- a2 = 2 "E" + "avant_bras_é" - 0.01 m = 0.25 m' in text
    q, sheet = [0.3, -0.7, 1.1], Sheet(text)
    np.testing.assert_allclose(sheet.transform(q), oddly_named.fk(q), atol=1e-12)


def test_a_fixed_row_between_joints_keeps_the_inverse(tmp_path):
    robot = arm_from(
        tmp_path,
        "theta: 30, d: 0.1, a: 0.05, alpha: 90",
        "theta: q1, d: 0.1, a: 0.02, alpha: 0",
        "theta: 20, d: 0, a: 0.03, alpha: 90",
        "theta: q2, d: 0, a: 0.2, alpha: 0",
        "theta: -40, d: 0, a: 0.05, alpha: 180",
        "theta: -q3, d: 0, a: 0.1, alpha: 0",
        "theta: q4, d: 0, a: 0.1, alpha: 0",
        "theta: 15, d: 0, a: 0.04, alpha: 10",
    )
    q, sheet = [0.3, -0.7, 1.1, 0.5], Sheet(printed(robot))
    np.testing.assert_allclose(sheet.transform(q), robot.fk(q), atol=1e-12)
    found = np.array([[each[f"q{i}"] for i in "1234"] for each in sheet.inverse(robot.fk(q))])
    assert np.abs(np.sin((found - q) / 2)).max(axis=1).min() < 1e-9


def test_a_closed_form_that_is_not_worked_by_hand_is_not_denied(tmp_path):
    rows = (
        "theta: q1, alpha: 30",
        "theta: 0, alpha: 60",
        "theta: q2, alpha: 0",
        "theta: q3, alpha: 0",
    )
    text = printed(arm_from(tmp_path, *(f"{row}, d: 0, a: 0.1" for row in rows)))
    assert "capax ik has a closed form" in text


def test_the_inverse_says_how_it_starts_and_why_branches_are_missing():
    text = " ".join(printed(Robot.load("fanuc_lr_mate_200i")).split())
    assert "0T6 = T_base^-1 T T_tool^-1" in text
    assert "Step 1. The last three axes meet at P" in text
    assert "No other choice of signs" in text
    assert not re.search(r"\^-1|No other choice", printed(Robot.load("planar_3r")))


def test_rounded_right_angles_are_made_exact_and_the_error_is_stated():
    robot = Robot.from_dh(
        theta=[0, 0, -1.57], d=[0.1, 0, 0], a=[0, 0.2, 0.2], alpha=[1.571, 3.14, 0]
    )
    sheet = Sheet(printed(robot))
    assert sheet.definitions["c23"] == "cos(q2 - q3)"
    bound = float(re.search(r"up to about ([\d.]+) m", " ".join(sheet.document.split()))[1])
    gaps = [
        sheet.transform(q) - robot.fk(q) for q in np.random.default_rng(0).uniform(-3, 3, (20, 3))
    ]
    assert max(np.linalg.norm(gap[:3, 3]) for gap in gaps) == pytest.approx(bound, rel=0.3)


def compiled(robot, language, folder):
    """Run pdflatex, and return its log."""
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed (Debian: texlive-latex-base)")
    (folder / "a.tex").write_text(printed(robot, "latex", language), encoding="ascii")
    command = [
        "pdflatex",
        "-interaction=nonstopmode",
        "-halt-on-error",
        "-no-shell-escape",
        "a.tex",
    ]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout
    return (folder / "a.log").read_text(errors="replace")


def long_arm(count, alpha):
    cells = np.random.default_rng(count).uniform(-1, 1, (4, count))
    return Robot.from_dh(theta=cells[0], d=cells[1], a=cells[2], alpha=alpha * cells[3])


LARGE = {
    "seven_axes": seven_axes,
    "crooked": lambda: long_arm(6, 1),
    "snake": lambda: long_arm(16, 0),
    "long": lambda: long_arm(9, 1),
}


@pytest.mark.slow
@pytest.mark.parametrize("language", ["en", "fr"])
@pytest.mark.parametrize("name", [*BUILT_IN, "oblique_wrist*", "ur_no_offset*", *LARGE])
def test_the_latex_compiles_and_stays_on_the_page(name, language, tmp_path):
    robot = LARGE[name]() if name in LARGE else any_arm(name)
    assert not re.findall("Overfull.*|Missing character.*", compiled(robot, language, tmp_path))


@pytest.mark.slow
def test_names_stay_text_in_latex(oddly_named, tmp_path):
    log = compiled(oddly_named, "fr", tmp_path)
    assert not re.findall("Overfull.*|Missing character.*", log)
    assert r"\input" not in (tmp_path / "a.tex").read_text()
