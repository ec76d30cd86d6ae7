"""What `capax check` prints and writes for a class, and its exit status."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support.tables import english_in
from support.worked_solutions import run

CLASS = {
    "Zoé.csv": "5r_own_symbols",
    "turned.csv": "5r_x0_opposite",
    "swapped.csv": "5r_swapped_names",
}
AGAINST = ("--against", "capax_5r", "--convention", "standard")


@pytest.fixture(autouse=True)
def _class(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, sample in CLASS.items():
        shutil.copy(Path(__file__).with_name("marking") / f"{sample}.csv", name)


def rows(delimiter=","):
    with Path("marks.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=delimiter))


def test_the_json_has_a_verdict_for_each_file_in_any_language():
    result = run("check", *CLASS, "absent.csv", *AGAINST, "--json", "--lang", "fr")
    tables = json.loads(result.output)["tables"]
    assert [list(each) for each in tables] == [["file", "verdict", "message"]] * 4
    assert [each["file"] for each in tables] == [*CLASS, "absent.csv"]
    assert [each["verdict"] for each in tables] == ["correct", "same_arm", "wrong", "unreadable"]
    assert english_in(" ".join(each["message"] for each in tables)) == []
    assert result.exit_code == 2
    alone = run("check", "absent.csv", *AGAINST, "--json")
    assert (json.loads(alone.output)["tables"][0]["verdict"], alone.exit_code) == ("unreadable", 2)


@pytest.mark.parametrize(
    ("cells", "accept", "status"),
    [
        ({"θ1;d1": "θ1;0"}, "frame0", 0),
        ({"θ1;d1": "θ1;0"}, "zeros,directions", 1),
        ({"θ1;": "θ1+180;"}, "frame0", 0),
        ({"θ1;": "θ1+180;"}, "zeros", 0),
        ({"θ1;": "θ1+180;"}, "directions", 1),
        ({"θ3-90": "-θ3"}, "zeros", 1),
        ({"θ3-90": "-θ3"}, "directions, zeros", 0),
        ({"a3": "a2"}, "frame0,zeros,directions", 1),
        ({"d1": "a2"}, "frame0,zeros,directions", 1),
        ({"d1": "L23", "a2": "L23"}, "frame0,zeros,directions", 1),
        ({}, "zero", 2),
    ],
)
def test_accept_passes_only_what_it_names(cells, accept, status):
    text = Path("Zoé.csv").read_text("utf-8")
    for old, new in cells.items():
        text = text.replace(old, new)
    Path("Zoé.csv").write_text(text, "utf-8")
    result = run("check", "Zoé.csv", *AGAINST, "--accept", accept)
    assert result.exit_code == status, result.output
    assert ("same_arm, accepted" in result.output) == (status == 0)
    assert ('Did you mean "zeros"?' in result.output) == (status == 2)


@pytest.mark.parametrize(("language", "delimiter"), [("en", ","), ("fr", ";")])
def test_the_marks_open_in_excel(language, delimiter):
    run("check", *CLASS, *AGAINST, "--accept", "frame0", "-o", "marks.csv", "--lang", language)
    assert Path("marks.csv").read_bytes().startswith(b"\xef\xbb\xbffile" + delimiter.encode())
    assert [row[:4] for row in rows(delimiter)] == [
        ["file", "verdict", "passed", "differences"],
        ["Zoé.csv", "correct", "1", ""],
        ["turned.csv", "same_arm", "1", "frame0"],
        ["swapped.csv", "wrong", "0", ""],
    ]


@pytest.mark.parametrize("language", ["en", "fr"])
def test_no_file_name_becomes_a_formula(language):
    names = ["=1+1.csv", "@SUM(1).csv", "+1.csv", "a;=1.csv", "a,-1.csv", 'a;"=1.csv', "a\n=1.csv"]
    run("check", *names, *AGAINST, "-o", "marks.csv", "--lang", language)
    for delimiter in ",;":
        assert len(rows(delimiter)) == 1 + len(names)
        assert not [c for row in rows(delimiter) for c in row if re.match(r'[\s"]*[-=+@]', c)]


@pytest.mark.parametrize("output", ["turned.csv", "link.csv", "reference.csv", "marks.xlsx"])
def test_the_marks_are_never_written_over_an_input(output):
    Path("link.csv").symlink_to("turned.csv")
    shutil.copy(Path(__file__).with_name("marking") / "5r_axes_in_headings.csv", "reference.csv")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    result = run("check", *CLASS, "--against", "reference.csv", "-o", output)
    assert result.exit_code == 2
    assert ("should end in .csv" if "xlsx" in output else "would overwrite") in result.output
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_table_of_symbols_can_be_the_reference():
    result = run(
        "check",
        *CLASS,
        "--against",
        Path(__file__).with_name("marking") / "5r_axes_in_headings.csv",
    )
    assert re.findall(r"csv: (\w+)", result.output) == ["correct", "same_arm", "wrong"]
    assert "mm" not in result.output  # Its values are stand-ins.


def test_hints_keep_the_answer_out_of_every_output():
    printed = run("check", *CLASS, *AGAINST, "--hints", "-o", "marks.csv").output
    as_json = run("check", *CLASS, *AGAINST, "--hints", "--json").output
    for text in (printed, as_json, Path("marks.csv").read_text("utf-8")):
        assert "Look again at the parameters of joints 1 and 5." in text
        assert not re.search(r"L\d\d|180|column|should", text)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_the_progress_bar_shows_only_on_a_terminal():
    command = [sys.executable, "-c", "from capax_tools.cli import main; main()", "check", *CLASS]
    command += AGAINST
    assert subprocess.run(command, capture_output=True, check=False).stderr == b""
    screen, terminal = os.openpty()
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=terminal, check=False)
    shown = os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    assert b"3/3" in shown
    assert done.stdout.count(b"\n") == 3
    assert b"3/3" not in done.stdout
