"""The driver's scene over ROS: its services and topic, `Arm`, and move_to."""

import math

import pytest

pytest.importorskip("rclpy")

from geometry_msgs.msg import Point, Pose, Quaternion
from sensor_msgs.msg import JointState

from capax import msg
from capax.action import MoveTo
from capax.srv import AddObstacles, ChangeObstacle, GetScene
from capax_driver import Arm, MoveError
from capax_kinematics import CapaxError, Robot, Scene
from capax_kinematics.formats.robot_file.writing import to_robot_file
from support.bench import brisk
from support.ros import DRIVER, KINEMATICS, graph, target

pytestmark = [pytest.mark.ros, pytest.mark.slow]

LEFT, RIGHT = (-0.1, 0.11, 0.02), (0.1, 0.11, 0.02)
DOWN = {"pitch": -math.pi / 2, "speed": 1.0}
FAR = {"name": "far", "box": [0.1, 0.2, 0.3], "xyz": [1, 0, 0], "rpy": [0, 0, 0.5]}


def ball(name, xyz, radius=0.03, **fields):
    pose = Pose(position=Point(**dict(zip("xyz", map(float, xyz), strict=True))))
    return msg.Obstacle(
        **{"name": name, "shape": "sphere", "size": [radius], "pose": pose} | fields
    )


def add(ros, *obstacles):
    return ros.call(AddObstacles, "capax_driver/add_obstacles", obstacles=list(obstacles))


def names(ros):
    return [each.name for each in ros.call(GetScene, "capax_driver/get_scene").scene.obstacles]


def send(ros, xyz, **fields):
    goal = {"mode": 2, "target": target(xyz), **DOWN, **fields}
    return ros.send(MoveTo, "capax_kinematics/move_to", **goal)


def move(ros, xyz, **fields):
    return ros.finish(send(ros, xyz, **fields)).result


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scene")
    (folder / "arm.yaml").write_text(to_robot_file(brisk("capax_5r")))
    (folder / "desk.yaml").write_text(f"{{units: {{angle: rad}}, floor: 0.2, obstacles: [{FAR}]}}")
    with graph() as ros:
        ros.start(KINEMATICS, robot=folder / "arm.yaml")
        ros.start(
            DRIVER, robot=folder / "arm.yaml", scene=folder / "desk.yaml", floor=0, baud=115200
        )
        ros.states = ros.listen(JointState, "joint_states")
        ros.wait(lambda: ros.states, "joint states")
        yield ros


@pytest.fixture
def ros(shared):
    yield shared
    for name in set(names(shared)) - {"far"}:
        assert shared.call(ChangeObstacle, "capax_driver/remove_obstacle", name=name).success


def test_the_topic_gives_a_late_subscriber_the_scene_and_then_each_change(ros):
    scenes = ros.listen(msg.Scene, "capax_driver/scene", latched=True)
    ros.wait(lambda: scenes, "the scene")
    (far,) = scenes[-1].obstacles
    assert (scenes[-1].floor, far.shape, list(far.size)) == (0, "box", [0.1, 0.2, 0.3])
    assert far.pose.orientation.z == pytest.approx(math.sin(0.25))
    assert add(ros, ball("ball", (0, 1, 0))).success
    ros.wait(lambda: len(scenes[-1].obstacles) == 2, "the change")
    assert scenes[-1].revision == scenes[0].revision + 1


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"shape": "cube"}, "Choose from: box, cylinder, sphere"),
        ({"shape": "cylinder"}, "has 2 numbers, not 1"),
        ({"size": [30.0]}, "Was 30 mm meant"),
        ({"size": [math.nan]}, "finite"),
        ({"pose": Pose(orientation=Quaternion(w=0.0))}, "quaternion is zero"),
        ({"name": "far"}, 'Two obstacles are called "far"'),
        ({"name": ""}, "name"),
        ({"is_held": True}, "from the tool"),
    ],
)
def test_one_bad_obstacle_adds_none(ros, fields, reason):
    bad = ball("bad", (0, 1, 0))
    for name, value in fields.items():
        setattr(bad, name, value)
    answer = add(ros, ball("good", (1, 1, 0)), bad)
    assert (answer.success, reason in answer.message) == (False, True), answer.message
    assert names(ros) == ["far"]


def test_move_to_plans_with_the_scene_of_the_moment(ros):
    assert move(ros, LEFT).success
    assert add(ros, ball("ball", RIGHT)).success
    result = move(ros, RIGHT)
    assert (result.status, "ball" in result.message) == ("collision", True)
    assert ros.call(ChangeObstacle, "capax_driver/remove_obstacle", name="ball").success
    assert add(ros, ball("between", (0, 0.15, 0.02))).success
    assert move(ros, (-0.02, 0.145, 0.02), linear=True).status == "collision"
    assert move(ros, RIGHT).success  # the driver would refuse the direct way


