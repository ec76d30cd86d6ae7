"""A program learns what went wrong with a file from the error's type and fields."""

import pickle
from pathlib import Path
from typing import Any

import pytest

from capax_kinematics import CapaxError, Robot
from capax_kinematics.errors import FileError
from capax_kinematics.formats.options import OptionNeeded, OptionRefused

TABLE = "Standard DH\nLengths in mm\nAngles in degrees\ntheta,d,a,alpha\nq1,0,100,90\n"
JOINT = '<joint name="{0}" type="continuous"><parent link="a"/><child link="{0}"/></joint>'
LINKS = '<link name="a"/><link name="b"/>'
URDF = f"<robot>{LINKS}{JOINT.format('b')}</robot>"
FORK = f'<robot>{LINKS}<link name="c"/>{JOINT.format("b")}{JOINT.format("c")}</robot>'
MIMIC = URDF.replace("</joint>", '<mimic joint="other"/></joint>')
XACRO = URDF.replace("<robot>", '<robot name="$(arg title)">')


def failure(folder: Path, text: str, **options: Any) -> Any:
    """Return the error that a file gives, after pickling as `multiprocessing` would."""
    (folder / "arm").write_text(text)
    with pytest.raises(CapaxError) as caught:
        Robot.load(folder / "arm", **options)
    error = pickle.loads(pickle.dumps(caught.value))
    assert str(error) == str(caught.value)
    return error


@pytest.mark.parametrize(
    ("text", "options", "missing"),
    [
        (
            "theta,d,a,alpha\nq1,L1,100,1\nq2,0,L2,0",
            ("convention", "length_unit", "angle_unit", "parameters"),
            ("L1", "L2"),
        ),
        ("0,0,100,90\n0,0,50,0", ("columns", "convention", "length_unit"), ()),
        ("theta,d,a\nq1,0,0.1", ("columns",), ()),
        (FORK, ("tip",), ()),
        (XACRO, ("parameters",), ()),
    ],
)
def test_the_options_that_a_file_needs(
    tmp_path: Path, text: str, options: tuple[str, ...], missing: tuple[str, ...]
) -> None:
    error = failure(tmp_path, text)
    assert (type(error), error.options, error.missing) == (OptionNeeded, options, missing)


@pytest.mark.parametrize(
    ("text", "given", "options", "parameters"),
    [
        (TABLE, {"convention": "modified"}, ("convention",), ()),
        (TABLE, {"length_unit": "cm"}, ("length_unit",), ()),
        (TABLE, {"angle_unit": "rad"}, ("angle_unit",), ()),
        (TABLE, {"tip": "b"}, ("tip",), ()),
        (TABLE, {"columns": "i,theta,d,a,alpha"}, ("columns",), ()),
        ("0,0,100,90", {"columns": "i,theta,d,a,alpha"}, ("columns",), ()),
        (TABLE.replace("100", "L1"), {"parameters": {"L1": 1, "L_2": 2}}, (), ("L_2",)),
        (URDF, {"length_unit": "mm", "angle_unit": "rad"}, ("length_unit",), ()),
        (URDF, {"columns": "theta,d,a,alpha"}, ("columns",), ()),
        (URDF, {"parameters": {"L1": 1}}, (), ("L1",)),
        (XACRO, {"parameters": {"title": "arm", "L1": 1}}, (), ("L1",)),
    ],
)
def test_the_options_that_a_file_refuses(
    tmp_path: Path,
    text: str,
    given: dict[str, Any],
    options: tuple[str, ...],
    parameters: tuple[str, ...],
) -> None:
    error = failure(tmp_path, text, **given)
    assert (type(error), error.options, error.parameters) == (OptionRefused, options, parameters)


def test_no_option_mends_a_mimic_of_a_missing_joint(tmp_path: Path) -> None:
    error = failure(tmp_path, MIMIC)
    assert type(error) is FileError
    assert 'no joint "other"' in error.problem


def test_a_bad_cell_gives_its_place_and_its_problem_apart(tmp_path: Path) -> None:
    error = failure(tmp_path, TABLE.replace("90", "9O"))
    assert type(error) is FileError
    assert error.where == f"{tmp_path / 'arm'}, row 5, column alpha"
    assert error.problem == 'cannot read "9O". Did you mean 90?'
