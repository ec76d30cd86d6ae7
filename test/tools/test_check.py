"""`capax check`: equivalent tables pass, and a wrong one is told where and why."""

import re
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner

from capax_kinematics import Robot
from capax_kinematics.model.dh import COLUMNS, CONVENTIONS
from capax_tools.check.marking import mark
from capax_tools.cli import main
from support.arms import BUILT_IN, random_configurations
from support.linkages import robot_file
from support.worked_solutions import run

STANDARD = [
    "theta,d,a,alpha",
    "q1,100,0,90",
    "q2,0,105,180",
    "q3-90,0,98,0",
    "q4,0,0,90",
    "q5,150,0,0",
]
MODIFIED = [
    "theta,d,a,alpha",
    "q1,100,0,0",
    "q2,0,0,90",
    "q3-90,0,105,180",
    "q4,0,98,0",
    "q5,150,0,90",
]
UNITS = ("--length-unit", "mm", "--angle-unit", "deg")


@pytest.fixture
def check(tmp_path):
    def checked(lines, changes=(), convention="standard", against="capax_5r", units=UNITS):
        path = tmp_path / "answer.csv"
        path.write_text("\n".join(dict(changes).get(i, line) for i, line in enumerate(lines)))
        return run("check", path, "--against", against, "--convention", convention, *units)

    return checked


def with_rows(robot, rows):
    return Robot(replace(robot.table, rows=tuple(rows)), robot.joints)


def same_motion(first, second):
    """Say whether the tool's origin and its angular velocities agree, to a rounding of 0.1 mm."""
    return all(
        np.allclose(first.fk(q)[:3, 3], second.fk(q)[:3, 3], atol=1e-4)
        and np.allclose(first.jacobian(q), second.jacobian(q), atol=1e-4)
        for q in random_configurations(first, np.random.default_rng(0), 3)
    )


def first_misplaced_axis(first, second):
    """Return its number from the Jacobians at q = 0, moved to the base's origin."""
    screws = []
    for robot in (first, second):
        zero = np.zeros(len(robot.joints))
        linear, angular = np.split(robot.jacobian(zero), 2)
        screws.append([linear + np.cross(robot.fk(zero)[:3, 3], angular, axis=0), angular])
    wrong = np.flatnonzero(np.abs(np.subtract(*screws)).max(axis=(0, 1)) > 1e-6)
    return wrong[0] + 1 if wrong.size else None


@pytest.mark.parametrize("convention", CONVENTIONS)
@pytest.mark.parametrize("name", BUILT_IN)
def test_the_arm_passes_in_every_convention_and_with_its_axes_reversed(name, convention):
    reference = Robot.load(name)
    converted = reference.to_convention(convention)
    assert mark(converted, reference).correct
    assert mark(reference, converted).correct
    rows = list(converted.table.rows)
    for i in range(len(rows) - 1):
        # Reverse the x between two joints, and then the z of the second.
        own = i if convention == "standard" else i + 1
        rows[own] = replace(rows[own], a=-rows[own].a, alpha=-rows[own].alpha)
        rows[i] = replace(rows[i], theta=rows[i].theta + np.pi)
        rows[i + 1] = replace(rows[i + 1], theta=rows[i + 1].theta - np.pi)
        if own + 1 < len(rows):
            row = rows[i + 1]
            rows[i + 1] = replace(row, theta=-row.theta, d=-row.d, direction=-row.direction)
            for j in (own, own + 1):
                rows[j] = replace(rows[j], alpha=rows[j].alpha + np.pi)
        student = with_rows(converted, rows)
        assert same_motion(student, reference)
        assert mark(student, reference).correct


