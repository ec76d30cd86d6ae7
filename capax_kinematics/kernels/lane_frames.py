"""Frames in vector lanes: to and from an array, where each takes 12 slots, and out of one lane."""

from capax_kinematics.kernels.primitives import (
    Floats,
    Lanes,
    kernel,
    lane_of,
    load_lanes,
    store_lanes,
)
from capax_kinematics.kernels.space import Frame, Vec


@kernel
def load_vectors(values: Floats, slot: int) -> Lanes[Vec]:
    """Read three slots."""
    return Vec(load_lanes(values, slot), load_lanes(values, slot + 1), load_lanes(values, slot + 2))


@kernel
def store_vectors(values: Floats, slot: int, vectors: Lanes[Vec]) -> None:
    """Write three slots."""
    store_lanes(values, slot, vectors.x)
    store_lanes(values, slot + 1, vectors.y)
    store_lanes(values, slot + 2, vectors.z)


@kernel
def load_frames(values: Floats, index: int) -> Lanes[Frame]:
    """Read what `store_frames` wrote."""
    x, y = load_vectors(values, 12 * index), load_vectors(values, 12 * index + 3)
    return Frame(x, y, load_vectors(values, 12 * index + 6), load_vectors(values, 12 * index + 9))


@kernel
def store_frames(values: Floats, index: int, frames: Lanes[Frame]) -> None:
    """Write the slots from 12 * index on."""
    store_vectors(values, 12 * index, frames.x)
    store_vectors(values, 12 * index + 3, frames.y)
    store_vectors(values, 12 * index + 6, frames.z)
    store_vectors(values, 12 * index + 9, frames.origin)


@kernel
def vector_in_lane(vectors: Lanes[Vec], lane: int) -> Vec:
    """Return one lane's vector."""
    return Vec(lane_of(vectors.x, lane), lane_of(vectors.y, lane), lane_of(vectors.z, lane))


@kernel
def frame_in_lane(frames: Lanes[Frame], lane: int) -> Frame:
    """Return one lane's frame."""
    x, y = vector_in_lane(frames.x, lane), vector_in_lane(frames.y, lane)
    return Frame(x, y, vector_in_lane(frames.z, lane), vector_in_lane(frames.origin, lane))
