"""Tables of limits that stand apart from the DH table."""

import io
import math
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from capax_kinematics import CapaxWarning, Robot
from support.files import Files

pytestmark = pytest.mark.filterwarnings("error::capax_kinematics.CapaxWarning")

SAMPLE = Path(__file__).parent / "data" / "tables" / "limits_in_second_table.md"
DH = "joint,theta,d,a,alpha;pan,q1,0.1,0,pi/2;lift,q2,0,0.2,0;tool,0,0,0.1,0"
LIMITS = [[-100, 100], [-60, 75]]
NONE = [-math.inf, math.inf]


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path, "arm.txt")


def text_of(*blocks, separator=" | "):
    """Return a file of blocks, whose lines stand between semicolons, and cells between commas."""
    text = "\n\n".join(["Standard DH", *blocks])
    return text.replace(";", "\n").replace(",", separator) + "\n"


def assert_limits(robot, degrees):
    np.testing.assert_allclose(robot.limits, np.radians(degrees), atol=1e-4)


def test_the_limits_under_a_table_hold_for_ik():
    robot = Robot.load(SAMPLE)
    assert_limits(robot, [[-100, 100], [-60, 75], [-120, 20], [-95, 95]])
    position = robot.fk([0.3, -0.4, 0.5, 0.2])[:3, 3]
    np.testing.assert_allclose(position, [0.027362916, 0.008464342, 0.453593855], atol=1e-9)
    beyond = robot.fk([math.pi, -0.4, -0.5, 0.2])
    assert robot.ik(beyond, limits=False)
    assert not robot.ik(beyond)


@pytest.mark.parametrize("separator", [" | ", ",", ";", "\t", "   ", " "])
@pytest.mark.parametrize("is_above", [False, True])
@pytest.mark.parametrize(
    "limits",
    ["Joint,Min,Max;J1,-100,100;J2,-60,75", "Joint,J1,J2;Min,-100,-60;Max,100,75"],
)
def test_in_any_layout(files, separator, is_above, limits):
    blocks = (limits, DH) if is_above else (DH, limits)
    assert_limits(files.load(text_of(*blocks, separator=separator)), LIMITS)


@pytest.mark.parametrize(
    "limits",
    [
        "Axis,Range;2,-60..75;1,±100",
        "Name,Lower limit (°),Upper limit (°);lift,-60,75;Pan,-100,100",
        "Variable,Working range;θ1,+100° to -100°;θ2,+75° to -60°",
        "Articulation,Butée inf.,Butée sup.;q1,-100,100;q2,-60,75",
        "min,max;-100,100;-60,75",
        "Joint,Min,Max,Range;Base (J1),-100,100,200;J2 (wrist 1),-60,75,135",
        "Joint,Min (rad),Max (rad),Min (deg),Max (deg);1,-1.7453,1.7453,-100,100;2,-1.0472,1.309,,",
        "Joint,Min,Max,Unit;1,-1.7453,1.7453,rad;2,-60,75,degrees",
        "Joint limits in radians;Joint,Min,Max;0,-1.7453,1.7453;1,-1.0472,1.309",
        "Joint,Min;1,-100;2,-60;;Joint,Max;1,100;2,75",
        "Joint,Min,Max,Max torque;1,-100 (hard stop),100,5;;2,-60,75,4",
    ],
)
def test_in_any_words(files, limits):
    assert_limits(files.load(text_of(DH, limits)), LIMITS)


@pytest.mark.parametrize("label", ["J1-J2", "q1…q2", "1 and 2", "All joints"])
def test_one_row_may_serve_several_joints(files, label):
    assert_limits(files.load(text_of(DH, f"Joint,Range;{label},±90°")), [[-90, 90]] * 2)


def test_speeds_slides_and_joints_with_no_limit(files):
    arm = "theta,d (m),a (m),alpha;q1,0.1,0,0;0,q2,0.2,0"
    limits = "Joint,Range,Max speed;1,continuous,±180°/s;2,0 to 200 mm,50 mm/s"
    robot = files.load(text_of(arm, limits))
    np.testing.assert_allclose(robot.limits, [NONE, [0, 0.2]])
    assert [joint.max_velocity for joint in robot.joints] == [math.pi, 0.05]


def test_latex_with_a_caption_below(files):
    def tabular(rows):
        body = rows.replace(";", " \\\\ \\hline\n").replace(",", " & ")
        return f"\\begin{{tabular}}{{ccc}}\n{body} \\\\\n\\end{{tabular}}\n"

    limits = tabular(r"$i$,$q_{min}$,$q_{max}$;1,$-5$,5;2,$-6$,2")
    text = f"Standard DH\n{tabular(DH)}\n{limits}\\caption{{Joint limits (degrees)}}"
    assert_limits(files.load(text), [[-5, 5], [-6, 2]])


def test_on_another_sheet(files):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for title, rows in {"DH standard": DH, "Limits (deg)": "Joint,Min,Max;1,-5,5;2,-6,2"}.items():
        sheet = book.create_sheet(title)
        for row in rows.split(";"):
            sheet.append(row.split(","))
    book.save(data)
    assert_limits(files.load(data.getvalue(), "arm.xlsx"), [[-5, 5], [-6, 2]])


