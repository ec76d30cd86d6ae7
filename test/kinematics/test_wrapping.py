"""Meshes and moving parts, wrapped in simple solids."""

import os

import numpy as np
import pytest
import trimesh

from capax_kinematics import matrix_from_rpy
from capax_kinematics.body import Shape, wrapping
from capax_kinematics.body.shapes import volume
from capax_kinematics.body.wrapping import wrapped
from capax_kinematics.model.shapes import Travel
from capax_kinematics.rotations import transform
from support.arms import random_transform
from support.solids import are_inside, block, bracket, moved

TILT = transform((0.1, -0.2, 0.3), matrix_from_rpy([0.3, 0.5, -1.1]))


def tube(radius, start, end):
    return trimesh.creation.cylinder(radius, segment=[start, end], sections=48)


def wrap(mesh, path, scale=(1, 1, 1)):
    mesh.export(path)
    return wrapped(Shape("mesh", scale, np.eye(4), "steel", file=str(path)))


def points_on(mesh):
    """Return every vertex, and points within every triangle, as an STL's floats have them."""
    triangles = mesh.triangles.astype(np.float32).astype(float)
    weights = np.vstack([np.eye(3), np.random.default_rng(0).dirichlet([1, 1, 1], 60)])
    return (weights @ triangles).reshape(-1, 3)


@pytest.mark.parametrize(
    ("mesh", "kind"),
    [
        (block([0.3, 0.05, 0.02]), "box"),
        (block([0.1, 0.1, 0.1]), "box"),
        (tube(0.03, [0, 0, 0], [0, 0, 0.2]), "cylinder"),
        (trimesh.creation.icosphere(3, 0.05), "sphere"),
    ],
)
def test_a_simple_solid_comes_back_however_it_is_turned(tmp_path, mesh, kind):
    (solid,) = wrap(mesh.copy().apply_transform(TILT), tmp_path / "part.stl")
    assert solid.kind == kind
    assert mesh.volume < volume(solid) < 1.08 * mesh.volume


@pytest.mark.parametrize(
    ("mesh", "most"),
    [
        (bracket(), 1.15),
        (tube(0.04, [0, 0, -0.05], [0, 0, 0.05]) + tube(0.03, [0, 0, 0], [0.3, 0, 0]), 1.15),
        (bracket() + block([0.1, 0.01, 0.02], [0.05, 0.065, 0]), 1.15),
    ],
    ids=["bracket", "elbow", "fork"],
)
def test_a_wrap_is_tight_and_holds_every_triangle(tmp_path, mesh, most):
    solids = wrap(mesh, tmp_path / "part.stl")
    assert len(solids) <= 8
    assert sum(map(volume, solids)) < most * mesh.volume
    assert are_inside(solids, points_on(mesh)).all()


def test_the_round_end_of_a_hinge_gets_no_corners(tmp_path):
    disc = tube(0.02, [0, 0, 0], [0, 0, 0.005])
    ear = trimesh.convex.convex_hull(disc.vertices[disc.vertices[:, 1] > -0.0101])
    assert not are_inside(wrap(ear, tmp_path / "ear.stl"), [(0.016, 0.016, 0.002)]).any()


@pytest.mark.parametrize("seed", range(6))
def test_a_wrap_holds_any_triangles_at_any_scale(tmp_path, seed):
    random = np.random.default_rng(seed)
    count, scale = [1, 2, 30, 30, 300, 300][seed], random.choice([-2, 0.001, 1], 3)
    corners = random.normal(size=(count, 1, 3)) + random.normal(size=(count, 3, 3)) ** 3 / 10
    corners[0, 1] = corners[0, 0]  # a triangle with no area
    mesh = trimesh.Trimesh(**trimesh.triangles.to_kwargs(corners), process=False)
    solids = wrap(mesh, tmp_path / "soup.stl", tuple(scale))
    assert are_inside(solids, points_on(mesh) * scale).all()


def test_a_wrap_is_not_hollow(tmp_path):
    mesh = block([0.2, 0.2, 0.2]) + block([0.3, 0.02, 0.02], [0.25, 0, 0])
    inside = np.random.default_rng(0).uniform(-0.1, 0.1, (2000, 3))
    assert are_inside(wrap(mesh, tmp_path / "part.stl"), inside).all()


def test_a_wrap_is_the_same_every_time_and_follows_an_edit(tmp_path):
    first, second = (wrap(bracket(), tmp_path / name) for name in ("a.stl", "b.stl"))
    assert [(s.size, s.pose.tolist()) for s in first] == [(s.size, s.pose.tolist()) for s in second]
    before = wrapping._solids.cache_info().misses
    shape = Shape("mesh", (1, 1, 1), TILT, "steel", file=str(tmp_path / "a.stl"))
    assert are_inside(wrapped(shape), moved(TILT, points_on(bracket()))).all()
    assert wrapping._solids.cache_info().misses == before
    bracket().apply_scale(2).export(tmp_path / "a.stl")
    os.utime(tmp_path / "a.stl", (1, 1))
    assert are_inside(wrapped(shape), moved(TILT, 2 * points_on(bracket()))).all()


@pytest.mark.parametrize("kinds", ["R", "P", "RR", "PR", "RPR"])
def test_a_moving_part_is_covered_over_its_whole_travel(kinds):
    random = np.random.default_rng(list(kinds.encode()))
    travels = tuple(
        Travel(random_transform(random), kind == "P", -random.uniform(), random.uniform(0, 3))
        for kind in kinds
    )
    solids = wrapped(Shape("box", (0.3, 0.1, 0.05), TILT, "steel", travels=travels))
    for _ in range(200):
        points = block([0.3, 0.1, 0.05]).vertices
        for each in travels:
            value = np.clip(
                random.uniform(each.lower - 0.2, each.upper + 0.2), each.lower, each.upper
            )
            step = (0, 0, value)
            motion = (
                transform(step) if each.prismatic else transform(rotation=matrix_from_rpy(step))
            )
            points = moved(each.frame @ motion @ np.linalg.inv(each.frame), points)
        assert are_inside(solids, moved(TILT, points)).all()


def test_a_sliding_box_is_covered_by_one_longer_box():
    travel = Travel(np.eye(4), True, 0.0, 0.03)
    (solid,) = wrapped(Shape("box", (0.01, 0.02, 0.04), np.eye(4), "steel", travels=(travel,)))
    np.testing.assert_allclose(solid.size, (0.01, 0.02, 0.07), atol=1e-5)
