"""The browser view's logic, server and command. test_view_browser.py drives the page itself."""

import re
import signal
import subprocess
import sys
import threading
from dataclasses import replace
from math import pi, radians

import numpy as np
import pytest
from click.testing import CliRunner

from capax_driver import Arm
from capax_kinematics import Planner, Robot, Scene
from capax_tools.cli import main
from capax_tools.steering.posing import MODES, Posing
from capax_tools.steering.remote import Remote
from capax_tools.view import readouts
from support import course
from support.arms import BUILT_IN, apart
from support.polling import eventually
from support.solids import block


def cells(html):
    rows = [re.findall(r"<t[dh]>(.*?)</t[dh]>", row) for row in re.findall("<tr>(.*?)</tr>", html)]
    return [[re.sub("<.*?>", "", cell).replace("−", "-") for cell in row] for row in rows]


def posing_in_the_open(name):
    robot = Robot.load(name)
    return Posing(robot, Planner(robot, Scene(floor=None), collisions=False).checker)


@pytest.fixture
def viser():
    return pytest.importorskip("viser")


def test_a_mesh_is_drawn_in_its_place_and_colour(viser, tmp_path):
    from capax_tools.view.scene import Figure

    block([100, 20, 10], [50, 0, 0]).export(tmp_path / "bar.stl")
    shape = "{mesh: bar.stl, scale: 0.001, xyz: [-0.1, 0, 0], colour: [1, 0, 0, 0.5]}"
    text = "convention: standard\njoints: [{theta: q1, d: 0, a: 0.1, alpha: 0}]\n"
    (tmp_path / "arm.yaml").write_text(f"{text}body: {{link_1: [{shape}]}}")
    server = viser.ViserServer("127.0.0.1", 0, verbose=False)
    try:
        figure = Figure(server.scene, "/arm", Robot.load(tmp_path / "arm.yaml"))
        figure.paint({"link_1"}, see_through=True)
        figure.paint((), see_through=False)
        mesh = server.scene.get_handle_by_name("/arm/link_1/0_0")
        assert (tuple(mesh.color), mesh.opacity) == ((255, 0, 0), 0.5)
        corners = mesh.vertices + mesh.position
        assert [*corners.min(0), *corners.max(0)] == pytest.approx(
            [0, -0.01, -0.005, 0.1, 0.01, 0.005], abs=1e-7
        )
    finally:
        server.stop()


def test_the_table_shows_each_joints_formula_and_value():
    fanuc = Robot.load("fanuc_lr_mate_200i")
    html = readouts.dh_table(fanuc.table, np.radians([10, 20, 30, 40, 50, 60]))
    assert cells(html)[0] == ["j", "σj", "αj (°)", "dj (m)", "θj (°)", "rj (m)"]
    assert cells(html)[2] == ["2", "0", "90", "0.15", "-q2 + 90 = 70.0", "0"]
    assert cells(html)[4] == ["4", "0", "90", "0.075", "-q4 = -40.0", "0.29"]
    assert "xyz (0, 0, 0.35)" in html
    scara = readouts.dh_table(Robot.load("scara_prr").table, np.array([0.25, 0, 0]))
    assert cells(scara)[1] == ["1", "0", "q1 = 0.250", "0.2", "0"]
    khalil = Robot.load("scara_prr").to_convention("khalil").table
    assert [row[1] for row in cells(readouts.dh_table(khalil, np.zeros(3)))[1:4]] == ["1", "0", "0"]


def test_the_matrix_is_the_courses():
    q = np.radians([90, 60, 150, 180, 30])
    shown = cells(readouts.tool_pose(Robot.load("capax_5r"), q))
    assert np.array(shown[1:5], float) == pytest.approx(course.capax_5r(q), abs=5e-5)
    assert [angle.lstrip("-") for angle in shown[6][1:]] == ["180.0°", "0.0°", "120.0°"]


def test_only_the_approach_is_called_pitch_and_a_singular_arm_has_no_manipulability():
    robot = Robot.load("capax_5r")
    html = readouts.tool_pose(robot, robot.home, "khalil")  # It stands straight up.
    assert re.findall(r"(?i)pitch[^°]*", html) == ["pitch 90.0"]
    assert "Manipulability 0, singular" in html
    assert cells(html)[0] == ["s", "n", "a", "P (m)"]


