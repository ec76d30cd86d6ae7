"""The shapes that stand for an arm's links."""

from itertools import combinations, product

import numpy as np
import pytest

from capax_kinematics import Robot, matrix_from_rpy
from capax_kinematics.body import Shape
from capax_kinematics.body.shapes import DENSITY, combined_mass
from capax_kinematics.rotations import transform
from support.arms import BUILT_IN
from support.streams import SOLIDS, placed_solids

coal = pytest.importorskip("coal")
pinocchio = pytest.importorskip("pinocchio")


def distance(first, second):
    return coal.distance(*first, *second, coal.DistanceRequest(), coal.DistanceResult())


def assert_in_one_piece(robot, q):
    apart = [solid for solids in placed_solids(robot, q).values() for solid in solids]
    joined = [apart.pop()]
    for solid in joined:
        touching = [other for other in apart if distance(solid, other) < 1e-5]
        apart = [other for other in apart if not any(other is each for each in touching)]
        joined += touching
    assert not apart


@pytest.mark.parametrize("name", BUILT_IN)
@pytest.mark.parametrize("convention", ["standard", "modified"])
def test_the_body_is_in_one_piece_throughout_the_joints_ranges(name, convention):
    robot = Robot.load(name).to_convention(convention)
    for q in (*robot.limits.T, robot.home):
        assert_in_one_piece(robot, q)


@pytest.mark.parametrize("seed", range(30))
def test_the_body_of_a_random_table_is_in_one_piece(seed):
    random = np.random.default_rng(seed)
    count = random.integers(1, 8)
    robot = Robot.from_dh(
        theta=random.uniform(-3, 3, count),
        d=random.choice([0, 0, 0.02, 0.3, -0.2], count),
        a=random.choice([0, 0, 0.02, 0.3, -0.2], count),
        alpha=np.radians(random.choice([0, 0.01, 90, -90, 180, 40], count)),
        convention=random.choice(["standard", "modified"]),
        joint_types=list(random.choice(["R", "R", "P"], count)),
        directions=random.choice([-1, 1], count),
        limits=[(0.1, 0.4)] * count,
        base=transform(random.choice([0, 0.2, -0.1], 3), matrix_from_rpy([seed % 3, 0, 0])),
    )
    for q in robot.limits.T:
        assert_in_one_piece(robot, q)


#: The links on either side of a three-axis wrist's centre, which lie within one another.
WRIST_PAIRS = {
    "cylindrical_rpp": {(3, 5), (3, 6), (4, 6)},
    "fanuc_lr_mate_200i": {(4, 6)},
    "puma560": {(4, 6)},
}
FLOOR = coal.Halfspace(np.array([0.0, 0.0, 1.0]), 0.0), coal.Transform3s()


def assert_has_room(robot, q):
    """Check for 2 mm between links that are not neighbours, and above the floor."""
    last = len(robot.joints)
    number = {link: i for i, link in enumerate(robot.link_names)}
    keeps_height = range(last + 1) if robot.name == "planar_3r" else [0, 1]
    if robot.name == "scara_prr":
        keeps_height = [0]
    for gap in np.linspace(0, robot.gripper.max_opening, 3) if robot.gripper else [0]:
        solids = placed_solids(robot, q, gap)
        for first, second in combinations(solids, 2):
            i, j = number.get(first, last), number.get(second, last)
            if j - i > 1 and (i, j) not in WRIST_PAIRS.get(robot.name, ()):
                least = min(distance(*pair) for pair in product(solids[first], solids[second]))
                assert least >= 0.002, (first, second)
        for link in solids:
            if number.get(link, last) not in keeps_height:
                assert min(distance(solid, FLOOR) for solid in solids[link]) >= 0.002, link


@pytest.mark.parametrize("name", BUILT_IN)
@pytest.mark.parametrize("pose", ["home", "rest"])
def test_a_built_in_arm_has_room_at_home_and_at_rest(name, pose):
    robot = Robot.load(name)
    assert_has_room(robot, robot.poses[pose])


@pytest.mark.parametrize("name", ["capax_4r", "capax_5r"])
def test_a_roll_joints_shaft_stays_clear_over_the_whole_range_of_the_joint_before(name):
    robot = Robot.load(name)
    for angle in robot.limits[-2]:
        assert_has_room(robot, [*robot.home[:-2], angle, robot.home[-1]])


def test_an_elbow_with_a_short_offset_bends_until_the_forearm_meets_the_upper_arm():
    robot = Robot.load("fanuc_lr_mate_200i")
    for degrees in range(-60, 166, 25):
        assert_has_room(robot, np.radians([0, 0, degrees, 0, 0, 0]))


@pytest.mark.parametrize(
    ("xyz", "pitch"),
    [
        *(
            ([*xy, z], -90)
            for xy in ([0, 0.15], [0.09, 0.12], [0.075, 0.13])
            for z in (0.01, 0.035)
        ),
        ([0.05, 0.14, 0.03], -90),
        ([0, 0.22, 0.11], -45),
        ([0, 0.28, 0.2], 0),
    ],
)
def test_the_capax_5r_has_room_at_the_points_of_the_manual_and_the_examples(xyz, pitch):
    robot = Robot.load("capax_5r")
    assert_has_room(robot, robot.ik_position(xyz, pitch=np.radians(pitch)).solutions[0])


def test_the_fingertips_stand_at_the_tool_and_the_gap_apart():
    robot = Robot.load("capax_5r")
    solids = placed_solids(robot, robot.home, gap=0.03)
    (left,), (right,) = solids["left_finger"], solids["right_finger"]
    assert distance(left, right) == pytest.approx(0.03, abs=1e-6)
    assert left[1].getTranslation()[2] + left[0].halfSide[2] == pytest.approx(0.453)


def test_the_mass_of_several_shapes_is_pinocchios():
    random = np.random.default_rng(0)
    makers = {
        "box": ((0.1, 0.2, 0.3), pinocchio.Inertia.FromBox),
        "cylinder": ((0.05, 0.4), pinocchio.Inertia.FromCylinder),
        "sphere": ((0.07,), pinocchio.Inertia.FromSphere),
    }
    shapes, expected = [], pinocchio.Inertia.Zero()
    for kind, (size, make) in makers.items():
        pose = transform(random.normal(size=3), matrix_from_rpy(random.normal(size=3)))
        shapes.append(Shape(kind, size, pose, "steel"))
        expected += pinocchio.SE3(pose).act(
            make(DENSITY * SOLIDS[kind](*size).computeVolume(), *size)
        )
    mass, centre, inertia = combined_mass(shapes)
    assert mass == pytest.approx(expected.mass)
    np.testing.assert_allclose(centre, expected.lever)
    np.testing.assert_allclose(inertia, expected.inertia)
