"""The page in a real, headless Chromium: typed in, clicked and dragged as a user would."""

import shutil
import threading
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from capax_driver import Arm
from capax_kinematics import Robot, Scene
from capax_kinematics.language import speaking
from capax_tools.demo_scene import DEMO_SCENE
from support import course
from support.polling import eventually
from support.ros import DRIVER, graph

pytest.importorskip("viser")
playwright = pytest.importorskip("playwright.sync_api")

from capax_tools.steering.remote import Remote  # noqa: E402
from capax_tools.view.page import Page  # noqa: E402
from capax_tools.view.server import address, serve  # noqa: E402

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
PATIENCE = 120  # s: with no graphics card, compiling the shaders takes long
pytestmark = [
    pytest.mark.slow,
    pytest.mark.timeout(600),
    pytest.mark.skipif(not CHROMIUM, reason="chromium is not on PATH"),
]


class Tab:
    """A browser tab (`web`) on a view (`page`)."""

    def __init__(self, web, page, server):
        self.web, self.page, self.server = web, page, server

    def field(self, label):
        row = self.web.get_by_text(label, exact=True).locator("xpath=ancestor::div[.//input][1]")
        return row.locator("input:not([type=hidden])")

    def type(self, label, *values):
        for i, value in enumerate(values):
            self.field(label).nth(i).fill(str(value))

    def choose(self, label, option):
        self.field(label).click()
        self.web.get_by_role("option", name=option, exact=True).click()

    def press(self, name):
        self.web.get_by_role("button", name=name, exact=True).click()

    def shows(self, text):
        self.web.get_by_text(text).first.wait_for()

    def drag_target_up(self, metres):
        """Pull the target's z arrow, and tell whether it came: the scene may not be drawn yet."""
        (camera,) = (client.camera for client in self.server.get_clients().values())
        box = self.web.locator("canvas").first.bounding_box()

        def pixel(point):
            ahead = camera.look_at - camera.position
            ahead /= np.linalg.norm(ahead)
            right = np.cross(ahead, (0, 0, 1))
            right /= np.linalg.norm(right)
            x, y, depth = np.array([right, np.cross(ahead, right), ahead]) @ (
                point - camera.position
            )
            focal = box["height"] / 2 / np.tan(camera.fov / 2)
            centre = np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])
            return centre + focal * np.array([x, y]) / depth

        handle = self.page.target.handle
        grip = handle.position + np.array([0, 0, 0.8 * handle.scale])
        self.web.mouse.move(*pixel(grip))
        self.web.mouse.down()
        self.web.mouse.move(*pixel(grip + np.array([0, 0, metres])), steps=2)
        self.web.mouse.up()
        self.web.wait_for_timeout(1000)
        return not self.page.mirror.controls.follow.value


@pytest.fixture(scope="module")
def browser():
    quiet = ["--disable-quic", "--disable-background-networking", "--disable-component-update"]
    with playwright.sync_playwright() as engine:
        chromium = engine.chromium.launch(
            executable_path=CHROMIUM, args=[*quiet, "--enable-unsafe-swiftshader"]
        )
        yield chromium
        chromium.close()


@contextmanager
def opened(browser, robot, arm=None, scene=None):
    """Open the view. On leaving, check that it raised no error and asked no other host."""
    remote, done, errors, urls = arm and Remote(arm), threading.Event(), [], []
    with serve("127.0.0.1", 0, robot.name) as server:
        page = Page(server, robot, remote, scene=scene)

        def run():
            while not done.is_set():
                page.step()

        thread = threading.Thread(target=run)
        thread.start()
        web = browser.new_page(viewport={"width": 1200, "height": 700})
        try:
            web.set_default_timeout(1000 * PATIENCE)
            web.on("pageerror", lambda error: errors.append(error.message))
            web.on("request", lambda request: urls.append(request.url))
            web.goto(f"{address(server)}/?fixedDpr=0.25")  # few pixels, to spare the processor
            web.add_style_tag(content=".mantine-Notifications-root { display: none }")
            tab = Tab(web, page, server)
            tab.shows("tool0")
            yield tab
            assert thread.is_alive()
        finally:
            web.close()
            done.set()
            thread.join()
            if remote:
                remote.close()
        assert errors == []
        assert {url.split("/")[2] for url in urls if url[:4] == "http"} == {address(server)[7:]}