def test_a_new_obstacle_ends_a_running_move_to(ros):
    assert move(ros, LEFT).success
    start = ros.states[-1].position[0]
    handle = send(ros, RIGHT, speed=0.01)
    ros.wait(lambda: ros.states[-1].position[0] < start - 0.02, "the arm to move")
    assert add(ros, ball("ball", RIGHT)).success
    result = ros.finish(handle).result
    assert (result.status, result.message[:22]) == ("collision", "The scene has changed.")


def test_arm_carries_an_obstacle_of_the_drivers(ros):
    with Arm.connect(brisk("capax_5r"), timeout=60) as arm:
        arm.move_to(LEFT, **DOWN)
        arm.add_obstacle(name="nut", sphere=0.005, xyz=LEFT)
        with pytest.raises(CapaxError, match="from the tool"):
            arm.attach("far")
        arm.attach("nut")
        assert arm.scene.obstacle("nut").is_held
        arm.move_to(RIGHT, **DOWN)
        arm.release()
    nut = ros.call(GetScene, "capax_driver/get_scene").scene.obstacles[1]
    assert (nut.is_held, nut.pose.position.x) == (False, pytest.approx(RIGHT[0], abs=1e-4))


def test_a_clients_own_scene_holds_in_addition(ros):
    assert move(ros, LEFT).success
    assert add(ros, ball("mug", (0, 0, 0.4))).success
    own = Scene([FAR, {"name": "mug", "sphere": 0.03, "xyz": RIGHT}], floor=None)
    with Arm.connect(brisk("capax_5r"), scene=own, timeout=60) as arm:
        assert repr(arm.scene) == "<Scene: floor at 0 m, far, mug, mug (own)>"
        for command, other in [(arm.home, "mug"), (lambda: arm.move_to(RIGHT, **DOWN), "own")]:
            with pytest.raises(MoveError, match=other) as failure:
                command()
            assert failure.value.status == "collision"
        arm.remove_obstacle("mug (own)")
        arm.move_to(RIGHT, **DOWN)
    assert names(ros) == ["far", "mug"]


@pytest.mark.slow
def test_a_clients_own_scene_holds_for_its_fingers_and_for_a_previewed_path(ros):
    with Arm.connect(brisk("capax_5r"), timeout=60) as arm:
        arm.grasp(0.0)
        arm.move_to(LEFT, **DOWN)
        beside = (arm.pose() @ [0, 0.0206, 0, 1])[:3]
        path = arm._plan(lambda planner, q: planner.plan_to(q, RIGHT, pitch=-math.pi / 2))
    pins = [
        {"name": "pin", "sphere": 0.005, "xyz": beside},
        {"name": "peg", "sphere": 0.005, "xyz": RIGHT},
    ]
    with Arm.connect(brisk("capax_5r"), scene=Scene(pins), timeout=60) as arm:
        with pytest.raises(MoveError, match=r"finger.*pin"):
            arm.release()
        arm.remove_obstacle("pin")
        with pytest.raises(MoveError, match="peg"):
            arm._follow(path)
        arm.release()


def test_a_client_cannot_turn_the_drivers_check_off(ros):
    with pytest.raises(CapaxError, match="cannot turn that off"):
        Arm.connect("capax_5r", collisions=False, timeout=60)


@pytest.mark.slow
def test_a_thousand_obstacles_reach_the_clients_whole(shared):
    ros = shared  # the last test that uses it, so nothing is removed afterwards
    dust = [ball(f"dust {i}", (1 + i / 1000, 1, 0), 0.001) for i in range(998)]
    assert add(ros, *dust, ball("ball", (0, 0.2, 0.2))).success
    assert move(ros, (0, 0.2, 0.2), mode=1).status == "collision"
    with Arm.connect(brisk("capax_5r"), timeout=60) as arm:
        assert len(arm.scene.obstacles) == 1000
        arm.move_to(LEFT, **DOWN)


@pytest.mark.slow
def test_clients_follow_a_driver_that_does_not_check_the_body():
    with graph() as ros:
        ros.start(KINEMATICS)
        ros.start(DRIVER, collisions=False, baud=115200)
        sideways = {"mode": 2, "pitch": -0.07}  # the hand lies half in the table
        assert move(ros, (0, 0.27, 0.008), **sideways).success
        with Arm.connect("capax_5r", timeout=60) as arm:
            arm.home(speed=1)
            arm.move_to((0, 0.27, 0.008), pitch=-0.07, speed=1)
            arm.home(speed=1)
        with Arm.connect(Robot.load("capax_5r"), collisions=True) as arm, pytest.raises(MoveError):
            arm.move_to((0, 0.27, 0.008), pitch=-0.07)