@pytest.mark.parametrize(
    ("name", "convention"),
    [
        ("capax_5r", None),
        ("scara_prr", None),
        *(
            pytest.param(name, convention, marks=pytest.mark.slow)
            for name in BUILT_IN
            for convention in CONVENTIONS
        ),
    ],
)
def test_a_change_to_any_cell_is_found(name, convention):
    reference = Robot.load(name)
    right = reference.to_convention(convention) if convention else reference
    rng = np.random.default_rng(4)
    for index, row in enumerate(right.table.rows):
        for letter, field in COLUMNS[right.table.convention].items():
            size = rng.uniform(0.1, 3) if field in ("theta", "alpha") else rng.uniform(0.005, 0.2)
            rows = list(right.table.rows)
            rows[index] = replace(row, **{field: getattr(row, field) + rng.choice([-1, 1]) * size})
            student = with_rows(right, rows)
            result = mark(student, reference)
            assert result.correct == same_motion(student, reference), (index, letter)
            if result.correct:
                assert "turned" in result.remarks[-1]
                continue
            axis = first_misplaced_axis(student, reference)
            fault = f"joint {axis} is misplaced" if axis else "end of the arm"
            assert result.verdict == "same_arm" or fault in result.summary
            (remark,) = result.remarks
            place = f"link {index + 1}" if row.joint else f"the fixed frame after link {index}"
            assert f"{place}, column {letter}: it should be " in remark
            should = re.search(r"should be (?:-?q\d)?(.*), not", remark)[1].replace(" ", "")
            value = getattr(row, field)
            value = np.degrees(value) if field in ("theta", "alpha") else 1000 * value
            assert float(should.rstrip("degm") or 0) == pytest.approx(value, abs=0.1)


@pytest.mark.parametrize(
    ("lines", "convention"), [(STANDARD, "standard"), (MODIFIED, "modified")], ids=CONVENTIONS[:2]
)
def test_the_courses_tables_pass(check, lines, convention):
    result = check(lines, convention=convention)
    assert result.exit_code == 0
    assert re.fullmatch(r".*answer.csv: correct\. .*\n", result.output)


def test_an_offset_may_move_along_parallel_axes(check):
    assert check(STANDARD, {2: "q2,30,105,180", 3: "q3-90,30,98,0"}).exit_code == 0


def test_a_last_fixed_row_is_the_tool(check):
    assert check([*MODIFIED, "0,150,0,0"], {5: "q5,0,0,90"}, "modified").exit_code == 0


def test_rounded_radians_pass_and_a_millimetre_does_not(check):
    rows = {1: "q1,100,0,1.57", 2: "q2,0,105,3.14", 3: "q3-1.57,0,98,0", 4: "q4,0,0,1.57"}
    assert check(STANDARD, rows, units=(*UNITS[:3], "rad")).exit_code == 0
    assert "it should be 105 mm, not 106 mm" in check(STANDARD, {2: "q2,0,106,180"}).output


def test_a_bare_table_may_leave_out_the_base_and_the_tool(check):
    fanuc = ["alpha,d,theta,r", "0,0,q1,0", "90,150,90-q2,0", "0,250,q3,0", "90,75,-q4,290"]
    fanuc += ["-90,0,q5,0", "90,0,-q6,0"]
    options = {"convention": "khalil", "against": "fanuc_lr_mate_200i"}
    bare = check(fanuc, **options)
    assert bare.exit_code == 0
    assert "starts 350 mm from base_link" in bare.output
    assert "ends 80 mm from tool0" in bare.output
    whole = check(fanuc, {1: "0,0,q1,350", 6: "90,0,-q6,80"}, **options)
    assert (whole.exit_code, whole.output.count("\n")) == (0, 1)
    assert "link 4, column r: " in check(fanuc, {4: "90,75,-q4,280"}, **options).output


def test_only_a_modified_table_may_end_on_the_last_axis(check):
    modified = ["theta,d,a,alpha", "q1,0,0,0", "q2,0,300,0", "q3,0,200,0"]
    assert check(modified, convention="modified", against="planar_3r").exit_code == 0
    standard = ["theta,d,a,alpha", "q1,0,300,0", "q2,0,200,0", "q3,0,0,0"]
    assert "link 3, column a: it should be 100 mm" in check(standard, against="planar_3r").output


