"""Random commands among obstacles that come and go. coal judges every frame that is sent."""

import contextlib
import itertools

import numpy as np
import pytest

pytest.importorskip("coal")

from capax_driver.control.driver import State
from capax_driver.control.goal import points_of
from capax_driver.control.scene_edits import SceneEdit
from capax_driver.runner import planner_for
from capax_kinematics import CapaxError
from support.ordeal import ODDS, Ordeal
from support.streams import clearance

SCENE_ODDS = ODDS | {"add": 22, "remove": 8, "plan": 12, "carry": 5, "jog": 20, "grip": 14}
SCENE_ODDS |= {"fault": 0, "repair": 0, "enable": 8}
MOST_OBSTACLES = 4
TOUCH = 7e-4  # what is held may rest on things


class Cluttered(Ordeal):
    """Adds obstacles close to the arm and to where it is going, and notes any contact."""

    def __init__(self, *arguments):
        self.names, self.judged = (f"thing {i}" for i in itertools.count()), None
        super().__init__(*arguments)

    def distance(self, scene):
        mover = self.driver.mover
        return clearance(self.driver.envelope.robot, scene, mover.position, mover.gap)

    def step(self, until=np.inf):
        mover = self.driver.mover
        position, gap, state = mover.position, mover.gap, self.driver.state
        before = self.judged if self.judged is not None else self.distance(mover.envelope.scene)
        super().step(until)
        self.judged = before
        if position is not mover.position or gap != mover.gap:
            self.judged = self.distance(mover.envelope.scene)
            may_touch = mover.gap < gap or state is State.WAKING or before < 0
            assert may_touch or self.judged > -TOUCH
            self.counts["near"] += 0 < self.judged < 0.01

    def change_scene(self, scene):
        self.judged = None
        return super().change_scene(scene)

    def something_near(self):
        random, following = self.random, self.driver.mover.following
        q = self.driver.mover.position
        if following:
            q = following[1].trajectory.sample(following[1].time + random.exponential(0.5))[0]
        size = random.uniform(0.001, 0.04, 3)
        shapes = [
            {"box": size},
            {"sphere": size[0]},
            {"cylinder": {"radius": size[0], "length": size[1]}},
        ]
        xyz = self.robot.fk(q)[:3, 3] + random.normal(0, 0.04, 3)
        return {"name": next(self.names), "xyz": xyz, "rpy": size * 99} | random.choice(shapes)

    def do(self, command):
        mover, envelope = self.driver.mover, self.driver.envelope
        scene = envelope.scene
        if command == "add" and len(scene.obstacles) < MOST_OBSTACLES:
            fuller = scene.with_obstacle(self.something_near())
            if self.distance(fuller) > 0.001:
                self.change_scene(fuller)
        elif command in ("add", "remove", "carry") and scene.obstacles:
            name = self.random.choice([each.name for each in scene.obstacles])
            edit = SceneEdit("remove", name)
            if command == "carry" and not mover.joints_moving:
                edit = SceneEdit("detach" if scene.obstacle(name).is_held else "attach", name)
            self.change_scene(edit.apply(scene, self.robot, mover.position))
        elif command == "plan" and not mover.joints_moving:
            path = planner_for(envelope, self.period).plan(mover.position, self.somewhere(0.2), 1)
            self.follow(*points_of(path))
        elif command in ODDS:
            super().do(command)


@pytest.mark.parametrize(
    ("controller", "baud", "robot", "seed", "count"),
    [
        ("ssc32", 9600, "capax_5r", 4, 200),
        pytest.param("maestro", 115200, "capax_4r", 2, 300, marks=pytest.mark.slow),
        pytest.param("ssc32", 9600, "scara_prr", 3, 300, marks=pytest.mark.slow),
    ],
)
def test_no_frame_brings_the_body_into_contact(controller, baud, robot, seed, count):
    ordeal = Cluttered(controller, baud, robot, seed)
    odds = np.array(list(SCENE_ODDS.values())) / sum(SCENE_ODDS.values())
    for command in ordeal.random.choice(list(SCENE_ODDS), count, p=odds):
        with contextlib.suppress(CapaxError):
            ordeal.do(command)
        ordeal.run(ordeal.random.exponential(0.1 if ordeal.driver.state is State.ENABLED else 0.4))
    ordeal.wait(lambda: all(reply.done() for reply in ordeal.replies))
    errors = [str(reply.exception()) for reply in ordeal.replies if reply.exception()]
    assert not [error for error in errors if "bug" in error]
    assert any("The scene has changed" in error for error in errors)
    assert ordeal.counts["near"] > 10
