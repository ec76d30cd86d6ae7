"""`capax exercise` as a teacher uses it, from the sheets to the marks."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from capax_kinematics import Robot
from capax_kinematics.diagram import draw
from capax_tools.exercise.sheet import sheet
from capax_tools.explain.document import Picture
from capax_tools.explain.output.text import as_text
from support.arms import BUILT_IN
from support.worked_solutions import printed, run

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("answers").mkdir()


@pytest.fixture
def no_documents(monkeypatch):
    """Leave the sheets and the solutions empty, since their figures are slow to draw."""
    monkeypatch.setattr("capax_tools.explain.solution.worked_solution", lambda _: [])
    monkeypatch.setattr("capax_tools.exercise.sheet.sheet", lambda _: [])
    return ("--format", "html")


def exercise(*arguments, folder="lab", seed=3):
    return run("exercise", "--seed", seed, "-o", folder, *arguments)


def contents(folder):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def type_the_table(number, solution, name=None):
    """Copy the table of a solution, as it is printed, into a student's blank file."""
    blank = Path(f"lab/sheets/arm_{number:02}.csv").read_text().splitlines()
    separator = ";" if ";" in blank[0] else ","
    after_header = re.split(r"\n *[ij] +(?:theta|sigma)_[ij] .*\n[ -]*\n?", solution)[1]
    rows = [re.split(r" {2,}", line.strip()) for line in after_header.split("\n\n")[0].split("\n")]
    assert [row[0] for row in rows] == [line.split(separator)[0] for line in blank[2:]]
    path = Path("answers", name or f"arm_{number:02}.csv")
    path.write_text("\n".join([*blank[:2], *map(separator.join, rows)]), encoding="utf-8")
    return path


def solution_of(number, language="en"):
    return printed(Robot.load(f"lab/robots/arm_{number:02}.yaml"), language=language)


def marks(*tables, against="lab"):
    result = run("check", *tables, "--against", against, "--json")
    return [(each["verdict"], each["message"]) for each in json.loads(result.output)["tables"]]


@pytest.mark.parametrize(
    ("arm", "language", "count"),
    [
        ("planar_3r", "en", 1),
        pytest.param("capax_5r", "en", 30, marks=pytest.mark.slow),
        *(pytest.param(name, "fr", 2, marks=pytest.mark.slow) for name in BUILT_IN),
    ],
)
def test_the_table_of_each_solution_is_marked_correct(arm, language, count, no_documents):
    assert exercise(arm, "--count", count, "--lang", language, *no_documents).exit_code == 0
    tables = [type_the_table(k, solution_of(k, language)) for k in range(1, count + 1)]
    assert [verdict for verdict, _ in marks(*tables)] == ["correct"] * count


@pytest.mark.slow
def test_the_table_in_the_pdf_is_marked_correct_and_is_not_on_the_sheet():
    assert exercise().exit_code == 0
    assert contents("lab").keys() == {
        *("sheets/arm_01.pdf", "sheets/arm_01.csv"),
        *("solutions/arm_01_solution.pdf", "robots/arm_01.yaml"),
    }
    given, solved = (
        subprocess.check_output(["pdftotext", "-layout", f"lab/{name}.pdf", "-"], text=True)
        for name in ("sheets/arm_01", "solutions/arm_01_solution")
    )
    row = re.compile(r"(?m)^ *\d {2,}(q ?\d.*)$")
    assert not row.search(given)
    lines = [re.sub(r" {2,}", ",", line).replace(" ", "") for line in row.findall(solved)]
    Path("arm_01.csv").write_text("\n".join(["standard", "theta,d,a,alpha", *lines]), "utf-8")
    assert marks("arm_01.csv")[0][0] == "correct"


def test_each_answer_is_marked_against_the_arm_in_its_name(no_documents):
    exercise("planar_3r", "--count", 2, *no_documents)
    solution = solution_of(2)
    names = ["Dupont_4711_file_Arm 2 (1).csv", "arm_01.csv", "tp1.csv", "arm_03.csv", "02.csv"]
    tables = [type_the_table(2, solution, name) for name in names]
    own, copied, unnamed, beyond, again = marks(*tables)
    assert (own[0], again[0], copied[0]) == ("correct", "correct", "same_arm")
    assert own[1].endswith("Marked against arm_02. Another table is for the same arm.")
    assert copied[1].endswith("Marked against arm_01.")
    assert unnamed[0] == "unreadable"
    assert "must say which arm" in unnamed[1]
    assert beyond == ("unreadable", "This class has no arm 3.")
    assert marks(tables[0], against="lab/robots")[0][0] == "correct"
    assert marks("lab/sheets/arm_01.csv")[0][0] == "unreadable"
    assert "has no robot file" in run("check", tables[0], "--against", "answers").output
    Path("marks.csv").symlink_to("lab/robots/arm_01.yaml")
    assert "would overwrite" in run("check", *tables, "--against", "lab", "-o", "marks.csv").output


