"""Shorten a route, and round its corners. Whatever replaces a part of it is proven free."""

from itertools import pairwise

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.collision.paths import straight_segments
from capax_kinematics.planning.search.margins import Margins

#: How often the corners are pulled in. Little is gained after that.
_ROUNDS = 2
#: The shares of the way to the chord that a corner tries.
_PULLS = (0.5, 0.25)
#: The shares of its two sides that a corner's blend may take. Two blends then meet at most halfway.
_BLENDS = (0.5, 0.25, 0.125, 0.04, 0.01)
#: A joint's detour is left alone if it takes under this share of the time of the corner's sides.
_NEGLIGIBLE = 0.02
#: The proven part of the margins, which is all that a corner may have.
_BLEND_MARGIN = 0.7


def shortened(margins: Margins, corners: Array, speeds: Array) -> Array:
    """Return a shorter route between the same ends. `speeds` are the joints' limits."""
    corners = _without_needless(margins, corners)
    for round_ in range(_ROUNDS):
        if round_:
            corners = _cut(margins, corners)
        for k in range(1, len(corners) - 1):
            _pull_in(margins, corners[k - 1 : k + 2], speeds)
        corners = _without_needless(margins, corners)
    return corners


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


def _cut(margins: Margins, corners: Array) -> Array:
    """Make two corners of each one that can be cut across."""
    cut = [corners[0]]
    for corner, after in pairwise(corners[1:]):
        sides = np.array([cut[-1], after]) - corner
        chords = (corner + share * sides for share in _PULLS)
        cut.extend(next((c for c in chords if margins.allow(straight_segments(c))), corner[None]))
    return np.array([*cut, corners[-1]])


def _pull_in(margins: Margins, three: Array, speeds: Array) -> None:
    """Move the middle one of three corners toward their chord: all joints, then each by itself."""
    first, second = np.linalg.norm(np.diff(three, axis=0) / speeds, axis=1).tolist()
    on_chord = three[0] + first / (first + second + 1e-300) * (three[2] - three[0])

    def moves_by(change: Array) -> bool:
        tried = three.copy()
        tried[1] += change
        if is_allowed := margins.allow(straight_segments(tried)):
            three[1] = tried[1]
        return is_allowed

    any(moves_by(share * (on_chord - three[1])) for share in _PULLS)
    for change in np.diag(on_chord - three[1])[::-1]:
        if abs(change / speeds).max() > _NEGLIGIBLE * (first + second):
            any(moves_by(share * change) for share in (1.0, _PULLS[0]))
