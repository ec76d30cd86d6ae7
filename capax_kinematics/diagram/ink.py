"""What goes on the paper: strokes and labels, in millimetres."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextToPath

from capax_kinematics.arrays import Array

WIDTH = 160.0
MM_PER_POINT = 25.4 / 72
#: How far apart the points are by which crowding is measured.
SAMPLING = 0.5

Style = Literal[
    "link", "near_link", "side", "cap", "ground", "hatch", "axis",
    "x", "y", "z", "sense", "dimension", "extension", "leader", "point", "moved_point",
]  # fmt: skip
#: The length and the width of each style's arrowhead.
HEADS: dict[Style, tuple[float, float]] = {
    "x": (2.8, 1.7),
    "y": (2.8, 1.7),
    "z": (2.8, 1.7),
    "sense": (2.3, 1.7),
    "dimension": (2.2, 0.9),
}


@dataclass(frozen=True, eq=False)
class Stroke:
    """A line through `points`, a filled outline or a dot. A row of NaN breaks a line."""

    style: Style
    points: Array
    name: str | None = None  #: its id in an SVG file

    @cached_property
    def heads(self) -> list[Array]:
        """The arrowheads, each as its tip and two other corners. A dimension has two."""
        if self.style not in HEADS:
            return []
        ends = [self.points, self.points[::-1]] if self.style == "dimension" else [self.points]
        return [_head(points, *HEADS[self.style]) for points in ends]

    @cached_property
    def samples(self) -> Array:
        """Points all along it."""
        steps = np.hypot(*np.diff(self.points, axis=0).T)
        reached = np.concatenate([[0.0], np.cumsum(np.nan_to_num(steps))])
        along = np.arange(0.0, reached[-1] + SAMPLING / 2, SAMPLING)
        line = np.column_stack([np.interp(along, reached, each) for each in self.points.T])
        return np.asarray(np.vstack([line[~np.isnan(line[:, 0])], *self.heads]))


class Label(NamedTuple):
    """A text that belongs beside one of `anchors`, best the first, on the side `outwards`."""

    text: str
    style: Style
    anchors: Array
    outwards: Array

    @property
    def half_size(self) -> Array:
        """Half its width and half its height."""
        width, height, _ = extent(self.text, LABEL_SIZE)
        return np.array([width / 2, height / 2])

    @property
    def line_box(self) -> tuple[Array, Array]:
        """Its box with room for the tallest and the deepest letter: a shift, and half the size."""
        width, height, descent = extent(self.text, LABEL_SIZE)
        em = LABEL_SIZE * MM_PER_POINT
        above, below = max(0.8 * em + descent - height, 0), max(0.27 * em - descent, 0)
        return np.array([0, above - below]) / 2, np.array([width, height + above + below]) / 2


class PlacedLabel(NamedTuple):
    """A label and the middle of its box."""

    label: Label
    centre: Array


class Option(NamedTuple):
    """One way to draw an annotation, and what counts against it besides crowding."""

    strokes: list[Stroke]
    labels: list[Label]
    cost: float = 0.0


LABEL_SIZE, CAPTION_SIZE = 12.0, 9.5
_MEASURE = TextToPath()


def font(size: float) -> FontProperties:
    """Return the font, which comes with Matplotlib and so is the same everywhere."""
    return FontProperties(
        family=["STIXGeneral"], style="normal", weight="normal", size=size, math_fontfamily="stix"
    )


@lru_cache(maxsize=1024)
def extent(text: str, size: float) -> tuple[float, float, float]:
    """Return a text's width and height, and how much of that height is below the baseline."""
    width, height, descent = _MEASURE.get_text_width_height_descent(text, font(size), "$" in text)
    return width * MM_PER_POINT, height * MM_PER_POINT, descent * MM_PER_POINT


def unit(vector: Array) -> Array:
    """Return the direction of a vector."""
    return vector / (math.hypot(*vector) or 1.0)


def _head(points: Array, length: float, width: float) -> Array:
    """Return a head that follows the chord of the line's end, as it must on a tight curve."""
    tip = points[-1]
    far = np.flatnonzero(np.hypot(*(points - tip).T) >= 0.9 * length)
    x, y = unit(tip - points[far[-1] if len(far) else 0])
    back, aside = length * np.array([x, y]), width / 2 * np.array([-y, x])
    return np.array([tip, tip - back + aside, tip - back - aside])
