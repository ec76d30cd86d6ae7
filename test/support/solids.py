"""Compare bodies, and tell what lies in a solid, without the code under test."""

import numpy as np
import trimesh

from capax_kinematics.body import collision_shapes, fingers, link_shapes


def moved(pose, points):
    return np.asarray(points) @ pose[:3, :3].T + pose[:3, 3]


def are_inside(shapes, points, slack=1e-9):
    """Tell for each point whether one of the boxes, cylinders and spheres contains it."""
    found = np.zeros(len(points), bool)
    for shape in shapes:
        local = moved(np.linalg.inv(shape.pose), points)
        if shape.kind == "box":
            found |= (np.abs(local) <= np.array(shape.size) / 2 + slack).all(axis=1)
        elif shape.kind == "cylinder":
            is_near = np.hypot(local[:, 0], local[:, 1]) <= shape.size[0] + slack
            found |= is_near & (np.abs(local[:, 2]) <= shape.size[1] / 2 + slack)
        else:
            assert shape.kind == "sphere"
            found |= np.linalg.norm(local, axis=1) <= shape.size[0] + slack
    return found


def in_base(robot, q, shapes_of=collision_shapes, gap=0.01):
    """Return {link: [shape]}, placed in base_link."""
    frames = robot.frames(q)
    for finger in fingers(robot):
        frames[finger.link] = frames[finger.parent] @ finger.pose(gap)
    return {link: [s.moved(frames[link]) for s in each] for link, each in shapes_of(robot).items()}


def assert_same_body(robot, other, links=None):
    q = np.random.default_rng(3).uniform(-1, 1, len(robot.joints))
    for shapes_of in (link_shapes, collision_shapes):
        ours, theirs = in_base(robot, q, shapes_of), in_base(other, q, shapes_of)
        assert list(ours) == list(theirs)
        for link in links or ours:
            for first, second in zip(ours[link], theirs[link], strict=True):
                assert (first.kind, first.file) == (second.kind, second.file)
                assert shapes_of is collision_shapes or first.rgba == second.rgba
                np.testing.assert_allclose(first.size, second.size, rtol=0, atol=1e-9)
                np.testing.assert_allclose(first.pose, second.pose, rtol=0, atol=1e-9)


def block(sides, centre=(0, 0, 0)):
    return trimesh.creation.box(sides).apply_translation(centre)


def bracket():
    """Return an L of 100 by 60 mm, 10 mm thick and 20 mm wide."""
    return block([0.1, 0.01, 0.02], [0.05, 0.005, 0]) + block([0.01, 0.05, 0.02], [0.005, 0.035, 0])