@pytest.mark.parametrize(
    ("changes", "fault", "causes"),
    [
        ({1: "q1,100,0,-90"}, "same_arm", ["link 1, column alpha: the sign of alpha is wrong"]),
        (
            {3: "q3,0,98,0"},
            "Joint 3 has another zero",
            ["link 3, column theta: an offset of 90 deg is missing"],
        ),
        ({3: "q3+90,0,98,0"}, "Joint 3 has another zero", ["It should be q3 - 90 deg"]),
        (
            {2: "q2+90,0,105,180"},
            "Joint 2 has another zero",
            ["link 2, column theta: there is no offset here"],
        ),
        ({2: "q2,105,0,180"}, "joint 3", ["in link 2, a and d are swapped"]),
        ({5: "q5,0,150,0"}, "end of the arm", ["in link 5, a and d are swapped"]),
        ({0: "theta,a,d,alpha"}, "joint 2", ["the columns a and d are swapped"]),
        (
            {4: "-q4,0,0,90"},
            "Joint 4 has the opposite direction",
            ["link 4, column theta: the joint moves the other way"],
        ),
        ({2: "q2,0,-105,180"}, "same_arm", ["link 2, column a: the length has the wrong sign"]),
        ({5: "0,q5+150,0,0"}, "Joint 5 slides", ["variable belongs in the column theta"]),
        (
            dict(enumerate(MODIFIED)),
            "joint 2",
            ["mixed conventions: the table is read as standard"],
        ),
        (
            {2: "q2,0,0,180", 3: "q3-90,0,105,0", 4: "q4,0,98,90"},
            "joint 3",
            ["mixed conventions: from link 2 on, the values of a stand one link too late"],
        ),
        (
            {1: "q1,10,0,90", 2: "q2,0,10.5,180", 3: "q3-90,0,9.8,0", 5: "q5,15,0,0"},
            "joint 2",
            ["every length is 10 times too small"],
        ),
        (
            {1: "q1,100,0,-90", 3: "q3,0,98,0"},
            "same_arm",
            ["link 1, column alpha", "link 3, column theta"],
        ),
        (
            {1: "q1,0,100,-90"},
            "joint 2",
            ["link 1, column alpha: the sign", "in link 1, a and d are swapped"],
        ),
        (
            {3: "q3,98,0,0"},
            "joint 4",
            ["link 3, column theta: an offset", "in link 3, a and d are swapped"],
        ),
        (
            dict(enumerate(MODIFIED)) | {2: "q2,0,0,-90"},
            "joint 2",
            ["mixed conventions: the table is read", "link 2, column alpha: the sign"],
        ),
        ({2: "q2,0,77,33"}, "joint 3", ["No single cell explains it: look at link 2"]),
    ],
)
def test_a_classic_slip_is_named(check, changes, fault, causes):
    result = check(STANDARD, changes)
    summary, *remarks = result.output.splitlines()
    assert result.exit_code == 1
    assert fault in summary
    assert all(cause in remark for cause, remark in zip(causes, remarks, strict=True))


def test_a_standard_table_called_modified_is_named(check):
    assert "its rows follow the standard convention" in check(STANDARD, (), "modified").output


def test_a_missing_joint_is_counted(check):
    result = check(STANDARD[:-1])
    assert result.exit_code == 1
    assert "has 4 joints, and the arm has 5" in result.output


def test_a_name_is_the_references_or_else_an_unknown(check):
    named = {1: "q1,L01+L12,0,90", 2: "q2,0,L23,180", 3: "q3-90,0,L34,0", 5: "q5,L45+L56,0,0"}
    assert check(STANDARD, named).exit_code == 0
    assert check(STANDARD, named, units=()).exit_code == 0
    assert check(STANDARD, named, units=(*UNITS, "--set", "L23=90")).exit_code == 1
    assert "link 3, column a" in check(STANDARD, named | {3: "q3-90,0,L23,0"}).output
    unknown = check(STANDARD, named | {3: "q3-90,0,L99,0"})
    assert unknown.exit_code == 0
    assert "L99 = L34" in unknown.output


def test_a_length_that_the_arm_has_twice_may_be_named_once(check, tmp_path):
    twice = tmp_path / "twice.csv"
    twice.write_text("Standard DH\ntheta,d,a,alpha\nq1,0,L,0\nq2,0,L,0\nwhere L = 0.2 m")
    assert check(["theta,d,a,alpha", "q1,0,L,0", "q2,0,200,0"], against=twice).exit_code == 0
    assert check(["theta,d,a,alpha", "q1,0,L,0", "q2,0,210,0"], against=twice).exit_code == 1


@pytest.mark.parametrize(
    ("signs", "status"), [(("", "-"), 0), (("", ""), 0), (("-", "-"), 1)], ids=["+-", "++", "--"]
)
def test_unknowns_along_parallel_axes_need_only_a_possible_sum(check, tmp_path, signs, status):
    offset = tmp_path / "offset.csv"
    rows = ["theta,d,a,alpha", "q1,0,0,90", "q2,0.001,0.3,0", "q3,0,0.3,0"]
    offset.write_text("\n".join(["Standard DH", *rows]))
    named = {2: f"q2,{signs[0]}d2,a2,0", 3: f"q3,{signs[1]}d3,a3,0"}
    assert check(rows, named, against=offset).exit_code == status


