"""A desk in MuJoCo: an arm's URDF, pulled along by its servos, among things that are loose."""

from typing import NamedTuple

import numpy as np
import pytest

mujoco = pytest.importorskip("mujoco")

STEP = 0.001  # s
#: A servo's N m/rad, and the kg m^2 of its motor as the joint feels them through the gears.
STIFFNESS, ROTOR = 200.0, 0.002
#: The gripper's N/m, so that a gap 2 mm too narrow presses with a few newtons, and its motor's kg.
GRIP_STIFFNESS, GRIP_ROTOR = 2000.0, 0.05
WOOD = 600.0  # kg/m^3


class Film(NamedTuple):
    poses: dict  #: for each loose thing, (N, 7): its centre, then its quaternion
    touches: set  #: each two bodies that touched, by name. The floor and the base are "world".
    states: np.ndarray  #: (N, nq), to draw it by


class Desk:
    """Nothing is fixed to the floor or to the fingers. Only contact forces move the obstacles."""

    def __init__(self, robot, scene, friction=0.8):
        spec = mujoco.MjSpec.from_string(robot.to_urdf())
        spec.option.timestep, spec.option.impratio = STEP, 10
        spec.option.integrator = mujoco.mjtIntegrator.mjINT_IMPLICITFAST
        spec.option.cone = mujoco.mjtCone.mjCONE_ELLIPTIC
        spec.worldbody.add_geom(type=mujoco.mjtGeom.mjGEOM_PLANE, size=[1, 1, 1])
        spec.add_exclude(bodyname1="world", bodyname2="link_1")  # these two slide on each other
        spec.add_exclude(bodyname1=robot.link_names[-1], bodyname2="right_finger")
        self._driven = [*robot.joint_names, robot.gripper.joint_name, "left_finger_joint"]
        for name in self._driven:
            gain, rotor = (
                (STIFFNESS, ROTOR) if name in robot.joint_names else (GRIP_STIFFNESS, GRIP_ROTOR)
            )
            spec.joint(name).armature = rotor
            servo = spec.add_actuator(target=name, trntype=mujoco.mjtTrn.mjTRN_JOINT)
            servo.set_to_position(kp=gain, dampratio=1)
        self._loose = [obstacle.name for obstacle in scene.obstacles]
        for obstacle in scene.obstacles:
            _add_loose(spec, obstacle)
        for geom in spec.geoms:
            geom.friction[0], geom.solref = friction, [4 * STEP, 1]
        self.model = spec.compile()

    def play(self, times, values):
        """Pull the arm through (N, n + 1) joint values and gaps, then let everything settle."""
        model, data = self.model, mujoco.MjData(self.model)
        steps = np.arange(times[0], times[-1] + 1, STEP)
        columns = [*values.T, -values[:, -1] / 2]
        controls = np.column_stack([np.interp(steps, times, column) for column in columns])
        for name, value in zip(self._driven, controls[0], strict=True):
            data.joint(name).qpos = value
        states, touching = [], set()
        for control in controls:
            data.ctrl = control
            mujoco.mj_step(model, data)
            states.append(data.qpos.copy())
            touching.update(map(tuple, model.geom_bodyid[data.contact.geom].tolist()))
        states = np.array(states)
        starts = {name: model.joint(name).qposadr[0] for name in self._loose}
        return Film(
            {name: states[:, start : start + 7] for name, start in starts.items()},
            {frozenset(model.body(body).name for body in pair) for pair in touching},
            states,
        )


def _add_loose(spec, obstacle):
    shape, turn = obstacle.shape, np.zeros(4)
    mujoco.mju_mat2Quat(turn, shape.pose[:3, :3].ravel())
    body = spec.worldbody.add_body(name=obstacle.name, pos=shape.pose[:3, 3], quat=turn)
    body.add_freejoint(name=obstacle.name)
    if shape.kind == "box":
        body.add_geom(type=mujoco.mjtGeom.mjGEOM_BOX, size=np.array(shape.size) / 2, density=WOOD)
    else:
        radius, length = shape.size
        size = [radius, length / 2, 0]
        body.add_geom(type=mujoco.mjtGeom.mjGEOM_CYLINDER, size=size, density=WOOD)