def test_a_folder_named_after_a_built_in_arm_does_not_hide_that_arm():
    Path("planar_3r").mkdir()
    assert marks("planar_3r", against="planar_3r")[0][0] == "correct"


def test_a_students_arm_does_not_depend_on_the_size_of_the_class(no_documents):
    exercise("--count", 2, *no_documents, folder="small")
    exercise("--count", 4, *no_documents, folder="large")
    assert len(contents("small")) == 8
    assert contents("small").items() < contents("large").items()
    assert exercise("--count", 4, *no_documents, folder="small").exit_code == 0
    assert contents("small") == contents("large")


@pytest.mark.slow
@pytest.mark.parametrize("form", ["pdf", "latex"])
def test_another_run_writes_the_same_bytes(form):
    arguments = ["capax_4r", "--format", form, "--lang", "fr"]
    assert exercise(*arguments).exit_code == 0
    paths = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    subprocess.run(
        [sys.executable, "-m", "capax_tools", "exercise", "--seed=3", "-o", "again", *arguments],
        env={**os.environ, "PYTHONPATH": paths, "PYTHONHASHSEED": "7"},
        check=True,
    )
    assert contents("again") == contents("lab")


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["--seed", 4], "would overwrite lab/robots/arm_01.yaml"),
        (["-o", "lab/robots/arm_01.yaml"], "Not a directory"),
        (["scara_prr", "--count", 30], "scara_prr has only 4 variants with different answers"),
    ],
)
def test_a_hopeless_request_is_refused_before_the_long_work(
    arguments, complaint, no_documents, monkeypatch
):
    exercise(*no_documents)
    before = contents(".")
    monkeypatch.setattr("capax_tools.exercise.folder.handouts", lambda *_: pytest.fail("Began."))
    result = exercise(*arguments)
    assert result.exit_code == 2
    assert complaint in result.output.replace(os.sep, "/")
    assert contents(".") == before


def test_an_edited_sheet_is_kept_and_stops_the_work_at_once(no_documents, monkeypatch):
    exercise(*no_documents)
    Path("lab/sheets/arm_01.html").write_text("edited")
    before, made = contents("."), []
    monkeypatch.setattr("capax_tools.exercise.sheet.sheet", lambda arm: made.append(arm) or [])
    assert "would overwrite" in exercise("--count", 3, *no_documents).output
    assert (contents("."), len(made)) == (before, 1)


def sheet_of(number):
    arm = Robot.load(f"lab/robots/arm_{number:02}.yaml")
    blocks = sheet(arm)
    assert [block.blank for block in blocks if isinstance(block, Picture)] == [True]
    return arm, " ".join(as_text(blocks).split())


def test_the_sheet_fixes_the_last_frame_and_asks_for_the_solutions_example(no_documents):
    exercise(*no_documents)
    arm, text = sheet_of(1)
    caption = " ".join(each.get_text() for each in draw(arm, blank=True).axes[0].texts)
    q = [float(each) for each in re.findall(r"(-?\d+)°", caption.replace("−", "-"))]
    for axis in "xz":
        sign, along = re.search(rf"{axis}5 = (-?)([xyz])0", text).groups()
        direction = arm.fk(np.radians(q))[:3, "xyz".index(axis)]
        assert direction["xyz".index(along)] == pytest.approx(float(f"{sign}1"))
    assert re.findall(r"\((\d)\) ", text) == list("1234567")
    assert re.search(r"q = \(.*?\)", text)[0] in " ".join(solution_of(1).split())


def test_an_arm_of_no_family_is_not_asked_for_its_inverse(no_documents):
    rows = "q1,d1,a1,30\nq2,d2,a2,90\nq3,d3,a3,90\nq4,0,a4,0"
    Path("odd.csv").write_text(f"standard\ntheta,d,a,alpha\n{rows}")
    assert "odd has no inverse" in exercise("odd.csv", *no_documents).output
    arm, text = sheet_of(1)
    assert arm.table.rows[0].alpha == pytest.approx(np.radians(30))
    assert "inverse kinematics" not in text
    assert re.search(r"z4 = -?0\.\d+ [xyz]0 [+-] 0\.\d+ [xyz]0", text)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress(no_documents, monkeypatch):
    from capax_tools.cli import main

    screen, terminal = os.openpty()
    with open(terminal, "w") as stream:  # noqa: PTH123 (a descriptor)
        monkeypatch.setattr(sys, "stderr", stream)
        main(
            ["exercise", "--seed=1", "--count=2", "-o", "lab", *no_documents], standalone_mode=False
        )
        stream.write("\0")
        stream.flush()
        shown = b""
        while not shown.endswith(b"\0"):
            shown += os.read(screen, 4096)
    os.close(screen)
    assert b"2/2" in shown
