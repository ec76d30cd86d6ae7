"""How much of a small motion is proven free, for as many configurations as there are lanes.

Let each joint j stay within spans[j] of q[j]. Then the distance of a pair changes by at most

    sweep = sum over the axes k of levers[k] spans[the joint that moves k]

So if the distance at q is d, it stays above PROVEN_CLEARANCE times the pair's clearance for

    share = (d - PROVEN_CLEARANCE clearance) / sweep

of those spans. The least share of any pair is the answer, up to 1. If any d is under its
clearance, q is in contact, and the answer is negative. Any lower bound will do for d, so spheres
stand in for the moving shapes until they leave a doubt.

Two shapes may have a much shorter sweep than their pair, such as a shoulder's housing and the base
that it turns on. They then count as farther apart, by as much as gives the same share.

No lane's answer depends on the other lanes. So it is the same on every CPU, and uncompiled.
"""

from math import sqrt
from typing import Final

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.collision.distance import separation
from capax_kinematics.collision.probe import (
    FIXED_LINK,
    FIXED_ROOT,
    LEVERS,
    MOVING_LINK,
    MOVING_ROOT,
    Probe,
)
from capax_kinematics.collision.solids import (
    BALL,
    BOUND,
    CELL_STEP,
    CELLS,
    INNER_RADIUS,
    OUTER_RADIUS,
    SUBTREE,
    read_core,
    read_origin,
    read_vector,
    squared_offsets,
)
from capax_kinematics.kernels.lane_frames import frame_in_lane, load_frames, store_frames
from capax_kinematics.kernels.primitives import (
    LANE_COUNT,
    Floats,
    Lanes,
    any_lane,
    as_index,
    extent,
    floats,
    kernel,
    lane_of,
    load_lanes,
    nogil,
    store_lanes,
    tail,
    vectorised,
    with_lane,
)
from capax_kinematics.kernels.space import (
    Frame,
    Vec,
    compose,
    direction_from,
    inverted,
    minus,
    plus,
    point_from,
    point_in,
    read_frame,
    scaled,
)

#: Being under 1, this lets a proof go on in steps of some length however near a shape comes.
PROVEN_CLEARANCE: Final = 0.75
#: The distance that a lane in contact is given, so that nothing is near enough to be looked at.
SETTLED: Final = -1e6
#: A bound on a distance is good enough once its doubt is under this many times what it proves.
DOUBT_ALLOWED: Final = 2.0


@kernel
def any_within(squared: Lanes[float], radius: Lanes[float]) -> bool:
    """Tell whether any of these squared lengths is under its radius, which may be negative."""
    return any_lane(squared < radius * abs(radius))


@kernel
def shape_distance(
    pose: Lanes[Frame],
    fixed: Floats,
    moving: Floats,
    least: Lanes[float],
    clearance: float,
    is_rough: bool,
) -> Lanes[float]:
    """Bound the distance between two shapes, where it is under `least`.

    `pose` is the moving shape's link in the frame of the fixed shape. A rough bound is from above.
    """
    core, step = read_core(fixed), direction_from(pose, read_vector(moving, CELL_STEP))
    centre = plus(point_from(pose, read_origin(moving)), scaled(step, (1.0 - moving[CELLS]) / 2))
    squared = squared_offsets(core, centre)
    for _ in range(1, as_index(moving[CELLS])):
        centre = plus(centre, step)
        squared = min(squared, squared_offsets(core, centre))
    lower = sqrt(squared) - fixed[BALL] - moving[OUTER_RADIUS]
    doubt = moving[OUTER_RADIUS] - moving[INNER_RADIUS]
    if is_rough:
        return lower + doubt
    if doubt > 0.0:
        proven = lower - clearance
        matters = 1.0 if lower < least and DOUBT_ALLOWED * proven < doubt else 0.0
        matters = matters if proven + doubt > 0.0 else 0.0
        if any_lane(matters > 0.0):
            seen = compose(pose, read_frame(moving))
            for lane in range(LANE_COUNT):
                if lane_of(matters, lane) > 0.0:
                    ball = fixed[BALL]  # Only a sphere has one, and a sphere leaves no doubt.
                    wanted = Vec(clearance + ball, lane_of(least, lane) + ball, DOUBT_ALLOWED / 4)
                    exact = separation(core, read_core(moving), frame_in_lane(seen, lane), wanted)
                    lower = with_lane(lower, lane, max(exact - ball, lane_of(lower, lane)))
    return lower


@kernel
def sweep_of(probe: Probe, pair: Floats, first: Floats, second: Floats) -> Lanes[float]:
    """Return a pair's sweep, with each lever cut to the least of its own and of two other rows."""
    sweep: Lanes[float] = 1e-100
    for axis in range(as_index(pair[FIXED_LINK]), as_index(pair[MOVING_LINK])):
        lever = min(pair[LEVERS + axis], first[axis], second[axis])
        sweep += lever * load_lanes(probe.spans, probe.arm.leader[axis])
    return sweep


