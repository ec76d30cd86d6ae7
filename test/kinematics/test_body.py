"""The shapes that stand for an arm's links."""

import numpy as np
import pytest

from capax_kinematics import Robot, matrix_from_rpy
from capax_kinematics.body import Shape, fingers, link_shapes
from capax_kinematics.body.shapes import DENSITY, combined_mass
from capax_kinematics.rotations import transform
from support.arms import BUILT_IN

pinocchio = pytest.importorskip("pinocchio")
coal = pytest.importorskip("coal")

SOLIDS = {"box": coal.Box, "cylinder": coal.Cylinder, "sphere": coal.Sphere}


def placed_solids(robot, q, gap=0.0):
    """Return {link: [(solid, pose)]} for the collision library."""
    frames = robot.frames(q)
    for finger in fingers(robot):
        frames[finger.link] = frames[finger.parent] @ finger.pose(gap)
    return {
        link: [placed(shape.moved(frames[link])) for shape in shapes]
        for link, shapes in link_shapes(robot).items()
    }


def placed(shape):
    return SOLIDS[shape.kind](*shape.size), coal.Transform3s(shape.pose[:3, :3], shape.pose[:3, 3])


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
