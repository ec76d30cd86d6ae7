"""Put shapes in the table of solids.py: a tree of boxes and spheres that hold them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from capax_kinematics.arrays import Array
from capax_kinematics.body import Shape
from capax_kinematics.collision.loading import BALL, BOUND, DISC, HALF_SIZES, SUBTREE, TREE_COLUMNS

#: Up to this many shapes are tried one by one, which is as quick as asking a box round some.
_FEW_SHAPES = 4
#: A long shape is cut into cells about as long as they are wide, but into no more than this.
_MOST_CELLS = 12
_ORIGIN = [3, 7, 11]  # the columns of a 4x4 pose that hold it


@dataclass(frozen=True, eq=False)
class Tree:
    """The rows of one tree, and which shape each stands for."""

    table: Array
    shapes: list[int]  #: an index into those that it was made of, or -1 for a box round several

    @classmethod
    def of(cls, shapes: Sequence[Shape]) -> "Tree":
        """Halve the shapes along their widest spread, again and again. There must be one."""
        leaves = _leaves(shapes)
        centres, axes = leaves[:, _ORIGIN], leaves[:, :16].reshape(-1, 4, 4)[:, :3, :3]
        sizes = leaves[:, HALF_SIZES : HALF_SIZES + 3] + leaves[:, DISC, None] * [1, 1, 0]
        reach = np.einsum("kij,kj->ki", abs(axes), sizes) + leaves[:, BALL, None]
        lows, highs = centres - reach, centres + reach
        table, order = np.zeros((2 * len(shapes), TREE_COLUMNS)), list[int]()
        table[:, :16] = np.eye(4).ravel()

        def add(group: NDArray[np.intp]) -> None:
            if len(group) == 1:
                order.append(int(group[0]))
                return
            first, inside = len(order), centres[group]
            order.append(-1)
            if len(group) <= _FEW_SHAPES:
                order.extend(group.tolist())
            else:
                group = group[inside[:, np.ptp(inside, axis=0).argmax()].argsort(kind="stable")]
                add(group[: len(group) // 2])
                add(group[len(group) // 2 :])
            low, high, row = lows[group].min(axis=0), highs[group].max(axis=0), table[first]
            row[_ORIGIN], row[HALF_SIZES : HALF_SIZES + 3] = (low + high) / 2, (high - low) / 2
            offsets = np.linalg.norm(centres[group] - row[_ORIGIN], axis=1)
            row[SUBTREE], row[BOUND] = len(order) - first, (offsets + leaves[group, BOUND]).max()

        add(np.arange(len(shapes)))
        rows = [row for row, shape in enumerate(order) if shape >= 0]
        table[rows] = leaves[[order[row] for row in rows]]
        return cls(table[: len(order)], order)


def _leaves(shapes: Sequence[Shape]) -> Array:
    return np.array([[*shape.pose.ravel().tolist(), *_solid(shape)] for shape in shapes])


def _solid(shape: Shape) -> list[float]:
    """Return a leaf's columns after its pose."""
    half, disc, ball, along = [0.0, 0.0, 0.0], 0.0, 0.0, 2
    if shape.kind == "sphere":
        ball = shape.size[0]
        return [*half, disc, ball, 1, ball, 1, 0.0, 0.0, 0.0, ball, ball]
    if shape.kind == "box":
        half = [side / 2 for side in shape.size]
        along = half.index(max(half))
        across = half[:along] + half[along + 1 :]
    else:
        disc, half[2] = shape.size[0], shape.size[1] / 2
        across = [disc]
    cells = min(int(half[along] / max(*across, 1e-9) + 0.75) or 1, _MOST_CELLS)
    cell = half[along] / cells
    outer, inner = float(np.linalg.norm([cell, *across])), min(cell, *across)
    step = (2 * cell * shape.pose[:3, along]).tolist()
    return [*half, disc, ball, 1, half[along] - cell + outer, cells, *step, outer, inner]
