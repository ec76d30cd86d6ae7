"""The distance between two cores, by Gilbert, Johnson and Keerthi, and the depth of an overlap.

The first core A is at the origin, and the second, B, at `pose`. Their distance is that from the
origin to the convex set B - A. For any point v of that set, let w be the set's farthest point along
-v. Then

    v . w / |v|  <=  distance  <=  |v|

Each round adds w to a simplex, and takes as the next v the simplex's point nearest to the origin.
The lower bound is what is returned, so rounding can never hide a contact.

Where the cores overlap, the depth is the shortest move that parts them. For two boxes that is along
an axis of one, or across an axis of each. With a cylinder, every direction across an axis is
searched. Two rims may part in any direction, and there the depth found is a little too large.
"""

from math import inf, pi
from typing import Final, NamedTuple

from capax_kinematics.collision.solids import Core, offset_from_core, support
from capax_kinematics.kernels.primitives import kernel, polar
from capax_kinematics.kernels.space import (
    Frame,
    Vec,
    cross,
    direction_in,
    dot,
    length,
    minus,
    plus,
    point_from,
    scaled,
    weighted_sum,
)

#: m. Cores that are nearer than this touch, and bounds that are nearer than this agree.
GJK_PRECISION: Final = 1e-10
#: Boxes need about 5 rounds. The rim of a cylinder gains a bit or two in each.
GJK_ROUNDS: Final = 48
#: The squared sine under which a triangle is a line, and two axes have no cross product.
FLAT_SINE_SQUARED: Final = 1e-18
#: A half turn of directions is tried in this many steps, and the best is then halved in on.
TURN_STEPS: Final = 16
TURN_HALVINGS: Final = 12


class Simplex(NamedTuple):
    """Up to three points, with the last repeated, and the point between them nearest the origin."""

    a: Vec
    b: Vec
    c: Vec
    nearest: Vec


@kernel
def nearer_edge(best: Simplex, a: Vec, b: Vec) -> Simplex:
    """Return the edge ab if it comes nearer to the origin than `best`, and otherwise `best`."""
    along = minus(b, a)
    share = min(max(-dot(a, along) / (dot(along, along) + 1e-300), 0.0), 1.0)
    point = plus(a, scaled(along, share))
    return Simplex(a, b, b, point) if dot(point, point) < dot(best.nearest, best.nearest) else best


@kernel
def nearer_face(best: Simplex, a: Vec, b: Vec, c: Vec) -> Simplex:
    """Return the triangle abc if the origin lies over it and nearer to it, and otherwise `best`."""
    ab, ac = minus(b, a), minus(c, a)
    normal = cross(ab, ac)
    area = dot(normal, normal)
    if area <= FLAT_SINE_SQUARED * dot(ab, ab) * dot(ac, ac):
        return best
    of_b, of_c = dot(normal, cross(ac, a)), dot(normal, cross(a, ab))
    if of_b < 0.0 or of_c < 0.0 or of_b + of_c > area:
        return best
    point = scaled(normal, dot(a, normal) / area)
    return Simplex(a, b, c, point) if dot(point, point) < dot(best.nearest, best.nearest) else best


@kernel
def with_vertex(old: Simplex, w: Vec) -> Simplex:
    """Return the edge or face through w that is nearest to the origin, or `old` if none is."""
    best = nearer_edge(nearer_edge(nearer_edge(old, w, old.a), w, old.b), w, old.c)
    best = nearer_face(nearer_face(best, w, old.a, old.b), w, old.b, old.c)
    return nearer_face(best, w, old.c, old.a)


@kernel
def separation(first: Core, second: Core, pose: Frame, wanted: Vec) -> float:
    """Return a lower bound on the distance, which is 0 or less if the cores touch.

    `wanted` is (least, most, slack). The bound is refined until the distance is known to be under
    `least`, or over `most`, or known to within `slack` times its excess over `least`.
    """
    v = offset_from_core(first, pose.origin)
    simplex = Simplex(v, v, v, v)
    lower, upper = 0.0, length(v)
    for _ in range(GJK_ROUNDS):
        size = length(v)
        upper = min(upper, size)
        if upper < max(wanted.x, GJK_PRECISION):
            break
        point = point_from(pose, support(second, direction_in(pose, scaled(v, -1.0))))
        w = minus(point, support(first, v))
        lower = max(lower, dot(v, w) / size)
        upper = min(upper, length(offset_from_core(first, point)))  # exact at once, over a face
        if lower >= wanted.y or upper - lower <= max(wanted.z * (lower - wanted.x), GJK_PRECISION):
            break
        simplex = with_vertex(simplex, w)
        v = simplex.nearest
        if length(v) >= size:  # The origin is inside, or rounding has the last word.
            break
    return lower


