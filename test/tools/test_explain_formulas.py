"""The formulas that `capax explain` prints, evaluated against fk, ik and the Jacobian."""

import re
from functools import cache

import numpy as np
import pytest

from capax_kinematics import Robot
from support import course
from support.arms import BUILT_IN, SHAPES, any_arm, apart, random_configurations, seven_axes
from support.worked_solutions import RENDERERS, Sheet, at, printed, worked_solution

#: Constants are printed to 0.1 um and 0.0001 degree.
PRINTED = 2e-5


def crooked(kinds, seed, convention="standard"):
    rng = np.random.default_rng(seed)
    theta, alpha = rng.uniform(-3, 3, (2, len(kinds)))
    d, a = rng.uniform(-0.3, 0.3, (2, len(kinds)))
    return Robot.from_dh(
        theta=theta, d=d, a=a, alpha=alpha, joint_types=kinds, convention=convention
    )


def upright(kinds, d, a, alpha):
    alpha = np.radians(alpha)
    return Robot.from_dh(theta=0 * alpha, d=d, a=a, alpha=alpha, joint_types=kinds)


OTHERS = {
    "seven_axes": seven_axes,
    "crooked_3": lambda: crooked("RPR", 1, "khalil"),
    "crooked_6": lambda: crooked("RRRRRR", 2),
    "stanford": lambda: upright(
        "RRPRRR", [0.4, 0.15, 0, 0, 0, 0.1], [0] * 6, [-90, 90, 0, -90, 90, 0]
    ),
    "offset_wrist": lambda: upright(
        "RRRRRR", [0.2, 0, 0, 0.5, 0.15, 0.1], [0, 0.5, 0, 0, 0, 0], [90, 0, 90, -90, 90, 0]
    ),
    "on_a_rail": lambda: upright("PRRR", [0, 0.1, 0, 0], [0, 0, 0.2, 0.2], [90, 90, 0, 0]),
    "cartesian": lambda: crooked("PPP", 3),
    "snake": lambda: upright("R" * 12, [0] * 12, [0.1] * 12, [0] * 12),
    "one_joint": lambda: upright("R", [0], [0.2], [0]),
}
QUICK = [*BUILT_IN, "offset_5r*", "scara_rprr*", "2_pitch_roll*", "capax_5r:khalil"]
#: `ik` has a closed form for any spherical wrist, but the course has none of these carriers.
ODD_CARRIERS = ["skew_carrier", "ball_shoulder", "swivel_carrier"]
VARIED = [name + star for name in SHAPES if name not in ODD_CARRIERS for star in ("", "*")]
VARIED += [f"{name}:{to}" for name in [*BUILT_IN, *VARIED] for to in ("standard", "modified")]
SOLVED = [*QUICK, *(pytest.param(n, marks=pytest.mark.slow) for n in VARIED if n not in QUICK)]
ANY = [
    *SOLVED,
    "crooked_3",
    *(pytest.param(n, marks=pytest.mark.slow) for n in OTHERS if n != "crooked_3"),
    *(pytest.param(n, marks=pytest.mark.slow) for n in ("ball_shoulder", "swivel_carrier")),
]


@cache
def solved(name):
    arm, _, convention = name.partition(":")
    robot = OTHERS[arm]() if arm in OTHERS else any_arm(arm)
    robot = robot.to_convention(convention) if convention else robot
    blocks = worked_solution(robot, "en")
    return robot, {form: Sheet(render(blocks), form) for form, render in RENDERERS.items()}


def configurations(robot, count=2):
    return random_configurations(robot, np.random.default_rng(6), count)


def last_frame(robot, q):
    frames = robot.frames(q)
    return np.linalg.solve(frames["dh_0"], frames[f"dh_{len(robot.table.rows)}"])


@pytest.mark.parametrize("name", ANY)
def test_the_matrices_multiply_to_fk(name):
    robot, sheets = solved(name)
    (q,) = configurations(robot, 1)
    frames, rows = robot.frames(q), len(robot.table.rows)
    for sheet in sheets.values():
        pose = sheet.end("T_base") @ sheet.transform(q) @ sheet.end("T_tool")
        np.testing.assert_allclose(pose, robot.fk(q), atol=PRINTED)
        for i in range(rows):
            step = np.linalg.solve(frames[f"dh_{i}"], frames[f"dh_{i + 1}"])
            np.testing.assert_allclose(sheet.named(f"{i}T{i + 1}", at(q)), step, atol=PRINTED)
        wholes = [
            r for left, r in sheet.equations if left == f"0T{rows}" and re.search(r"[cs]\d", r)
        ]
        for whole in wholes:
            np.testing.assert_allclose(sheet.value(whole, at(q)), sheet.transform(q), atol=1e-12)


@pytest.mark.parametrize("name", ANY)
def test_the_jacobian_is_the_arms(name):
    robot, sheets = solved(name)
    (q,) = configurations(robot, 1)
    for sheet in sheets.values():
        linear, angular = np.split(sheet.jacobian(q), 2)
        if "The velocity of the tool's origin is" in sheet.document:
            lever = sheet.transform(q)[:3, :3] @ [sheet.constants.get(f"t{x}", 0) for x in "xyz"]
            linear = linear + np.cross(angular, lever, axis=0)
        base = sheet.end("T_base")[:3, :3]
        in_base = np.vstack([base @ linear, base @ angular])
        np.testing.assert_allclose(in_base, robot.jacobian(q), atol=PRINTED)


