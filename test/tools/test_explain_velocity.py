"""The Jacobian, its inverse and the singularities that `capax explain` prints, in numbers."""

import json
import re

import numpy as np
import pytest
from scipy.optimize import brentq

from capax_kinematics import velocity
from capax_kinematics.velocity.singularities import is_singular
from support.arms import BUILT_IN
from support.explained_arms import ANY, PRINTED, configurations, in_frame, solved, upright
from support.worked_solutions import at, printed, run

REDUNDANT = ("seven_axes", "snake")
ROW = re.compile(r"(\d*)(V|omega)[W_]?([xyz])")


def lever_of(sheet, words, q):
    """Evaluate the lever of "V + omega × (tz a)", in the axes of frame 0."""
    terms = re.search(rf"{words} V \+ omega × \((.*?)\)(\. | The | With )", sheet.prose)[1]
    columns = sheet.transform(q)[:3, :3].T
    units = (dict(zip(sheet.letters, row, strict=False)) for row in np.eye(3).tolist())
    return np.array([sheet.value(terms, at(q) | unit) for unit in units]) @ columns


def jacobian_at(robot, q, point):
    """Return the Jacobian of a point of the last link, all in frame 0."""
    zero = robot.frames(q)["dh_0"]
    linear, angular = (zero[:3, :3].T @ half for half in np.split(robot.jacobian(q), 2))
    tool = np.linalg.solve(zero, robot.fk(q))[:3, 3]
    return np.vstack([linear + np.cross(angular, point - tool, axis=0), angular])


def rows_named(robot, sheet, q, names):
    """Return the rows of the arm's own Jacobian that have names such as 1Vx and 3omega_z."""
    point = np.linalg.solve(robot.frames(q)["dh_0"], robot.fk(q))[:3, 3]
    if len(q) == 6:
        point = in_frame(robot, q, 0, len(robot.table.rows))[:3, 3]
        point = point + (lever_of(sheet, "VW =", q) if "VW" in names else 0)
    linear, angular = np.split(jacobian_at(robot, q, point), 2)
    return np.array(
        [
            in_frame(robot, q, 0, frame or 0)[:3, "xyz".index(axis)]
            @ (linear if vector == "V" else angular)
            for frame, vector, axis in ROW.findall(names)
        ]
    )


def rows_kept(sheet):
    return next(sides[1] for sides in sheet.sides if sides[0] == "dX*/dt")


@pytest.mark.parametrize("name", ANY)
def test_the_jacobian_is_the_arms(name):
    robot, sheets = solved(name)
    (q,) = configurations(robot, 1)
    text = sheets["text"]
    lever = (
        lever_of(text, "origin is", q) if "The velocity of the tool's" in text.prose else [0] * 3
    )
    for sheet in sheets.values():
        linear, angular = np.split(sheet.jacobian(q), 2)
        linear = linear + np.cross(angular, lever, axis=0)
        base = sheet.end("T_base")[:3, :3]
        in_base = np.vstack([base @ linear, base @ angular])
        np.testing.assert_allclose(in_base, robot.jacobian(q), atol=PRINTED)
        if "J1" not in sheet.definitions["J"]:
            np.testing.assert_allclose(sheet.named("J", at(q)), sheet.jacobian(q), atol=1e-12)


