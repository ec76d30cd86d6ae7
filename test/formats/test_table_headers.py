"""Headers that are cut otherwise than their rows, and those that --columns replaces."""

import math

import pytest

from capax_kinematics import Robot
from capax_tools.check.marking import mark_file
from support.files import Files, assert_is_capax_5r
from support.tables import BARE, CSV, TITLE

pytestmark = pytest.mark.filterwarnings("error::capax_kinematics.CapaxWarning")

ROWS = CSV.split("\n", 2)[2]


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path, "arm.txt")


@pytest.mark.parametrize(
    "header",
    [
        "i theta d (mm) a (mm) alpha",
        "Joint    Joint angle    d (mm)    Link length (mm)    Twist",
        "# i, theta, d (mm), a (mm), alpha",
        "theta d_mm a_mm alpha\n---------------------",
    ],
)
@pytest.mark.parametrize("edge", ["", "|"])
def test_bars_in_the_rows_and_not_in_the_header(files, header, edge):
    rows = "".join(f"{edge}{row.replace(',', ' | ')}{edge}\n" for row in ROWS.splitlines())
    assert_is_capax_5r(files.load(f"{TITLE}{header}\n{rows}"))


def test_barred_rows_with_a_cell_too_many_are_refused(files):
    assert "row 3" in files.refusal(f"{TITLE}theta d a alpha\n7 | 0 | 0.1 | 0 | 90")


@pytest.mark.parametrize("separator", [",", " | ", "   "])
@pytest.mark.parametrize(
    "header", ["Nr,Winkel,Abstand (mm),Länge (mm),Drehung", "i,theta,s (mm),l (mm),alpha"]
)
def test_a_header_in_other_words_keeps_its_units(files, header, separator):
    text = f"{TITLE}{header}\n{ROWS}".replace(",", separator)
    assert "--columns" in files.refusal(text)
    assert_is_capax_5r(files.load(text, columns="i,theta,d,a,alpha"))


def test_limits_are_read_under_a_table_with_no_header(files):
    text = f"{TITLE}{BARE.split(chr(10), 1)[1]}\nJoint,Min,Max\n2,0,180\n"
    robot = files.load(text, length_unit="mm", columns="theta,d,a,alpha")
    assert robot.limits[1].tolist() == [0, math.pi]


def test_theta_may_be_left_out(files):
    robot = files.load(f"{TITLE}x,0.1,0.2,0", columns="-,d,a,alpha")
    assert robot.fk([0])[:3, 3].tolist() == [0.2, 0, 0.1]


def test_an_unknown_header_with_min_and_max_is_no_table_of_limits(files):
    text = f"{TITLE}Joint,Winkel,s,l,Drehung,min,max\n1,0,0.1,0.2,90,0,180\n"
    robot = files.load(text, columns="i,theta,d,a,alpha,min,max")
    assert robot.limits[0].tolist() == [0, math.pi]


def test_a_list_for_each_parameter_among_notes(files):
    text = """Convención D-H estándar
a_i [mm] = [0, 105, 98, 0, 0]
alpha_i = [pi/2, pi, 0, pi/2, 0]
- d_i (mm): [100, 0, 0, 0, 150]
theta_offset_i = [0, 0, -pi/2, 0, 0]
theta_i = q_i + theta_offset_i
"""
    assert_is_capax_5r(files.load(text))


@pytest.mark.parametrize("separator", [",", " | ", "   ", " "])
@pytest.mark.parametrize(
    "header",
    ["i,theta,d (mm),a (mm),alpha", "i,alpha,a (mm),d (mm),theta", "r,theta,d_mm,a_mm,alpha"],
)
def test_columns_override_any_header(files, header, separator):
    text = f"{TITLE}{header}\n{ROWS}".replace(",", separator)
    assert_is_capax_5r(files.load(text, columns="i,theta,d,a,alpha"))


def test_a_heading_that_agrees_with_columns_keeps_its_index(files):
    robot = files.load("a(i-1),alpha,d,theta\n0.1,0,0,q1", columns="a,alpha,d,theta")
    assert robot.table.convention == "modified"


def test_columns_name_the_rows_of_a_transposed_table(files):
    text = f"{TITLE}theta,0,0,0\nd,0.1,0.1,0.1\na,0,0,0\nalpha,0,0,0"
    assert files.load(text, columns="theta,a,d,alpha").fk([0] * 3)[0, 3] == pytest.approx(0.3)


def test_in_a_class_columns_do_not_mend_a_students_header(files):
    path = files.save(CSV.replace("d (mm),a (mm)", "a (mm),d (mm)"))
    assert mark_file(path, Robot.load("capax_5r"), columns="i,theta,d,a,alpha").verdict == "wrong"
