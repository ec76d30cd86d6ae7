"""Which rows of a typed table are joints, and of which type."""

import math
from pathlib import Path

import numpy as np
import pytest

from capax_kinematics import CapaxWarning, Robot
from capax_tools.check.marking import mark_file
from support.files import Files
from support.tables import CSV

pytestmark = pytest.mark.filterwarnings("error::capax_kinematics.CapaxWarning")

DATA = Path(__file__).parent / "data" / "tables"
BENCH = ([0.3, -0.4, 0.5, 0.2], [0.027362916, 0.008464342, 0.453593855])
TITLE = "Standard DH, lengths in m, angles in degrees\n"


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path, "arm.txt")


def kinds(robot):
    return "".join(row.joint or "-" for row in robot.table.rows)


def table(header, rows):
    """Return a table whose rows, between semicolons, give all but a and alpha."""
    return f"{TITLE}{header},a,alpha\n" + "".join(f"{row},0.1,90\n" for row in rows.split(";"))


@pytest.mark.parametrize(
    ("name", "joints", "q", "position"),
    [
        ("variable_only_where_offset", "RRRR", *BENCH),
        ("remark_in_cell", "RRRR", *BENCH),
        ("revolute_flag_R", "RRRR", *BENCH),
        (
            "offset_column_with_slide",
            "RRPR",
            [0.3, -0.4, 0.05, 0.2],
            [0.389274777, 0.04704443, 0.21],
        ),
        ("slide_said_in_joint_name", "PRR", [0.25, 0.3, -0.4], [0.369771371, 0.045087563, 0.3]),
    ],
)
def test_shapes_of_published_tables(files, name, joints, q, position):
    robot = files.load((DATA / f"{name}.md").read_bytes(), convention="standard")
    assert kinds(robot) == joints
    np.testing.assert_allclose(robot.fk(q)[:3, 3], position, atol=1e-9)


@pytest.mark.parametrize(
    ("header", "rows", "expected"),
    [
        ("theta,d", "0,0;q2+90,0;0,0;q4-90,0;0,0", "RRRRR"),
        ("theta,d", "0,0;0,0;0,q3;0,0", "RRPR"),
        ("i,theta,d", "base,0,0;1,0,0;2,q2+90,0;3,0,0;tool,0,0", "-RRR-"),
        ("name,theta,d", "base,0,0;shoulder,q2+90,0;elbow,0,0", "RRR"),
        ("i,theta,d", "0,0,0;1,0,0;2,q2+90,0", "-RR"),
        ("theta offset,d", "0,q1;0,0;90,0", "PRR"),
        ("offset,d", "0,0;0,q;90,0", "RPR"),
        ("joint,θ offset,d", "1,0,q1;2,0,0;TCP,0,0", "PR-"),
        ("range,theta,d", "±90,q1+90,0;±90,0,0;,0,0.1;±90,q3+90,0", None),
        ("range,theta,d", "±90,q1+90,0;±90,0,0", "RR"),
        ("d", "0;q2;0", "RPR"),
        # True fixed rows.
        ("theta,d", "q1,0;q2,0;0,0.1", "RR-"),
        ("theta,d", "0,0.1;q1,0;90,0;q2,0;0,0;0,0.1", "-R-R--"),
        ("theta,d", "0,0.1;q0,0;q1,0", "-RR"),
        ("theta,d", "q1+90,0;0,0;q2+90,0", "R-R"),
        ("theta offset,d", "q1,0;q2,0;0,0.1", "RR-"),
        ("i,theta,d", "base,0,0.1;2,q2,0;3,q3,0", "-RR"),
        ("i,theta,d", "1,q1+90,0;tool,0,0.1", "R-"),
        ("i,theta,d", "1,0,0;2,0,0;flange,0,0.1", "RR-"),
        ("joint,theta,d", "1,0,0;2 (flange),0,0.1", "RR"),
        ("theta,d", "q1,0;0 (fixed),0;q3,0", "R-R"),
        ("name,theta,d", "a,q1+90,0;-,0,0;-,0,0", "R--"),
        # Types in words.
        ("joint,theta,d", "1 (R),0,0;2 (P),0,0.2;3 (fixed),0,0", "RP-"),
        ("name,theta,d", "prismatic_lift,0,0;pan,0,0", "PR"),
        ("name,theta,d", "prismatic_lift,q1,0;fixed_pan,q2,0", "RR"),
        ("liaison,theta,d", "bras,q1,0;tige (glissière),0,d2", "RP"),
        ("theta,d", "q1,0;0,d2 (prismatic)", "RP"),
        ("theta,d", "0,0.1 (fixed);0,0", "RR"),
        (
            "note,theta,d",
            "Prismatic joint,0,0;fixed offset,0,0;not prismatic,0,0;fixed,0,0",
            "PRR-",
        ),
        ("R,theta,d", "true,0,0;FALSE,0,0", "RP"),
        ("R,theta,d", "1,0,0;0,0,0", "RP"),
        ("R,theta,d", "T,0,0;F,0,0", "RP"),
        ("P,theta,d", "no,0,0;yes,0,0", "RP"),
        ("R,d", "true,0;false,0", "RP"),
        # Asked.
        ("theta,d", "q1,0;0,0.2;q3,0", None),
        ("theta,d", "0,0;0,0;q2+90,0", None),
        ("theta,d", "q1+90,0;0,0;0,0", None),
        ("theta,d", "0,q1;0,0;0,0", None),
        ("theta,d", "0,0;q+90,0;0,0", None),
        ("joint,theta,d", "J1,q1+90,0;J2,0,0", None),
        ("joint,theta,d", "J1,q1,0;J2,0,0;J3,0,0", None),
        ("theta offset,d", "0,0;0,q1;0,0", None),
    ],
)
def test_rows_with_no_variable(files, header, rows, expected):
    if expected:
        assert kinds(files.load(table(header, rows))) == expected
    else:
        assert "Write q in the cell that moves" in files.refusal(table(header, rows))


