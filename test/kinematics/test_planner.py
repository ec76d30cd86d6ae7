"""Paths among obstacles, with coal as the witness."""

import math
import pickle
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from capax_kinematics import CapaxError, Planner, Robot, Scene
from capax_kinematics.collision.loading import LEVERS
from capax_kinematics.kernels import COMPILED
from capax_kinematics.planning import Trajectory, moves
from capax_kinematics.planning.search import curves_round, find_route
from capax_kinematics.planning.search.loading import Margins
from capax_kinematics.planning.search.smoothing import rounded
from support.arms import BUILT_IN, random_configurations
from support.installs import ROOT
from support.kernel_samples import python_in
from support.witness import Witness, clutter

FIVE = Robot.load("capax_5r")
DOWN = -math.pi / 2
PLATE = {"name": "plate", "box": [0.001, 0.2, 0.12], "xyz": [0, 0.2, 0.06]}


def down_at(x, y, z):
    return FIVE.ik_position([x, y, z], DOWN, math.pi / 2).solutions[0]


LEFT, RIGHT = down_at(-0.1, 0.12, 0.02), down_at(0.1, 0.12, 0.02)


def samples(path, count=150):
    return path.at(np.linspace(0, path.duration, count))


def refusal(call, *arguments, **options):
    with pytest.raises(CapaxError) as caught:
        call(*arguments, **options)
    return caught.value.status, str(caught.value)


def plan_in_clutter(name, seed, count):
    """Plan between free poses, witness each path, and return how many went round."""
    robot, rng = Robot.load(name), np.random.default_rng(seed)
    obstacles = clutter(robot, rng, 8)
    planner = Planner(robot, Scene(obstacles))
    witness = Witness(robot, obstacles, pairs=planner.checker.pairs)
    positions = random_configurations(robot, rng, 400)
    free = positions[planner.is_free(positions)]
    detours = 0
    for start, end in zip(free[:count], free[count:], strict=False):
        try:
            path = planner.plan(start, end)
        except CapaxError as error:
            status = error.status
            assert status == "no_path"
            continue
        q = samples(path)
        assert_allclose(q[[0, -1]], [start, end], atol=1e-12)
        assert_allclose(np.clip(q, *robot.limits.T), q, atol=1e-9)
        gap = rng.choice([0, robot.gripper.max_opening]) if robot.gripper else 0.0
        assert witness.least(q, gap) > 0.7e-3
        detours += not planner.checker.allows(start, end)
    return detours


def test_coal_finds_no_contact_on_a_path():
    assert plan_in_clutter("capax_5r", 0, 4)


@pytest.mark.slow
@pytest.mark.parametrize("name", BUILT_IN)
def test_coal_finds_no_contact_on_any_arms_paths(name, monkeypatch):
    monkeypatch.setattr(moves, "TIME_LIMIT", moves.TIME_LIMIT / 5)  # some arms have no way round
    assert sum(plan_in_clutter(name, seed, 8) for seed in range(1, 5)) or name == "scara_prr"


@pytest.mark.parametrize("order", [0, 1, 2])
def test_no_polynomial_jumps_a_plate_or_a_wire(order):
    """A slim tip sweeps past so fast that samples 0.02 rad apart would miss most of them."""
    robot = Robot.from_dh(theta=[0], d=[0], a=[3], alpha=[0])
    rng = np.random.default_rng(order)
    points = np.full((2, 3, 1), math.nan)
    points[:, 0, 0], points[:, 1 : 1 + order] = (-1.4, 1.4), 0.0
    path = Trajectory.through(np.array([0.0, 1.0]), points)
    tip = 3.0 + 0.01  # as far as the corner of its bar reaches, and no further
    for angle in rng.uniform(-1.3, 1.3, 20):
        for radius, is_hit in [(2.9, True), (tip + 0.003, False)]:
            wire = {"cylinder": {"radius": 0.0005, "length": 1}, "name": "wire"}
            wire["xyz"] = [radius * math.cos(angle), radius * math.sin(angle), 0]
            assert bool(path.violation(Planner(robot, Scene([wire])).checker)) == is_hit


