"""capax fk, ik, jacobian, twist, rates and info."""

import json
import math
import shlex
import subprocess
import sys

import numpy as np
import pytest
from click.testing import CliRunner
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from capax_tools import nodes
from capax_tools.cli import main
from support import course
from support.arms import BUILT_IN

PRR = "scara_prr 300mm 30 0"
PRR_GAIN = 1 / (0.25 * math.cos(math.pi / 6))


def run(line, status=0):
    result = CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


def data(line, status=0):
    return json.loads(run(f"{line} --json", status))


def words(text):
    return " ".join(text.split())


def test_fk_reads_units_and_negative_numbers():
    answer = data("fk capax_5r -30 1rad 150° 170,5 40deg")
    expected = course.capax_5r([-math.pi / 6, 1, *np.radians([150, 170.5, 40])])
    assert_allclose(answer["matrix"], expected, atol=1e-12)
    assert_allclose(answer["position"], expected[:3, 3])
    for turn in Rotation.from_quat(answer["quaternion"]), Rotation.from_euler("xyz", answer["rpy"]):
        assert_allclose(turn.as_matrix(), expected[:3, :3], atol=1e-12)


def test_fk_prints_metres_and_notes_a_passed_limit():
    assert "position (m) 0 0.1505 0.040933" in words(run("fk capax_5r 90 60 150 180 90"))
    assert "position (m) 0 0 0.463" in words(run("fk capax_5r home --set L23=115mm"))
    assert "joint_2 needs 194 deg" in run("fk capax_4r 90 194 90 90")


