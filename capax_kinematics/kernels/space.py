"""Vectors and frames in space, as small values that the compiler keeps in registers."""

from math import sqrt
from typing import NamedTuple

from capax_kinematics.kernels.primitives import Floats, kernel


class Vec(NamedTuple):
    """A point or a direction."""

    x: float
    y: float
    z: float


class Frame(NamedTuple):
    """A rigid transform, by its columns."""

    x: Vec
    y: Vec
    z: Vec
    origin: Vec


@kernel
def plus(a: Vec, b: Vec) -> Vec:
    """Return a + b."""
    return Vec(a.x + b.x, a.y + b.y, a.z + b.z)


@kernel
def minus(a: Vec, b: Vec) -> Vec:
    """Return a - b."""
    return Vec(a.x - b.x, a.y - b.y, a.z - b.z)


@kernel
def scaled(a: Vec, factor: float) -> Vec:
    """Return factor * a."""
    return Vec(a.x * factor, a.y * factor, a.z * factor)


@kernel
def weighted_sum(a: Vec, of_a: float, b: Vec, of_b: float) -> Vec:
    """Return of_a * a + of_b * b."""
    return Vec(a.x * of_a + b.x * of_b, a.y * of_a + b.y * of_b, a.z * of_a + b.z * of_b)


@kernel
def dot(a: Vec, b: Vec) -> float:
    """Return the scalar product."""
    return a.x * b.x + a.y * b.y + a.z * b.z


@kernel
def cross(a: Vec, b: Vec) -> Vec:
    """Return the vector product."""
    return Vec(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x)


@kernel
def length(a: Vec) -> float:
    """Return the Euclidean norm."""
    return sqrt(dot(a, a))


@kernel
def perpendicular_part(a: Vec, axis: Vec) -> Vec:
    """Return the part of `a` that is perpendicular to a unit axis."""
    return minus(a, scaled(axis, dot(a, axis)))


@kernel
def unit_perpendicular(a: Vec, axis: Vec) -> Vec:
    """Return the unit vector perpendicular to `axis` that is nearest to `a`, or any if none is."""
    part = perpendicular_part(a, axis)
    if dot(part, part) < 1e-24:
        part = perpendicular_part(
            Vec(1.0, 0.0, 0.0) if axis.x * axis.x < 0.5 else Vec(0.0, 1.0, 0.0), axis
        )
    part = perpendicular_part(
        scaled(part, 1.0 / length(part)), axis
    )  # twice, in case most of `a` cancelled
    return scaled(part, 1.0 / length(part))


@kernel
def frame_on(origin: Vec, z: Vec, toward_y: Vec) -> Frame:
    """Return the frame with this origin and unit z, whose y is as near `toward_y` as it can be."""
    y = unit_perpendicular(toward_y, z)
    return Frame(cross(y, z), y, z, origin)


@kernel
def direction_from(frame: Frame, local: Vec) -> Vec:
    """Express a direction given in `frame` in the frame's parent."""
    return plus(weighted_sum(frame.x, local.x, frame.y, local.y), scaled(frame.z, local.z))


@kernel
def direction_in(frame: Frame, outer: Vec) -> Vec:
    """Express a direction given in the frame's parent in `frame`."""
    return Vec(dot(frame.x, outer), dot(frame.y, outer), dot(frame.z, outer))


@kernel
def point_from(frame: Frame, local: Vec) -> Vec:
    """Express a point given in `frame` in the frame's parent."""
    return plus(frame.origin, direction_from(frame, local))


@kernel
def point_in(frame: Frame, outer: Vec) -> Vec:
    """Express a point given in the frame's parent in `frame`."""
    return direction_in(frame, minus(outer, frame.origin))


@kernel
def compose(outer: Frame, inner: Frame) -> Frame:
    """Return the product outer * inner."""
    return Frame(
        direction_from(outer, inner.x),
        direction_from(outer, inner.y),
        direction_from(outer, inner.z),
        point_from(outer, inner.origin),
    )


@kernel
def inverted(f: Frame) -> Frame:
    """Return the inverse transform."""
    back = scaled(direction_in(f, f.origin), -1.0)
    return Frame(Vec(f.x.x, f.y.x, f.z.x), Vec(f.x.y, f.y.y, f.z.y), Vec(f.x.z, f.y.z, f.z.z), back)


@kernel
def read_frame(m: Floats) -> Frame:
    """Read a 4x4 matrix that is stored row after row."""
    return Frame(
        Vec(m[0], m[4], m[8]), Vec(m[1], m[5], m[9]), Vec(m[2], m[6], m[10]), Vec(m[3], m[7], m[11])
    )


@kernel
def write_frame(frame: Frame, m: Floats) -> None:
    """Store a frame as a 4x4 matrix, row after row."""
    m[0], m[1], m[2], m[3] = frame.x.x, frame.y.x, frame.z.x, frame.origin.x
    m[4], m[5], m[6], m[7] = frame.x.y, frame.y.y, frame.z.y, frame.origin.y
    m[8], m[9], m[10], m[11] = frame.x.z, frame.y.z, frame.z.z, frame.origin.z
    m[12], m[13], m[14], m[15] = 0.0, 0.0, 0.0, 1.0
