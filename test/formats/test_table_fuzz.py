"""Seeded damage to tables with limits, labels and remarks, and the largest such files."""

import math
import random
import warnings

import numpy as np
import pytest

from capax_kinematics import CapaxError, CapaxWarning
from support.files import Files

pytestmark = pytest.mark.filterwarnings("ignore::capax_kinematics.CapaxWarning")

DH = (
    "Standard DH\njoint|theta|d|a|alpha|R\npan (R)|0|0.1|0|90|true\n"
    "lift|q2 + 90 (arm)|0|0.2|0|true\n"
)
SAMPLES = [
    f"{DH}\nJoint limits (deg)\nJoint|Min|Max|Max speed\nJ1|-90|90|50\nlift|0|120|50\nclaw|0|9|1",
    f"{DH}\nJoint|J1|J2\nRange|±90°|0 to 120\nSpeed|50|50".replace("|", "   "),
    f"{DH}\nJoint|Offset\n1|0\nθ2 = q2 - 90\nThe tool is 80 mm long\nq1 ∈ [-90, 90]\nL7 = 1",
    "Standard DH\ni theta d a alpha\n1 | 0 | L1 | 0 | 90\n2 | 0 | q2 | 0 | 0\nL1 = 0.1",
    "Standard DH\nd = [0.1, 0]\na = [0, 0.2]\nalpha = [pi/2 (90°), 0]\nmin = [-90, 0]",
    "Standard DH\nNr,Winkel,s (mm),l (mm),Drehung\n1,0,100,0,90\n\nmin,max\n-90,90",
]
PIECES = [
    *"0123456789.,;|&\t\n -+±°()[]#=θπ…",
    *("Joint", "Min", "Max", "Range", "J1", "q2", "all", "rad", "mm", "to", "1e308", "inf", "  "),
    *("(fixed)", "(P)", "tool", "true", "alpha", "\n\n", "Unit", "limits"),
]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return Files(tmp_path_factory.mktemp("fuzz"), "arm.txt")


def damaged(text, rng):
    for _ in range(rng.randint(1, 3)):
        start, lines = rng.randrange(len(text) + 1), text.split("\n")
        if rng.random() < 0.2:
            lines.insert(rng.randrange(len(lines)), lines.pop(rng.randrange(len(lines))))
            text = "\n".join(lines)
        else:
            pieces = "".join(rng.choices(PIECES, k=rng.randrange(3)))
            text = text[:start] + pieces + text[start + rng.choice([0, 1, 3, 12]) :]
    return text


@pytest.mark.parametrize("index", range(len(SAMPLES)))
def test_any_damage_gives_an_arm_or_an_error(files, index):
    rng = random.Random(index)
    columns = "i,theta,d,a,alpha" if "Winkel" in SAMPLES[index] else None
    assert len(files.load(SAMPLES[index], columns=columns).joints) in (1, 2)
    for _ in range(60):
        text = damaged(SAMPLES[index], rng)
        try:
            robot = files.load(text, columns=columns)
        except CapaxError as error:
            assert "arm.txt" in str(error), text  # noqa: PT017 (either outcome is right)
        else:
            assert np.isfinite(robot.fk(robot.home)).all(), text


@pytest.mark.parametrize("seed", range(40))
def test_limits_in_any_order_reach_their_own_joints(files, seed):
    rng = random.Random(seed)
    count, separator = rng.randint(1, 7), rng.choice(["|", ",", ";", "\t", "   "])
    rows = [f"q{i + 1}|0.1|0.2|90" for i in range(count)]
    rows.insert(rng.randint(0, count), "0|0.1|0|0")
    limits = [(-rng.randint(20, 170), rng.randint(20, 170)) for _ in range(count)]
    prefix = rng.choice(["", "J", "q", "Joint ", "θ", "A"])
    entries = [f"{prefix}{i + 1}|{low}|{high}" for i, (low, high) in enumerate(limits)]
    rng.shuffle(entries)
    blocks = [["theta|d|a|alpha", *rows], ["Joint|Min|Max", *entries]]
    rng.shuffle(blocks)
    text = "\n".join(["Standard DH", *blocks[0], *[""] * rng.randrange(2), *blocks[1]])
    np.testing.assert_allclose(files.load(text.replace("|", separator)).limits, np.radians(limits))


@pytest.mark.parametrize("seed", range(40))
def test_a_joint_whose_variable_is_left_out_is_never_lost_in_silence(files, seed):
    rng = random.Random(seed)
    kinds = rng.choices("RRP", k=rng.randint(2, 6))
    rows = [
        f"0,q{i}" if kind == "P" else rng.choice([f"q{i} + 90,0", "0,0"])
        for i, kind in enumerate(kinds, start=1)
    ]
    text = "Standard DH\ntheta,d,a,alpha\n" + "".join(f"{row},0.1,90\n" for row in rows)
    with warnings.catch_warnings():
        warnings.simplefilter("error", CapaxWarning)
        try:
            found = [row.joint for row in files.load(text).table.rows]
        except (CapaxError, CapaxWarning) as complaint:
            assert "has no joint variable" in str(complaint)  # noqa: PT017 (as right as reading it)
        else:
            assert found == kinds


@pytest.mark.slow
@pytest.mark.parametrize(
    "line",
    [
        "Joint|Min|Max",
        "Joint  Min  Max  x1  " * 5,
        "joint 1 " + "1 < " * 30,
        "q1 = " * 24,
        "tool " + "1" * 115,
    ],
)
def test_a_file_at_the_size_limit_is_read(files, line):
    robot = files.load(f"{DH}\nNotes\n" + f"{line}\n" * 1990)
    assert robot.limits[0].tolist() == [-math.inf, math.inf]


def test_a_warning_lists_only_the_first_rows(files):
    with pytest.warns(CapaxWarning, match=r"rows 6, 7, 8, 9, 10, 11, 12, 13, \.\.\.: ") as caught:
        files.load(f"{DH}\n" + "J1 turns ±90°\n" * 500)
    assert len(caught) == 1
