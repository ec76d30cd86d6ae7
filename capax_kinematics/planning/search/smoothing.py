"""Shorten a route, and round its corners. Whatever replaces a part of it is proven free.

A search moves every joint at random, though most have nothing to avoid. So besides leaving out
corners, each joint by itself is brought toward an even motion: along the whole route, and then
across each corner. More passes than this one gain under 2% of the time.
"""

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.collision.paths import straight_segments
from capax_kinematics.planning.search.loading import Margins

#: The shares of its two sides that a corner's blend may take. Two blends then meet at most halfway.
_BLENDS = (0.5, 0.25, 0.125, 0.04, 0.01)
#: A joint is left alone if its detour at a corner is under this share of the corner's time.
_NEGLIGIBLE = 0.03
#: The proven part of the margins, which is all that a corner may have.
_BLEND_MARGIN = 0.7


def shortened(margins: Margins, corners: Array, speeds: Array) -> Array:
    """Return a shorter route between the same ends. `speeds` are the joints' limits."""
    corners = _without_needless(margins, corners)
    _straighten(margins, corners, speeds, shares=(1.0,), negligible=1e-9)
    corners = _without_needless(margins, corners)
    for k in range(len(corners) - 2):
        _straighten(margins, corners[k : k + 3], speeds, shares=(1.0, 0.5), negligible=_NEGLIGIBLE)
    return _without_needless(margins, corners)


def rounded(margins: Margins, corners: Array) -> Array:
    """Return the (m, 3, n) quadratics of a route with a parabola at each corner that has room.

    From a before the corner c to b after it, that is a + 2 (c - a) u + (a - 2c + b) u^2.
    """
    margins.narrow(_BLEND_MARGIN)
    pieces, here, still = [], corners[0], np.zeros(corners.shape[1])
    for before, corner, after in zip(corners, corners[1:], corners[2:], strict=False):
        back, on = before - corner, after - corner
        blends = (np.array([corner + t * back, -2 * t * back, t * (back + on)]) for t in _BLENDS)
        blend = next((each for each in blends if margins.allow(each[None])), None)
        if blend is None:
            blend = np.array([corner, still, still])
        pieces += [np.array([here, blend[0] - here, still]), blend]
        here = blend.sum(axis=0)
    curve = np.array([*pieces, [here, corners[-1] - here, still]])
    return np.asarray(curve[abs(curve[:, 1]).max(axis=1) > 1e-12])


def _without_needless(margins: Margins, corners: Array) -> Array:
    """Go from each corner straight to the last one that can be reached."""
    kept, last = [0], len(corners) - 1
    while (k := kept[-1]) < last:
        ways = (
            j for j in range(last, k + 1, -1) if margins.allow(straight_segments(corners[[k, j]]))
        )
        kept.append(next(ways, k + 1))
    return corners[kept]


def _straighten(
    margins: Margins, corners: Array, speeds: Array, shares: tuple[float, ...], negligible: float
) -> None:
    """Move the inner corners in place, joint by joint, by the first of these shares that is free.

    A whole share is the way to that joint's even motion from the first corner to the last.
    """
    times = np.append(0.0, np.linalg.norm(np.diff(corners, axis=0) / speeds, axis=1).cumsum())
    even = corners[0] + np.outer(times / max(times[-1], 1e-300), corners[-1] - corners[0])
    changes = (even - corners)[1:-1]
    matters = abs(changes).max(axis=0, initial=0.0) > negligible * times[-1] * speeds
    for joint in np.flatnonzero(matters).tolist()[::-1]:
        for share in shares:
            tried = corners.copy()
            tried[1:-1, joint] += share * changes[:, joint]
            if margins.allow(straight_segments(tried)):
                corners[:] = tried
                break