def until(condition):
    return eventually(condition, PATIENCE)


def test_a_student_poses_the_arm_and_only_the_buttons_move_it(browser):
    robot = Robot.load("capax_5r")
    arm = Arm.connect(robot, "mock")
    with opened(browser, robot, arm) as tab:
        page = tab.page
        playwright.expect(tab.field("joint_3 (°)")).to_have_value("175")

        start = course.capax_5r(robot.rest)[:3, 3]
        until(tab.server.get_clients)
        until(lambda: tab.drag_target_up(0.05))
        until(lambda: course.capax_5r(page.posing.q)[2, 3] > start[2] + 0.02)
        assert course.capax_5r(page.posing.q)[:2, 3] == pytest.approx(start[:2], abs=1e-4)

        for i, degrees in enumerate([90, 60, 150, 180, 90], 1):
            tab.type(f"joint_{i} (°)", degrees)
        tab.shows("0.1505")
        tab.shows("q3 − 90 = 60.0")

        tab.choose("Convention", "modified")
        tab.shows("DH table, modified")
        assert page.frames.nodes["dh_1"].position == pytest.approx([0, 0, 0.1])
        assert page.frames.nodes["dh_2"].position == pytest.approx([0, 0, 0.1])

        tab.choose("Match", "position and pitch")
        tab.type("x y z (m)", 0, 0.9, 0.2)
        tab.shows("Out of reach")
        tab.type("x y z (m)", 0, 0.28, 0.2)
        tab.type("Approach pitch (°)", 0)
        tab.shows("2 branches")
        until(lambda: course.capax_5r(page.posing.q)[:3, 3] == pytest.approx([0, 0.28, 0.2]))
        assert [ghost.root.visible for ghost in page.ghosts[:1]] == [True]
        other = page.posing.others[0]
        tab.press("Next branch")
        until(lambda: page.posing.q is other)

        tab.field("Ellipsoid").check()
        tab.field("Workspace").check()
        until(lambda: page.ellipsoid.root.visible and page.workspace and page.workspace.visible)
        assert np.linalg.norm(page.workspace.vertices - (0, 0, 0.1), axis=1).max() == pytest.approx(
            0.353, abs=0.005
        )
        tab.field("Workspace").uncheck()
        until(lambda: not page.workspace.visible)

        assert arm.joints() == pytest.approx(robot.rest)
        assert page.mirror.figure.root.visible
        tab.press("Send the pose")
        tab.shows("Arrived.")
        assert arm.joints() == pytest.approx(other)
        until(lambda: page.mirror.controls.follow.value and not page.mirror.figure.root.visible)
        tab.press("Close")
        tab.shows("The gripper is closed.")
        assert arm.gap() == pytest.approx(0)
        tab.press("Open")
        tab.shows("The gripper is open.")
        assert arm.gap() == pytest.approx(0.04)

        tab.press("Park")
        tab.shows("Parked")
        tab.press("home")
        tab.shows("q4 = 90.0")
        tab.press("Send the pose")
        tab.web.locator(".capax-problem").filter(has_text="enable").wait_for()
        assert arm.joints() == pytest.approx(robot.rest)
        tab.press("Enable")
        tab.shows("Enabled.")


def test_a_contact_is_named_and_the_previewed_way_round_is_sent(browser):
    robot = Robot.load("capax_5r")
    arm = Arm.connect(robot, "mock", scene=DEMO_SCENE)
    arm.move_joints(np.radians([135, 61, 155, 176, 90]), speed=1)
    with opened(browser, robot, arm) as tab:
        send = tab.web.get_by_role("button", name="Send the pose")
        tab.shows("q1 = 135.0")
        tab.type("joint_1 (°)", 90)
        tab.shows("No path. At the goal, link_5 would go")
        tab.shows("mm into post.")
        assert send.is_disabled()

        tab.type("joint_1 (°)", 45)
        tab.shows("Nothing is in contact.")
        tab.shows("A way round takes")
        arm.remove_obstacle("post")
        tab.shows("The direct way takes")
        assert np.degrees(arm.joints()[0]) == pytest.approx(135)
        send.click()
        tab.shows("Arrived.")
        assert np.degrees(arm.joints()) == pytest.approx([45, 61, 155, 176, 90])