def test_a_graze_between_two_samples_is_found():
    """The tip of the arm passes through each ball for under a hundredth of its swing."""
    start, end = np.radians([[0, 0, 90, 90, 90], [180, 0, 90, 90, 90]])
    reach, height = FIVE.fk(start)[[0, 2], 3]
    for angle in np.random.default_rng(0).uniform(0.2, 2.9, 30):
        for beyond, is_free in [(0.0005, False), (0.0025, True)]:
            xyz = [(reach + beyond) * math.cos(angle), (reach + beyond) * math.sin(angle), height]
            ball = Scene([{"name": "ball", "sphere": 0.001, "xyz": xyz}])
            assert Planner(FIVE, ball, gap=0).checker.allows(start, end) == is_free


@pytest.mark.parametrize("name", BUILT_IN)
def test_no_joint_changes_a_distance_faster_than_its_lever(name):
    robot, rng = Robot.load(name), np.random.default_rng(0)
    pairs = Planner(robot, Scene(clutter(robot, rng, 3))).checker.all_pairs
    probe, tables, nudges = pairs.probe(), pairs.tables(), np.eye(len(robot.joints))
    for q in random_configurations(robot, rng, 8):
        for near in pairs.nearest(q, math.inf):
            changes = abs(probe.distances(q + 1e-3 * nudges, *near[1:]) - near.distance)
            rows = [tables.pairs[near.pair, LEVERS:], *tables.levers[list(near[2:])]]
            assert near.distance < 0 or (changes <= 1e-3 * np.min(rows, axis=0) + 1e-7).all()


def test_a_slide_with_no_limit_is_proven_however_far_out_it_is():
    robot = Robot.from_dh(theta=[0, 0], d=[0, 0], a=[0, 0], alpha=[DOWN, 0], joint_types="RP")
    for angle in np.linspace(-0.9, 0.9, 7):
        ball = {
            "name": "ball",
            "sphere": 0.001,
            "xyz": [-9 * math.sin(angle), 9 * math.cos(angle), 0],
        }
        checker = Planner(robot, Scene([ball], None)).checker
        assert not checker.allows([-1, 9.1], [1, 9.1])
        assert checker.allows([-1, 8], [1, 8])


def test_the_direct_way_is_taken_when_it_is_free():
    q = samples(Planner(FIVE).plan(LEFT, RIGHT))
    assert_allclose(q[:, 1:], np.tile(LEFT[1:], (len(q), 1)), atol=1e-9)


def test_a_way_round_keeps_a_margin_and_moves_no_joint_without_need():
    path = Planner(FIVE, Scene([PLATE])).plan(LEFT, RIGHT)
    q = samples(path)
    assert Witness(FIVE, [PLATE], None).least(q, 0.04) > 0.005
    assert np.ptp(q[:, 4]) < 1e-9
    assert (np.diff(q[:, 0]) < 1e-9).all()
    assert np.abs(np.diff(q[5:-5], axis=0)).max(axis=1).min() > 2e-3  # it never halts
    assert path.duration < 2 * Planner(FIVE).plan(LEFT, RIGHT).duration


def test_a_problem_always_has_the_same_path_in_any_thread():
    planner = Planner(FIVE, Scene([PLATE]))
    with ThreadPoolExecutor(3) as pool:
        paths = list(pool.map(lambda _: planner.plan(LEFT, RIGHT), range(6)))
    for path in [*paths, Planner(Robot.load("capax_5r"), Scene([PLATE])).plan(LEFT, RIGHT)]:
        assert_array_equal(path.points, paths[0].points)


def test_the_margin_gives_way_to_a_narrow_gap():
    """The only way through a wall is a slot that leaves the arm 2.5 mm above and below."""
    robot = Robot.from_dh(
        theta=[0, 0],
        d=[0, 0],
        a=[0, 0.3],
        alpha=[0, 0],
        joint_types="PR",
        limits=[(0, 0.5), (-1, 1)],
    )

    def slab(name, centre):
        return {"name": name, "box": [0.1, 0.01, 0.6], "xyz": [0.25, 0, centre]}

    room = Witness(robot, [slab("top", 0.6)], None).least([[0.25, 0]]) - 0.0025
    wall = [slab("top", 0.6 - room), slab("bottom", -0.1 + room)]
    path = Planner(robot, Scene(wall, None)).plan([0.05, -0.9], [0.05, 0.9])
    assert 1e-3 < Witness(robot, wall, None).least(samples(path, 500)) < 0.0026


