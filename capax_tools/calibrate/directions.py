"""Words for how a joint moves and where its link points, read off the arm's geometry."""

from collections.abc import Iterator

import numpy as np

from capax_kinematics import Robot
from capax_kinematics.arrays import Array
from capax_kinematics.body import fingers

_SIDES = (("the front", "the back"), ("the arm's left", "the arm's right"), ("above", "below"))
_HEADINGS = (("forward", "backward"), ("to the arm's left", "to the arm's right"), ("up", "down"))


def front(robot: Robot) -> str:
    """Return the axis of base_link that counts as forward, such as "+y"."""
    return _nearest(_axes(robot)[0], (("+x", "-x"), ("+y", "-y"), ("+z", "-z")))


def positive_motion(robot: Robot, index: int) -> str:
    """Say which way a joint's value grows at home: "anticlockwise, seen from above"."""
    axis = _axes(robot) @ robot.chain.joint_poses(robot.home)[index, :3, 2]
    if robot.joints[index].prismatic:
        return _nearest(axis, _HEADINGS)
    return f"anticlockwise, seen from {_nearest(axis, _SIDES)}"


def appearance(robot: Robot, index: int, value: float) -> str:
    """Say how to recognise a joint's value, with the other joints at home."""
    joint = robot.joints[index]
    if not joint.prismatic:
        for subject, direction in _landmarks(robot, index, value):
            if np.linalg.norm(direction) > 1e-3:
                return f"{subject} {_heading(_axes(robot) @ direction)}"
    if abs(offset := value - robot.home[index]) < 1e-9:
        return "this is its home position"
    way = "" if offset > 0 else "the opposite of "
    return f"{joint.describe(abs(offset))} from home, {way}{positive_motion(robot, index)}"


def _landmarks(robot: Robot, index: int, value: float) -> Iterator[tuple[str, Array]]:
    """Give what might show a joint's angle, the best first, each as seen along its axis."""

    def pose(others: Array) -> tuple[Array, Array, Array]:
        q = np.concatenate([robot.home[:index], [value], others[index + 1 :]])
        own, *later = links = robot.chain.link_poses(q)[robot.chain.own_axes[index] + 1 :]
        origin, axis = own[:3, 3], own[:3, 2]
        later_points = np.array([each[:3, 3] for each in (*later, robot.fk(q))]) - origin
        return later_points, links[-1], np.eye(3) - np.outer(axis, axis)

    points, last_link, flatten = pose(robot.home)
    for point in points:
        yield "the link after it points", flatten @ point
    yield "the arm, when folded, points", flatten @ pose(robot.rest)[0][-1]
    if robot.gripper:
        finger = fingers(robot)[0]
        yield "the line between the fingertips points", flatten @ (last_link @ finger.origin)[:3, 1]


def _axes(robot: Robot) -> Array:
    """Return the rows forward, left and up. Forward is the side that the tool rests on."""
    x, y = robot.fk(robot.rest)[:2, 3]
    along = np.array([1.0, 0.0, 0.0] if abs(x) + 1e-6 >= abs(y) else [0.0, 1.0, 0.0])
    forward = -along if along @ (x, y, 0) < -1e-6 else along
    return np.array([forward, np.cross((0, 0, 1), forward), (0, 0, 1)])


def _nearest(vector: Array, words: tuple[tuple[str, str], ...]) -> str:
    largest = int(np.argmax(np.abs(vector).round(9)))
    return words[largest][int(vector[largest] < 0)]


def _heading(vector: Array) -> str:
    """Return "straight up", or "up, tilted 45 deg forward"."""
    largest = int(np.argmax(np.abs(vector).round(9)))
    remainder = np.where(np.arange(3) == largest, 0.0, vector)
    tilt = round(float(np.degrees(np.arctan2(np.linalg.norm(remainder), abs(vector[largest])))))
    if not tilt:
        return f"straight {_nearest(vector, _HEADINGS)}"
    return f"{_nearest(vector, _HEADINGS)}, tilted {tilt} deg {_nearest(remainder, _HEADINGS)}"