@kernel
def tree_distance(
    probe: Probe, index: int, solid: int, sweep: Lanes[float], least: Lanes[float]
) -> Lanes[float]:
    """Lower `least` to the distance between a pair's moving tree and one fixed shape."""
    pair, clearance = probe.pair_row(index), probe.clearances[index]
    fixed, m = probe.tree_row(solid), probe.arm.axis_count
    proven = PROVEN_CLEARANCE * clearance
    pose = load_frames(probe.frames, as_index(pair[MOVING_LINK]) - 1)
    if pair[FIXED_LINK] > 0.0:
        pose = compose(inverted(load_frames(probe.frames, as_index(pair[FIXED_LINK]) - 1)), pose)
    pose = compose(inverted(read_frame(fixed)), pose)
    row = as_index(pair[MOVING_ROOT])
    end = row + as_index(probe.tree_row(row)[SUBTREE])
    row = min(row + 1, end - 1)  # The root is known to be near.
    while row < end:
        moving = probe.tree_row(row)
        squared = squared_offsets(read_core(fixed), point_from(pose, read_origin(moving)))
        if not any_within(squared, least + (fixed[BALL] + moving[BOUND])):
            row += as_index(moving[SUBTREE])
            continue
        if moving[SUBTREE] == 1.0 and not probe.is_excused(solid, row):
            own = sweep_of(probe, pair, tail(probe.levers, solid * m), tail(probe.levers, row * m))
            ratio = own / sweep
            enough = min(max(proven + ratio * (least - proven), clearance), least)
            distance = shape_distance(pose, fixed, moving, enough, clearance, probe.is_rough)
            if any_lane(distance < enough):
                least = proven + (distance - proven) / ratio if distance < enough else least
                least = SETTLED if distance < clearance else least
        row += 1
    return least


@kernel
def pair_distance(
    probe: Probe, index: int, sweep: Lanes[float], least: Lanes[float]
) -> Lanes[float]:
    """Lower `least` to the distance between a pair's trees."""
    pair = probe.pair_row(index)
    moving = probe.tree_row(as_index(pair[MOVING_ROOT]))
    link = load_frames(probe.frames, as_index(pair[MOVING_LINK]) - 1)
    centre = point_from(link, read_origin(moving))
    if pair[FIXED_LINK] > 0.0:
        centre = point_in(load_frames(probe.frames, as_index(pair[FIXED_LINK]) - 1), centre)
    row = as_index(pair[FIXED_ROOT])
    end = row + as_index(probe.tree_row(row)[SUBTREE])
    while row < end:
        fixed = probe.tree_row(row)
        if fixed[SUBTREE] > 1.0:  # A box round several is never turned.
            squared = squared_offsets(read_core(fixed), minus(centre, read_origin(fixed)))
        else:
            squared = squared_offsets(read_core(fixed), point_in(read_frame(fixed), centre))
        if not any_within(squared, least + (fixed[BALL] + moving[BOUND])):
            row += as_index(fixed[SUBTREE])
            continue
        if fixed[SUBTREE] == 1.0:
            least = tree_distance(probe, index, row, sweep, least)
        row += 1
    return least


@vectorised
def find_free_shares(probe: Probe, one_contact_will_do: bool) -> None:
    """Set `probe.shares` from `probe.q` and `probe.spans`."""
    frame: Lanes[Frame] = probe.arm.fixed[0]
    for axis in range(probe.arm.axis_count):
        frame = probe.arm.next_frame(frame, axis, load_lanes(probe.q, probe.arm.leader[axis]))
        store_frames(probe.frames, axis, frame)
    share: Lanes[float] = 1.0
    for index in range(probe.pair_count):
        pair = probe.pair_row(index)
        clearance = probe.clearances[index]
        sweep = sweep_of(probe, pair, tail(pair, LEVERS), tail(pair, LEVERS))
        enough = max(PROVEN_CLEARANCE * clearance + share * sweep, clearance)
        enough = SETTLED if share < 0.0 else enough
        least = pair_distance(probe, index, sweep, enough)
        if any_lane(least < enough):
            share = (least - PROVEN_CLEARANCE * clearance) / sweep if least < enough else share
            if any_lane(share < 0.0) and (one_contact_will_do or not any_lane(share > 0.0)):
                break
    store_lanes(probe.shares, 0, share)


def are_free(probe: Probe, positions: Array) -> Array:
    """Return for (N, n) joint values 1 where they are free, and a negative number elsewhere."""
    count, n = extent(positions, 0), probe.arm.n
    shares = np.empty(count)
    values, out = floats(positions), floats(shares)
    with nogil:
        for joint in range(n):
            store_lanes(probe.spans, joint, 0.0)
        for group in range((count + LANE_COUNT - 1) // LANE_COUNT):
            first = group * LANE_COUNT
            for lane in range(LANE_COUNT):
                for joint in range(n):
                    value = values[min(first + lane, count - 1) * n + joint]
                    probe.q[joint * LANE_COUNT + lane] = value
            find_free_shares(probe, False)
            for lane in range(min(LANE_COUNT, count - first)):
                out[first + lane] = probe.shares[lane]
    return shares
