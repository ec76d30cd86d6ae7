"""The kinematics and the collisions of arms whose joints follow others."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from capax_kinematics import Planner, Robot, Scene
from capax_kinematics.planning.timing.poses import tool_poses
from support.arms import apart, random_configurations, random_transform, right_angles
from support.ik_checks import assert_sound, assert_within, many
from support.linkages import LINKAGES, linkage, textbook_fk
from support.witness import Witness, clutter

CLOSED = [name for name, (solver, _) in LINKAGES.items() if solver != "numeric"]
LEVEL = [name for name, (solver, _) in LINKAGES.items() if solver == "palletiser"]


def configurations(robot, count):
    return random_configurations(robot, np.random.default_rng(0), count)


@pytest.mark.parametrize("convention", ["standard", "modified"])
@pytest.mark.parametrize("name", LINKAGES)
def test_fk_is_the_product_of_the_rows_and_the_jacobian_its_slope(name, convention):
    robot = pickle.loads(pickle.dumps(linkage(name, convention)))
    for q in configurations(robot, 3):
        pose = textbook_fk(name, q, convention)
        assert_allclose(robot.fk(q), pose, atol=1e-12)
        assert_allclose(robot.frames(q)[f"dh_{len(robot.table.rows)}"], pose, atol=1e-12)
        assert_allclose(tool_poses(robot, q[None])[0], pose[:3], atol=1e-12)
        for column, step in zip(robot.jacobian(q).T, 1e-6 * np.eye(len(q)), strict=True):
            ahead, behind = (textbook_fk(name, q + s, convention) for s in (step, -step))
            slope = (ahead - behind) / 2e-6
            spin = slope[:3, :3] @ pose[:3, :3].T
            assert_allclose(column, [*slope[:3, 3], spin[2, 1], spin[0, 2], spin[1, 0]], atol=1e-8)


@pytest.mark.parametrize("convention", ["standard", "modified"])
@pytest.mark.parametrize("name", ["level_tool", "screw_and_gear"])
def test_the_formulas_are_in_the_joints_own_variables(name, convention):
    robot = linkage(name, convention)
    model, q = robot.symbolic(), configurations(robot, 1)[0]
    values = dict(zip(model.q, q, strict=True))
    rows = [np.array(each.xreplace(values), float) for each in model.elementary]
    assert len(rows) == len(robot.table.rows)
    assert_allclose(np.linalg.multi_dot(rows), textbook_fk(name, q, convention), atol=1e-12)
    assert_allclose(np.array(model.fk.xreplace(values), float), robot.fk(q), atol=1e-12)
    assert_allclose(np.array(model.jacobian.xreplace(values), float), robot.jacobian(q), atol=1e-12)


@pytest.mark.parametrize("disguised", [False, True])
@pytest.mark.parametrize("name", CLOSED)
def test_a_closed_form_finds_the_configuration_that_gave_a_pose(name, disguised):
    robot, rng = linkage(name), np.random.default_rng(1)
    if disguised:
        ends = {"base": random_transform(rng), "tool": random_transform(rng)}
        robot = Robot(replace(robot.table, **ends), robot.joints)
    assert robot.solver == LINKAGES[name][0]
    for q in configurations(robot, many(200)):
        result = robot.ik(robot.fk(q))
        assert_sound(robot, result, robot.fk(q))
        assert apart(robot, result.solutions, q).min() < 1e-6
    for q in right_angles(robot, rng, many(50)):
        assert_sound(robot, robot.ik(robot.fk(q)), robot.fk(q))
        assert_within(robot, robot.ik(robot.fk(q).round(5)), robot.fk(q).round(5))


@pytest.mark.parametrize("name", LINKAGES)
def test_a_reachable_position_is_reached_with_its_pitch_and_its_roll(name):
    robot = linkage(name)
    for q in configurations(robot, many(100)):
        xyz = robot.fk(q)[:3, 3]
        assert_sound(robot, robot.ik_position(xyz), xyz)
        pitch = robot.pitch(q) if robot.solver in ("palletiser", "pitch_arm") else None
        result = robot.ik_position(xyz, pitch, q[-1])
        assert_sound(robot, result, xyz)
        assert_allclose(result.solutions[:, -1], q[-1])
        if pitch is not None:
            assert math.remainder(robot.pitch(result.solutions[0]) - pitch, math.tau) == (
                pytest.approx(0, abs=1e-8)
            )


def test_a_palletiser_has_four_branches_and_says_that_its_tool_cannot_tilt():
    robot = linkage("level_tool")
    result = robot.ik_position([0.1, 0.02, 0.15], -math.pi / 2, limits=False)
    assert len(result.solutions) == 4  # facing or over the back, with either elbow
    assert_sound(robot, result, [0.1, 0.02, 0.15], limits=False)
    tilted = robot.ik_position([0.2, 0, 0.1], -1.0)
    assert tilted.status == "orientation"
    assert "The nearest pitch there is -90 deg" in tilted.message
    assert robot.singularity([0, 0.5, -math.pi / 2, 0]) == ("elbow",)


def test_the_roll_of_a_coupled_wrist_stays_at_the_seeds():
    robot = linkage("belts")
    rows = [
        *robot.table.rows[:4],
        replace(robot.table.rows[4], follows=robot.table.rows[3].follows),
    ]
    robot = Robot(replace(robot.table, rows=rows), robot.joints)
    result = robot.ik_position([0.4, 0.1, 0.3], -0.5, seed=[0, 0, 0, 0, 0.7])
    assert_sound(robot, result, [0.4, 0.1, 0.3], seed=[0, 0, 0, 0, 0.7])
    assert_allclose(result.solutions[:, -1], 0.7)


def test_no_whole_turn_is_added_to_a_joint_that_drives_a_gear():
    robot = linkage("screw_and_gear")
    for q in configurations(robot, many(100)):
        assert_sound(robot, robot.ik(robot.fk(q)), robot.fk(q))


@pytest.mark.parametrize("name", LEVEL)
def test_a_palletiser_with_rounded_right_angles_is_refined(name):
    exact = linkage(name)
    rows = [replace(row, alpha=round(row.alpha, 3)) for row in exact.table.rows]
    robot = Robot(replace(exact.table, rows=rows), exact.joints)
    assert robot.solver == "palletiser+refined"
    for q in configurations(robot, many(50)):
        assert_sound(robot, robot.ik(robot.fk(q)), robot.fk(q))


@pytest.mark.parametrize(
    ("name", "row", "change"),
    [
        ("level_tool", 3, {"follows": ()}),
        ("level_tool", 2, {"alpha": 0.5}),
        ("no_spin", 2, {"alpha": 0.5}),
        ("belts", 2, {"joint": "R", "a": 0.22, "alpha": 0.5}),
    ],
)
def test_a_linkage_of_another_shape_is_still_solved(name, row, change):
    rows = list(linkage(name).table.rows)
    rows[row] = replace(rows[row], **change)
    robot = Robot(replace(linkage(name).table, rows=rows), linkage(name).joints)
    assert robot.solver != LINKAGES[name][0]
    for q in configurations(robot, many(20)):
        assert_sound(robot, robot.ik(robot.fk(q)), robot.fk(q))


@pytest.mark.parametrize("name", ["level_tool", "parallel_rod", "screw_and_gear"])
def test_contacts_are_coals_and_no_joint_changes_a_distance_faster_than_its_lever(name):
    robot, rng = linkage(name), np.random.default_rng(0)
    obstacles = clutter(robot, rng, 8)
    planner = Planner(robot, Scene(obstacles), gap=0.0)
    witness = Witness(robot, obstacles, pairs=planner.checker.pairs)
    positions, pairs = configurations(robot, 15), planner.checker.all_pairs
    verdicts = planner.is_free(positions)
    assert set(verdicts) == {True, False}
    for q, is_free in zip(positions, verdicts, strict=True):
        assert is_free == (witness.least([q]) > 1e-3) == (not planner.collisions(q))
        for near in pairs.nearest(q, math.inf):
            moved = pairs.probe().distances(q + 1e-3 * np.eye(len(q)), *near[1:])
            bounds = 1e-3 * pairs.tables().joint_levers[near.pair] + 1e-7
            assert near.distance < 0 or (abs(moved - near.distance) <= bounds).all()


def test_a_graze_by_a_geared_link_is_found_between_two_free_ends(tmp_path):
    (tmp_path / "fast.csv").write_text(
        "standard\ntheta,d (m),a (m),alpha\nq1,0.1,0,0\n9*q1,0,0.3,0"
    )
    robot = Robot.load(tmp_path / "fast.csv")
    for angle in np.linspace(0.2, 2.8, 15):
        for beyond, is_free in [(0.0, False), (0.05, True)]:
            xyz = [(0.3 + beyond) * math.cos(angle), (0.3 + beyond) * math.sin(angle), 0.1]
            planner = Planner(robot, Scene([{"name": "ball", "sphere": 0.001, "xyz": xyz}]))
            assert planner.checker.allows([0.0], [0.3]) == is_free


def test_a_palletiser_goes_round_a_post():
    robot = linkage("level_tool")
    post = [{"name": "post", "cylinder": {"radius": 0.01, "length": 0.1}, "xyz": [0.22, 0, 0.05]}]
    planner = Planner(robot, Scene(post))
    start, end = (robot.ik_position([0.18, y, 0.05]).solutions[0] for y in (-0.12, 0.12))
    assert not planner.checker.allows(start, end)
    path = planner.plan(start, end)
    positions = path.at(np.linspace(0, path.duration, 60))
    assert Witness(robot, post, pairs=planner.checker.pairs).least(positions) > 0
