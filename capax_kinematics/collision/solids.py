"""Boxes, cylinders and spheres as one kind of solid, and the table that holds trees of them.

A solid is a core, grown all round by the radius `ball`. The core is a box of half sizes h, grown in
its xy plane by the radius `disc`. So a box has only h, a cylinder has h.z and `disc`, and a sphere
has only `ball`. In its own frame, the core reaches along a unit direction n as far as

    |n.x| h.x + |n.y| h.y + |n.z| h.z + disc hypot(n.x, n.y)

and with e = max(|p| - h, 0), a point p is this far from it:

    hypot(max(hypot(e.x, e.y) - disc, 0), e.z)
"""

from math import copysign, sqrt
from typing import Final, NamedTuple

from capax_kinematics.kernels.primitives import Floats, Lanes, kernel
from capax_kinematics.kernels.space import Vec

# The columns of a tree's table. A row starts with its solid's 4x4 pose, and is followed by the
# rows of its subtree. A leaf is a shape, and any other row is a box that holds its subtree.
HALF_SIZES: Final = 16  # and the next two
DISC: Final = 19
BALL: Final = 20
SUBTREE: Final = 21  # how many rows it has, with this one
BOUND: Final = 22  # the radius about the origin that holds the cells of the whole subtree
# A shape is cut into a row of equal cells. About the middle of each, one sphere holds the cell,
# and a smaller one lies within the shape.
CELLS: Final = 23
CELL_STEP: Final = 24  # and the next two: from one cell to the next, in the link's axes
OUTER_RADIUS: Final = 27
INNER_RADIUS: Final = 28
TREE_COLUMNS: Final = 29


class Core(NamedTuple):
    """A solid without its `ball`, about the origin of its own frame."""

    half: Vec
    disc: float


@kernel
def read_vector(row: Floats, column: int) -> Vec:
    """Read three columns."""
    return Vec(row[column], row[column + 1], row[column + 2])


@kernel
def read_origin(row: Floats) -> Vec:
    """Read where a row's solid is."""
    return Vec(row[3], row[7], row[11])


@kernel
def read_core(row: Floats) -> Core:
    """Read a row's core."""
    return Core(read_vector(row, HALF_SIZES), row[DISC])


@kernel
def support(core: Core, direction: Vec) -> Vec:
    """Return a point of the core that is farthest along a direction."""
    across = direction.x * direction.x + direction.y * direction.y
    rim = core.disc / sqrt(across) if core.disc > 0.0 and across > 0.0 else 0.0
    return Vec(
        copysign(core.half.x, direction.x) + rim * direction.x,
        copysign(core.half.y, direction.y) + rim * direction.y,
        copysign(core.half.z, direction.z),
    )


@kernel
def offset_from_core(core: Core, point: Vec) -> Vec:
    """Return the vector to a point from the nearest point of the core."""
    x = copysign(max(abs(point.x) - core.half.x, 0.0), point.x)
    y = copysign(max(abs(point.y) - core.half.y, 0.0), point.y)
    z = copysign(max(abs(point.z) - core.half.z, 0.0), point.z)
    if core.disc == 0.0:
        return Vec(x, y, z)
    outside = 1.0 - core.disc / max(sqrt(x * x + y * y), core.disc)
    return Vec(x * outside, y * outside, z)


@kernel
def squared_offsets(core: Core, points: Lanes[Vec]) -> Lanes[float]:
    """Return the squared length of `offset_from_core`, which a box gives with no square root."""
    z = max(abs(points.z) - core.half.z, 0.0)
    if core.disc > 0.0:
        radial = max(sqrt(points.x * points.x + points.y * points.y) - core.disc, 0.0)
        return radial * radial + z * z
    x, y = max(abs(points.x) - core.half.x, 0.0), max(abs(points.y) - core.half.y, 0.0)
    return x * x + y * y + z * z
