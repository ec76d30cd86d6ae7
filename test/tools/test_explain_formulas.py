"""The formulas that `capax explain` prints, evaluated against fk and ik."""

import re

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from support import course
from support.arms import apart
from support.explained_arms import (
    ANY,
    ODD_CARRIERS,
    PRINTED,
    SOLVED,
    configurations,
    crooked,
    in_frame,
    last_frame,
    solved,
    upright,
)
from support.worked_solutions import Sheet, at, documents, printed

EACH_CONVENTION = ["capax_5r", "capax_5r:modified", "fanuc_lr_mate_200i"]


@pytest.mark.parametrize("name", ANY)
def test_the_matrices_multiply_to_fk(name):
    robot, sheets = solved(name)
    (q,) = configurations(robot, 1)
    rows = len(robot.table.rows)
    for sheet in sheets.values():
        pose = sheet.end("T_base") @ sheet.transform(q) @ sheet.end("T_tool")
        np.testing.assert_allclose(pose, robot.fk(q), atol=PRINTED)
        names = {left for left, _ in sheet.equations if re.fullmatch(r"\d+T\d+", left)}
        assert names >= {f"{i}T{i + 1}" for i in range(rows)}
        assert names >= {f"0T{i + 1}" for i in range(rows)} or rows > 8
        for each in names:
            matrices = sheet.every(each, at(q))
            assert matrices or each == f"0T{rows}"
            for matrix in matrices:
                expected = in_frame(robot, q, *each.split("T"))
                np.testing.assert_allclose(matrix, expected, atol=PRINTED)


@pytest.mark.parametrize(
    ("name", "product"), [("capax_4r", "1T3 = 1T2 2T3"), ("capax_5r", "1T4 = 1T3 3T4")]
)
def test_parallel_joints_have_a_product_of_their_own(name, product):
    assert product in solved(name)[1]["text"].prose


@pytest.mark.parametrize("name", EACH_CONVENTION)
def test_the_general_matrix_is_the_product_of_the_four_moves_named(name):
    robot, sheets = solved(name)
    theta, d, a, alpha = 0.7, 0.2, 0.3, -1.1
    known = {"theta_i": theta, "d_i": d, "a_i": a, "alpha_i": alpha}
    known |= {"theta_j": theta, "r_j": d, "d_j": a, "alpha_j": alpha}
    one_row = robot.from_dh(
        theta=[theta], d=[d], a=[a], alpha=[alpha], convention=robot.table.convention
    )
    for sheet in sheets.values():
        moves, matrix = (right for left, right in sheet.equations if re.match(r"\(.-1\)T", left))
        np.testing.assert_allclose(sheet.value(matrix, dict(known)), one_row.fk([0]), atol=1e-12)
        product = np.eye(4)
        for kind, axis, amount in re.findall(r"(Rot|Trans)\((.), (\S+)\)", moves):
            move, vector = np.eye(4), np.eye(3)["xyz".index(axis)] * sheet.value(amount, known)
            if kind == "Rot":
                move[:3, :3] = Rotation.from_rotvec(vector).as_matrix()
            else:
                move[:3, 3] = vector
            product = product @ move
        np.testing.assert_allclose(product, one_row.fk([0]), atol=1e-12)


def assert_pauls_matrices(robot, sheet, q, known):
    for name, *forms in sheet.sides:
        if re.fullmatch(r"\dA\d", name):
            expected = in_frame(robot, q, *name.split("A"))[:3, :3]
            for form in forms:
                np.testing.assert_allclose(sheet.value(form, known), expected, atol=5e-4)


@pytest.mark.parametrize("name", [*SOLVED, pytest.param("stanford", marks=pytest.mark.slow)])
def test_the_inverse_gives_the_solutions_of_ik(name):
    robot, sheets = solved(name)
    for sheet, q in zip(sheets.values(), configurations(robot, len(sheets)), strict=True):
        found = []
        for known in sheet.inverse(last_frame(robot, q)):
            values = np.array([known[f"q{i + 1}"] for i in range(len(q))])
            if np.allclose(robot.fk(values), robot.fk(q), atol=5 * PRINTED):
                found.append(values)
                for left, right in sheet.conditions():
                    sides = [sheet.value(side, known) for side in (left, right)]
                    assert np.sin((sides[0] - sides[1]) / 2) == pytest.approx(0, abs=1e-4), left
                assert_pauls_matrices(robot, sheet, values, known)
        assert apart(robot, np.array(found), q).min() < 5e-3
        if robot.solver != "numeric":
            solutions = robot.ik(robot.fk(q), limits=False).solutions
            assert len(found) == len(solutions)
            assert all(apart(robot, solutions, each).min() < 5e-3 for each in found)