def test_an_end_that_is_barely_free_can_be_reached_by_a_way_round():
    planner, end = Planner(FIVE, Scene([PLATE])), down_at(0.1, 0.12, 0.0012)
    assert_allclose(planner.plan(LEFT, end).positions[-1], end)


def test_the_first_curve_is_free_and_one_that_is_not_is_never_used(monkeypatch):
    planner = Planner(FIVE, Scene([PLATE]))
    good = next(curves_round(planner.checker, LEFT, RIGHT[None], math.inf))
    assert not planner.checker.violation(good)
    direct = np.array([[LEFT, RIGHT - LEFT, 0 * LEFT]])
    monkeypatch.setattr(moves, "curves_round", lambda *_: iter([direct, good]))
    assert not planner.plan(LEFT, RIGHT).violation(planner.checker)


def test_a_corner_is_rounded_only_as_far_as_is_free():
    corners = np.radians([[70, 20, 90, 90, 0], [90, 20, 90, 90, 0], [90, 40, 90, 90, 0]])
    inside = (FIVE.fk(corners[1]) @ [-0.012, -0.031, -0.01, 1])[:3]
    checker = Planner(FIVE, Scene([{"name": "ball", "sphere": 0.001, "xyz": inside}])).checker
    curve = rounded(Margins(checker.all_pairs.probe(), corners[1:2]), corners)
    assert not checker.violation(curve)


def test_another_end_is_taken_if_the_nearest_is_shut_off():
    robot = Robot.from_dh(theta=[0], d=[0], a=[0.3], alpha=[0], limits=[(-3, 3)])
    checker = Planner(robot, Scene([{"name": "post", "sphere": 0.01, "xyz": [0.2, 0, 0]}])).checker
    route = find_route(checker, np.array([-0.5]), np.array([[0.5], [-2.9]]))
    assert route[-1] == -2.9


def test_a_search_that_fails_ends_in_time():
    wall = {"name": "wall", "box": [0.001, 1, 1], "xyz": [0, 0.56, 0.5]}
    lid = {"name": "lid", "box": [1, 1, 0.01], "xyz": [0, 0, 0.25]}
    began = time.process_time()
    status, message = refusal(Planner(FIVE, Scene([wall, lid])).plan, LEFT, RIGHT)
    assert time.process_time() - began < 2 or not COMPILED
    assert status == "no_path"
    assert "into wall" in message


def test_a_goal_in_contact_is_refused_with_its_depth():
    status, message = refusal(Planner(FIVE).plan, LEFT, down_at(0, 0.15, -0.012))
    assert status == "collision"
    assert "finger would go 12 mm into the floor, with the tool at (0, 150, -12) mm" in message
    assert "estimates" in message
    assert "collisions=false" in message


def test_a_line_is_never_bent_and_its_refusal_gives_the_place():
    ball = {"name": "ball", "sphere": 0.005, "xyz": [0.02, 0.16, 0.018]}
    planner, start = Planner(FIVE, Scene([ball]), gap=0), down_at(-0.06, 0.16, 0.02)
    status, message = refusal(planner.plan_to, start, [0.06, 0.16, 0.02], DOWN, 1.57, linear=True)
    assert status == "collision"
    assert "would go 3 mm into ball" in message
    assert 58 < int(message.partition("At ")[2].partition("%")[0]) < 70
    assert planner.plan_to(start, [0.06, 0.16, 0.02], DOWN, 1.57).duration > 0


def test_a_free_pitch_and_roll_are_chosen_to_be_clear():
    target, witness = [-0.261, 0.052, 0.011], Witness(FIVE)
    assert witness.least(FIVE.ik_position(target).solutions[:1], 0.04) < -0.005
    q = samples(Planner(FIVE).plan_to(FIVE.home, target))
    assert witness.least(q, 0.04) > 0
    assert_allclose(FIVE.fk(q[-1])[:3, 3], target, atol=1e-9)


