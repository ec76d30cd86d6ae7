"""capax demo, from the outside."""

import math
import re
import subprocess
import sys

import numpy as np
import pytest

from capax_kinematics import Robot
from support import course
from support.witness import Witness


@pytest.mark.ros
@pytest.mark.slow
def test_the_printed_pulses_meet_the_goals_and_the_post_blocks_the_direct_way(tmp_path):
    done = subprocess.run(
        [sys.executable, "-m", "capax_tools", "demo"],
        capture_output=True,
        text=True,
        check=False,
        cwd=tmp_path,
    )
    assert (done.returncode, done.stderr) == (0, "")

    def rows(label):
        found = re.findall(rf"{label} \(\w+\)([-\d. ]+)", done.stdout)
        return [np.array(row.split(), float) for row in found]

    table = list(zip(*map(rows, ("goal", "joints", "pulses", "error")), strict=True))
    assert len(table) == 6
    for goal, joints, pulses, (error,) in table:
        q = (pulses - 500) / 2000 * math.pi
        assert np.degrees(q) == pytest.approx(joints, abs=0.11)
        assert math.dist(1000 * course.capax_5r(q)[:3, 3], goal) == pytest.approx(error, abs=0.01)
        assert error < 1

    lifted, carried = ((pulses - 500) / 2000 * math.pi for _, _, pulses, _ in table[2:4])
    post = {"name": "post", "cylinder": {"radius": 0.015, "length": 0.1}, "xyz": [0, 0.18, 0.05]}
    coal = Witness(Robot.load("capax_5r"), [post], floor=None)
    direct = 1000 * coal.least(np.linspace(lifted, carried, 200), gap=0.018)
    (depth,) = re.findall(r"([\d.]+) mm into the post, so the arm went round", done.stdout)
    assert direct < -10
    assert float(depth) == pytest.approx(-direct, abs=0.5)
    assert float(re.search(r"The least clearance was ([\d.]+) mm", done.stdout)[1]) > 5
