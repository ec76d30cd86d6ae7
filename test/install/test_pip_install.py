"""Each way to install with pip gives a capax that works away from the checkout."""

import json
import platform
import re
import shutil
import sys
import time
import urllib.request

import pytest

from support.installs import ROOT, Environment, copy_checkout
from support.session import session

pytestmark = [pytest.mark.slow, pytest.mark.timeout(1800)]
needs_ros_wheels = pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"),
    reason="ROS's wheels are for x86-64 Linux only",
)


def assert_the_demo_works(installed):
    assert installed.has_compiled_kernels()
    errors = re.findall(r"error \(mm\) +([\d.]+)", installed.run("capax", "demo"))
    assert len(errors) >= 4
    assert max(map(float, errors)) < 1


@pytest.fixture(scope="module")
def from_git(tmp_path_factory):
    """An install from a git URL. As that names a commit, pip keeps the wheel that it builds."""
    checkout = copy_checkout(tmp_path_factory.mktemp("checkout"))
    installed = Environment(tmp_path_factory.mktemp("git"))
    commit = installed.run("git", "-C", checkout, "rev-parse", "HEAD").strip()
    installed.variables.pop("PIP_NO_CACHE_DIR", None)
    installed.run("pip", "install", "--cache-dir=cache", f"git+{checkout.as_uri()}@{commit}")
    shutil.rmtree(checkout)
    return installed


@needs_ros_wheels
def test_from_a_git_url(from_git):
    assert_the_demo_works(from_git)


@needs_ros_wheels
def test_from_a_wheel_with_no_compiler_and_out_again(from_git, tmp_path):
    (wheel,) = (from_git.folder / "cache").rglob("capax-*.whl")
    installed = Environment(tmp_path)
    installed.run("pip", "install", wheel, CC="false", CXX="false")
    assert_the_demo_works(installed)
    installed.run("pip", "uninstall", "--yes", "capax")
    assert not [path for path in installed.prefix.rglob("*capax*") if path.is_file()]


@needs_ros_wheels
def test_from_the_checkout(tmp_path):
    checkout = copy_checkout(tmp_path / "checkout")
    installed = Environment(tmp_path)
    installed.run("pip", "install", checkout)
    shutil.rmtree(checkout)
    assert_the_demo_works(installed)


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    """An install where every attempt to compile fails."""
    checkout = copy_checkout(tmp_path_factory.mktemp("checkout"))
    installed = Environment(tmp_path_factory.mktemp("bare"))
    output = installed.run("pip", "install", "-v", f"{checkout}[view]", CC="false", CXX="false")
    assert "capax: installing without ROS, because" in output
    shutil.rmtree(checkout)
    return installed


def test_without_a_compiler_there_is_no_ros_and_commands_that_need_it_say_so(bare):
    assert not bare.has_compiled_kernels()
    assert not re.search(r"(?im)^(ros-|rclpy|cython)", bare.run("pip", "list"))
    for command in ("demo", "up"):
        assert "needs ROS 2" in bare.run("capax", command, status=2)


def test_the_packages_are_marked_as_typed(bare):
    assert bare.has_type_markers()


def test_without_a_compiler_the_kinematics_work(bare):
    pose = json.loads(bare.run("capax", "fk", "capax_5r", "90", "60", "150", "180", "90", "--json"))
    assert pose["position"] == pytest.approx([0, 0.1505, 0.040933], abs=1e-6)
    goal = ["0", "0.15", "0.01", "--pitch", "-90", "--json"]
    assert json.loads(bare.run("capax", "ik", "capax_5r", *goal))["status"] == "solved"
    assert bare.run("capax", "urdf", "ur5") == (ROOT / "urdf/ur5.urdf").read_text()


def test_without_a_compiler_the_teaching_tools_work(bare):
    assert "c234" in bare.run("capax", "explain", "capax_5r", "--lang", "fr")
    bare.run("capax", "convert", "capax_5r", "--to", "khalil", "-o", "table.yaml")
    assert "table.yaml" in bare.run("capax", "check", "table.yaml", "--against", "capax_5r")
    bare.run("capax", "workspace", "capax_4r", "-o", "reach.png")
    assert (bare.folder / "reach.png").read_bytes().startswith(b"\x89PNG")


def test_without_a_compiler_the_arm_moves_over_a_serial_line(bare):
    position = bare.python(
        "from capax_driver import Arm\n"
        "with Arm.connect('capax_5r', port='mock') as arm:\n"
        "    arm.move_to([0, 0.15, 0.01], pitch=-1.5707963)\n"
        "    print(arm.pose()[:3, 3].tolist())"
    )
    assert json.loads(position) == pytest.approx([0, 0.15, 0.01], abs=1e-4)


def test_without_a_compiler_the_view_is_served(bare):
    with session("capax", "view", "--http-port=0", "--no-browser", env=bare.variables) as view:
        while not (found := re.search(r"is at (http://127.0.0.1:\d+)", view.output)):
            assert view.process.poll() is None, view.output
            time.sleep(0.1)
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(found[1], timeout=60) as page:
            assert b"<html" in page.read().lower()
        view.press_ctrl_c()
        view.assert_ends_cleanly()