@pytest.mark.parametrize("name", ["fanuc_lr_mate_200i", "cylindrical_rpp", "puma560"])
def test_a_wrist_is_solved_by_pauls_method(name):
    sides = {each[0]: len(each) for each in solved(name)[1]["text"].sides if "A" in each[0]}
    assert sides.items() >= {"3A0": 2, "3A6": 3, "4A3": 2, "4A6": 3}.items()


@pytest.mark.parametrize("name", ["capax_5r", "fanuc_lr_mate_200i"])
@pytest.mark.parametrize("pitch", [-40, 90, -90])
def test_the_euler_angles_make_a_rotation_and_are_read_back_from_it(name, pitch):
    angles = dict(zip(("psi", "beta", "phi"), np.radians([130, pitch, -75]).tolist(), strict=True))
    rotation = Rotation.from_euler("ZYX", list(angles.values())).as_matrix()
    for sheet in solved(name)[1].values():

        def formulas(name, sheet=sheet):
            return [right for left, right in sheet.equations if left == name]

        turns = [sheet.named(f"R{axis}", dict(angles)) for axis in "zyx"]
        np.testing.assert_allclose(np.linalg.multi_dot(turns), rotation, atol=1e-12)
        general, up, down = formulas("R")
        for matrix in {-40: [general], 90: [general, up], -90: [general, down]}[pitch]:
            np.testing.assert_allclose(sheet.value(matrix, dict(angles)), rotation, atol=1e-12)
        goal = sheet.goal(np.hstack([rotation, np.zeros((3, 1))]))
        case = int(abs(pitch) == 90)
        yaw, roll = (sheet.value(formulas(each)[case], goal) for each in ("psi", "phi"))
        found = [yaw, sheet.value(formulas("beta")[0], goal), roll]
        other = [sheet.named(f"{each}'", dict(angles)) for each in angles]
        for each in (found, other):
            np.testing.assert_allclose(
                Rotation.from_euler("ZYX", each).as_matrix(), rotation, atol=1e-9
            )


@pytest.mark.slow
@pytest.mark.parametrize("name", ODD_CARRIERS)
def test_an_odd_carrier_is_sent_to_ik_and_has_no_elbow_named(name):
    robot, sheets = solved(name)
    text = " ".join(sheets["text"].document.split())
    assert "capax ik has a closed form" in text
    assert "q5 = 0° or 180°. Wrist singularity" in text
    # On the swivel, joints 1 and 2 are parallel, and no value of q3 stretches them out.
    assert not re.search(r"q3 = \S+ or \S+ Elbow", text)
    (q,) = configurations(robot, 1)
    np.testing.assert_allclose(sheets["text"].transform(q), last_frame(robot, q), atol=PRINTED)


@pytest.mark.parametrize(
    ("name", "oracle", "symbols"),
    # The symbols in the course's own matrix, with those of u, v, w and r.
    [
        ("capax_5r", course.capax_5r, 46),
        ("capax_4r", course.capax_4r, 42),
        ("fanuc_lr_mate_200i", course.fanuc_dh_0_to_dh_6, 105),
    ],
)
def test_the_course_arms_are_as_short_as_in_the_course(name, oracle, symbols):
    robot, sheets = solved(name)
    sheet = sheets["text"]
    for q in configurations(robot):
        np.testing.assert_allclose(sheet.transform(q), oracle(q), atol=1e-12)
    formulas = " ".join(sheet.definitions.get(each, "") for each in sheet.letters + "uvwr")
    assert len(re.findall(r"[A-Za-z]\w*", formulas)) <= symbols
    assert not re.search(r"cos|sin|\d\.\d", formulas)


def test_the_notation_is_the_courses():
    capax, fanuc = (solved(name)[1]["text"] for name in ("capax_5r", "fanuc_lr_mate_200i"))
    assert capax.definitions["c234"] == "cos(q2 - q3 - q4)"
    assert capax.definitions["r"] == "L23 c2 - L34 s23 - d5 c234"
    assert capax.sums == {"d1": "L01 + L12", "d5": "L45 + L56"}
    assert [fanuc.definitions[name] for name in "uvwr"] == [
        "s23 c4 c5 - c23 s5",
        "c23 c4 c5 + s23 s5",
        "s23 c4 s5 + c23 c5",
        "d2 + d3 s2 + d4 s23 + r4 c23",
    ]


