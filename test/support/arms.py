"""Arms of every family, in disguise, and configurations to try them on."""

import numpy as np
from scipy.spatial.transform import Rotation

from capax_kinematics import Robot

BUILT_IN = {
    "capax_4r": "pitch_arm",
    "capax_5r": "pitch_arm",
    "fanuc_lr_mate_200i": "spherical_wrist",
    "puma560": "spherical_wrist",
    "cylindrical_rpp": "cylindrical",
    "ur5": "three_parallel",
    "scara_prr": "planar",
    "planar_3r": "planar",
}

# name: (solver, joint types, d, a, alpha in degrees), as standard tables.
SHAPES = {
    "base_2_pitch": ("pitch_arm", "RRR", [0.1, 0, 0], [0, 0.2, 0.15], [90, 0, 0]),
    "base_3_pitch": ("pitch_arm", "RRRR", [0.1, 0, 0, 0], [0.02, 0.13, 0.12, 0.1], [90, 0, 0, 0]),
    "2_pitch_roll": ("pitch_arm", "RRRR", [0.1, 0.03, 0, 0.2], [0, 0.15, 0.02, 0], [90, 0, 90, 0]),
    "equal_links": (
        "pitch_arm",
        "RRRRR",
        [0.07, 0, 0, 0, 0.1],
        [0, 0.125, 0.125, 0, 0],
        [90, 0, 0, 90, 0],
    ),
    "offset_5r": (
        "pitch_arm",
        "RRRRR",
        [0.1, 0.04, -0.01, 0, 0.12],
        [0.03, 0.15, 0.11, 0.01, 0],
        [-90, 180, 0, 90, 0],
    ),
    "plain_6r": (
        "spherical_wrist",
        "RRRRRR",
        [0.3, 0, 0, 0.3, 0, 0.1],
        [0, 0.3, 0, 0, 0, 0],
        [90, 0, 90, -90, 90, 0],
    ),
    "oblique_wrist": (
        "spherical_wrist",
        "RRRRRR",
        [0.3, 0.05, 0, 0.35, 0, 0.1],
        [0.1, 0.3, 0.04, 0, 0, 0],
        [90, 0, 90, -60, 60, 0],
    ),
    "skew_carrier": (
        "spherical_wrist",
        "RRRRRR",
        [0.3, 0.08, 0.05, 0.3, 0, 0.1],
        [0.1, 0.3, 0.06, 0, 0, 0],
        [70, 40, 80, -90, 90, 0],
    ),
    "ball_shoulder": (
        "spherical_wrist",
        "RRRRRR",
        [0.3, 0.1, 0, 0.3, 0, 0.1],
        [0, 0.3, 0.05, 0, 0, 0],
        [90, 60, 90, -90, 90, 0],
    ),
    "swivel_carrier": (
        "spherical_wrist",
        "RRRRRR",
        [0.3, 0.05, 0, 0.3, 0, 0.1],
        [0.3, 0.2, 0, 0, 0, 0],
        [0, 90, 90, -90, 90, 0],
    ),
    "stanford": (
        "spherical_wrist",
        "RRPRRR",
        [0.4, 0.15, 0.3, 0, 0, 0.1],
        [0, 0, 0, 0, 0, 0],
        [-90, 90, 0, -90, 90, 0],
    ),
    "rpp_offset": (
        "cylindrical",
        "RPPRRR",
        [0.2, 0, 0.1, 0.05, 0, 0.1],
        [0, 0.05, 0, 0, 0, 0],
        [0, -90, 0, 90, -90, 0],
    ),
    "prp": (
        "cylindrical",
        "PRPRRR",
        [0.2, 0, 0.1, 0.05, 0, 0.1],
        [0.1, 0, 0, 0, 0, 0],
        [0, -90, 0, 90, -90, 0],
    ),
    "ur_no_offset": (
        "three_parallel",
        "RRRRRR",
        [0.1, 0, 0, 0, 0.1, 0.08],
        [0.05, 0.4, 0.3, 0, 0, 0],
        [90, 180, 0, 90, -90, 0],
    ),
    "planar_2r": ("planar", "RR", [0, 0], [0.3, 0.2], [0, 0]),
    "scara_rrp": ("planar", "RRP", [0.3, 0, 0], [0.25, 0.25, 0], [0, 180, 0]),
    "scara_rrpr": ("planar", "RRPR", [0.3, 0, 0, 0.05], [0.3, 0.2, 0, 0], [0, 180, 0, 0]),
    "scara_rprr": ("planar", "RPRR", [0.3, 0, 0, -0.05], [0.1, 0.2, 0.2, 0], [0, 0, 0, 180]),
}


