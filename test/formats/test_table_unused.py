"""What looks like part of the arm, and is not read, gets a warning. Nothing else does."""

import warnings

import pytest

from capax_kinematics import CapaxWarning
from support.files import Files, assert_is_capax_5r
from support.tables import CSV, TABLES

pytestmark = pytest.mark.filterwarnings("error::capax_kinematics.CapaxWarning")


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path, "arm.txt")


def only_warning(files, text):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", CapaxWarning)
        assert_is_capax_5r(files.load(text))
    (warning,) = caught
    return str(warning.message)


@pytest.mark.parametrize(
    ("note", "message"),
    [
        ("- J1: -100° to 100°\n- J2: ±60°", 'rows 9, 10: "- J1: -100° to 100°" looks like a limit'),
        ("-90 ≤ θ2 ≤ 90", "looks like a limit"),
        (r"$q_1 \in [-\pi, \pi]$", "looks like a limit"),
        ("The elbow is limited to 120°.", "looks like a limit"),
        ("All servos turn from 0 to 180 degrees.", "looks like a limit"),
        ("where θ2 = q2 - 90°", "write it in the cell that the joint moves"),
        ("A parallelogram keeps q4 = -q2 - q3.", "write it in the cell that the joint moves"),
        ("The TCP is 80 mm beyond the flange.", "add a note such as tool: {xyz"),
        ("Base offset: 0.2", "or the same for base"),
        ("Joint 3 is prismatic.", "no joint of the table slides"),
        ("Joint,Offset\n1,0\n2,90", 'the table "Joint | Offset" has values for the joints'),
    ],
)
def test_notes(files, note, message):
    assert message in only_warning(files, f"{CSV}\n{note}\n")


def test_a_named_length_that_the_table_forgets(files):
    text = CSV.replace("100", "L1") + "L1 = 100; L6 = 30"
    assert '"L6" gives a length that no cell' in only_warning(files, text)


def test_a_last_row_that_is_taken_for_a_note(files):
    assert "row 8" in only_warning(files, CSV + "tool,,d6 = 30,0,0")


@pytest.mark.parametrize(
    ("title", "cell", "message"),
    [
        ("Home", "45", "column Home: this column is not used"),
        ("Max PWM", "2500", "column Max PWM: this column is not used"),
        ("Notes", "stops at ±90°", "rows 3, 4, 5, 6, 7"),
    ],
)
def test_columns(files, title, cell, message):
    text = CSV.replace("alpha", f"alpha,{title}").replace("0\n", f"0,{cell}\n")
    assert message in only_warning(files, text)


@pytest.mark.parametrize(
    "note",
    [
        "Joints 1 to 3 place the wrist, and joints 4 to 5 turn it.",
        "At rest θ1 = 90, and θ2 = q2.",
        "No joint is prismatic. If joint 3 were prismatic, d would vary.",
        "The base has 4 screws.",
        "The tool is 0.15 m from the wrist.",
        "Joint,URDF name\n1,Revolute_1",
        "Joint,Mass (kg),Servo ID\n1,0.2,11",
        "θ3 = atan2(s3, c3) - θ2",
        "Written from 2019 to 2021.",
    ],
)
def test_other_notes_get_none(files, note):
    assert_is_capax_5r(files.load(f"{CSV}\n{note}\n"))


@pytest.mark.parametrize("name", TABLES)
def test_a_table_that_is_read_whole_gets_none(files, name):
    assert len(files.load(TABLES[name]).joints) == 5


def test_degrees_in_a_note_do_not_make_a_twist_of_157_degrees(files):
    text = "Standard DH\nThe servos take angles in degrees.\ntheta,d,a,alpha\nq1,0,0.1,1.5708"
    assert "Give --angle-unit deg or rad" in files.refusal(text)
    assert files.load(text, angle_unit="rad").table.rows[0].alpha == 1.5708
