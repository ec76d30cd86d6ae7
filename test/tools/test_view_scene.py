"""The view's scene, contacts and previewed paths, with no browser."""

import re
import threading
from contextlib import contextmanager
from math import pi

import numpy as np
import pytest

from capax_driver import Arm
from capax_kinematics import Planner, Robot, Scene
from capax_tools.axes import AxisLayout
from capax_tools.steering import preview as previews
from capax_tools.steering.posing import Posing
from capax_tools.steering.remote import Remote
from support import course
from support.polling import eventually
from support.witness import Witness

viser = pytest.importorskip("viser")

from capax_tools.view.page import Page  # noqa: E402
from capax_tools.view.scene import CONTACT_COLOUR  # noqa: E402
from capax_tools.view.server import serve  # noqa: E402
from capax_tools.view.surroundings import BATCH_RED  # noqa: E402

ROBOT = Robot.load("capax_5r")
#: At rest the tool is at (0, 120, 55) mm. A turn of the base to ASIDE sweeps it through the pin.
PIN = {"name": "pin", "cylinder": {"radius": 0.002, "length": 0.06}, "xyz": [0.026, 0.14, 0.03]}
ASIDE = ROBOT.rest - [0.45, 0, 0, 0, 0]
FAR = {"name": "far", "sphere": 0.01, "xyz": [0, -0.3, 0.1]}


@contextmanager
def opened(arm=None, **options):
    remote = arm and Remote(arm)
    try:
        with serve("127.0.0.1", 0, "") as server:
            yield Page(server, ROBOT, remote, **options)
    finally:
        if remote:
            remote.close()


def run_until(page, condition):
    return eventually(lambda: page.step() or condition())


def pose(page, q):
    page._post_edit(None, lambda: page.posing.set_joints(np.array(q)))
    page.step()


def red(page):
    """Name all that is drawn red."""
    parts = page.figure.parts.items()
    names = {name for name, solids in parts if all(s.color == CONTACT_COLOUR for s, *_ in solids)}
    for mesh, drawn in page.surroundings.batches.values():
        names.update(np.array(drawn)[(mesh.batched_colors == BATCH_RED).all(axis=1)].tolist())
    return names | ({"floor"} if page.surroundings.floor.plane_opacity else set())


def test_with_no_arm_what_collides_is_red_and_named_with_coals_depth():
    ball = {"name": "ball", "sphere": 0.02, "xyz": [0.02, 0, 0.25]}
    with opened(scene=Scene([FAR, ball], floor=-0.01)) as page:
        assert page.surroundings.floor.position[2] == -0.01
        distances = Witness(ROBOT, [ball]).distances(ROBOT.home, gap=0.024)
        assert red(page) == {"link_3", "ball"}
        depth = re.search(r"link_3 would go ([\d.]+) mm into ball", page.contacts.content)[1]
        assert float(depth) == pytest.approx(-1000 * distances["link_3", "ball"], abs=0.06)
        pose(page, np.radians([90, 35, 160, 150, 90]))
        assert {"left_finger", "right_finger", "floor"} <= red(page) - {"ball", "link_3"}
        pose(page, ROBOT.rest)
        assert red(page) == set()
        assert "Nothing is in contact" in page.contacts.content
    with opened(scene=Scene([ball]), collisions=False) as page:
        assert red(page) == set()
        assert "not checked" in page.contacts.content


def test_a_thousand_obstacles_are_three_meshes_each_in_its_place():
    shapes = (
        {"box": [0.01, 0.02, 0.03]},
        {"sphere": 0.01},
        {"cylinder": {"radius": 0.01, "length": 0.05}},
    )
    many = [
        {"name": f"n{k}", "xyz": [0.001 * k, -0.3, 0.1], "rpy": [pi / 2, 0, 0]} | shapes[k % 3]
        for k in range(1000)
    ]
    with opened(scene=Scene(many)) as page:
        batches = page.surroundings.batches
    assert sum(len(names) for _, names in batches.values()) == 1000
    extents = {"box": [0.01, 0.03, 0.02], "sphere": [0.02] * 3, "cylinder": [0.02, 0.05, 0.02]}
    for kind, (mesh, names) in batches.items():
        turn = viser.transforms.SO3(mesh.batched_wxyzs[-1]).as_matrix()
        points = mesh.vertices * mesh.batched_scales[-1] @ turn.T + mesh.batched_positions[-1]
        assert np.ptp(points, axis=0) == pytest.approx(extents[kind], abs=1e-6)
        assert points.mean(axis=0) == pytest.approx(many[int(names[-1][1:])]["xyz"], abs=1e-6)


@pytest.mark.parametrize(
    ("mode", "xyz"), [("position and pitch", [0, 0.02, 0.2]), ("position", [0, 0.2, 0.205])]
)
def test_a_clear_solution_is_preferred(mode, xyz):
    """The first ball blocks one elbow, and the second is on the hand unless the pitch changes."""
    ball = {"name": "ball", "sphere": 0.01, "xyz": xyz}
    found = []
    for obstacles in ([], [ball]):
        posing = Posing(ROBOT, Planner(ROBOT, Scene(obstacles)).checker)
        posing.set_joints(np.radians([90, 75, 163, 92, 90]))
        posing.mode, posing.target[:3, 3] = mode, (0, 0.28, 0.2)
        posing.solve()
        assert course.capax_5r(posing.q)[:3, 3] == pytest.approx([0, 0.28, 0.2])
        found.append(Witness(ROBOT, [ball]).least([posing.q], gap=0.04))
    assert found[0] < 0 < found[1]