def random_transform(rng, reach=0.1):
    matrix = np.eye(4)
    matrix[:3, :3] = Rotation.from_quat(rng.normal(size=4)).as_matrix()
    matrix[:3, 3] = rng.uniform(-reach, reach, 3)
    return matrix


def shaped(name, rng=None, *, noise=0.0, **changes):
    """Build one of SHAPES. With `rng`, give it other signs, offsets, limits, base and tool."""
    _, kinds, d, a, alpha = SHAPES[name]
    n = len(kinds)
    table = {"theta": np.zeros(n), "d": np.array(d), "a": np.array(a), "alpha": np.radians(alpha)}
    extras = {}
    if rng is not None:
        turns = np.array([kind == "R" for kind in kinds])
        table["theta"] = rng.uniform(-3, 3, n) * turns
        table = {key: column + rng.uniform(-noise, noise, n) for key, column in table.items()}
        half = np.where(turns, rng.uniform(1, 3.5, n), 0.3)
        middle = np.where(turns, rng.uniform(-1, 1, n), 0.1)
        extras = {
            "directions": rng.choice([-1, 1], n),
            "limits": np.column_stack([middle - half, middle + half]),
            "base": random_transform(rng),
            "tool": random_transform(rng),
        }
    return Robot.from_dh(**table, joint_types=kinds, name=name, **(extras | changes))


def any_arm(name):
    """Return a built-in arm, one of SHAPES, or with a * after its name that shape in disguise."""
    if name in BUILT_IN:
        return Robot.load(name)
    return shaped(name.rstrip("*"), np.random.default_rng(len(name)) if "*" in name else None)


EVERY_ARM = [*BUILT_IN, *SHAPES, *(f"{name}*" for name in SHAPES)]


def seven_axes():
    """Return an arm with the dimensions and limits of a Franka Panda."""
    return Robot.from_dh(
        theta=np.zeros(7),
        d=[0.333, 0, 0.316, 0, 0.384, 0, 0.107],
        a=[0, 0, 0, 0.0825, -0.0825, 0, 0.088],
        alpha=np.radians([0, -90, 90, 90, -90, 90, 90]),
        convention="modified",
        limits=np.radians(
            [[-166, 166], [-101, 101], [-166, 166], [-176, -4], [-166, 166], [-1, 215], [-166, 166]]
        ),
    )


def turning(robot):
    return np.array([not joint.prismatic for joint in robot.joints])


def ranges(robot):
    """Return the lower and upper limits, with one turn or half a metre where there are none."""
    default = np.where(turning(robot), np.pi, 0.5)[:, None] * [-1, 1]
    return np.where(np.isfinite(robot.limits), robot.limits, default).T


def random_configurations(robot, rng, count):
    return rng.uniform(*ranges(robot), (count, len(robot.joints)))


def right_angles(robot, rng, count):
    """Return configurations whose turns are all multiples of 90 degrees, within the limits."""
    q = random_configurations(robot, rng, count)
    for joint in np.flatnonzero(turning(robot)):
        low, high = ranges(robot)[:, joint] / (np.pi / 2)
        q[:, joint] = (
            rng.integers(np.ceil(low - 1e-9), np.floor(high + 1e-9) + 1, count) * np.pi / 2
        )
    return np.clip(q, *ranges(robot))


def apart(robot, solutions, q):
    """Return each solution's largest joint distance from `q`, whole turns aside."""
    difference = solutions - q
    wrapped = (difference + np.pi) % (2 * np.pi) - np.pi
    return np.abs(np.where(turning(robot), wrapped, difference)).max(axis=-1)