@pytest.mark.parametrize("name", ANY)
def test_each_column_follows_from_the_axis_the_origin_and_the_lever_shown(name):
    robot, sheets = solved(name)
    (q,) = configurations(robot, 1)
    tool = np.linalg.solve(robot.frames(q)["dh_0"], robot.fk(q))

    def origin(name):
        return (tool if name == "P_tool" else in_frame(robot, q, 0, name[1:]))[:3, 3]

    for sheet in sheets.values():
        known = at(q)
        for joint in range(len(q)):
            rule = next(each[1] for each in sheet.sides if each[0] == f"J{joint + 1}")
            linear, angular = (half.strip() for half in rule.strip("|").split(";"))
            axis, frame = re.match(r"(-?z(\d+))", linear).groups()
            pose = in_frame(robot, q, 0, frame)
            for part, column in (("z", 2), ("P", 3)):
                shown = sheet.named(part + frame, known)[:, 0]
                np.testing.assert_allclose(shown, pose[:3, column], atol=PRINTED)
            direction = -pose[:3, 2] if axis[0] == "-" else pose[:3, 2]
            column = [*direction, 0, 0, 0]
            if angular != "0":
                ends = re.fullmatch(rf"{axis} × \((\w+) - (P{frame})\)", linear).groups()
                lever = sheet.named(" - ".join(ends), known)[:, 0]
                np.testing.assert_allclose(lever, origin(ends[0]) - origin(ends[1]), atol=PRINTED)
                column = [*np.cross(direction, lever), *direction]
                assert angular == axis
            shown = sheet.named(f"J{joint + 1}", known)[:, 0]
            np.testing.assert_allclose(shown, column, atol=PRINTED)


def inverse_shown(sheet, known):
    if "J11^-1" not in sheet.definitions:
        return sheet.named("J*^-1", known)
    blocks = "|J11^-1&0;-J22^-1J21J11^-1&J22^-1|"
    assert sheet.definitions["J*^-1"].replace(" ", "") == blocks
    first, below, second = (sheet.named(each, known) for each in ("J11^-1", "J21", "J22^-1"))
    return np.block([[first, np.zeros((3, 3))], [-second @ below @ first, second]])


@pytest.mark.parametrize("name", ANY)
def test_the_square_matrix_has_the_rows_the_determinant_and_the_inverse_shown(name):
    robot, sheets = solved(name)
    text = sheets["text"]
    if name in REDUNDANT:
        assert "pseudo-inverse" in text.prose
        return
    (q,) = configurations(robot, 1)
    square = rows_named(robot, text, q, rows_kept(text))
    short = "*" not in name and name not in ("crooked_6", "offset_wrist")  # * has a crooked tool
    assert not short or "no short form" not in text.prose
    for sheet in sheets.values():
        known = at(q)
        assert ROW.findall(rows_kept(sheet)) == ROW.findall(rows_kept(text))
        np.testing.assert_allclose(sheet.named("J*", known), square, atol=PRINTED)
        if "J'" in sheet.definitions:
            linear, *_, angular = (frame for frame, _, _ in ROW.findall(rows_kept(text)))
            angular = re.search(r"(\d+)omega =", text.prose)[1]
            names = [f"{k}{v}{x}" for k, v in ((linear, "V"), (angular, "omega")) for x in "xyz"]
            whole = rows_named(robot, text, q, " ".join(names))
            np.testing.assert_allclose(sheet.named("J'", known), whole, atol=PRINTED)
        if "no short form" not in text.prose:
            assert sheet.named("det J*", known) == pytest.approx(np.linalg.det(square), rel=2e-3)
            product = inverse_shown(sheet, known) @ sheet.named("J*", known)
            np.testing.assert_allclose(product, np.eye(len(q)), atol=1e-8)


def test_the_scara_has_the_courses_inverse_velocity_model():
    sheet = solved("scara_prr")[1]["text"]
    assert rows_kept(sheet) == "|Vy;Vz;omega_z|"
    assert sheet.definitions["J*^-1"] == "|0&1&0;1 / (a2 c2)&0&0;-1 / (a2 c2)&0&1|"
    assert "The arm has no singular configuration." in sheet.prose
    assert "c2 = 0, that is q2 = -90° or 90°. Keep the rows Vx, Vz, omega_z there." in sheet.prose


@pytest.mark.slow
def test_an_arm_is_not_said_to_be_free_of_singularities_unless_that_is_sure():
    robot = upright("RR", [0, 0], [0.2, 0.2], [90, 0])  # folded back, the tool is on the first axis
    assert is_singular(robot, [0, np.pi])
    assert "no singular configuration" not in printed(robot)
    assert "may be singular too" in solved("2_pitch_roll*")[1]["text"].prose


