"""Slow a curve for a serial link, whose controller moves the joints evenly from frame to frame.

Each frame is thus a chord of the curve. For each place where the curve bends, find the longest
chord L about it that strays no further than is allowed. If a frame covers at most H seconds,

    |dq/dt| <= L / H

within L of that place keeps every frame that passes it shorter than L. Elsewhere the arm is free.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from capax_kinematics.arrays import Array
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.planning.timing.poses import body_shift, from_segment, tool_poses

#: Takes (N, n) points of chords and the curve's points beside them, and tells which are too far.
Strays = Callable[[Array, Array], NDArray[np.bool_]]

#: The driver lets a frame that is late make up for this many periods.
LATE_FRAME = 2
#: m. A frame that cuts in on a late one starts off the curve, and strays up to a fifth further.
#: That leaves these within 0.5 mm of a line, and within 0.25 mm of a curve.
_OFF_LINE, _OFF_CURVE = 3.8e-4, 2e-4
#: rad or m: a chord that is too short to stray, whatever the curve does.
_SHORTEST_CHORD = 2e-5
#: Bisections of a chord's logarithm, which find it to 2%.
_BISECTIONS = 9
#: Where a chord is compared with the curve. In an S bend its middle is on the curve.
_PROBES = np.array([0.25, 0.5, 0.75])
#: A cell that is slowed is halved until it takes this share of a frame, or these seconds, so that
#: little more of the curve is slowed than must be.
_CELL_SHARE, _BRIEF_CELL = 0.25, 0.03
#: The share of a tangent by which it must change to count as a bend.
_BEND = 1e-6


def off_line(arm: ArmDescription, start: Array, end: Array) -> Strays:
    """Return the test for the tool's straight line between two joint values."""
    first, last = tool_poses(arm, np.array([start, end]))[:, :, 3]
    return lambda chord, _: (
        np.linalg.norm(from_segment(tool_poses(arm, chord)[:, :, 3], first, last), axis=1)
        > _OFF_LINE
    )


def off_curve(arm: ArmDescription) -> Strays:
    """Return the test for a path that the whole arm must keep to."""
    return lambda chord, curve: body_shift(arm, chord, curve) > _OFF_CURVE


def slowed_cells(
    cells: Array, strays: Strays, frame: float, top_speed: float
) -> tuple[Array, Array]:
    """Return finer cells, and each one's ceiling on |dq/dt| for frames of up to `frame` seconds."""
    slopes = [np.linalg.norm(cells[:, 1] + 2 * u * cells[:, 2], axis=1) for u in (0.25, 0.75)]
    lengths = (slopes[0] + slopes[1]) / 2
    marks = np.append(0.0, lengths.cumsum())
    starts, ends = _bends(cells, marks)
    chords = _longest_chords(cells, marks, (starts + ends) / 2, strays, top_speed * frame)
    slow = np.argsort(-chords)[np.isinf(chords).sum() :]
    starts, ends, speeds = (starts - chords)[slow], (ends + chords)[slow], chords[slow] / frame
    while True:
        ceilings = np.full(len(cells), np.inf)
        firsts, lasts = marks[1:].searchsorted(starts, "right"), marks.searchsorted(ends)
        for first, last, speed in zip(firsts.tolist(), lasts.tolist(), speeds, strict=True):
            ceilings[first:last] = speed  # The lowest come last.
        long = np.flatnonzero(np.diff(marks) > ceilings * max(_CELL_SHARE * frame, _BRIEF_CELL))
        if not long.size:
            return cells, ceilings
        cells = _halved(cells, long)
        marks = np.insert(marks, long + 1, (marks[long] + marks[long + 1]) / 2)


def _bends(cells: Array, marks: Array) -> tuple[Array, Array]:
    """Return where along the curve each bent cell, and each corner, starts and ends."""
    entering, leaving = cells[:, 1], cells[:, 1] + 2 * cells[:, 2]
    bent = abs(cells[:, 2]).max(axis=1) > _BEND * abs(entering).max(axis=1)
    before, after = leaving[:-1], entering[1:]
    aligned = np.linalg.norm(before, axis=1) * np.linalg.norm(after, axis=1)
    corners = marks[1:-1][(before * after).sum(axis=1) <= (1 - _BEND**2) * aligned]
    return np.append(marks[:-1][bent], corners), np.append(marks[1:][bent], corners)


def _longest_chords(
    cells: Array, marks: Array, centres: Array, strays: Strays, longest: float
) -> Array:
    """Return the longest chord about each centre that does not stray. Infinity is `longest`."""

    def too_long(centres: Array, chords: Array) -> NDArray[np.bool_]:
        first, last = (np.clip(centres + side * chords / 2, 0, marks[-1]) for side in (-1, 1))
        probes = _points(cells, marks, first + np.outer(_PROBES, last - first))
        aside = from_segment(probes, _points(cells, marks, first), _points(cells, marks, last))
        n = cells.shape[2]
        found = strays((probes - aside).reshape(-1, n), probes.reshape(-1, n))
        return np.asarray(found.reshape(len(_PROBES), -1).any(axis=0))

    chords = np.full(len(centres), np.inf)
    limited = too_long(centres, np.full(len(centres), longest))
    if limited.any():
        good, factor = np.full(limited.sum(), _SHORTEST_CHORD), longest / _SHORTEST_CHORD
        for _ in range(_BISECTIONS):
            factor **= 0.5
            good = np.where(too_long(centres[limited], good * factor), good, good * factor)
        chords[limited] = good
    return chords


def _points(cells: Array, marks: Array, along: Array) -> Array:
    """Return the curve's points at these distances along it."""
    k = np.minimum(marks.searchsorted(along, "right"), len(cells)) - 1
    u = ((along - marks[k]) / (marks[k + 1] - marks[k]))[..., None]
    return np.asarray(cells[k, 0] + u * (cells[k, 1] + u * cells[k, 2]))


def _halved(cells: Array, which: NDArray[np.intp]) -> Array:
    """Return the cells, with these cut in two."""
    c0, c1, c2 = cells[which].transpose(1, 0, 2)
    firsts = cells.copy()
    firsts[which] = np.stack([c0, c1 / 2, c2 / 4], axis=1)
    seconds = np.stack([c0 + c1 / 2 + c2 / 4, (c1 + c2) / 2, c2 / 4], axis=1)
    return np.insert(firsts, which + 1, seconds, axis=0)