@pytest.mark.parametrize(
    ("note", "limits"),
    [
        ("", "Joint limits (degrees);Joint,Min,Max;1,-100,100;2,-60,75"),
        ("", "Joint,Min (deg),Max (deg);1,-100,100;2,-60,75"),
        ("Angles in radians", "Joint,Min,Max;1,-100,100;2,-60,75"),
    ],
)
def test_the_two_tables_have_their_own_units(files, note, limits):
    robot = files.load(text_of(note, DH.replace("pi/2", "1.5708"), limits))
    assert robot.table.rows[0].alpha == 1.5708
    assert_limits(robot, LIMITS)


def test_a_fixed_row_does_not_shift_the_limits(files):
    arm = "i,theta,d,a,alpha;1,0,0.1,0,0;2,q1,0,0.2,0;3,q2,0,0.1,0"
    for first in (1, 2):
        limits = f"Joint,Min,Max;{first},-100,100;{first + 1},-60,75"
        assert_limits(files.load(text_of(arm, limits)), LIMITS)
    assert "count the joints or the rows" in files.refusal(text_of(arm, "Joint,Range;2,±90"))


@pytest.mark.parametrize(
    ("limits", "degrees", "message"),
    [
        ("Joint,Range;1,±100;2,-60..75;gripper,0 (shut) 9", LIMITS, '"gripper" is no joint'),
        ("Joint,Range;1,±100;2,-60..75;3,±5", LIMITS, 'row 11, column Joint: "3" is no joint'),
        ("Joint,Range;base,±100;elbow,-60..75", LIMITS, "go to the joints in order"),
        ("Joint,Range;lift,-60..75;elbow,±100", [NONE, LIMITS[1]], '"elbow" is no joint'),
        ("Joint,Range;1,200°;2,-60..75", [NONE, LIMITS[1]], '"200°" gives no limit'),
        ("Joint,Range;1,TBD;2,-60..75", [NONE, LIMITS[1]], '"TBD" gives no limit'),
        ("Joint,Range;1,±100;2,-60..75;;Joint,Range;1,±90", LIMITS, "row 9, column Range gives"),
        ("Joint,Range,Offset;1,±100,0;2,-60..75,90", LIMITS, "Offset: this column is not used"),
        ("Joint,Range,Max speed (rpm);1,±100,9;2,-60..75,9", LIMITS, "this column is not used"),
        ("Joint,Unten,Max;1,-9,100;2,-9,75", [[NONE[0], 100], [NONE[0], 75]], "Unten: this column"),
        ("Axis,Min,Max;X,-100,100;Y,-60,75", [NONE] * 2, "table of limits is not used"),
        ("Servo,Min,Max;1,0,180;2,0,180", [NONE] * 2, "table of limits is not used"),
        ("Velocity limits;Joint,Min,Max;1,-90,90;2,-90,90", [NONE] * 2, "limits is not used"),
        ("Joint,Min duty,Max duty;1,20,90;2,20,90", [NONE] * 2, "table of limits is not used"),
    ],
)
def test_what_is_not_read_gets_a_warning(files, limits, degrees, message):
    with pytest.warns(CapaxWarning, match=message):
        assert_limits(files.load(text_of(DH, limits)), degrees)


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ("Joint,Min,Max;1,-9O,90", 'row 9, column Min: cannot read "-9O". Did you mean -90?'),
        ("Joint,1,2;Min,-90,-9O", 'row 9, column 3: cannot read "-9O"'),
        ("Joint,Range;1,1 2 3", "Write a range such as"),
        ("Joint,Min,Max;1,90,-90", "must be below the upper one"),
        ("Joint,Min,Max;1,500,2500", '"2500" is an odd limit in degrees'),
        ("Angles in degrees;;Joint,Min,Max;1,-2.9,2.96", '"2.96" is an odd limit in degrees'),
        ("Joint,Min,Max;1,0 mm,90 mm", "an angle belongs here"),
        ("Joint,Range;1,±90;;" * 21, "at most 20 tables of limits"),
        ("Joint,Range" + ";1,±90" * 129, "of 128 rows each"),
    ],
    ids=lambda text: text[:30],
)
def test_faulty_limits_are_refused(files, limits, message):
    assert message in files.refusal(text_of(DH, limits))


def test_a_motors_maximum_is_no_limit_of_the_joint(files):
    robot = files.load(text_of("theta,d,a,alpha,Max torque (Nm),Power;q1,0,0.1,90,12,40"))
    assert_limits(robot, [NONE])


def test_the_manuals_table_of_limits(files):
    manual = (Path(__file__).parents[2] / "docs" / "import.md").read_text(encoding="utf-8")
    limits = manual.split("### A table of limits")[1].split("```text")[1].split("```")[0]
    robot = files.load(text_of(DH.replace("tool,0", "bend,q3")) + limits)
    assert_limits(robot, [*LIMITS, LIMITS[1]])
    assert robot.joints[2].max_velocity == pytest.approx(math.pi / 2)