def test_a_message_stays_text():
    assert "<img" not in readouts.note("<img src=x> needs 194 deg", problem=True)


def test_the_arm_follows_the_target_and_the_branches_go_round():
    posing = posing_in_the_open("fanuc_lr_mate_200i")
    posing.target[:3, 3] += (0.02, 0.1, -0.05)
    posing.solve()
    visited = []
    for _ in range(len(posing.others) + 1):
        assert course.fanuc_lr_mate_200i(posing.q) == pytest.approx(posing.target, abs=1e-8)
        assert all(apart(posing.robot, earlier, posing.q) > 0.1 for earlier in visited)
        visited.append(posing.q)
        posing.next_branch()
    assert len(visited) >= 2
    assert posing.q == pytest.approx(visited[0])


def test_a_failure_gives_the_reason_and_stretches_the_arm_toward_the_target():
    posing = posing_in_the_open("capax_5r")
    posing.mode, posing.pitch = "position and pitch", -pi / 2
    posing.target[:3, 3] = (0, 0.1505, 0.040933)
    posing.solve()
    assert np.degrees(posing.q) == pytest.approx([90, 60, 150, 180, 90], abs=0.01)
    posing.mode = "position"
    posing.target[:3, 3] = (0, 1, 0.1)
    posing.solve()
    assert (posing.solved, posing.others) == (False, [])
    assert course.capax_5r(posing.q)[:3, 3] == pytest.approx([0, 0.353, 0.1], abs=1e-3)
    assert posing.target[:3, 3] == pytest.approx([0, 1, 0.1])
    assert "reach" in posing.message


@pytest.mark.parametrize("elbow", [-0.8, 0.8])
def test_a_drag_out_of_reach_and_back_keeps_the_branch(elbow):
    posing, start = posing_in_the_open("planar_3r"), np.array([0.2, elbow, 0.3])
    posing.mode = "position and orientation"
    posing.set_joints(start)
    for factor in (3, 1 / 3):
        posing.target[:3, 3] *= factor
        posing.solve()
    assert posing.q == pytest.approx(start)


@pytest.mark.parametrize("mode", MODES)
def test_an_arm_that_reaches_a_surface_slides_along_it(mode):
    posing = posing_in_the_open("scara_prr")
    posing.mode = mode
    posing.target[:3, 3] = (0.2 + 0.3, 0.4, 0.9)  # 3-4-5 from the elbow's axis, and too high
    posing.solve()
    assert not posing.solved
    assert posing.robot.fk(posing.q)[:3, 3] == pytest.approx([0.35, 0.2, 0.45], abs=1e-3)


def test_a_joint_stops_at_its_limit():
    posing = posing_in_the_open("capax_5r")
    posing.set_joint(1, radians(200))
    assert posing.q[1] == pytest.approx(pi)
    assert posing.target == pytest.approx(course.capax_5r(posing.q))


@pytest.fixture
def remote():
    remote = Remote(Arm.connect("capax_5r", "mock"))
    yield remote
    remote.close()


def test_stop_catches_a_command_that_has_yet_to_reach_the_driver(remote):
    arm, go = remote.arm, threading.Event()
    remote.start(lambda: go.wait() and arm.home(speed=0.02), "Moving", "Arrived")
    remote.start(arm.grasp, "a second command", "")
    assert remote.report == ("Moving", False)
    threading.Timer(0.2, go.set).start()
    remote.stop()
    assert (remote.busy, remote.report) == (False, ("Stopped.", False))
    assert abs(arm.joints() - arm.robot.home).max() > 1


def test_a_refusal_is_reported(remote):
    remote.start(lambda: remote.arm.move_joints(np.radians([90, 0, 180, 90, 90])), "", "")
    eventually(lambda: not remote.busy)
    text, problem = remote.report
    assert problem
    assert "floor" in text


