"""Check what callers pass, at the cost of a few nanoseconds, and make it the goal."""

from typing import Any

from capax_kinematics.arrays import Array, as_array, as_number, as_numbers
from capax_kinematics.errors import CapaxError
from capax_kinematics.ik.problem import PITCH, POSE, POSITION, Goal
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
from capax_kinematics.kernels.space import Frame, Vec, blend, cross, dot, read_frame
from capax_kinematics.rotations import as_transform


@kernel
def is_moderate(values: Floats, count: int) -> bool:
    """Tell whether the first `count` values are within +-LARGEST, and so not NaN."""
    good: int = 0
    for i in range(count):
        good += abs(values[i]) <= LARGEST
    return good == count


@kernel
def straightened(f: Frame) -> Frame:
    """Take one Newton step toward the nearest rotation: R <- (R + inverse(R)') / 2."""
    half = 0.5 / dot(f.x, cross(f.y, f.z))
    return Frame(
        blend(f.x, 0.5, cross(f.y, f.z), half),
        blend(f.y, 0.5, cross(f.z, f.x), half),
        blend(f.z, 0.5, cross(f.x, f.y), half),
        f.origin,
    )


@kernel
def set_pose(goal: Goal, m: Floats, rounding: float) -> bool:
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
        f, skew = straightened(f), skew * skew * 4
    goal.kind, goal.frame = POSE, f
    return True


def refuse_pose(pose: Any, name: str) -> None:
    """Raise the error that says why `set_pose` refused a matrix."""
    as_transform(pose, name)
    raise CapaxError(f"{name} is more than {LARGEST:g} m away.")


@typed
def set_position(goal: Goal, point: Array, pitch: Any, roll: Any) -> bool:
    """Make a position the goal. Return False if the roll is past its limit."""
    xyz, tool = floats(point), goal.axes.tool
    goal.frame = Frame(tool.x, tool.y, tool.z, Vec(xyz[0], xyz[1], xyz[2]))
    goal.kind, goal.pitch = (POSITION, 0.0) if pitch is None else (PITCH, pitch)
    if roll is None:
        return True
    allowed = goal.clamp(goal.arm.n - 1, roll)
    goal.lock(goal.arm.n - 1, allowed)
    return bool(abs(allowed - roll) <= EXACT)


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
        raise CapaxError(f"The position is more than {LARGEST:g} m away.")
    return point


@typed
def as_seed(arm: Kinematics, seed: Any) -> Array:
    """Return a packed array of one moderate number a joint."""
    values = arm.checked(seed, "The seed")
    if not is_moderate(floats(values), arm.n):
        raise CapaxError(f"The seed's values must be within +-{LARGEST:g}.")
    return values


@typed
def as_moderate(value: Any, name: Any, least: float) -> float:
    """Return a number from `least` to LARGEST, or raise the error that says why it is none."""
    number: float = value if isinstance(value, float) else as_number(value, name)
    if not least <= number <= LARGEST:
        raise CapaxError(f"{name} must be a number from {least:g} to {LARGEST:g}, not {number}.")
    return number