def test_no_panel_hides_the_arm_on_a_narrow_screen_and_the_page_speaks_french(browser):
    robot = Robot.load("capax_5r")
    with speaking("fr"), opened(browser, robot, Arm.connect(robot, "mock")) as tab:
        canvas = tab.web.locator("canvas").first
        is_uncovered = """canvas => {
            const {x, y, width, height} = canvas.getBoundingClientRect();
            return [0.05, 0.95].every(u => [0.05, 0.95].every(v =>
                document.elementFromPoint(x + u * width, y + v * height).tagName === "CANVAS"));
        }"""

        def fits(width, height):
            box = canvas.bounding_box()
            is_large = 0.55 * width < box["width"] <= width and 0.45 * height < box["height"]
            return is_large and canvas.evaluate(is_uncovered)

        for width, height in ((820, 600), (390, 844), (820, 1100)):
            tab.web.set_viewport_size({"width": width, "height": height})
            until(partial(fits, width, height))
            tab.shows("Tableau DH")
            playwright.expect(tab.web.get_by_role("button", name="Arrêter")).to_be_in_viewport()

        tab.choose("Afficher", "le repère 2 seul")
        until(lambda: [n for n, node in tab.page.frames.nodes.items() if node.visible] == ["dh_2"])
        tab.choose("Imposer", "position et inclinaison")
        until(lambda: tab.page.posing.mode == "position and pitch")
        tab.press("Fermer")
        tab.shows("La pince est fermée.")


def test_names_stay_text(browser):
    markup = '<img id="planted" src="x">{1+1}*a*'
    plain = Robot.load("planar_3r")
    joints = [
        replace(joint, name=f"{markup}{i}", lower=-0.1) for i, joint in enumerate(plain.joints)
    ]
    robot = Robot(plain.table, joints, name=markup, poses={markup: [0, 1, 1]})
    tip = robot.fk([0, 1, 1])[:3, 3]
    with opened(
        browser, robot, scene=Scene([{"name": markup, "sphere": 0.01, "xyz": tip}], None)
    ) as tab:
        tab.press(markup)
        tab.shows(f"into {markup}.")
        playwright.expect(tab.field(f"{markup}1 (°)")).to_have_value(
            "57.3", timeout=1000 * PATIENCE
        )
        tab.choose("Match", "position and orientation")
        tab.type("x y z (m)", 0.05, -0.3, 0)
        tab.web.locator(".capax-problem").filter(has_text=f"{markup}0").first.wait_for()
        assert tab.web.locator("#planted").count() == 0


@pytest.mark.ros
def test_the_page_mirrors_the_driver_node_and_stops_it(browser):
    robot = Robot.load("capax_5r")
    with graph("lab") as ros:
        watched = Arm.connect(robot, namespace="lab", timeout=0)
        with opened(browser, robot, watched) as tab:
            tab.shows("No joint states")
            ros.start(DRIVER, port="mock")
            tab.shows("q4 = 175.0")
            with Arm.connect(robot, namespace="lab", timeout=PATIENCE) as other:
                tab.type("joint_1 (°)", 30)
                tab.shows("q1 = 30.0")
                assert other.joints() == pytest.approx(robot.rest)
                tab.press("Send the pose")
                tab.shows("Arrived.")
                assert np.degrees(other.joints()) == pytest.approx([30, 85, 175, 175, 90])

                other.add_obstacle(name="ball", sphere=0.01, xyz=other.pose()[:3, 3] + [0, 0, 0.05])
                tab.shows("mm into ball.")
                other.remove_obstacle("ball")
                tab.shows("Nothing is in contact.")

                # Another program starts a move of minutes. The page follows it, then stops it.
                script = Remote(other)
                script.start(
                    lambda: other.move_joints(np.radians([180, 85, 175, 175, 90]), 0.01), "", ""
                )
                until(lambda: tab.page.posing.q[0] > np.radians(30.5))
                tab.press("Stop")
                tab.shows("Stopped.")
                until(lambda: not script.busy)
                assert "stopped" in script.report[0]
