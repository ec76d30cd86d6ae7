"""Write small URDFs, and ask Pinocchio where their links are."""

import numpy as np
import pytest

LIMIT = '<limit lower="-1" upper="2" effort="1" velocity="3"/>'


def limit(lower, upper, more="", velocity=3):
    return f'<limit lower="{lower}" upper="{upper}" effort="1" velocity="{velocity}" {more}/>'


def joint(
    parent, child, kind="revolute", xyz="0 0 0.1", rpy="0 0 0", axis="0 0 1", more=LIMIT, shapes=""
):
    return (
        (f'<link name="{child}">{shapes}</link>' if shapes else f'<link name="{child}"/>')
        + f'<joint name="to_{child}" type="{kind}">'
        f'<parent link="{parent}"/><child link="{child}"/><origin xyz="{xyz}" rpy="{rpy}"/>'
        + (f'<axis xyz="{axis}"/>' if axis else "")
        + f"{more}</joint>"
    )


def solid(geometry, xyz="0 0 0"):
    return f'<collision><origin xyz="{xyz}"/><geometry>{geometry}</geometry></collision>'


def urdf(*parts):
    start = '<robot name="sample" xmlns:xacro="http://www.ros.org/wiki/xacro"><link name="root"/>'
    return "\n".join([start, *parts, "</robot>"])


def pinocchio_pose(text, link, values):
    """Return a link's pose, given some joints' values by name. The other joints are at 0."""
    pinocchio = pytest.importorskip("pinocchio")
    model = pinocchio.buildModelFromXML(text)
    data, velocity = model.createData(), np.zeros(model.nv)
    for name, value in values.items():
        velocity[model.joints[model.getJointId(name)].idx_v] = value
    configuration = pinocchio.integrate(model, pinocchio.neutral(model), velocity)
    pinocchio.framesForwardKinematics(model, data, configuration)
    return data.oMf[model.getFrameId(link)].homogeneous.copy()
