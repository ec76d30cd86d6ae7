"""capax demo, from the outside."""

import math
import re
import subprocess
import sys

import numpy as np
import pytest

from support import course


@pytest.mark.ros
@pytest.mark.slow
def test_the_printed_pulses_put_the_tool_at_the_printed_goals(tmp_path):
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
    assert len(table) == 7
    for goal, joints, pulses, (error,) in table:
        q = (pulses - 500) / 2000 * math.pi
        assert np.degrees(q) == pytest.approx(joints, abs=0.11)
        assert math.dist(1000 * course.capax_5r(q)[:3, 3], goal) == pytest.approx(error, abs=0.01)
        assert error < 1