@kernel
def overlap_along(first: Core, second: Core, pose: Frame, direction: Vec) -> float:
    """Return how far the second core must move along a line, one way or the other, to be clear."""
    squared = dot(direction, direction)
    if squared <= FLAT_SINE_SQUARED:
        return inf
    local = direction_in(pose, direction)
    reach = dot(support(first, direction), direction) + dot(support(second, local), local)
    return (reach - abs(dot(pose.origin, direction))) / length(direction)


@kernel
def overlap_across(first: Core, second: Core, pose: Frame, axis: Vec) -> float:
    """Return the least overlap along an axis of the first core, and across it and the second's."""
    least = overlap_along(first, second, pose, axis)
    least = min(least, overlap_along(first, second, pose, cross(axis, pose.x)))
    least = min(least, overlap_along(first, second, pose, cross(axis, pose.y)))
    return min(least, overlap_along(first, second, pose, cross(axis, pose.z)))


@kernel
def overlap_in_plane(first: Core, second: Core, pose: Frame, u: Vec, v: Vec) -> float:
    """Return the least overlap along any direction between two unit vectors at right angles."""
    least, best, step = inf, 0.0, pi / TURN_STEPS
    centre = 0.0
    for i in range(TURN_STEPS + 2 * TURN_HALVINGS):
        tried = i * step
        if i >= TURN_STEPS:  # Try either side of the best so far.
            if (i - TURN_STEPS) % 2 == 0:
                centre, step = best, abs(step) / 2
            step = -step
            tried = centre + step
        turn = polar(tried)
        overlap = overlap_along(first, second, pose, weighted_sum(u, turn.real, v, turn.imag))
        if overlap < least:
            least, best = overlap, tried
    return least


@kernel
def overlap_in_planes(first: Core, second: Core, pose: Frame, axes: Frame, of_disc: bool) -> float:
    """Return the least overlap across the straight edges of a core with these axes."""
    least = overlap_in_plane(first, second, pose, axes.x, axes.y)
    if of_disc:
        return least
    least = min(least, overlap_in_plane(first, second, pose, axes.y, axes.z))
    return min(least, overlap_in_plane(first, second, pose, axes.z, axes.x))


@kernel
def signed_distance(first: Core, second: Core, pose: Frame) -> float:
    """Return the distance between two cores, or minus the depth of their overlap."""
    distance = separation(first, second, pose, Vec(0.0, inf, 0.0))
    if distance > 0.0:
        return distance
    own = Frame(Vec(1.0, 0.0, 0.0), Vec(0.0, 1.0, 0.0), Vec(0.0, 0.0, 1.0), pose.origin)
    depth = overlap_across(first, second, pose, own.x)
    depth = min(depth, overlap_across(first, second, pose, own.y))
    depth = min(depth, overlap_across(first, second, pose, own.z))
    depth = min(depth, overlap_along(first, second, pose, pose.x))
    depth = min(depth, overlap_along(first, second, pose, pose.y))
    depth = min(depth, overlap_along(first, second, pose, pose.z))
    if first.disc > 0.0 or second.disc > 0.0:
        depth = min(depth, overlap_in_planes(first, second, pose, own, first.disc > 0.0))
        depth = min(depth, overlap_in_planes(first, second, pose, pose, second.disc > 0.0))
    for i in range(TURN_STEPS if first.disc > 0.0 and second.disc > 0.0 else 0):
        turn = polar(i * pi / TURN_STEPS)
        radial = Vec(turn.real, turn.imag, 0.0)
        depth = min(depth, overlap_in_plane(first, second, pose, radial, own.z))
    return -depth
