"""What `capax explain` says of each frame, measured on the arm's own frames."""

import re

import numpy as np
import pytest

from support.explained_arms import ANY, configurations, solved
from support.worked_solutions import at


def reasons(sheet):
    listed = sheet.document.partition("the rules give:\n\n")[2].partition("\n\n")[0]
    return [" ".join(item.split()) for item in listed.split("  - ")[1:]]


@pytest.mark.parametrize("name", ANY)
def test_each_z_is_on_the_axis_of_the_joint_named_and_in_the_sense_said(name):
    robot, sheets = solved(name)
    (q,) = configurations(robot, 1)
    frames, jacobian, joints = robot.frames(q), robot.jacobian(q), []
    for frame, words in enumerate(reasons(sheets["text"])):
        z, origin = frames[f"dh_{frame}"][:3, 2:].T
        if said := re.match(rf"z{frame} lies (on the axis|along the slide) of joint (\d+)", words):
            joints.append(int(said[2]))
            z = -z if f"the table has -q{said[2]}." in words else z
            turn = [*np.cross(z, robot.fk(q)[:3, 3] - origin), *z]
            expected = turn if said[1] == "on the axis" else [*z, 0, 0, 0]
            np.testing.assert_allclose(jacobian[:, joints[-1] - 1], expected, atol=1e-9)
        elif said := re.search(r"given the direction of z(\d+)", words):
            np.testing.assert_allclose(z, frames[f"dh_{said[1]}"][:3, 2], atol=1e-9)
        else:
            assert words.startswith(f"z{frame} carries no joint")
    assert joints == list(range(1, len(q) + 1))


@pytest.mark.parametrize("name", ANY)
def test_each_x_has_the_reason_given(name):
    robot, sheets = solved(name)
    (q,) = configurations(robot, 1)
    sheet, frames = sheets["text"], robot.frames(q)
    listed = reasons(sheet)
    assert len(listed) == len(robot.table.rows) + 1
    assert sum("no common normal to follow" in words for words in listed) == 1

    def axis(number):
        return frames[f"dh_{number}"][:3, 2:].T

    for frame, words in enumerate(listed):
        x = frames[f"dh_{frame}"][:3, 0]
        if said := re.search(r"z(\d+) and z(\d+) (.*?), so x(\d+)", words):
            (first, start), (second, end) = axis(said[1]), axis(said[2])
            parallel = np.allclose(np.cross(first, second), 0)
            normal = np.cross(first, end - start) if parallel else np.cross(first, second)
            apart = np.linalg.norm(normal) if parallel else abs(normal @ (end - start))
            kinds = [["meet", "do not meet"], ["lie on one line", "are parallel"]]
            assert said.groups()[2:] == (kinds[parallel][bool(apart > 1e-9)], str(frame))
            np.testing.assert_allclose([x @ first, x @ second], 0, atol=1e-9)
            assert ("It points" in words) == (apart > 1e-9)
        if said := re.search(r"along z(\d+) × z(\d+)", words):
            assert x @ np.cross(axis(said[1])[0], axis(said[2])[0]) > 0
        if said := re.search(r"points from z(\d+) to z(\d+)", words):
            assert x @ (axis(said[2])[1] - axis(said[1])[1]) > 0
        if said := re.search(r"chosen gives ([a-z]+)(\d+) = (.*)\.", words):
            before, after = (frames[f"dh_{int(said[2]) - back}"] for back in (1, 0))
            z = (before if robot.table.convention == "standard" else after)[:3, 2]
            value = sheet.value(said[3], at(q))
            if said[1] == "theta":
                turned = np.cos(value) * before[:3, 0] + np.sin(value) * np.cross(z, before[:3, 0])
                np.testing.assert_allclose(turned, after[:3, 0], atol=1e-5)
            else:
                assert (after - before)[:3, 3] @ z == pytest.approx(value, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "joint", "normal"),
    [
        (
            "capax_5r",
            "z(i-1) lies on the axis of joint i",
            "x_i lies on the common normal of z(i-1) and z_i",
        ),
        (
            "capax_5r:modified",
            "z_i lies on the axis of joint i",
            "x_i lies on the common normal of z_i and z(i+1)",
        ),
        (
            "fanuc_lr_mate_200i",
            "z_j lies on the axis of joint j",
            "x_j lies on the common normal of z_j and z(j+1)",
        ),
    ],
)
def test_the_rules_are_those_of_the_convention(name, joint, normal):
    prose = solved(name)[1]["text"].prose
    assert prose.index(joint) < prose.index(normal) < prose.index("completes a right-handed frame")
