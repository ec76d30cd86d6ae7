"""The documents that `capax explain` writes: formats, languages, names and consoles."""

import re
from pathlib import Path

import numpy as np
import pytest
from babel.messages.pofile import read_po
from markdown_it import MarkdownIt

from capax_kinematics import Robot
from capax_tools.cli.options import load_exercise
from support.explained_arms import ODD_NAME as NAME
from support.explained_arms import arm_from, oddly_named_arm, solved
from support.worked_solutions import Sheet, at, documents, printed, run

LOCALE = Path(__file__).parents[2] / "capax_kinematics/locale"


@pytest.fixture
def oddly_named(tmp_path):
    return oddly_named_arm(tmp_path)


def test_both_languages_have_the_same_symbols():
    with (LOCALE / "fr.po").open("rb") as source:
        sentences = [each for each in read_po(source) if "$" in each.id]
    for each in sentences:
        english, french = (set(re.findall(r"\$\w+\$", x)) for x in (each.id, each.string))
        assert english == french, each.id


def test_no_english_is_left_in_french():
    text = printed(Robot.load("cylindrical_rpp"), language="fr")
    assert not re.findall(r"\b(?:[Tt]he|Step|and|where|of|is|tool|yes)\b", text)


def test_the_environment_chooses_the_language_unless_the_option_does(monkeypatch):
    monkeypatch.setenv("CAPAX_LANG", "fr")
    assert run("explain", "planar_3r").output.startswith("planar_3r : corrigé")
    assert run("explain", "planar_3r", "--lang", "en").output.startswith("planar_3r: worked")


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


def test_text_names_the_command_that_draws_the_figure(tmp_path):
    assert run("explain", "scara_prr", "-o", tmp_path / "a.txt").output == ""
    assert "capax diagram draws the figure" in (tmp_path / "a.txt").read_text(encoding="utf-8")
    assert [each.name for each in tmp_path.iterdir()] == ["a.txt"]


def test_a_pdf_needs_a_file():
    result = run("explain", "planar_3r", "--format", "pdf")
    assert result.exit_code == 2
    assert "-o FILE.pdf" in result.output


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
    text = solved("fanuc_lr_mate_200i")[1]["text"].prose
    assert "0T6 = T_base^-1 T T_tool^-1" in text
    assert "Step 1. The last three axes meet at P" in text
    assert "No other choice of signs" in text
    assert not re.search(r"T_\w+\^-1|No other choice", solved("planar_3r")[1]["text"].prose)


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


#: Tables with names and no values. In the last, the sign of a link depends on those values.
EXERCISES = {
    "course": "q1,d1,0,90\nq2,0,a2,180\nq3-90,0,a3,0\nq4,0,0,90\nq5,L45+L56,0,0",
    "offsets": "q1,h,a1,90\nq2,0,a2+20mm,0\nq3,0,a3,90.01\nq4,d4,0,-90\nq5,0,0,90\nq6,d6,0,0",
    "either_sign": "0,q1+h,a1,0\nq2,0,L1-L2,0\nq3,-e,0,180",
}


def exercise(tmp_path, name):
    path = tmp_path / "arm.csv"
    path.write_text(f"standard DH, angles in deg\ntheta,d,a,alpha\n{EXERCISES[name]}")
    return path


@pytest.mark.parametrize(
    "name",
    ["either_sign", *(pytest.param(n, marks=pytest.mark.slow) for n in ("course", "offsets"))],
)
def test_no_stand_in_shows_or_decides_anything(name, tmp_path, monkeypatch):
    outputs = set()
    for lengths in (lambda i: 0.11 * 1.37**i, lambda i: 2.3 / 1.91**i):
        monkeypatch.setattr("capax_kinematics.formats.unknowns._stand_in", lengths)
        result = run("explain", exercise(tmp_path, name))
        assert result.exit_code == 0
        outputs.add(result.output)
    (text,) = outputs
    assert "have no values" in text
    assert "=> q1" in text
    assert "example" not in text


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("course", {"d1": 0.1, "a2": 0.105, "a3": 0.098, "L45": 0.06, "L56": 0.09}),
        ("either_sign", {"h": 0.1, "a1": 0.2, "L1": 0.1, "L2": 0.4, "e": 0.05}),
        ("either_sign", {"h": 0.1, "a1": 0.2, "L1": 0.4, "L2": 0.1, "e": 0.05}),
    ],
)
def test_formulas_in_names_alone_hold_for_any_values(name, values, tmp_path):
    path = exercise(tmp_path, name)
    robot = Robot.load(path, parameters={key: f"{value}m" for key, value in values.items()})
    sheet = Sheet(documents(load_exercise(str(path)))["text"])
    assert sheet.constants == {}
    sheet.constants = values
    q = np.array([0.3, -0.7, 1.1, 0.5, -0.9][: len(robot.joints)])
    np.testing.assert_allclose(sheet.transform(q), robot.fk(q), atol=1e-12)
    np.testing.assert_allclose(sheet.jacobian(q), robot.jacobian(q), atol=1e-12)
    found = [[each[joint] for joint in at(q)] for each in sheet.inverse(robot.fk(q))]
    assert np.abs(np.sin((found - q) / 2)).max(axis=1).min() < 1e-9