def test_the_tool_is_not_rolled_where_another_pitch_will_do():
    start = FIVE.ik_position([0, 0.25, 0.03], -0.8, math.pi / 2).solutions[0]
    assert not Planner(FIVE).is_free(FIVE.ik_position([0, 0.25, 0.014], seed=start).solutions).any()
    for linear in (False, True):
        end = Planner(FIVE).plan_to(start, [0, 0.25, 0.014], linear=linear).positions[-1]
        assert end[4] == pytest.approx(math.pi / 2)


def test_a_fixed_roll_is_kept_and_the_refusal_offers_another():
    side = {"name": "side", "box": [0.01, 0.1, 0.02], "xyz": [0.025, 0.15, 0.005]}
    planner, target = Planner(FIVE, Scene([side])), [0, 0.15, 0.01]
    _, message = refusal(planner.plan_to, FIVE.home, target, DOWN, 0)
    roll = math.radians(float(message.partition("a roll of ")[2].split()[0]))
    assert planner.plan_to(FIVE.home, target, DOWN, roll).positions[-1, 4] == pytest.approx(roll)
    end = planner.plan_to([*FIVE.home[:4], 0], target, DOWN).positions[-1]
    assert FIVE.pitch(end) == pytest.approx(DOWN)
    assert Witness(FIVE, [side]).least([end], 0.04) > 0


def test_a_line_takes_a_roll_that_is_clear():
    side = {"name": "side", "box": [0.01, 0.01, 0.012], "xyz": [0.03, 0.15, 0.006]}
    start = FIVE.ik_position([0, 0.15, 0.035], DOWN, 0).solutions[0]
    planner, target = Planner(FIVE, Scene([side])), [0, 0.15, 0.01]
    assert refusal(planner.plan_to, start, target, DOWN, 0, linear=True)[0] == "collision"
    q = samples(planner.plan_to(start, target, DOWN, linear=True), 30)
    assert Witness(FIVE, [side]).least(q, 0.04) > 0


def test_a_refusal_offers_a_pitch_that_clears():
    planner, target = Planner(FIVE), [0, 0.25, 0.014]
    _, message = refusal(planner.plan_to, FIVE.home, target, -0.9, math.pi / 2)
    pitch = math.radians(float(message.partition("At a pitch of ")[2].split()[0]))
    assert Witness(FIVE).least(samples(planner.plan_to(FIVE.home, target, pitch, math.pi / 2))) > 0


def test_the_branch_that_is_clear_is_taken():
    robot = Robot.load("planar_3r")
    near, far = robot.ik(robot.fk(robot.home), robot.home).solutions
    post = {"name": "post", "sphere": 0.02, "xyz": robot.frames(near)["link_2"][:3, 3]}
    path = Planner(robot, Scene([post])).plan_to(far + 0.3 * (near - far), robot.fk(near))
    assert_allclose(path.positions[-1], far)


@pytest.mark.parametrize("collisions", [True, False])
def test_an_arm_in_contact_may_leave_or_slide_but_not_sink_or_come_back(collisions):
    checker, start = Planner(FIVE, collisions=collisions).checker, down_at(0, 0.15, -0.01)
    turned = start + np.array([0.5, 0, 0, 0, 0])
    assert checker.allows(start, down_at(0, 0.15, 0.02))
    assert checker.allows(start, down_at(0, 0.15, -0.005))
    assert checker.allows(start, turned)
    assert not checker.allows(start, down_at(0, 0.15, -0.011))
    assert not checker.allows(start, down_at(0, 0.15, -0.004), down_at(0, 0.15, -0.006))
    assert not checker.allows(start, down_at(0, 0.15, 0.02), down_at(0, 0.15, -0.005))


def test_an_arm_in_one_contact_is_still_checked_for_others():
    start = down_at(-0.1, 0.12, -0.005)
    found = Planner(FIVE, Scene([PLATE])).checker.violation(
        np.array([[start, down_at(0.1, 0.12, -0.005) - start]])
    )
    assert found.contact.other == "plate"


