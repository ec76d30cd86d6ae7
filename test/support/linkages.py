"""Arms whose joints follow others, as robot files, with their FK from the rows' own arithmetic."""

import re
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

from capax_kinematics import Robot

#: name: (solver, rows of "theta, d, a, alpha" in metres and radians). A row that owns a joint ends
#: in its limits.
LINKAGES = {
    "level_tool": (
        "palletiser",
        """q1, 0.12, 0.01, -pi/2, -2, 2
        q2 - pi/2, 0, 0.12, 0, -0.2, 1.4
        q3 + pi/2, 0, 0.14, 0, -0.5, 1.1
        -q2 - q3, 0, 0.05, -pi/2
        q4, 0.03, 0, 0, -2.5, 2.5""",
    ),
    "absolute_elbow": (
        "palletiser",
        """-q1, 0.14, 0, pi/2, -3, 3
        q2, 0.02, 0.135, pi, -1, 3
        q3 + q2, 0, 0.147, pi, -3, 3
        1*q3, 0, 0.06, pi/2
        q4, 0.04, 0.03, 0.3, -3, 3""",
    ),
    "no_spin": (
        "palletiser",
        """q1, 0.06, 0.015, pi/2, -3, 3
        q2, 0, 0.08, 0, -3, 3
        -1*q2, 0, 0.02, 0
        q3, 0, 0.08, 0, -3, 3
        -1*q3, 0, 0.06, 0""",
    ),
    "parallel_rod": (
        "spherical_wrist",
        """q1, 0.6, 0.1, -pi/2, -3, 3
        q2 - pi/2, 0, 0.7, 0, -1.7, 1.9
        q3 - q2, 0, 0.135, -pi/2, -1, 1.1
        q4, 0.75, 0, pi/2, -3, 3
        q5, 0, 0, -pi/2, -2, 2
        q6 + q5 - q4, 0.085, 0, 0, -3, 3""",
    ),
    "belts": (
        "pitch_arm",
        """q1, 0.35, 0.05, pi/2, -2.7, 2.7
        q2, 0, 0.22, 0, -0.6, 2.2
        q3 - q2, 0, 0.22, 0, -2.2, 1
        q4 - q3 + pi/2, 0, 0, pi/2, -2, 2
        q5, 0.14, 0, 0, -3, 3""",
    ),
    "screw_and_gear": (
        "numeric",
        """q1, 0.3, 0.2, 0, -2, 2
        q2, 0, 0.15, pi, -7, 7
        0.4*q2, 0, 0.1, 0
        0, q3 + 0.003*q4, 0, 0, 0, 0.1
        0, 2*q3, 0, 0
        q4, 0, 0.02, 0, -3, 3""",
    ),
}


def rows_of(name):
    return [[cell.strip() for cell in row.split(",")] for row in LINKAGES[name][1].splitlines()]


def robot_file(name, convention="standard"):
    lines = [f"format: 1\nconvention: {convention}\nunits: {{length: m, angle: rad}}\njoints:"]
    for theta, d, a, alpha, *limits in rows_of(name):
        more = f", limits: [{', '.join(limits)}]" * bool(limits)
        lines.append(f"  - {{theta: {theta}, d: {d}, a: {a}, alpha: {alpha}{more}}}")
    return "\n".join([*lines, "gripper: {max_opening: 0.03}\n"])


@cache
def linkage(name, convention="standard"):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"{name}.yaml")
        path.write_text(robot_file(name, convention))
        return Robot.load(path)


def textbook_fk(name, q, convention="standard"):
    pose, names = np.eye(4), {"pi": np.pi, **{f"q{i}": value for i, value in enumerate(q, 1)}}
    for row in rows_of(name):
        assert all(re.fullmatch(r"[-+*/ .\dqpi]+", cell) for cell in row)
        theta, d, a, alpha = (eval(cell, {}, names) for cell in row[:4])
        c, s, ca, sa = np.cos(theta), np.sin(theta), np.cos(alpha), np.sin(alpha)
        along_z = np.array([[c, -s, 0, 0], [s, c, 0, 0], [0, 0, 1, d], [0, 0, 0, 1]])
        along_x = np.array([[1, 0, 0, a], [0, ca, -sa, 0], [0, sa, ca, 0], [0, 0, 0, 1]])
        pose = pose @ (along_z @ along_x if convention == "standard" else along_x @ along_z)
    return pose