@pytest.mark.parametrize(
    ("header", "rows", "expected", "message"),
    [
        ("theta,d", "q1+90,0;0,0.1", "R-", "row 4: this row has no joint variable"),
        ("joint,theta,d", "J1,q1,0;J2,0,0.1", "R-", "read as a fixed frame"),
        ("name,theta,d", "pan,0,0;tilt,q2+90,0;hand,0,0", "RR-", "read as a fixed frame"),
        ("name,theta,d", "pan,0,0;tilt,0,0;tool,0,0", "RRR", "row 5: this row is read as a joint"),
    ],
)
def test_a_last_row_that_may_be_either_gets_a_warning(files, header, rows, expected, message):
    with pytest.warns(CapaxWarning, match=message):
        assert kinds(files.load(table(header, rows))) == expected


def test_a_name_that_may_be_a_slide_is_asked_for_and_then_believed(files):
    text = table("theta,d", "q1,0;0,d2;q3,0")
    assert "--set d2=q" in files.refusal(text)
    assert kinds(files.load(text, parameters={"d2": "q"})) == "RPR"
    assert kinds(files.load(text, parameters={"d2": 0.1})) == "R-R"


def test_a_label_cannot_contradict_the_variable(files):
    assert "its type says P" in files.refusal(table("joint,theta,d", "lift (prismatic),q1,0"))


def test_a_robot_file_keeps_its_rule(files):
    rows = "".join(f"- {{theta: {each}, d: 0, a: 1, alpha: 0}}\n" for each in (0, "q2 + pi", 0))
    assert kinds(files.load(f"convention: standard\njoints:\n{rows}", "arm.yaml")) == "-R-"


@pytest.mark.parametrize(
    "text",
    [
        "d,a,alpha\n0.1,0,90\n0,0.2,0",
        ",alpha,a,d,mass (kg)\n0,90,0,0.1,2\n1,0,0.2,0,1",
        "Link  r    alpha  d\n1     0    90     0.1\n2     0.2  0      0",
        "joint,1,2\nd,0.1,0\na,0,0.2\nalpha,90,0",
    ],
)
def test_with_no_theta_column_every_row_is_a_joint_with_no_offset(files, text):
    position = files.load(TITLE + text).fk([0, math.pi / 6])[:3, 3]
    np.testing.assert_allclose(position, [0.1 * math.sqrt(3), 0, 0.2], atol=1e-12)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("d,a,alpha,Winkel\n0.1,0,90,0\n0,0.2,0,90", "--columns"),
        ("d,0.1,0\na,0,0.2\nalpha,90,0\nWinkel,0,90", "Rename the rows"),
    ],
)
def test_a_column_that_may_be_theta_is_not_passed_over(files, text, advice):
    assert advice in files.refusal(TITLE + text)


def test_a_column_r_of_numbers_is_still_a_length(files):
    assert files.load(f"{TITLE}theta,d,R,alpha\n0,0,1,0\n0,0,0,0").fk([0, 0])[0, 3] == 1
    assert "not all three" in files.refusal(table("R,theta,d", "0.3,0,0"))
    assert "has no column a" in files.refusal(f"{TITLE}theta,d,R,alpha\n0,0,true,0")


@pytest.mark.parametrize("cell", ["0", "90"])
def test_a_student_who_leaves_a_variable_out_is_wrong(files, cell):
    mark = mark_file(files.save(CSV.replace("q2", cell)), Robot.load("capax_5r"))
    assert mark.verdict == "wrong"


@pytest.mark.parametrize(
    ("cell", "metres"),
    [
        ("0.3 (upper arm)", 0.3),
        ("0.3 [avant-bras]", 0.3),
        ("300 mm (wrist 2)", 0.3),
        ("L1 (measured)", 0.1),
        ("L2 = 0.3 (forearm)", 0.3),
        ("300 (mm)", 0.3),
        ("0.3 (300 mm)", 0.3),
        ("0.5 (0.5)", 0.25),
        ("2 (L1)", 0.2),
        ("2 (reach)", 0.8),
        ("0.5 (reach)", 0.2),
        ("0.5 (reach - L1)", 0.15),
        ("0.5 * (reach)", 0.2),
        ("L1 + (reach)", 0.5),
        ("30 (centimetres)", 0.3),
        ("0.3 (in feet)", None),
        ("0.3 (negative)", None),
        ("0.3 (variable)", None),
        ("0.3 (or 0.4)", None),
        ("2 (span)", None),
        ("L1 (0.3)", None),
    ],
)
def test_only_a_remark_is_dropped_from_a_cell(files, cell, metres):
    text = f"{TITLE}theta;d;a;alpha\nq1;0;{cell};0\nL1 = 0.1\nreach = 0.4"
    text = text if "L2" not in cell else text.replace("L1 = 0.1\n", "")  # or L1 would be spare
    if metres is None:
        assert "row 3, column a" in files.refusal(text)
    else:
        assert files.load(text).table.rows[0].a == pytest.approx(metres)


@pytest.mark.parametrize("cell", [r"$+\pi/2$ ($+1.5708$)", "90 (pi/2)", "π/2 (90°)", "0.5 (pi)"])
def test_a_value_may_be_restated_in_brackets(files, cell):
    robot = files.load(f"Standard DH\ntheta;d;a;alpha\nq1;0;0.1;{cell}")
    assert robot.table.rows[0].alpha == pytest.approx(math.pi / 2)
