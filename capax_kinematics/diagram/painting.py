"""Put the strokes, the labels and the caption on a Matplotlib figure."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Polygon
from matplotlib.patheffects import Normal, withStroke
from matplotlib.text import Text

from capax_kinematics.arrays import Array
from capax_kinematics.diagram.ink import (
    CAPTION_SIZE,
    LABEL_SIZE,
    WIDTH,
    PlacedLabel,
    Stroke,
    Style,
    extent,
    font,
)

#: In millimetres.
_MARGIN, _LINE_HEIGHT, _DOT_RADIUS = 4.0, 4.8, 0.7
_MM_PER_INCH = 25.4


class _Pen(NamedTuple):
    colour: str
    width: float  #: in points
    layer: int
    dashes: tuple[float, ...] = ()
    fill: str | None = None


#: The colours are dark, and only repeat what the labels say, so a grey print loses nothing.
_PENS: dict[Style, _Pen] = {
    "extension": _Pen("#606060", 0.4, 1),
    "link": _Pen("#a0a0a0", 3.0, 2),
    "ground": _Pen("black", 1.3, 3),
    "hatch": _Pen("black", 0.6, 3),
    "side": _Pen("black", 0.9, 3, fill="#e2e2e2"),
    "cap": _Pen("black", 0.9, 3, fill="white"),
    "axis": _Pen("#404040", 0.45, 4, (14, 3, 2, 3)),
    "near_link": _Pen("#a0a0a0", 3.0, 5),
    "dimension": _Pen("black", 0.5, 6),
    "leader": _Pen("black", 0.8, 6, (1, 2.2)),
    "sense": _Pen("#0b5d2a", 1.1, 8),
    "x": _Pen("#b3141c", 1.2, 7),
    "y": _Pen("black", 1.2, 7),
    "z": _Pen("#123f9e", 1.2, 7),
    "point": _Pen("black", 0.6, 9, fill="black"),
    "moved_point": _Pen("black", 0.7, 9, fill="white"),
}
_TEXT_LAYER = 10


def paint(strokes: Sequence[Stroke], labels: Sequence[PlacedLabel], caption: list[str]) -> Figure:
    """Return a figure that is `WIDTH` wide, and as high as it needs to be."""
    corners = [centre + side * label.half_size for label, centre in labels for side in (-1, 1)]
    points = np.vstack([*corners, *(stroke.points for stroke in strokes)])
    (left, bottom), (right, top) = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    width = max(WIDTH, right - left + _MARGIN)  # wider only for a name that fits nowhere
    left = (left + right - width) / 2

    artists = [artist for stroke in strokes for artist in _artists(stroke)]
    for label, centre in labels:
        baseline = centre - label.half_size + (0, extent(label.text, LABEL_SIZE)[2])
        artists.append(_text(baseline, label.text, LABEL_SIZE, _PENS[label.style].colour))
    bottom -= _MARGIN / 2
    for line in (line for paragraph in caption for line in _wrapped(paragraph)):
        bottom -= _LINE_HEIGHT
        artists.append(_text(np.array([left + _MARGIN, bottom]), line, CAPTION_SIZE, "black"))
    bottom, top = bottom - _MARGIN, top + _MARGIN

    figure = Figure(
        (width / _MM_PER_INCH, (top - bottom) / _MM_PER_INCH), dpi=150, facecolor="white"
    )
    axes = figure.add_axes((0, 0, 1, 1), xlim=(left, left + width), ylim=(bottom, top))
    axes.set_axis_off()
    for artist in artists:
        artist.set_clip_on(False)
        axes.add_artist(artist)
    return figure


def _artists(stroke: Stroke) -> Iterator[Artist]:
    pen, points = _PENS[stroke.style], stroke.points
    if pen.fill:
        shape = Circle(points[0], _DOT_RADIUS) if len(points) == 1 else Polygon(points)
        shape.set(facecolor=pen.fill, edgecolor=pen.colour, linewidth=pen.width, joinstyle="round")
        shape.set(zorder=pen.layer, gid=stroke.name)
        yield shape
        return
    for head, flipped in zip(stroke.heads, (False, True), strict=False):
        name = stroke.name and f"{stroke.name}_{'tail' if flipped else 'head'}"
        yield Polygon(head, facecolor=pen.colour, linewidth=0, zorder=pen.layer + 0.5, gid=name)
        points = _up_to(points[::-1], head)[::-1] if flipped else _up_to(points, head)
    line = Line2D(*points.T, color=pen.colour, linewidth=pen.width, marker="", snap=False)
    line.set(zorder=pen.layer, gid=stroke.name, solid_joinstyle="round")
    line.set(linestyle=(0, pen.dashes) if pen.dashes else "-")
    line.set(solid_capstyle="round" if stroke.style == "link" else "butt")
    if stroke.style == "sense":  # a white edge shows that it passes in front of the axis
        line.set_path_effects([withStroke(linewidth=pen.width + 1.8, foreground="white"), Normal()])
    yield line


def _up_to(points: Array, head: Array) -> Array:
    """End a line within its arrowhead, whose tip it would blunt."""
    stop = head.mean(axis=0)
    outside = np.flatnonzero(np.hypot(*(points - head[0]).T) > 1.3 * np.hypot(*(stop - head[0])))
    return np.vstack([points[: outside[-1] + 1 if len(outside) else 1], stop])


def _text(place: Array, text: str, size: float, colour: str) -> Text:
    x, y = place
    artist = Text(x, y, text, color=colour, fontproperties=font(size), usetex=False)
    artist.set(zorder=_TEXT_LAYER, horizontalalignment="left", verticalalignment="baseline")
    return artist


def _wrapped(paragraph: str) -> Iterator[str]:
    """Break a paragraph into lines, each measured as plain text: that is quick, and no narrower."""
    line, *words = paragraph.split(" ")
    for word in words:
        plain = re.sub(r"[$_{}\\]", "", f"{line} {word}")
        if extent(plain, CAPTION_SIZE)[0] > WIDTH - 3 * _MARGIN:
            yield line
            line = word
        else:
            line += f" {word}"
    yield line
