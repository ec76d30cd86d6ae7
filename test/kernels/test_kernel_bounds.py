"""The kernels' own tests, run on a build that checks every index."""

import pytest

from capax_kinematics.kernels import COMPILED
from support.installs import copy_checkout
from support.kernel_samples import build, python_in

RUN_TESTS = """
import sys, pytest
from pathlib import Path
from capax_kinematics import _compiled
assert _compiled.CHECKS_BOUNDS
names = "test_forward.py", "test_ik_*.py", "test_collisions.py", "test_plan*.py", "test_timing*.py"
files = [str(path) for name in names for path in Path("test/kinematics").glob(name)]
# A bad index is told on C's stderr as the process ends, so that must not be captured.
sys.exit(pytest.main(["-qx", "--capture=sys", "-m", "not slow", *files]))
"""


@pytest.mark.slow
@pytest.mark.timeout(900)
@pytest.mark.skipif(not COMPILED, reason="the kernels are not compiled here")
def test_no_kernel_leaves_its_arrays(tmp_path):
    checkout = copy_checkout(tmp_path)
    done = build(checkout, CAPAX_CHECK_BOUNDS="1")
    assert done.returncode == 0, done.stdout
    done = python_in(checkout, "-c", RUN_TESTS)
    assert done.returncode == 0, done.stdout
