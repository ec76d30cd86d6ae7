"""The other libraries, each given the same arm and its input in the form that it likes best."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import ik_geo
import numpy as np
import pinocchio
import roboticstoolbox
from eaik.IK_HP import HPRobot
from py_opw_kinematics import _internal as opw

from capax_kinematics import Robot
from capax_kinematics.arrays import Array
from capax_kinematics.rotations import inverse


@dataclass(frozen=True)
class PoseSolver:
    """One library's IK. Only `solve` is timed."""

    name: str
    arguments: Callable[[Array], tuple[Any, ...]]
    solve: Callable[..., Any]
    #: Turns an answer into the solutions that the library calls exact, and all of them.
    read: Callable[[Any], tuple[Any, Any]]


def one_turn(robot: Robot) -> Robot:
    """Return the arm with every joint free over one turn, so that every branch is a solution."""
    joints = [
        type(joint).with_defaults(joint.name, limits=(-np.pi, np.pi)) for joint in robot.joints
    ]
    return Robot(robot.geometry, joints, name=robot.name, poses={"home": robot.home})


def axes_and_offsets(robot: Robot) -> tuple[Array, Array]:
    """Return the H and P of the subproblem solvers, with points chosen where axes meet."""
    links = robot.chain.link_poses(np.zeros(len(robot.joints)))[1:]
    axes, points = links[:, :3, 2], links[:, :3, 3].copy()
    if len(axes) == 6:
        pair = np.column_stack([axes[4], -axes[5]])
        along = np.linalg.lstsq(pair, points[5] - points[4], rcond=None)[0][0]
        points[3 if robot.solver == "spherical_wrist" else 4 :] = points[4] + along * axes[4]
    tool = robot.fk(np.zeros(len(axes)))[:3, 3]
    return axes.round(15), np.diff([np.zeros(3), *points, tool], axis=0).round(15)


def unrotated(robot: Robot) -> Array:
    """Return the factor that takes tool0 to a tool with the base's axes at q = 0."""
    factor = np.eye(4)
    factor[:3, :3] = robot.fk(np.zeros(len(robot.joints)))[:3, :3].T
    return factor


def eaik_arm(robot: Robot) -> HPRobot:
    """Return the arm in EAIK."""
    return HPRobot(*axes_and_offsets(robot))


def read_eaik(answer: Any) -> tuple[Any, Any]:
    """Split EAIK's answer."""
    return answer.Q[~np.asarray(answer.is_LS, dtype=bool)], answer.Q


def opw_fanuc(robot: Robot) -> tuple[Any, Array]:
    """Return the FANUC in py-opw-kinematics' raw layer, and the factor from tool0 to its tool."""
    lengths = {"a1": 0.15, "a2": -0.075, "b": 0, "c1": 0.35, "c2": 0.25, "c3": 0.29, "c4": 0.08}
    flips = (False, False, True, True, True, True)
    model = opw.KinematicModel(**lengths, offsets=(0, 0, -np.pi / 2, 0, 0, 0), flip_axes=flips)
    arm = opw.Robot(model, degrees=False)
    return arm, inverse(robot.fk(np.zeros(6))) @ arm.forward((0.0,) * 6)


def pose_solvers(robot: Robot) -> list[PoseSolver]:
    """Return capax, then each peer that has a closed form for this arm."""
    plain = unrotated(robot)
    solvers = [
        PoseSolver(
            "capax",
            lambda pose: (pose,),
            robot.ik,
            lambda result: (result.solutions if result.exact else [], result.solutions),
        ),
        PoseSolver("EAIK", lambda pose: (pose @ plain,), eaik_arm(robot).IK, read_eaik),
    ]
    if len(robot.joints) == 6:
        spherical = robot.solver == "spherical_wrist"
        family = "spherical_two_parallel" if spherical else "three_parallel_two_intersecting"
        solvers.append(
            PoseSolver(
                "ik-geo",  # it reads the rotation column by column
                lambda pose: ((pose @ plain)[:3, :3].T.tolist(), pose[:3, 3].tolist()),
                getattr(ik_geo.Robot, family)(*axes_and_offsets(robot)).get_ik,
                lambda found: ([q for q, rough in found if not rough], [q for q, _ in found]),
            )
        )
    if robot.name == "fanuc_lr_mate_200i":
        arm, factor = opw_fanuc(robot)
        solvers.append(
            PoseSolver("py-opw", lambda pose: (pose @ factor,), arm.inverse, lambda q: (q, q))
        )
    return solvers


def pinocchio_arm(robot: Robot) -> tuple[Any, Any, int]:
    """Return the model, its data and the tool's frame."""
    model, parent = pinocchio.Model(), 0
    for name, fixed in zip(robot.joint_names, robot.chain.fixed, strict=False):
        parent = model.addJoint(parent, pinocchio.JointModelRZ(), pinocchio.SE3(fixed), name)
    tool = pinocchio.SE3(robot.chain.fixed[-1])
    frame = model.addFrame(pinocchio.Frame("tool0", parent, tool, pinocchio.FrameType.OP_FRAME))
    return model, model.createData(), frame


def toolbox_arm(robot: Robot) -> Any:
    """Return the arm as the toolbox's elementary transform sequence, whose IK is in C++."""
    steps = []
    for fixed, limits in zip(robot.chain.fixed, robot.limits, strict=False):
        steps += [roboticstoolbox.ET.SE3(fixed.copy()), roboticstoolbox.ET.Rz(qlim=limits.copy())]
    return roboticstoolbox.ETS([*steps, roboticstoolbox.ET.SE3(robot.chain.fixed[-1].copy())])