def cases(robot, sheet):
    """Yield each case listed: its words, whether the arm is said to be singular, and a q in it."""
    section = sheet.document.partition("Singular configurations\n")[2]
    of_arm, _, of_rows = section.partition("In these cases")
    for part, singular in ((of_arm, True), (of_rows, False)):
        for item in part.split("\n  - ")[1:]:
            words = " ".join(item.split("\n\n")[0].split())
            yield from ((words, singular, q) for q in zeros_of(robot, sheet, words))


def zeros_of(robot, sheet, words):
    factor = words.partition(" = 0")[0]
    found = []
    for q in configurations(robot, 4):
        for joint in range(len(q)):

            def moved(value, q=q, joint=joint):
                return np.where(np.arange(len(q)) == joint, value, q)

            def function(value):
                return sheet.value(factor, at(moved(value)))

            grid = np.linspace(-3.1, 3.3, 9)
            signs = np.sign([function(each) for each in grid])
            changes = np.flatnonzero(np.diff(signs))
            found += [moved(brentq(function, *grid[i : i + 2])) for i in changes]
        if found:
            break
    if named := re.search(r"that is q(\d) = (-?[\d.]+)° or (-?[\d.]+)°", words):
        angles = [q[int(named[1]) - 1] for q in found]
        for said in np.radians([float(named[2]), float(named[3])]):
            assert np.abs(np.sin((angles - said) / 2)).min() < 1e-3
    elif named := re.search(r"at q(\d) = (-?[\d.]+)°", words):
        said = np.radians(float(named[2]))
        found = [q for q in found if abs(np.sin((q[int(named[1]) - 1] - said) / 2)) < 1e-3]
        assert found
    return found


@pytest.mark.parametrize("name", ANY)
def test_a_singular_arm_is_told_from_a_singular_choice_of_rows(name):
    robot, sheets = solved(name)
    sheet = sheets["text"]
    for words, singular, q in cases(robot, sheet):
        assert is_singular(robot, q) == singular, words
        square = rows_named(robot, sheet, q, rows_kept(sheet))
        assert np.linalg.svd(square, compute_uv=False)[-1] < 1e-5
        if not singular:
            others = rows_named(robot, sheet, q, words.partition("Keep the rows")[2])
            assert np.linalg.matrix_rank(others, 1e-4) == len(q)


@pytest.mark.parametrize("name", BUILT_IN)
def test_capax_jacobian_names_the_same_singularities(name):
    robot, sheets = solved(name)
    listed = list(cases(robot, sheets["text"]))
    assert listed
    for words, _, q in {case[0]: case for case in listed}.values():
        values = [
            f"{x!r}{'m' if j.prismatic else 'rad'}"
            for x, j in zip(q.tolist(), robot.joints, strict=True)
        ]
        answer = json.loads(run("jacobian", name, *values, "--json").output)
        named = set(re.findall(r"(\w+) singularity", words.lower()))
        # Folded back, the PUMA has its wrist within a millimetre of the shoulder singularity too.
        near = {"shoulder"} if name == "puma560" and named == {"elbow"} else set()
        assert set(answer["singularities"]) - near == named


@pytest.mark.parametrize(
    ("name", "kinds"),
    [
        ("fanuc_lr_mate_200i", ["Shoulder", "Elbow", "Wrist"]),
        ("puma560", ["Shoulder", "Elbow", "Wrist"]),
        ("ur5", ["Shoulder", "Wrist", "Elbow"]),
        ("capax_5r", ["Shoulder", "Elbow"]),
        ("cylindrical_rpp", ["Shoulder", "Wrist"]),
        ("planar_3r", ["Elbow"]),
    ],
)
def test_each_singularity_of_the_arm_is_named(name, kinds):
    text = solved(name)[1]["text"].prose
    assert sorted(re.findall(r"(\w+) singularity", text)) == sorted(kinds)
    assert text.count("that is q") == len(set(kinds) - {"Shoulder"})


def test_joints_that_are_never_independent_are_not_called_singular():
    robot = upright("RRR", [0, 0, 0], [0, 0.1, 0.1], [0, 0, 0])  # two joints on one axis
    assert velocity.full_rank(robot) == 2
    assert "more joints than independent velocities" in " ".join(printed(robot).split())