def test_a_urdf_can_be_the_reference(check, tmp_path):
    urdf = tmp_path / "arm.urdf"
    urdf.write_text(Robot.load("capax_5r").to_urdf())
    assert check(STANDARD, against=urdf).exit_code == 0
    assert "link 3, column theta" in check(STANDARD, {3: "q3,0,98,0"}, against=urdf).output


def test_an_ambiguous_reference_says_that_the_options_are_not_for_it(check, tmp_path):
    result = check(STANDARD, against=tmp_path / "answer.csv")
    assert result.exit_code == 2
    assert "capax convert" in result.output


def test_several_files_get_a_line_each(tmp_path):
    tables = {"right": STANDARD, "wrong_李": MODIFIED, "broken": ["theta,d,a,alpha", "q1,1O,0,0"]}
    paths = [tmp_path / f"{name}.csv" for name in tables]
    for path, lines in zip(paths, tables.values(), strict=True):
        path.write_text("\n".join(lines))
    options = ("--against", "capax_5r", "--convention", "standard", *UNITS)
    result = run("check", *reversed(paths), *options, charset="cp1252")
    verdicts = [re.search(r"csv: (\w+)\.", line)[1] for line in result.output.splitlines()]
    assert (verdicts, result.exit_code) == (["unreadable", "wrong", "correct"], 2)
    assert run("check", *paths[:2], *options).exit_code == 1
    assert run("check", paths[0], paths[0], *options).exit_code == 0


def test_the_options_settle_only_what_each_table_of_a_class_leaves_open(tmp_path):
    tables = {
        "bare.csv": STANDARD,
        "named.csv": [*STANDARD[:2], "q2,0,a2,180", *STANDARD[3:]],
        "craig.csv": ["theta_i,d_i,a_{i-1},alpha_{i-1}", *MODIFIED[1:]],
        "metres.yaml": [
            "format: 1",
            "convention: modified",
            "units: {length: m, angle: rad}",
            "joints:",
            "  - {theta: q1, d: 0.1, a: 0, alpha: 0}",
            "  - {theta: -q2, d: 0, a: 0, alpha: -pi/2}",
            "  - {theta: q3 - pi/2, d: 0, a: 0.105, alpha: 0}",
            "  - {theta: q4, d: 0, a: 0.098, alpha: 0}",
            "  - {theta: q5, d: 0.15, a: 0, alpha: pi/2}",
        ],
    }
    for name, lines in tables.items():
        (tmp_path / name).write_text("\n".join(lines))
    options = ("--against", "capax_5r", "--convention", "standard", *UNITS, "--set", "a2=105")
    result = run("check", *(tmp_path / name for name in tables), *options)
    assert (result.output.count(": correct."), result.exit_code) == (4, 0), result.output
    assert run("check", tmp_path / "craig.csv", *options).exit_code == 2


def test_a_file_name_that_looks_like_an_option_changes_nothing(check, tmp_path):
    result = check(STANDARD, against=tmp_path / "no such --file.csv")
    assert result.exit_code == 2
    assert "capax convert" not in result.output


def test_a_class_may_mix_urdfs_and_tables_with_and_without_a_header(tmp_path):
    files = {
        "arm.urdf": Robot.load("capax_5r").to_urdf(),
        "header.csv": "\n".join(STANDARD),
        "bare.csv": "\n".join(STANDARD[1:]),
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    options = ("--against", "capax_5r", "--convention", "standard", "--columns", STANDARD[0])
    result = run("check", *(tmp_path / name for name in files), *options, *UNITS)
    assert (result.output.count(": correct."), result.exit_code) == (3, 0), result.output


def test_an_unreadable_setting_is_reported_for_a_class_too(tmp_path):
    table = tmp_path / "named.csv"
    table.write_text("\n".join([*STANDARD[:2], "q2,0,L23,180", *STANDARD[3:]]))
    options = ("--against", "capax_5r", "--convention", "standard", *UNITS, "--set", "L23=9O")
    result = run("check", table, table, *options)
    assert result.exit_code == 2
    assert "Did you mean 90?" in result.output


def test_the_courses_commands_refuse_a_linkage_and_name_the_file_once(tmp_path):
    path = tmp_path / "level.yaml"
    path.write_text(robot_file("level_tool"))
    for arguments in (
        ["explain"],
        ["diagram", "-o", str(tmp_path / "a.svg")],
        ["check", "--against", "capax_4r"],
    ):
        result = CliRunner().invoke(main, [*arguments, str(path)])
        assert result.exit_code != 0
        assert "a joint here follows others" in " ".join(result.output.split())
        assert result.output.count("level.yaml") == 1
