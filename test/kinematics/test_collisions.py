"""Is the arm free here? coal is the witness, or else arithmetic on a simple arm."""

import math

import numpy as np
import pytest

from capax_kinematics import CapaxError, Planner, Robot, Scene
from support.arms import BUILT_IN, random_configurations
from support.witness import Witness, clutter

FIVE = Robot.load("capax_5r")
DOWN = -math.pi / 2
#: The tool points down at (0, 150, 10) mm, and the fingers open along x.
LOW = FIVE.ik_position([0, 0.15, 0.01], DOWN, 0).solutions[0]
BLOCK = {"name": "block", "box": [0.02, 0.02, 0.02], "xyz": [0, 0.15, 0.01]}


def arm_of(*links, joints):
    """Return a chain of joints about or along z, with these collision shapes and no others."""
    text = '<link name="l0"/>'
    for k, (shapes, (kind, xyz)) in enumerate(zip(links, joints, strict=True), 1):
        limit = "" if kind == "continuous" else '<limit lower="-3" upper="3" velocity="1"/>'
        solids = "".join(f"<collision>{shape}</collision>" for shape in shapes)
        text += (
            f'<link name="l{k}">{solids}</link><joint name="j{k}" type="{kind}">{limit}'
            f'<parent link="l{k - 1}"/><child link="l{k}"/><origin xyz="{xyz}"/><axis xyz="0 0 1"/>'
            "</joint>"
        )
    return f'<robot name="simple">{text}</robot>'


def ball(radius, xyz="0 0 0"):
    return f'<origin xyz="{xyz}"/><geometry><sphere radius="{radius}"/></geometry>'


def load(tmp_path, urdf):
    (tmp_path / "simple.urdf").write_text(urdf)
    return Robot.load(tmp_path / "simple.urdf")


def agree_with_coal(name, seed, count):
    robot, rng = Robot.load(name), np.random.default_rng(seed)
    obstacles = clutter(robot, rng, 8)
    gap = rng.uniform(0, robot.gripper.max_opening) if robot.gripper else 0.0
    planner = Planner(robot, Scene(obstacles), gap=gap)
    witness = Witness(robot, obstacles, pairs=planner.checker.pairs)
    positions = random_configurations(robot, rng, count)
    verdicts = planner.is_free(positions)
    assert verdicts.any()
    assert not verdicts.all()
    depths = []
    for q, is_free in zip(positions, verdicts, strict=True):
        distances = witness.distances(q, gap)
        contacts = planner.checker.contacts(q)
        found = {(each.part, each.other): each.depth for each in contacts}
        assert is_free == (not found) == planner.is_free(q)
        assert {pair for pair, each in distances.items() if each < 0.99e-3} <= found.keys()
        for pair, depth in found.items():
            if pair[0] not in ("wrist", "tool"):
                assert distances[pair] < 1.01e-3
                depths.append((depth, -distances[pair]))
    # coal overstates the depth of a ball inside a cylinder, and we that of two rims.
    ours, coals = np.transpose(depths)
    assert np.isclose(ours, coals, rtol=0.01, atol=1e-5).mean() > 0.9
    assert (ours < coals + 1e-3).all()


@pytest.mark.parametrize("name", BUILT_IN)
def test_contacts_are_those_that_coal_finds_within_a_millimetre(name):
    agree_with_coal(name, 0, 40)


@pytest.mark.slow
@pytest.mark.parametrize("name", BUILT_IN)
def test_contacts_are_coals_in_many_scenes(name):
    for seed in range(1, 6):
        agree_with_coal(name, seed, 200)


@pytest.mark.parametrize("kind", ["box", "cylinder", "sphere"])
def test_the_verdict_turns_at_a_millimetre(kind):
    """The arm nears each obstacle, to where coal measures just over and just under 1 mm."""
    rng = np.random.default_rng(1)
    sizes = {"box": [0.05, 0.002, 0.03], "cylinder": {"radius": 0.02, "length": 0.05}}
    for _ in range(4):
        inside = FIVE.home + rng.uniform(0.4, 0.8, 5)
        place = {"xyz": FIVE.frames(inside)["link_5"][:3, 3], "rpy": rng.uniform(-3, 3, 3)}
        thing = [{"name": "thing", kind: sizes.get(kind, 0.02)} | place]
        witness, planner = Witness(FIVE, thing, None), Planner(FIVE, Scene(thing), gap=0.03)
        for wanted in (0.99e-3, 1.01e-3):
            far, near = FIVE.rest * [0, 1, 0, 0, 0], inside
            for _ in range(22):
                q = (far + near) / 2
                far, near = (q, near) if witness.least([q], 0.03) > wanted else (far, q)
            assert planner.is_free(q) == (wanted > 1e-3)