@pytest.mark.parametrize("name", BUILT_IN)
def test_every_arm_is_drawn_where_it_is(viser, name):
    from capax_tools.view.page import Page
    from capax_tools.view.server import serve

    robot = Robot.load(name)
    with serve("127.0.0.1", 0, name) as server:
        page = Page(server, robot)
    poses = robot.frames(robot.home)
    nodes = page.frames.nodes | {link: page.figure.links[link] for link in robot.link_names}
    for frame, node in nodes.items():
        assert node.position == pytest.approx(poses[frame][:3, 3])
        assert viser.transforms.SO3(node.wxyz).as_matrix() == pytest.approx(poses[frame][:3, :3])
    for (frame, letter), label in page.frames.labels.items():
        start, tip = page.frames.arrows[frame].points["xz".index(letter)]
        for step in (tip - start, label.position - tip):
            assert step / np.linalg.norm(step) == pytest.approx(
                np.eye(3)["xyz".index(letter)], abs=1e-5
            )
        assert page.frames.ties[frame].points[0] == pytest.approx(np.array([[0, 0, 0], start]))
    shown = [slider.value for slider in page.joints.sliders]
    assert shown == pytest.approx(
        np.where(robot.chain.prismatic, robot.home, np.degrees(robot.home))
    )

    # The ellipsoid is the image of the unit ball of joint rates: its form is J J' / 16.
    if not any(robot.chain.prismatic):
        ball, linear = page.ellipsoid.root, robot.jacobian(robot.home)[:3]
        axes = viser.transforms.SO3(ball.wxyz).as_matrix() * ball.scale
        assert axes @ axes.T == pytest.approx(linear @ linear.T / 16, abs=1e-5)


def test_joints_without_limits_get_sliders(viser):
    from capax_tools.view.page import Page
    from capax_tools.view.server import serve

    robot = Robot.from_dh(theta=[0, 0], d=[0, 0], a=[0.5, 0], alpha=[0, 0], joint_types="RP")
    robot = Robot(robot.table, [robot.joints[0], replace(robot.joints[1], lower=0.0)])
    with serve("127.0.0.1", 0, "") as server:
        page = Page(server, robot)
        page.posing.set_joint(0, radians(270))
        page.joints.show(None)
    turn, slide = page.joints.sliders
    assert (turn.min, turn.value, turn.max) == (-180, -90, 180)
    assert (slide.min, slide.max) == (0, 0.5)


def test_only_our_own_page_may_connect(viser):
    from websockets.exceptions import ConnectionClosed
    from websockets.sync.client import connect

    from capax_tools.view.server import address, is_own_page, serve

    def first_message(url, origin):
        protocols = [f"viser-v{viser.__version__}"]
        with connect(f"ws{url[4:]}", origin=origin, subprotocols=protocols, proxy=None) as socket:
            return socket.recv(timeout=60)

    with serve("127.0.0.1", 0, "") as server:
        assert first_message(address(server), origin=address(server))
        with pytest.raises(ConnectionClosed):
            first_message(address(server), origin="http://other.example")
    assert not is_own_page("http://other.example:8080", "other.example:8080", "127.0.0.1")
    assert is_own_page("http://lab-pc:8080", "lab-pc:8080", "0.0.0.0")


def test_without_viser_the_command_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "viser", None)
    result = CliRunner().invoke(main, ["view"])
    assert result.exit_code == 2
    assert 'pip install ".[view]"' in result.output


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--host", "a..b"], 'Cannot listen on "a..b"'),
        (["--mock", "--namespace", "x"], "--mock"),
        (["--scene", "nowhere.yaml"], "nowhere.yaml"),
        (["--mock", "--collisions", "true", "--no-collisions"], "contradicts"),
    ],
)
def test_bad_options_are_named(viser, arguments, cause):
    result = CliRunner().invoke(main, ["view", "--no-browser", *arguments])
    assert result.exit_code == 2
    assert cause in result.output


@pytest.mark.slow
def test_the_mock_view_needs_no_ros_listens_on_loopback_and_ends_cleanly(viser):
    program = "import sys; sys.modules['rclpy'] = None; from capax_tools.cli import main; main()"
    arguments = ["view", "--mock", "--scene", "demo", "--no-browser", "--http-port", "0"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen([sys.executable, "-c", program, *arguments], **pipes) as process:
        try:
            greeting = process.stdout.readline()
        finally:
            process.send_signal(signal.SIGTERM)
        assert re.match(r"capax_5r is at http://127\.0\.0\.1:\d+ ", greeting)
        assert (process.stdout.read(), process.wait(60)) == ("", 0)