def test_khalils_columns_are_s_n_a():
    fanuc, capax = (solved(name)[1]["text"] for name in ("fanuc_lr_mate_200i", "capax_5r"))
    assert (fanuc.letters, capax.letters) == ("snaP", "noaP")
    assert not re.search(r"\bo[xyz]?\b", fanuc.document)


@pytest.mark.parametrize("name", SOLVED)
def test_no_quantity_has_two_letters(name):
    robot, sheets = solved(name)
    (q,) = configurations(robot, 1)
    letters = [each for each in sheets["text"].definitions if re.fullmatch(r"r|(rho|p)\d+", each)]
    sizes = {round(abs(sheets["text"].named(each, at(q))), 9) for each in letters}
    assert len(sizes) == len(letters)


@pytest.mark.parametrize("name", EACH_CONVENTION)
def test_each_parameter_measures_what_its_words_say(name):
    robot, sheets = solved(name)
    (q,) = configurations(robot, 1)
    frames, sheet = robot.frames(q), sheets["text"]
    pattern = r"\w+ {3,}(.+?) {3,}(angle|distance) from (.\d) to (.\d), measured \w+ (\w+)"
    rows = re.findall(pattern, sheet.document)
    assert len(rows) == 4 * len(robot.table.rows)
    for value, kind, *axes in rows:
        start, end, along = (frames[f"dh_{axis[1:]}"][:3, "xyz".index(axis[0])] for axis in axes)
        origins = [frames[f"dh_{axis[1:]}"][:3, 3] for axis in axes]
        said = sheet.value(value, at(q))
        if kind == "distance":
            assert (origins[1] - origins[0]) @ along == pytest.approx(said)
        else:
            turned = np.cos(said) * start + np.sin(said) * np.cross(along, start)
            np.testing.assert_allclose(turned, end, atol=1e-12)


@pytest.mark.parametrize("name", ["capax_5r", "ur5"])
def test_the_numerical_example_lists_the_solutions_of_ik(name):
    robot, sheets = solved(name)
    text = sheets["text"].document
    q = np.radians([float(x) for x in re.findall(r"(-?\d+)°", re.search(r"q = \(.*\)", text)[0])])
    last = dict(sheets["text"].equations)
    pose = last_frame(robot, q)
    np.testing.assert_allclose(sheets["text"].value(last[f"0T{len(q)}"], {}), pose, atol=1e-6)
    angles = [sheets["text"].value(last[each], {}) for each in ("psi", "beta", "phi")]
    np.testing.assert_allclose(
        angles, Rotation.from_matrix(pose[:3, :3]).as_euler("ZYX"), atol=1e-4
    )
    rows = re.findall(r"^ +[+-]1 (.*°) +(yes|no)$", text, re.MULTILINE)
    listed = np.radians([[float(x) for x in re.findall(r"(\S+)°", row)] for row, _ in rows])
    for limits, chosen in ((False, listed), (True, listed[[word == "yes" for _, word in rows]])):
        solutions = robot.ik(robot.fk(q), limits=limits).solutions
        assert len(chosen) == len(solutions)
        assert all(apart(robot, solutions, each).min() < 1e-3 for each in chosen)


def test_french_gives_the_same_formulas():
    robot, sheets = solved("scara_rprr*")
    (q,) = configurations(robot, 1)
    for form, text in documents(robot, "fr").items():
        french = Sheet(text, form)
        assert french.steps == sheets[form].steps
        np.testing.assert_array_equal(french.transform(q), sheets[form].transform(q))


@pytest.mark.parametrize(
    "robot",
    [
        pytest.param(crooked("RPR", 1), marks=pytest.mark.slow),
        upright("RRR", [0, 0, 0], [0, 0.1, 0.1], [0, 0, 0]),  # two joints on one axis
        upright("RRR", [0, 0, 0.1], [0, 0, 0], [0, 90, 0]),
    ],
)
def test_an_arm_of_no_family_gets_no_inverse(robot):
    text = printed(robot)
    assert "capax ik" in " ".join(text.split())
    assert "=>" not in text