@pytest.mark.parametrize("name", [*SOLVED, pytest.param("stanford", marks=pytest.mark.slow)])
def test_the_inverse_gives_the_solutions_of_ik(name):
    robot, sheets = solved(name)
    for sheet, q in zip(sheets.values(), configurations(robot, 3), strict=True):
        found = []
        for known in sheet.inverse(last_frame(robot, q)):
            values = np.array([known[f"q{i + 1}"] for i in range(len(q))])
            if np.allclose(robot.fk(values), robot.fk(q), atol=5 * PRINTED):
                found.append(values)
                for left, right in sheet.conditions():
                    sides = [sheet.value(side, known) for side in (left, right)]
                    assert np.sin((sides[0] - sides[1]) / 2) == pytest.approx(0, abs=1e-4), left
        assert apart(robot, np.array(found), q).min() < 5e-3
        if robot.solver != "numeric":
            solutions = robot.ik(robot.fk(q), limits=False).solutions
            assert len(found) == len(solutions)
            assert all(apart(robot, solutions, each).min() < 5e-3 for each in found)


@pytest.mark.parametrize("name", ANY)
def test_each_determinant_is_that_of_its_rows(name):
    robot, sheets = solved(name)
    text = " ".join(sheets["text"].document.split())
    kept = re.findall(r"Keep the rows (.*?), in the axes of frame (\d+)", text)
    if "det J" in text:
        kept = [("Vx, Vy, Vz, omega_x, omega_y, omega_z", "0")]
    assert kept or name in ("seven_axes", "snake", "crooked_6")
    (q,) = configurations(robot, 1)
    for sheet in sheets.values():
        formulas = [right for left, right in sheet.equations if left.startswith("det")]
        for (rows, frame), formula in zip(kept, formulas, strict=True):
            axes = np.kron(np.eye(2), robot.frames(q)[f"dh_{frame}"][:3, :3])
            chosen = ["xyz".index(row[-1]) + 3 * (row[0] == "o") for row in rows.split(", ")]
            square = (axes.T @ robot.jacobian(q))[chosen, : len(chosen)]
            assert sheet.value(formula, at(q)) == pytest.approx(np.linalg.det(square), rel=2e-3)


@pytest.mark.parametrize(
    ("name", "kinds"),
    [
        ("fanuc_lr_mate_200i", ["Shoulder", "Elbow", "Wrist"]),
        ("puma560", ["Shoulder", "Elbow", "Wrist"]),
        ("ur5", ["Shoulder", "Wrist", "Elbow"]),
        ("cylindrical_rpp", ["Shoulder", "Wrist"]),
        ("planar_3r", ["Elbow"]),
    ],
)
def test_the_arm_loses_rank_at_the_values_named(name, kinds):
    robot, sheets = solved(name)
    text = " ".join(sheets["text"].document.split())
    assert sorted(re.findall(r"(\w+) singularity", text)) == sorted(kinds)
    cases = re.findall(r"that is q(\d) = (-?[\d.]+)° or (-?[\d.]+)°", text)
    assert len(cases) == len(set(kinds) - {"Shoulder"})
    for joint, *angles in cases:
        for angle in angles:
            (q,) = configurations(robot, 1)
            q[int(joint) - 1] = np.radians(float(angle))
            assert np.linalg.svd(robot.jacobian(q), compute_uv=False)[-1] < 3e-4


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


def test_the_scara_has_the_courses_singularity():
    assert ("det", "-a2 c2") in solved("scara_prr")[1]["text"].equations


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
    formulas = " ".join(sheet.definitions.get(each, "") for each in "noaPuvwr")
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


@pytest.mark.parametrize("name", ["capax_5r", "fanuc_lr_mate_200i", "capax_5r:modified"])
def test_each_parameter_measures_what_its_words_say(name):
    robot, sheets = solved(name)
    (q,) = configurations(robot, 1)
    frames, sheet = robot.frames(q), sheets["text"]
    pattern = r"\w+ {3,}(.+?) {3,}(angle|distance) from (\w+) to (\w+), measured \w+ (\w+)"
    rows = re.findall(pattern, sheet.document)
    assert len(rows) == 4 * len(robot.table.rows)
    for value, kind, *axes in rows:
        start, end, along = (frames[f"dh_{axis[1:]}"][:3, "xyz".index(axis[0])] for axis in axes)
        origins = [frames[f"dh_{axis[1:]}"][:3, 3] for axis in axes]
        said = sheet.value(value.replace("°", f" {np.pi / 180}"), at(q))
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
    rows = re.findall(r"^ +[+-]1 (.*°) +(yes|no)$", text, re.MULTILINE)
    listed = np.radians([[float(x) for x in re.findall(r"(\S+)°", row)] for row, _ in rows])
    for limits, chosen in ((False, listed), (True, listed[[word == "yes" for _, word in rows]])):
        solutions = robot.ik(robot.fk(q), limits=limits).solutions
        assert len(chosen) == len(solutions)
        assert all(apart(robot, solutions, each).min() < 1e-3 for each in chosen)


def test_french_gives_the_same_formulas():
    robot, sheets = solved("offset_5r*")
    (q,) = configurations(robot, 1)
    blocks = worked_solution(robot, "fr")
    for form, render in RENDERERS.items():
        french = Sheet(render(blocks), form)
        assert french.steps == sheets[form].steps
        np.testing.assert_array_equal(french.transform(q), sheets[form].transform(q))


@pytest.mark.parametrize(
    "robot",
    [
        crooked("RPR", 1),
        upright("RRR", [0, 0, 0], [0, 0.1, 0.1], [0, 0, 0]),  # two joints on one axis
        upright("RRR", [0, 0, 0.1], [0, 0, 0], [0, 90, 0]),
    ],
)
def test_an_arm_of_no_family_gets_no_inverse(robot):
    text = printed(robot)
    assert "capax ik" in " ".join(text.split())
    assert "=>" not in text