def test_the_drivers_scene_and_gap_are_followed_and_a_held_thing_moves_with_the_tool():
    arm = Arm.connect(ROBOT, "mock")
    with opened(arm) as page:
        arm.add_obstacle(name="bead", sphere=0.017, xyz=arm.pose()[:3, 3])
        run_until(page, lambda: page.surroundings.batches)
        assert red(page) == set()
        arm.grasp(0.03)
        run_until(page, lambda: red(page) == {"bead", "left_finger", "right_finger"})
        arm.attach("bead")
        run_until(page, lambda: not page.surroundings.batches)
        pose(page, ASIDE)
        ((bead, *_),) = page.figure.parts["bead"]
        assert bead.name.startswith(f"{page.figure.links['tool0'].name}/")
        assert page.figure.links["tool0"].position == pytest.approx(course.capax_5r(ASIDE)[:3, 3])
        assert bead.position == pytest.approx([0, 0, 0], abs=1e-9)
        arm.detach()
        run_until(page, lambda: page.surroundings.batches and "bead" not in page.figure.parts)


@pytest.mark.slow
def test_the_path_that_is_drawn_is_sent_and_no_stale_one(monkeypatch):
    arm, sent = Arm.connect(ROBOT, "mock", baud=115200), []
    follow = arm._connection.follow
    monkeypatch.setattr(arm._connection, "follow", lambda *a: sent.append(a[1]) or follow(*a))
    with opened(arm) as page:
        mirror, remote = page.mirror, page.mirror.remote
        pose(page, ASIDE)
        mirror.send()  # nothing is drawn yet
        for change in (
            lambda: arm.add_obstacle(FAR),
            lambda: arm.grasp(0.039),
            lambda: arm.move_joints(ROBOT.rest + 0.005),
        ):
            stale = run_until(page, lambda: mirror.preview)
            assert "The direct way takes" in mirror.controls.plan.content
            change()
            sent.clear()
            mirror.send()
            eventually(lambda: not remote.busy)
            assert (sent, "nothing was sent" in remote.report[0]) == ([], True)
            page.step()
            assert mirror.preview is not stale

        arm.add_obstacle(PIN)
        path = run_until(
            page, lambda: "A way round" in mirror.controls.plan.content and mirror.preview.path
        )
        assert f"{path.duration:.1f} s" in mirror.controls.plan.content
        ends = mirror.path.trace.points[[0, -1], [0, 1]]
        assert ends[0] == pytest.approx(course.capax_5r(arm.joints())[:3, 3], abs=1e-6)
        assert ends[1] == pytest.approx(course.capax_5r(ASIDE)[:3, 3], abs=1e-6)
        tool = mirror.path.ghost.links["tool0"]
        run_until(page, lambda: np.linalg.norm(tool.position - ends, axis=1).min() > 0.005)
        assert sent == []
        mirror.send()
        run_until(page, lambda: mirror.controls.follow.value and not mirror.path.trace)
        assert (sent, remote.report[0]) == ([path], "Arrived.")


def test_a_long_search_holds_up_neither_the_page_nor_stop(monkeypatch):
    searching, may_end, plan = threading.Event(), threading.Event(), Planner.plan

    def slow_plan(*arguments):
        searching.set()
        assert may_end.wait(60)
        return plan(*arguments)

    monkeypatch.setattr(Planner, "plan", slow_plan)
    with opened(Arm.connect(ROBOT, "mock")) as page:
        mirror = page.mirror
        pose(page, ASIDE)
        run_until(page, searching.is_set)
        pose(page, np.radians([90, 35, 160, 150, 90]))
        mirror.remote.stop()
        assert ("floor" in red(page), mirror.remote.report[0]) == (True, "Stopped.")
        assert "Planning" in mirror.controls.plan.content
        may_end.set()
        assert run_until(page, lambda: mirror.preview).path is None  # not the way to ASIDE
        assert re.search("No path. At the goal, .* into the floor", page.no_path.content)
        assert mirror.controls.send.disabled


def test_no_search_begins_while_the_goal_keeps_changing():
    previewer, planner = previews.Previewer(), Planner(ROBOT)
    for turn in (0.1, 0.2):
        previewer.ask(previews.Problem(planner, ROBOT.rest, ROBOT.rest - [turn, 0, 0, 0, 0]))
    assert previewer._worker.ident is None


def choose(page, menu, word, change=lambda: None):
    menu.widget.value = word
    page._post(menu, change)
    page.step()


def test_a_frame_is_shown_alone_in_any_convention():
    def shown():
        return [name for name, node in page.frames.nodes.items() if node.visible]

    with opened() as page:
        choose(page, page.alone, "frame 3 alone")
        assert shown() == ["dh_3"]
        choose(page, page.convention, "modified", page._set_convention)
        assert (page.frames.robot.table.convention, shown()) == ("modified", ["dh_3"])
        choose(page, page.alone, "all frames")
        assert shown()[:6] == [f"dh_{i}" for i in range(6)]


def test_the_arrows_are_laid_out_once_the_arm_is_still(monkeypatch):
    with opened() as page:
        poses, arrange = [], AxisLayout.arrange
        monkeypatch.setattr(AxisLayout, "arrange", lambda *a: poses.append(a[1]) or arrange(*a))
        before = [label.position.copy() for label in page.frames.labels.values()]
        for q in np.linspace(ROBOT.home, ROBOT.rest, 5):
            pose(page, q)
        assert poses == []
        run_until(page, lambda: poses)
        page.step()
        assert np.array(poses) == pytest.approx(ROBOT.rest[None])
        assert not np.allclose(before, [label.position for label in page.frames.labels.values()])
