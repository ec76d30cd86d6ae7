"""Check what callers pass, at the cost of a few nanoseconds, and make it the problem's goal."""

from typing import Any

import numpy as np

from capax_kinematics.arrays import Array, as_array, as_number, as_numbers
from capax_kinematics.errors import CapaxError
from capax_kinematics.ik.problem import PITCH, POSE, POSITION, TURN, IKProblem
from capax_kinematics.ik.search.numeric import EXACT, LARGEST
from capax_kinematics.kernels.forward import Kinematics
from capax_kinematics.kernels.primitives import (
    Floats,
    dimensions,
    extent,
    floats,
    is_packed,
    kernel,
    typed,
)
from capax_kinematics.kernels.space import Frame, Vec, cross, dot, read_frame, weighted_sum
from capax_kinematics.language import tr
from capax_kinematics.rotations import as_transform
from capax_kinematics.units import degrees_hint, figure


@kernel
def is_moderate(values: Floats, count: int) -> bool:
    """Tell whether the first `count` values are within +-LARGEST, and so not NaN."""
    good: int = 0
    for i in range(count):
        good += abs(values[i]) <= LARGEST
    return good == count


@kernel
def orthonormalised(f: Frame) -> Frame:
    """Take one Newton step toward the nearest rotation: R <- (R + inverse(R)') / 2."""
    half = 0.5 / dot(f.x, cross(f.y, f.z))
    return Frame(
        weighted_sum(f.x, 0.5, cross(f.y, f.z), half),
        weighted_sum(f.y, 0.5, cross(f.z, f.x), half),
        weighted_sum(f.z, 0.5, cross(f.x, f.y), half),
        f.origin,
    )


@kernel
def set_pose(problem: IKProblem, m: Floats, rounding: float) -> bool:
    """Make a 4x4 matrix the goal. Return False where `as_transform` would refuse it."""
    f = read_frame(m)
    skew = max(abs(dot(f.x, f.y)), abs(dot(f.y, f.z)), abs(dot(f.z, f.x)))
    skew = max(skew, abs(dot(f.x, f.x) - 1), abs(dot(f.y, f.y) - 1), abs(dot(f.z, f.z) - 1))
    last_row = max(abs(m[12]), abs(m[13]), abs(m[14]), abs(m[15] - 1))
    if not is_moderate(m, 16) or skew > rounding or last_row > 1e-9:
        return False
    if dot(f.x, cross(f.y, f.z)) < 0.0:
        return False
    while skew > 1e-14:
        f, skew = orthonormalised(f), skew * skew * 4
    problem.kind, problem.target = POSE, f
    return True


def refuse_pose(pose: Any, name: str) -> None:
    """Raise the error that says why `set_pose` refused a matrix."""
    as_transform(pose, name)
    raise CapaxError(tr("{name} is more than {most} m away.", name=tr(name), most=figure(LARGEST)))


@typed
def set_position(problem: IKProblem, point: Array, pitch: Any, roll: Any) -> bool:
    """Make a position the goal. Return False if the roll is past its limit."""
    xyz, tool = floats(point), problem.axes.tool
    problem.target = Frame(tool.x, tool.y, tool.z, Vec(xyz[0], xyz[1], xyz[2]))
    problem.kind, problem.pitch = (POSITION, 0.0) if pitch is None else (PITCH, pitch)
    if roll is None:
        return True
    wanted: float = roll
    allowed = problem.clamp(problem.arm.n - 1, wanted)
    problem.lock(problem.arm.n - 1, allowed)
    return abs(allowed - wanted) <= EXACT


@typed
def as_matrix(pose: Any) -> Array:
    """Return a packed 4x4 array, for `set_pose` to judge."""
    matrix: Array = pose if is_packed(pose) else as_numbers(pose, "The pose")
    if dimensions(matrix) != 2 or extent(matrix, 0) != 4 or extent(matrix, 1) != 4:
        refuse_pose(matrix, "The pose")
    return matrix


@typed
def as_point(xyz: Any) -> Array:
    """Return a packed array of three moderate numbers."""
    point: Array = xyz if is_packed(xyz) else as_numbers(xyz, "The position")
    if dimensions(point) != 1 or extent(point, 0) != 3 or not is_moderate(floats(point), 3):
        as_array(point, "The position", (3,))
        raise CapaxError(tr("The position is more than {most} m away.", most=figure(LARGEST)))
    return point


@typed
def as_seed(arm: Kinematics, seed: Any) -> Array:
    """Return a packed array of one moderate number a joint."""
    values = arm.checked(seed, "The seed")
    if not is_moderate(floats(values), arm.n):
        worst = int(np.argmax(np.abs(values)))
        hint = "" if arm.slides[worst] else degrees_hint(values[worst])
        raise CapaxError(
            tr("The seed's values must be within +-{most}.{hint}", most=figure(LARGEST), hint=hint)
        )
    return values


@typed
def as_tolerance(value: Any, name: Any) -> float:
    """Return a number from 0 to LARGEST."""
    number: float = value if isinstance(value, float) else as_number(value, name)
    if not 0.0 <= number <= LARGEST:
        raise CapaxError(f"{name} must be a number from 0 to {LARGEST:g}, not {number}.")
    return number


@typed
def as_pitch(value: Any) -> float:
    """Return an angle of at most a full turn. A larger one is nearly always in degrees."""
    pitch: float = value if isinstance(value, float) else as_number(value, "pitch")
    if not abs(pitch) <= TURN:
        raise CapaxError(
            f"pitch must be in radians, from -2 pi to 2 pi, not {pitch}.{degrees_hint(pitch)}"
        )
    return pitch


@typed
def as_roll(arm: Kinematics, value: Any) -> float:
    """Return a moderate value for the last joint, which may have many turns."""
    roll: float = value if isinstance(value, float) else as_number(value, "roll")
    if not abs(roll) <= LARGEST:
        hint = "" if arm.slides[arm.n - 1] else degrees_hint(roll)
        raise CapaxError(
            tr(
                "roll must be a number within +-{most}, not {roll}.{hint}",
                most=figure(LARGEST),
                roll=roll,
                hint=hint,
            )
        )
    return roll
