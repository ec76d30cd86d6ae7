"""The arms whose worked solutions are tested, each solved once."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from capax_kinematics import Robot
from support.arms import BUILT_IN, SHAPES, any_arm, random_configurations, seven_axes
from support.worked_solutions import Sheet, documents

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
QUICK = [*BUILT_IN, "scara_rprr*", "capax_5r:modified"]
#: `ik` has a closed form for any spherical wrist, but the course has none of these carriers.
ODD_CARRIERS = ["skew_carrier", "ball_shoulder", "swivel_carrier"]
VARIED = [name + star for name in SHAPES if name not in ODD_CARRIERS for star in ("", "*")]
VARIED += [f"{name}:{to}" for name in [*BUILT_IN, *VARIED] for to in ("standard", "modified")]
VARIED += ["capax_5r:khalil"]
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
    if convention == robot.table.convention:
        return solved(arm)
    robot = robot.to_convention(convention) if convention else robot
    return robot, {form: Sheet(text, form) for form, text in documents(robot).items()}


def configurations(robot, count=2):
    return random_configurations(robot, np.random.default_rng(6), count)


def last_frame(robot, q):
    frames = robot.frames(q)
    return np.linalg.solve(frames["dh_0"], frames[f"dh_{len(robot.table.rows)}"])


def in_frame(robot, q, start, end):
    frames = robot.frames(q)
    return np.linalg.solve(frames[f"dh_{start}"], frames[f"dh_{end}"])


ODD_NAME = r"R&D #1_$x$ 50% \input{a} ~^ `b` <i>*c*</i> [d](e) é θ 腕"


def arm_from(tmp_path, *rows, parameters="{}"):
    path = tmp_path / "arm.yaml"
    head = ["format: 1", "convention: standard", "units: {length: m, angle: deg}"]
    lines = [*head, f"parameters: {parameters}", "joints:", *(f"  - {{{row}}}" for row in rows)]
    path.write_text("\n".join(lines), encoding="utf-8")
    return Robot.load(path)


def oddly_named_arm(tmp_path):
    """Return an arm whose lengths have names that the notation, SymPy or TeX would misread."""
    robot = arm_from(
        tmp_path,
        "theta: q1, d: c1, a: r, alpha: 90",
        "theta: q2 + β, d: 0, a: avant_bras_é + 2*E - 0.01, alpha: 0",
        "theta: q3, d: 0, a: d1, alpha: 0",
        parameters="{c1: 0.1, r: 0.02, β: 10, avant_bras_é: 0.2, E: 0.03, d1: 0.15}",
    )
    joints = [replace(robot.joints[0], name=ODD_NAME + "\n\x1b[2J"), *robot.joints[1:]]
    return Robot(robot.table, joints, name=ODD_NAME)
