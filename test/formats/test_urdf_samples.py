"""The sample URDFs, each with the tool's position that was worked out for it beforehand."""

import math
import shutil
from contextlib import nullcontext
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

from capax_kinematics import CapaxWarning, Robot

pytestmark = pytest.mark.filterwarnings("error::capax_kinematics.CapaxWarning")

SAMPLES = Path(__file__).parent / "data" / "urdf"


@pytest.mark.parametrize(
    ("name", "warning", "limit"),
    [
        ("locked_joint.urdf", '"brace" has equal limits', 2),
        ("exporter_zero_limits.urdf", "never filled in", math.inf),
        ("ws/src/arm_repo/bench_arm/arm.xacro", None, 2),
        ("loose/loose_description/urdf/arm.xacro", None, 2),
    ],
)
def test_the_bench_arm_is_read_from_each_of_its_files(tmp_path, name, warning, limit):
    folder = shutil.copytree(SAMPLES, tmp_path / "samples")  # out of this repository
    with pytest.warns(CapaxWarning, match=warning) if warning else nullcontext():
        robot = Robot.load(folder / name)
    assert (len(robot.joints), robot.limits[0].tolist()) == (3, [-limit, limit])
    position = robot.fk([0.3, 0.4, 0.5])[:3, 3]
    assert_allclose(position, [0.229647774, 0.071038381, -0.044094531], atol=1e-9)


def test_the_parallelogram_keeps_its_tool_level():
    robot = Robot.load(SAMPLES / "parallelogram_mimic.urdf")
    assert (robot.joint_names, robot.gripper) == (["turn", "lift", "reach", "spin"], None)
    pose = robot.fk([0.3, 0.4, 0.5, 0.2])
    assert_allclose(pose[:3, 3], [0.185101791, 0.057258694, 0.060861552], atol=1e-9)
    assert_allclose(pose[:3, 2], [0, 0, 1], atol=1e-12)