def test_a_batch_of_any_size_gives_the_answers_of_single_checks():
    rng = np.random.default_rng(2)
    planner = Planner(FIVE, Scene(clutter(FIVE, rng, 30)))
    positions = random_configurations(FIVE, rng, 19)
    single = [planner.is_free(q) for q in positions]
    assert {type(each) for each in single} == {bool}
    for count in range(20):
        assert planner.is_free(positions[:count]).tolist() == single[:count]
    assert planner.is_free(positions[::-1]).tolist() == single[::-1]


def test_a_thousand_obstacles_give_the_contacts_of_each_by_itself():
    rng = np.random.default_rng(3)
    centres = rng.uniform([-0.15, 0.04, 0], [0.15, 0.3, 0.3], (1000, 3))
    balls = [{"name": f"b{k}", "sphere": 0.003, "xyz": xyz} for k, xyz in enumerate(centres)]
    distances = Witness(FIVE, balls, None).distances(LOW)
    expected = {pair for pair, each in distances.items() if each < 1e-3}
    assert len(expected) > 3
    assert set(Planner(FIVE, Scene(balls)).collisions(LOW, gap=0)) == expected


def test_with_no_gap_the_fingers_count_at_every_gap():
    planner = Planner(FIVE, Scene([BLOCK]))
    assert sorted(planner.collisions(LOW)) == [("left_finger", "block"), ("right_finger", "block")]
    assert [planner.is_free(LOW, gap) for gap in (0.0215, 0.0225)] == [False, True]
    assert Planner(FIVE, Scene([BLOCK]), gap=0.04).collisions(LOW) == []
    assert not Planner(FIVE, Scene([BLOCK]), gap=0.04).is_free(LOW, gap=(0.02, 0.04))


def test_the_default_scene_is_a_floor_and_the_arm_itself():
    under, in_base = (
        FIVE.ik_position(xyz).solutions[0] for xyz in ([0, 0.2, -0.01], [0, 0.055, 0.005])
    )
    assert ("left_finger", "floor") in Planner(FIVE).collisions(under)
    assert Planner(FIVE, Scene(floor=None)).is_free(under)
    assert {other for _, other in Planner(FIVE).collisions(in_base)} & {"base_link", "link_1"}


def test_without_collisions_only_the_wrist_and_the_tool_count():
    planner = Planner(FIVE, Scene([BLOCK]), collisions=False)
    at = [FIVE.ik_position([0, 0.15, z], DOWN).solutions[0] for z in (0.01, -0.0004, -0.0006)]
    assert [planner.collisions(q) for q in at] == [[], [], [("tool", "floor")]]
    q = np.radians([90, 60, 150, 180, 90])  # The wrist is at z = 190.933 mm.
    for floor, contacts in [(0.1914, ["tool"]), (0.1915, ["tool", "wrist"])]:
        for robot in (FIVE, FIVE.to_convention("modified")):
            found = Planner(robot, Scene(floor=floor), collisions=False).collisions(q)
            assert [part for part, _ in found] == contacts


def test_neighbours_and_parts_that_touch_at_home_or_nearly_everywhere_are_not_paired(tmp_path):
    turns = [("revolute", "0 0 0.5"), ("revolute", "0 0 0"), ("revolute", "0 0 0")]

    def pairs(first, third):
        robot = load(tmp_path, arm_of([first], [ball(0.3)], [third], joints=turns))
        return Planner(robot).checker.pairs

    assert pairs(ball(0.05, "0.2 0 0"), ball(0.05, "-0.2 0 0")) == [("link_3", "link_1")]
    assert pairs(ball(0.05, "0.2 0 0"), ball(0.05, "0.2 0 0")) == []
    # Two balls of radius r, on a circle of 0.2, are apart for 2 acos(r / 0.2) of each turn.
    assert pairs(ball(0.19, "0.2 0 0"), ball(0.19, "-0.2 0 0")) == [("link_3", "link_1")]
    assert pairs(ball(0.1994, "0.2 0 0"), ball(0.1994, "-0.2 0 0")) == []


def test_an_arm_may_stand_on_a_table_that_is_an_obstacle():
    def table(top):
        return Scene([{"name": "table", "box": [1, 1, 0.04], "xyz": [0, 0, top - 0.02]}], None)

    assert Planner(FIVE, table(0)).is_free(LOW)
    assert Planner(FIVE, table(0.005)).collisions(LOW) == [("link_1", "table")]


def test_a_shoulder_at_the_floors_height_leaves_the_rest_checked():
    robot = Robot.from_dh(theta=[0, 0, 0], d=[0, 0, 0], a=[0, 0.3, 0.3], alpha=[math.pi / 2, 0, 0])
    planner = Planner(robot)
    assert planner.is_free([0, 1, 0])
    assert ("link_3", "floor") in planner.collisions([0, 0.5, -2])