def test_a_search_first_leaves_a_contact():
    path = Planner(FIVE, Scene([PLATE])).plan(down_at(-0.1, 0.12, -0.005), RIGHT)
    q = samples(path)
    assert Witness(FIVE, [PLATE], None).least(q, 0.04) > 0
    heights = [Witness(FIVE).least([each], 0.04) for each in q[::5]]
    assert min(heights) > heights[0] - 2e-4
    assert np.ptp(q[:, 4]) < 1e-9


def test_without_collisions_nothing_goes_round():
    start, end = down_at(0, 0.15, 0.002), FIVE.ik_position([0, 0.3, 0.002], -0.5).solutions[0]
    status, message = refusal(Planner(FIVE, collisions=False).plan, start, end)
    assert status == "collision"
    assert "takes the tool down to z = -" in message
    assert Planner(FIVE, Scene([PLATE]), collisions=False).plan(LEFT, RIGHT).duration > 0


def test_parking_allows_what_touches_at_rest_but_no_obstacle():
    folded = FIVE.ik_position([0, 0.055, 0.005]).solutions[0]
    robot = Robot(FIVE.geometry, FIVE.joints, poses={"home": FIVE.home, "rest": folded})
    assert refusal(Planner(robot).plan, robot.home, folded)[0] == "collision"
    assert_allclose(Planner(robot).plan_to_rest(robot.home).positions[-1], folded)
    assert Planner(FIVE, Scene(floor=0.15)).plan_to_rest(FIVE.home).duration > 0
    ball = {"name": "ball", "sphere": 0.02, "xyz": FIVE.fk(FIVE.rest)[:3, 3]}
    _, message = refusal(Planner(FIVE, Scene([ball])).plan_to_rest, FIVE.home)
    assert "cannot park" in message
    assert "into ball" in message


def test_a_path_gives_its_joint_values_at_any_times():
    path = Planner(FIVE).plan(LEFT, RIGHT)
    middle = path.duration / 2
    assert_allclose(path.at([-1, 0, middle, 99]), [LEFT, LEFT, (LEFT + RIGHT) / 2, RIGHT])
    assert (path.at(middle).shape, path.at([]).shape) == ((5,), (0, 5))
    with pytest.raises(CapaxError, match="NaN"):
        path.at([math.nan])


def test_a_goal_past_a_limit_is_refused():
    assert refusal(Planner(FIVE).plan, LEFT, RIGHT + 4)[0] == "joint_limits"


ANSWER = """
import pickle, sys
from pathlib import Path
from capax_kinematics import Planner
answers = []
for robot, scene, positions in pickle.loads(Path(sys.argv[1]).read_bytes()):
    planner = Planner(robot, scene)
    is_free = planner.is_free(positions)
    free = positions[is_free]
    paths = [planner.plan(start, end).points[:, :2] for start, end in zip(free[:3], free[1:])]
    answers.append((is_free.tolist(), [planner.collisions(q) for q in positions], paths))
Path(sys.argv[2]).write_bytes(pickle.dumps(answers))
"""


@pytest.mark.slow
@pytest.mark.skipif(not COMPILED, reason="the kernels are not compiled here")
def test_the_answers_are_the_same_without_a_compiler(tmp_path):
    rng, cases, runs = (
        np.random.default_rng(0),
        [(FIVE, Scene([PLATE]), np.array([LEFT, RIGHT]))],
        [],
    )
    for robot in map(Robot.load, ["capax_5r", "ur5", "puma560"]):
        scene = Scene(clutter(robot, rng, 12))
        cases.append((robot, scene, random_configurations(robot, rng, 40)))
    (tmp_path / "cases").write_bytes(pickle.dumps(cases))
    for plain in ("", "1"):
        files = tmp_path / "cases", tmp_path / "answers"
        done = python_in(ROOT, "-c", ANSWER, *files, CAPAX_PURE_PYTHON=plain)
        assert done.returncode == 0, done.stdout
        runs.append(pickle.loads(files[1].read_bytes()))
    assert sum(len(path) > 4 for *_, paths in runs[0] for path in paths) > 2
    for (*facts, paths), (*plain_facts, plain_paths) in zip(*runs, strict=True):
        assert facts == plain_facts
        for path, plain_path in zip(paths, plain_paths, strict=True):
            assert_allclose(path, plain_path, atol=1e-7)
