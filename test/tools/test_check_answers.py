"""Tables as students type them get a teacher's verdict. Those verdicts are model-labelled."""

import re
from functools import cache
from pathlib import Path

import pytest

from capax_kinematics import Robot
from capax_kinematics.language import speaking
from capax_tools.check.marking import mark_file
from support.tables import english_in

FOLDER = Path(__file__).with_name("marking")
SAMPLES = {
    "5r_own_symbols": ("capax_5r", "correct", "a3 = L34"),
    "5r_modified_symbols": ("capax_5r", "correct", "a3 = L23"),
    "fanuc_book_symbols": ("fanuc_lr_mate_200i", "correct", "RL4 = r4"),
    "5r_axes_in_headings": ("capax_5r", "correct", "so is the end of the arm."),
    "5r_khalil_ends_at_wrist": ("capax_5r", "correct", "the last link, and ends L45 + L56 from"),
    "planar_modified": ("planar_3r", "correct", "is in place. It leaves out the last link"),
    "5r_x0_opposite": ("capax_5r", "same_arm", "frame 0 is turned by 180 deg"),
    "5r_frame0_at_shoulder": ("capax_5r", "same_arm", "frame 0 has another origin"),
    "fanuc_textbook_zeros": (
        "fanuc_lr_mate_200i",
        "same_arm",
        "Joint 2 has another zero. Joints 2, 4 and 6 have the opposite direction.",
    ),
    "5r_swapped_names": ("capax_5r", "wrong", "link 1, column d: it should be L01 + L12, not"),
    "rpp_wrong_sigma": ("cylindrical_rpp", "wrong", "The sigma of link 2 should be 1."),
}
load = cache(Robot.load)


def answers():
    """Yield each table's text, its arm, its verdict, and what the message must say."""
    for name, expected in SAMPLES.items():
        yield pytest.param((FOLDER / f"{name}.csv").read_text("utf-8"), *expected, id=name)
    blocks = (FOLDER / "answers.txt").read_text("utf-8").split("\n== ")[1:]
    for number, block in enumerate(blocks, start=1):
        title, text = block.split("\n", 1)
        arm, verdict, *words = title.split(" | ")
        yield pytest.param(text, arm, verdict, "".join(words), id=f"{number}-{arm}")


@pytest.fixture
def marked(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def mark_text(text, arm, **options):
        Path("copie.txt").write_text(text, "utf-8")
        return mark_file("copie.txt", load(arm), length_unit="mm", **options)

    return mark_text


@pytest.mark.parametrize(("text", "arm", "verdict", "words"), list(answers()))
def test_a_table_gets_a_teachers_verdict(marked, text, arm, verdict, words):
    mark = marked(text, arm)
    assert mark.verdict == verdict, mark.message
    assert words in mark.message


@pytest.mark.slow
@pytest.mark.parametrize(("text", "arm", "verdict", "words"), list(answers()))
def test_hints_give_no_length_no_angle_and_no_column(marked, text, arm, verdict, words):
    mark = marked(text, arm, hints=True)
    assert mark.verdict == verdict
    if not mark.message.startswith("copie.txt"):  # which only quotes the student
        names = "|".join(load(arm).table.parameters) or "L"
        leaks = (
            rf"\b(?:{names}|mm|deg|q\d|theta|alpha|column|sigma|should|slides?|prismatic)\b|\d\d"
        )
        assert not re.search(leaks, mark.message)


@pytest.mark.slow
@pytest.mark.parametrize("hints", [False, True])
@pytest.mark.parametrize(("text", "arm", "verdict", "words"), list(answers()))
def test_the_french_has_the_same_verdict_and_no_english(marked, text, arm, verdict, words, hints):
    with speaking("fr"):
        mark = marked(text, arm, hints=hints)
    assert (mark.verdict, english_in(mark.message)) == (verdict, [])