def test_a_floor_over_the_whole_arm_frees_nothing():
    assert not Planner(FIVE, Scene(floor=0.6)).is_free(FIVE.home)


def test_a_held_object_is_part_of_the_arm_and_may_stand_on_things():
    wall = {"name": "wall", "box": [0.1, 0.002, 0.008], "xyz": [0, 0.165, 0.004]}
    scene = Scene([BLOCK, wall]).with_attached("block", FIVE.fk(LOW))
    planner = Planner(FIVE, scene, gap=0.015)

    def contacts(y, z):
        return planner.collisions(FIVE.ik_position([0, y, z], DOWN, 0).solutions[0])

    assert contacts(0.15, 0.01) == []
    assert contacts(0.15, 0.009) == [("block", "floor")]
    assert contacts(0.155, 0.01) == [("block", "wall")]


def test_a_held_object_is_checked_against_the_arm():
    stick = {"name": "stick", "box": [0.01, 0.4, 0.01], "xyz": [0, 0.15, 0.01]}
    planner = Planner(FIVE, Scene([stick]).with_attached("stick", FIVE.fk(LOW)))
    assert planner.collisions(LOW) == [("stick", "link_1"), ("stick", "base_link")]


@pytest.mark.parametrize(
    ("x", "start", "end", "is_refused"),
    [
        (0.0, 0.04, 0.0, False),  # grasping
        (0.0, 0.0, 0.04, False),  # letting go
        (0.004, 0.0, 0.04, False),
        (0.03, 0.0, 0.04, True),
        (0.03, 0.0, 0.02, False),
    ],
)
def test_fingers_may_close_on_an_obstacle_but_not_open_into_one(x, start, end, is_refused):
    block = {"name": "block", "box": [0.02, 0.05, 0.05], "xyz": [x, 0.15, 0.005]}
    found = Planner(FIVE, Scene([block])).checker.stroke_violation(LOW, start, end)
    assert (found.contact.other if found else None) == ("block" if is_refused else None)


def test_fingers_may_not_open_through_a_plate_that_they_almost_touch():
    plate = {"name": "plate", "box": [0.001, 0.05, 0.02], "xyz": [0.0056 + 0.001, 0.15, 0.01]}
    checker = Planner(FIVE, Scene([plate])).checker
    assert checker.with_gap(0.04, 0.04).is_free(LOW[None])
    assert checker.stroke_violation(LOW, 0.0, 0.04)


def test_a_shape_that_touches_a_plate_may_not_go_through_it(tmp_path):
    robot = load(tmp_path, arm_of([ball(0.001)], joints=[("prismatic", "0 0 0")]))
    plate = {"name": "plate", "box": [1, 1, 0.001], "xyz": [0, 0, 0.5]}
    checker = Planner(robot, Scene([plate], None)).checker
    assert checker.allows([0.502], [1.0])
    assert not checker.allows([0.502], [0.0])


def test_the_time_to_contact_is_distance_over_speed(tmp_path):
    robot = load(tmp_path, arm_of([ball(0.01)], joints=[("prismatic", "0 0 0")]))
    checker, q = Planner(robot).checker, np.array([0.0514])
    assert checker.time_to_contact(q, np.array([-0.1]), 1.0) == pytest.approx(0.4)
    assert checker.time_to_contact(q, np.array([0.1]), 1.0) == math.inf


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Planner("capax_5r"), "must be a Robot"),
        (lambda: Planner(FIVE, "desk.yaml"), "must be a Scene.*Scene.load"),
        (lambda: Planner(FIVE, collisions="false"), "True or False"),
        (lambda: Planner(FIVE, period=-1), "cannot be negative"),
        (lambda: Planner(FIVE, gap=20), "opens from 0 to 0.04 m.*mm"),
        (lambda: Planner(FIVE, Scene(floor=30)), "floor must be a height in metres"),
        (lambda: Planner(FIVE).is_free([0, 0]), "needs 5 joint values"),
        (lambda: Planner(FIVE).is_free(np.zeros((3, 4))), r"\(N, 5\), not \(3, 4\)"),
        (lambda: Planner(FIVE).is_free([LOW, LOW * math.nan]), r"q\[1\] must be finite"),
        (lambda: Planner(FIVE).collisions(LOW * 1e300), "no arm can take"),
        (lambda: Planner(FIVE).checker.allows(LOW, LOW * math.nan), "finite"),
        (
            lambda: Planner(
                FIVE, Scene([BLOCK | {"name": "tool"}]).with_attached("tool", np.eye(4))
            ),
            '"tool"',
        ),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(CapaxError, match=words):
        call()