def test_fk_imports_nothing_heavy():
    code = (
        "import sys; from capax_tools.cli import main;"
        "main(['fk', 'capax_5r', 'home'], standalone_mode=False); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "numpy" in loaded
    assert not {"rich", "scipy", "sympy", "matplotlib", "rclpy", "serial"} & set(loaded)


def test_ik_solves_for_a_pitch_and_a_roll():
    line = "ik capax_5r 0 150.5mm 0.040933 --pitch -90 --roll 20"
    assert_allclose(np.degrees(data(line)["solutions"]), [[90, 60, 150, 180, 20]], atol=0.05)
    assert "deg deg deg deg deg 1 90 " in words(run(line))
    assert len(data(f"{line} --ignore-limits")["solutions"]) == 4


@pytest.mark.parametrize("seed", ["0 0 0 170 80 170", "'0 0 0 170 80 170'"])
def test_ik_lists_first_what_is_nearest_to_the_seed(seed):
    line = "ik fanuc_lr_mate_200i 0.44 0 0.595 --rpy 180 0 0"
    assert_allclose(np.degrees(data(line)["solutions"][0]), [0, 0, 0, 0, -90, 0], atol=1e-6)
    flipped = data(f"{line} --seed {seed}")["solutions"][0]
    assert_allclose(np.degrees(flipped), [0, 0, 0, 180, 90, 180], atol=1e-6)


def test_ik_exits_1_with_the_reason():
    assert "353 mm" in run("ik capax_5r 0 0.5 0.1", 1)
    answer = data("ik capax_5r 0 0.5 0.1", 1)
    assert (answer["status"], answer["solutions"]) == ("out_of_reach", [])


def test_jacobian_is_the_courses():
    answer = data(f"jacobian {PRR}")
    expected = [[0, -0.125, 0], [0, 1 / PRR_GAIN, 0], [1, 0, 0], [0] * 3, [0] * 3, [0, 1, 1]]
    assert_allclose(answer["jacobian"], expected, atol=1e-12)
    assert (answer["rank"], answer["singularities"]) == (3, [])
    square = data(f"jacobian {PRR} --rows vy,vz,wz")
    assert square["manipulability"] == pytest.approx(1 / PRR_GAIN)
    assert "rank 2 of 3 manipulability 0 singularity elbow" in words(
        run("jacobian planar_3r 9 0 9")
    )


def test_rounding_is_no_manipulability():
    assert data("jacobian capax_5r home")["manipulability"] == 0
    assert data("jacobian scara_prr 0.3 90 0 --rows vy")["manipulability"] == 0  # cos(90 deg)


@pytest.mark.parametrize("line", ["fk capax_5r rest", "move capax_5r --port mock --hold pose"])
def test_the_approachs_pitch_is_told_from_the_euler_angles(line):
    (pitch,) = (each for each in run(line).splitlines() if "pitch" in each)
    assert "approach" in pitch
    assert "-85" in pitch.split()  # 85 - 85 - 85, from shoulder to wrist
    assert "Euler" in run(line)


def test_twist_in_base_and_tool_axes():
    line = "twist planar_3r 90 0 0 --rates -1rad/s 0 0"
    assert_allclose(data(line)["twist"], [0.6, 0, 0, 0, 0, -1], atol=1e-12)
    assert_allclose(data(f"{line} --tool-axes")["twist"], [0, -0.6, 0, 0, 0, -1], atol=1e-12)
    assert "(deg/s) 0 0 -57.2958" in words(run(line))


@pytest.mark.parametrize("twist", ["0.1 -20mm 1rad", "5 0.1 -0.02 5 5 1rad"])
def test_rates_solve_the_prr_exercise(twist):
    line = f"rates {PRR} --rows vy vz wz --twist {twist} --method exact"
    assert_allclose(data(line)["rates"], [-0.02, 0.1 * PRR_GAIN, 1 - 0.1 * PRR_GAIN])
    assert "m/s deg/s deg/s rates -0.02 26.4638" in words(run(line))


def test_rates_at_a_singularity_are_damped_or_refused():
    line = "rates planar_3r 0 0 0 --rows vx vy wz --twist 0.1 0 0"
    assert "singular here (elbow)" in run(line)
    assert "rank 2 of 3" in run(f"{line} --method exact", 1)
    assert data(f"{line} --method exact", 1)["status"] == "singularity"


def test_rates_say_when_they_are_damped():
    line = "rates scara_prr 0.3 {} 0 --rows vy vz wz --twist 0.1 0 10"
    assert "damped" in run(line.format(88))
    assert "damped" not in run(line.format(30))
    assert "damped" not in run(line.format(88) + " --method least_squares")


def test_a_list_may_begin_after_an_equals_sign():
    assert data(f"twist {PRR} --rates=-0.1 10 -10") == data(f"twist {PRR} --rates -0.1 10 -10")


def test_info_lists_the_built_in_arms_with_their_solvers():
    assert {robot["name"]: robot["solver"] for robot in data("info")["robots"]} == BUILT_IN
    assert "ur5 RRRRRR three_parallel" in words(run("info"))
    assert "joint_1 m 0.1 0.5 0.2 0.8 0.3 0.1" in words(run("info scara_prr"))


def test_info_on_an_arm_without_limits(tmp_path):
    path = tmp_path / "arm.yaml"
    path.write_text(
        "format: 1\nconvention: standard\nunits: {length: m, angle: deg}\n"
        "joints: [{theta: q1, d: 0, a: 1, alpha: 0}]"
    )
    assert data(f"info '{path}'")["joints"][0]["limits"] == [None, None]
    assert "joint_1 deg none none" in words(run(f"info '{path}'"))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("fk capax_5r 1 2", "needs 5 joint values"),
        ("fk capax_5r 1 2 nan 4 5", '"nan"'),
        ("fk capax_6r 1", "capax_6r"),
        ("ik capax_5r 0 0.2 0.1 --rpy 0 0 0 --pitch 0", "excludes --pitch"),
        ("ik capax_5r 0 0.2 0.1 --seed hom", 'Did you mean "home"'),
        ("ik capax_5r 0 0.2 0.1 --seed", "--seed"),
        ("ik capax_5r 0 0.2 10deg", 'length "10deg"'),
        (f"jacobian {PRR} --rows x", 'no row "x"'),
        (f"twist {PRR} --rates 1 2", "--rates needs 3 values"),
        (f"rates {PRR} --twist 1 2 3", "--twist needs 6 values"),
        (f"rates {PRR} --twist 1 2 3 4 5 6 --method exact", "Choose 3 rows"),
    ],
)
def test_bad_input_exits_2_with_its_cause(line, cause):
    assert cause in run(line, 2)


def test_the_demo_says_that_it_needs_ros(monkeypatch):
    monkeypatch.setattr(nodes, "find_spec", lambda _: None)
    assert "The demo needs ROS 2" in run("demo", 2)
